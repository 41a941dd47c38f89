//! The link to an agent. It keeps trying until the user disconnects or the token is refused.

use std::rc::Rc;

use gloo::events::EventListener;
use gloo::net::http::Request;
use gloo::timers::callback::Interval;
use gloo::utils::window;
use js_sys::{Array, Date};
use leptos::prelude::*;
use leptos::task::spawn_local;
use plantroom_core::protocol::{self, Command, Notice};
use wasm_bindgen::{JsCast, JsValue};
use web_sys::{MessageEvent, WebSocket};

use super::{Feed, Freshness, History};
use crate::settings::{Account, Settings};

/// An agent sends a frame every second.
const STALE_AFTER_MS: f64 = 3000.0;
const GIVE_UP_AFTER_MS: f64 = 10_000.0;
const RETRY_AFTER_MS: f64 = 1500.0;

#[derive(Clone, Copy)]
pub struct Gateway {
    pub feed: Feed,
    pub link: RwSignal<Link>,
    pub account: RwSignal<Option<Account>>,
    socket: StoredValue<Option<Socket>, LocalStorage>,
    /// When something was last heard, or last tried.
    last_activity: StoredValue<f64>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Link {
    Off,
    Connecting,
    Open,
    Lost,
    Refused,
}

struct Socket {
    socket: WebSocket,
    _listeners: [EventListener; 2],
}

impl Gateway {
    pub fn new() -> Self {
        let gateway = Self {
            feed: Feed::new(Freshness::Stale),
            link: RwSignal::new(Link::Off),
            account: RwSignal::new(None),
            socket: StoredValue::new_local(None),
            last_activity: StoredValue::new(0.0),
        };
        Interval::new(500, move || gateway.watch()).forget();
        gateway
    }

    /// Connects by the sign-in link that opened the page, or else as last time.
    pub fn resume(self) {
        if let Some(account) = take_sign_in_link().or(Settings::load().gateway) {
            self.connect(account);
        }
        EventListener::new(&window(), "hashchange", move |_| {
            take_sign_in_link().into_iter().for_each(|account| self.connect(account));
        })
        .forget();
    }

    pub fn connect(self, account: Account) {
        self.disconnect();
        Settings::change(|settings| settings.gateway = Some(account.clone()));
        self.account.set(Some(account));
        self.link.set(Link::Connecting);
        self.dial();
    }

    /// A token that came from a password ends on the agent too.
    pub fn sign_out(self) {
        spawn_local(async move {
            if !self.feed.freshness.with_untracked(|freshness| *freshness == Freshness::Stale) {
                // Where it fails, the token still runs out in its time.
                let _ = self.feed.ask(Command::SignOut).await;
            }
            self.disconnect();
        });
    }

    /// Also forgets the token.
    fn disconnect(self) {
        self.hang_up();
        self.feed.clear();
        Settings::change(|settings| settings.gateway = None);
        self.account.set(None);
        self.link.set(Link::Off);
    }

    fn dial(self) {
        let Some(Account { address, token }) = self.account.get_untracked() else { return };
        self.last_activity.set_value(Date::now());
        let url = format!("{}/api/ws", address.replacen("http", "ws", 1));
        let protocols = Array::of2(
            &protocol::NAME.into(),
            &format!("{}{token}", protocol::TOKEN_PREFIX).into(),
        );
        let Ok(socket) = WebSocket::new_with_str_sequence(&url, &protocols) else {
            return self.lose();
        };
        let mut is_greeted = false;
        let sender = socket.clone();
        let on_message = EventListener::new(&socket, "message", move |event| {
            if !std::mem::replace(&mut is_greeted, true) {
                let sender = sender.clone();
                self.feed.attach(Some(Rc::new(move |text| drop(sender.send_with_str(text)))));
                // The agent sends its recent log again.
                self.feed.events.update(|events| events.clear());
                self.feed.starts.notify();
                self.link.set(Link::Open);
            }
            let text = event.unchecked_ref::<MessageEvent>().data().as_string();
            text.as_deref()
                .and_then(Notice::from_json)
                .into_iter()
                .for_each(|notice| self.hear(notice));
        });
        // Not from inside the listener, which hanging up drops.
        let on_close =
            EventListener::new(&socket, "close", move |_| spawn_local(async move { self.lose() }));
        self.socket.set_value(Some(Socket { socket, _listeners: [on_message, on_close] }));
    }

    fn hear(self, notice: Notice) {
        if matches!(notice, Notice::Frame(_)) {
            self.last_activity.set_value(Date::now());
            if self.feed.freshness.get_untracked() != Freshness::Live {
                self.feed.freshness.set(Freshness::Live);
            }
        }
        self.feed.receive(notice);
    }

    fn watch(self) {
        let silence = Date::now() - self.last_activity.get_value();
        let has_socket = self.socket.with_value(Option::is_some);
        match self.link.get_untracked() {
            Link::Off | Link::Refused => {}
            _ if !has_socket && silence > RETRY_AFTER_MS => self.dial(),
            _ if has_socket && silence > GIVE_UP_AFTER_MS => self.lose(),
            _ if silence > STALE_AFTER_MS => self.go_stale(),
            _ => {}
        }
    }

    fn go_stale(self) {
        if self.feed.freshness.get_untracked() == Freshness::Live {
            self.feed.freshness.set(Freshness::Stale);
            self.feed.history.update_value(History::mark_gap);
        }
    }

    fn hang_up(self) {
        if let Some(Socket { socket, .. }) = self.socket.write_value().take() {
            // It fails only for a close code, and none is given.
            let _ = socket.close();
        }
        self.feed.attach(None);
        self.go_stale();
    }

    /// A browser hides why a WebSocket failed, so a plain request asks about the token.
    fn lose(self) {
        let Some(account) = self.account.get_untracked() else { return };
        self.hang_up();
        self.last_activity.set_value(Date::now());
        self.link.set(Link::Lost);
        spawn_local(async move {
            let status = Request::get(&format!("{}/api/status", account.address));
            let response =
                status.header("Authorization", &format!("Bearer {}", account.token)).send().await;
            if response.is_ok_and(|response| response.status() == 401)
                && self.account.get_untracked() == Some(account)
            {
                self.hang_up();
                self.link.set(Link::Refused);
            }
        });
    }
}

/// Reads `#token=…`, and takes it out of the address bar and the history.
fn take_sign_in_link() -> Option<Account> {
    let location = window().location();
    let token = location.hash().ok()?.strip_prefix("#token=")?.to_owned();
    let token = Some(token).filter(|token| token.chars().all(|c| c.is_ascii_graphic()))?;
    window()
        .history()
        .ok()?
        .replace_state_with_url(&JsValue::NULL, "", Some(&location.pathname().ok()?))
        .ok()?;
    Some(Account { address: location.origin().ok()?, token })
}

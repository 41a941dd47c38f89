//! The link to an agent. It keeps trying until the user disconnects or the token is refused.

use std::rc::Rc;

use gloo::events::EventListener;
use gloo::net::http::Request;
use gloo::timers::callback::Interval;
use gloo::utils::window;
use js_sys::{Array, Date};
use leptos::prelude::*;
use leptos::task::spawn_local;
use plantroom_core::protocol::{self, Command, Notice, Role};
use wasm_bindgen::{JsCast, JsValue};
use web_sys::{MessageEvent, WebSocket};

use super::state::{Feed, Freshness};
use crate::settings::{Account, Settings};
use crate::signal::set_if_changed;

/// What stands before the token in a sign-in link. A browser sends a fragment to no server.
pub const SIGN_IN_FRAGMENT: &str = "#token=";

/// An agent sends a frame every second.
const STALE_AFTER_MS: f64 = 3000.0;
const GIVE_UP_AFTER_MS: f64 = 10_000.0;
const RETRY_AFTER_MS: f64 = 1500.0;
const WATCH_EVERY_MS: u32 = 500;
const HTTP_UNAUTHORIZED: u16 = 401;

/// An agent's feed, and the WebSocket that fills it.
#[derive(Clone, Copy)]
pub struct Gateway {
    pub feed: Feed,
    pub link: RwSignal<LinkState>,
    pub account: RwSignal<Option<Account>>,
    socket: StoredValue<Option<OpenSocket>, LocalStorage>,
    /// When something was last heard, or last tried.
    last_activity: StoredValue<f64>,
}

/// How the link to the agent stands.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum LinkState {
    /// The user has not connected, or has signed out.
    Off,
    Connecting,
    Open,
    /// It is tried again and again.
    Lost,
    /// The agent does not take the token, so trying again would not help.
    Refused,
}

/// Dropping it takes the listeners away, so a socket that was left is never heard again.
struct OpenSocket {
    socket: WebSocket,
    _listeners: [EventListener; 2],
}

/// Whether the text could be sent as a token, which travels in a header.
pub fn is_token_shaped(text: &str) -> bool {
    text.chars().all(|character| character.is_ascii_graphic())
}

impl LinkState {
    /// Whether nothing more will happen until the user signs in.
    pub fn needs_sign_in(self) -> bool {
        matches!(self, Self::Off | Self::Refused)
    }
}

impl Gateway {
    /// It is off until [`Self::resume`] or [`Self::connect`].
    pub fn new() -> Self {
        let gateway = Self {
            feed: Feed::new(Freshness::Stale),
            link: RwSignal::new(LinkState::Off),
            account: RwSignal::new(None),
            socket: StoredValue::new_local(None),
            last_activity: StoredValue::new(0.0),
        };
        Interval::new(WATCH_EVERY_MS, move || gateway.watch_for_silence()).forget();
        gateway
    }

    /// Connects by the sign-in link that opened the page, or else as last time.
    pub fn resume(self) {
        let last_time = Settings::load();
        if let Some(account) = take_sign_in_link() {
            self.connect(account);
        } else if let Some(account) = last_time.gateway {
            self.connect(account);
            // Until the agent has spoken, the least role gives an operator the right window.
            if last_time.is_operator {
                self.feed.user.write().role = Role::Viewer;
            }
        }
        // A link that is pasted into the address bar does not load the page again.
        let listener = EventListener::new(&window(), "hashchange", move |_| {
            if let Some(account) = take_sign_in_link() {
                self.connect(account);
            }
        });
        listener.forget();
    }

    /// Leaves the agent in hand, if any, and remembers the new one for the next visit.
    pub fn connect(self, account: Account) {
        self.disconnect();
        Settings::change(|settings| settings.gateway = Some(account.clone()));
        self.account.set(Some(account));
        self.link.set(LinkState::Connecting);
        self.open_socket();
    }

    /// A token that came from a password ends on the agent too.
    pub fn sign_out(self) {
        spawn_local(async move {
            if self.feed.freshness.get_untracked() != Freshness::Stale {
                // Where it fails, the token still runs out in its time.
                let _ = self.feed.ask(Command::SignOut).await;
            }
            self.disconnect();
        });
    }

    /// The agent's address, or nothing while there is no account.
    pub fn address(self) -> String {
        self.account.get().map(|account| account.address).unwrap_or_default()
    }

    /// Also forgets the token.
    fn disconnect(self) {
        self.close_socket();
        self.feed.clear();
        Settings::change(|settings| settings.gateway = None);
        self.account.set(None);
        self.link.set(LinkState::Off);
    }

    fn open_socket(self) {
        let Some(Account { address, token }) = self.account.get_untracked() else { return };
        self.last_activity.set_value(Date::now());
        let url = format!("{}/api/ws", address.replacen("http", "ws", 1));
        // A page cannot set a WebSocket's headers, so the token goes as a subprotocol.
        let token_protocol = format!("{}{token}", protocol::TOKEN_PREFIX);
        let protocols = Array::of2(&protocol::NAME.into(), &token_protocol.into());
        let Ok(socket) = WebSocket::new_with_str_sequence(&url, &protocols) else {
            self.lose_link();
            return;
        };
        let mut socket_to_attach = Some(socket.clone());
        let on_message = EventListener::new(&socket, "message", move |event| {
            if let Some(socket) = socket_to_attach.take() {
                self.attach(socket);
            }
            let text = event.unchecked_ref::<MessageEvent>().data().as_string();
            if let Some(notice) = text.as_deref().and_then(Notice::from_json) {
                self.receive(notice);
            }
        });
        let on_close = EventListener::new(&socket, "close", move |_| {
            // Not from inside the listener, which closing the socket drops.
            spawn_local(async move { self.lose_link() });
        });
        self.socket.set_value(Some(OpenSocket { socket, _listeners: [on_message, on_close] }));
    }

    /// The agent has spoken, so the link is open.
    fn attach(self, socket: WebSocket) {
        self.feed.attach(Some(Rc::new(move |text| {
            // A socket that cannot send also closes, which fails the request.
            let _ = socket.send_with_str(text);
        })));
        // The agent sends its recent log again.
        self.feed.events.write().clear();
        self.feed.alarm_events.write().clear();
        self.feed.starts.notify();
        self.link.set(LinkState::Open);
    }

    fn receive(self, notice: Notice) {
        if let Notice::Welcome(user) = &notice {
            Settings::change(|settings| settings.is_operator = user.role < Role::Engineer);
        }
        // Only a frame shows that the plant is still being controlled.
        if matches!(notice, Notice::Frame(_)) {
            self.last_activity.set_value(Date::now());
            set_if_changed(self.feed.freshness, Freshness::Live);
        }
        self.feed.receive(notice);
    }

    fn watch_for_silence(self) {
        if self.link.get_untracked().needs_sign_in() {
            return;
        }
        // A clock that is set back must not hide a silence.
        let silence = (Date::now() - self.last_activity.get_value()).abs();
        let has_socket = self.socket.with_value(Option::is_some);
        if !has_socket && silence > RETRY_AFTER_MS {
            self.open_socket();
        } else if has_socket && silence > GIVE_UP_AFTER_MS {
            self.lose_link();
        } else if silence > STALE_AFTER_MS {
            self.mark_stale();
        }
    }

    fn mark_stale(self) {
        if self.feed.freshness.get_untracked() == Freshness::Live {
            self.feed.freshness.set(Freshness::Stale);
            self.feed.history.write_value().mark_gap();
        }
    }

    fn close_socket(self) {
        if let Some(OpenSocket { socket, .. }) = self.socket.write_value().take() {
            // It fails only for a close code, and none is given.
            let _ = socket.close();
        }
        self.feed.attach(None);
        self.mark_stale();
    }

    fn lose_link(self) {
        let Some(account) = self.account.get_untracked() else { return };
        self.close_socket();
        self.last_activity.set_value(Date::now());
        self.link.set(LinkState::Lost);
        spawn_local(async move {
            // The user may have signed in anew while the question was under way.
            if is_refused(&account).await && self.account.get_untracked() == Some(account) {
                self.close_socket();
                self.link.set(LinkState::Refused);
            }
        });
    }
}

/// A browser hides why a WebSocket failed, so a plain request asks about the token.
async fn is_refused(account: &Account) -> bool {
    let request = Request::get(&format!("{}/api/status", account.address))
        .header("Authorization", &format!("Bearer {}", account.token));
    request.send().await.is_ok_and(|response| response.status() == HTTP_UNAUTHORIZED)
}

/// Reads `#token=…`, and takes it out of the address bar and the history.
fn take_sign_in_link() -> Option<Account> {
    let location = window().location();
    let token = location.hash().ok()?.strip_prefix(SIGN_IN_FRAGMENT)?.to_owned();
    if !is_token_shaped(&token) {
        return None;
    }
    let path = location.pathname().ok()?;
    window().history().ok()?.replace_state_with_url(&JsValue::NULL, "", Some(&path)).ok()?;
    Some(Account { address: location.origin().ok()?, token })
}

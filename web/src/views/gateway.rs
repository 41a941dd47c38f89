//! Connecting to a gateway, pushing to it and pulling from it.

use leptos::prelude::*;
use leptos::task::spawn_local;
use plantroom_core::image::Image;
use plantroom_core::protocol::{Bytes, Command};

use crate::feed::Link;
use crate::ide::{Ide, Mode};
use crate::settings::Account;
use crate::widgets::{Field, Form, Icon, icon};
use crate::workspace;

#[component]
pub fn Controls() -> impl IntoView {
    let ide = Ide::get();
    let (gateway, feed) = (ide.gateway, ide.gateway.feed);
    let is_off = Memo::new(move |_| matches!(gateway.link.get(), Link::Off | Link::Refused));
    let comparison = move || {
        let ours =
            ide.workspace.checked.with(|checked| checked.image.as_ref().map(Image::fingerprint));
        feed.catalog.with(|catalog| match ours {
            _ if feed.is_stale() => String::new(),
            _ if catalog.fingerprint.is_empty() => "The gateway has no app".to_owned(),
            Some(ours) if ours == catalog.fingerprint => "The gateway runs this version".to_owned(),
            _ => format!("The gateway runs other code: {} {}", catalog.name, catalog.fingerprint),
        })
    };
    move || {
        match is_off.get() {
        true => view! { <button class="primary" on:click=move |_| ask_to_connect(ide)>"Connect…"</button> }.into_any(),
        false => view! {
            <button class="primary" disabled=move || feed.is_stale() on:click=move |_| ask_to_push(ide)>{icon(Icon::Upload)}"Push"</button>
            <button title="Open the gateway's app as a project" disabled=move || feed.is_stale() || !feed.has_app() on:click=move |_| pull(ide)>
                {icon(Icon::Download)}"Pull"
            </button>
            <button title=move || address(ide) on:click=move |_| gateway.disconnect()>"Disconnect"</button>
            <span class="muted comparison">{comparison}</span>
        }
        .into_any(),
    }
    }
}

/// Says so where a page shows the gateway's app, and its forms edit a project that differs.
#[component]
pub fn Unpushed() -> impl IntoView {
    let ide = Ide::get();
    let ours = move || {
        ide.workspace.checked.with(|checked| checked.image.as_ref().map(Image::fingerprint))
    };
    let differs = move || {
        ide.mode.get() == Mode::Gateway
            && ours() != Some(ide.gateway.feed.catalog.with(|catalog| catalog.fingerprint.clone()))
    };
    move || {
        differs()
            .then(|| view! { <span class="tag warning">"Changes show here after a push"</span> })
    }
}

/// Says why the values on show cannot be trusted, while they cannot.
#[component]
pub fn Banner() -> impl IntoView {
    let ide = Ide::get();
    let (gateway, feed) = (ide.gateway, ide.gateway.feed);
    let text = move || match (ide.mode.get(), gateway.link.get()) {
        (Mode::Simulator, _) => ide
            .simulator
            .has_failed
            .get()
            .then(|| "The simulator has stopped working. Reload the page.".to_owned()),
        (_, Link::Off | Link::Connecting) => None,
        (_, Link::Refused) => Some(format!(
            "{} refuses the token. Connect again with the one in its admin.token.",
            address(ide)
        )),
        _ if !feed.is_stale() => None,
        _ if feed.has_app() => {
            let time = feed.format_time(feed.frame.with(|frame| frame.time), "%H:%M:%S");
            Some(format!(
                "No contact with {}. These values are from {time}. Reconnecting…",
                address(ide)
            ))
        }
        _ if Ok(address(ide)) == window().location().origin() => {
            Some(format!("No agent answers at {}. Still trying…", address(ide)))
        }
        _ => Some(format!(
            "No agent answers at {}. It must run with --allow-origin {}. Still trying…",
            address(ide),
            window().location().origin().unwrap_or_default()
        )),
    };
    move || text().map(|text| view! { <div class="banner" role="alert">{text}</div> })
}

pub fn ask_to_connect(ide: Ide) {
    ide.dialogs.open(move || {
        let known = ide.gateway.account.get_untracked().map(|account| account.address);
        let address = RwSignal::new(known.or(window().location().origin().ok()).unwrap_or_default());
        let token = RwSignal::new(String::new());
        let connect = move || {
            let account = account(address.get_untracked().trim(), token.get_untracked().trim());
            std::future::ready(account.map(|account| ide.gateway.connect(account)))
        };
        view! {
            <Form title="Connect to a gateway" action="Connect" on_submit=connect>
                <Field label="Address" value=address placeholder="http://192.168.1.20:7420" />
                <Field label="Token" value=token kind="password" />
                <p class="muted">"The token is in "<code>"admin.token"</code>" in the agent's data folder. This browser keeps it until you disconnect."</p>
            </Form>
        }
    });
}

fn account(address: &str, token: &str) -> Result<Account, String> {
    let full =
        if address.contains("://") { address.to_owned() } else { format!("http://{address}") };
    let url = web_sys::Url::new(&full).ok().filter(|url| url.protocol().starts_with("http"));
    let url = url.ok_or("write the address like `http://192.168.1.20:7420`")?;
    // A whole sign-in link may be pasted as the address.
    let token = url.hash().strip_prefix("#token=").unwrap_or(token).to_owned();
    if token.is_empty() || !token.chars().all(|c| c.is_ascii_graphic()) {
        return Err("enter the agent's token".to_owned());
    }
    Ok(Account { address: url.origin(), token })
}

fn address(ide: Ide) -> String {
    ide.gateway.account.get().map(|account| account.address).unwrap_or_default()
}

fn ask_to_push(ide: Ide) {
    ide.workspace.check();
    let Some(image) = ide.workspace.checked.with_untracked(|checked| checked.image.clone()) else {
        return ide.toasts.error("The project has errors. Mend them before you push.");
    };
    let (name, feed) = (ide.workspace.project.with_untracked(workspace::name_of), ide.gateway.feed);
    let replaced = feed.catalog.with_untracked(|catalog| match catalog.fingerprint.as_str() {
        "" => String::new(),
        version => format!(
            " It replaces {} (version {version}); values that keep their names keep their state.",
            catalog.name
        ),
    });
    let text = format!(
        "The gateway at {} will control the plant with it from the next tick.{replaced}",
        address(ide)
    );
    ide.dialogs.confirm(format!("Push {name}?"), text, "Push", move || {
        let image = image.clone();
        async move {
            let answer = feed.ask(Command::Push { image: Bytes(image.bytes().to_vec()) }).await?;
            answer.warnings.into_iter().for_each(|warning| ide.toasts.error(warning));
            ide.toasts.info(format!("The gateway runs version {}.", image.fingerprint()));
            Ok(())
        }
    });
}

fn pull(ide: Ide) {
    spawn_local(async move {
        let answer = ide.gateway.feed.ask(Command::Pull).await;
        match answer.and_then(|answer| {
            Image::open(&answer.image.map_or(Vec::new(), |image| image.0))
                .map_err(|error| error.to_string())
        }) {
            Ok(image) => {
                ide.workspace.create(image.project());
                ide.toasts.info("The gateway's app is open as a new project.");
            }
            Err(message) => ide.toasts.error(message),
        }
    });
}

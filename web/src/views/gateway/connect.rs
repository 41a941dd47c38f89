//! Signing in to a gateway, with a password or a token.

use gloo::net::http::Request;
use leptos::prelude::*;

use crate::ide::Ide;
use crate::settings::Account;
use crate::widgets::{Field, Form};

pub fn ask_to_connect(ide: Ide) {
    ide.dialogs.open(move || {
        let known = ide.gateway.account.get_untracked().map(|account| account.address);
        let address = RwSignal::new(known.or(window().location().origin().ok()).unwrap_or_default());
        let [name, password, token] = [(); 3].map(|()| RwSignal::new(String::new()));
        let connect = move || async move {
            let (address, linked) = read_address(address.get_untracked().trim())?;
            let token = match linked.unwrap_or(token.get_untracked()).trim() {
                "" => sign_in(&address, &name.get_untracked(), &password.get_untracked()).await?,
                token if token.chars().all(|c| c.is_ascii_graphic()) => token.to_owned(),
                _ => return Err("that is not a token".to_owned()),
            };
            ide.gateway.connect(Account { address, token });
            Ok(())
        };
        view! {
            <Form title="Connect to a gateway" action="Connect" on_submit=connect>
                <Field label="Address" value=address placeholder="https://192.168.1.20:7420" />
                <div class="fields"><Field label="Name" value=name /><Field label="Password" value=password kind="password" /></div>
                <Field label="Token, instead of a password" value=token kind="password" />
                <p class="muted">"A new agent has only the token in "<code>"admin.token"</code>", in its data folder."</p>
            </Form>
        }
    });
}

/// Also gives the token, where a whole sign-in link was pasted.
fn read_address(text: &str) -> Result<(String, Option<String>), String> {
    let full = if text.contains("://") { text.to_owned() } else { format!("http://{text}") };
    let url = web_sys::Url::new(&full).ok().filter(|url| url.protocol().starts_with("http"));
    let url = url.ok_or("write the address like `http://192.168.1.20:7420`")?;
    Ok((url.origin(), url.hash().strip_prefix("#token=").map(str::to_owned)))
}

async fn sign_in(address: &str, name: &str, password: &str) -> Result<String, String> {
    if name.trim().is_empty() {
        return Err("enter your name and password, or a token".to_owned());
    }
    let silent = |_| format!("no agent answers at {address}");
    let request = Request::post(&format!("{address}/api/sign-in"))
        .json(&serde_json::json!({ "name": name, "password": password }));
    let response = request.map_err(silent)?.send().await.map_err(silent)?;
    if matches!(response.status(), 401 | 403 | 429) {
        return Err(response.text().await.map_err(silent)?);
    }
    let answer: serde_json::Value = response.json().await.map_err(silent)?;
    answer["token"]
        .as_str()
        .map(str::to_owned)
        .ok_or_else(|| format!("{address} is not a Plantroom agent"))
}

//! Signing in to a gateway, with a password or a token.

use gloo::net::http::Request;
use leptos::prelude::*;
use serde_json::json;

use crate::feed::{SIGN_IN_FRAGMENT, is_token_shaped};
use crate::ide::Ide;
use crate::settings::Account;
use crate::widgets::{FormDialog, TextField};

/// The HTTP statuses whose body is the agent's reason: unauthorized, forbidden, too many requests.
const REFUSALS: [u16; 3] = [401, 403, 429];

/// Why the dialog could not make an account of what was typed.
#[derive(Debug, thiserror::Error)]
enum SignInError {
    #[error("write the address like `http://192.168.1.20:7420`")]
    BadAddress,
    #[error("that is not a token")]
    BadToken,
    #[error("enter your name and password, or a token")]
    NoCredentials,
    #[error("no agent answers at {address}")]
    NoAnswer { address: String },
    #[error("{address} is not a Plantroom agent")]
    NotAnAgent { address: String },
    /// The agent said no, in these words.
    #[error("{0}")]
    Refused(String),
}

/// The dialog's fields, as they were when it was submitted.
struct Credentials {
    address: String,
    name: String,
    password: String,
    token: String,
}

/// The link opens in the background, so a wrong token shows in the banner and not in the dialog.
pub fn ask_to_connect(ide: Ide) {
    ide.dialogs.open(move || view! { <ConnectDialog ide /> });
}

#[component]
fn ConnectDialog(ide: Ide) -> impl IntoView {
    // The agent that served this page is the likeliest one.
    let first_address = match ide.gateway.account.get_untracked() {
        Some(account) => account.address,
        None => window().location().origin().unwrap_or_default(),
    };
    let address = RwSignal::new(first_address);
    let name = RwSignal::new(String::new());
    let password = RwSignal::new(String::new());
    let token = RwSignal::new(String::new());
    let connect = move || async move {
        let credentials = Credentials {
            address: address.get_untracked(),
            name: name.get_untracked(),
            password: password.get_untracked(),
            token: token.get_untracked(),
        };
        ide.gateway.connect(credentials.into_account().await?);
        Ok(())
    };
    view! {
        <FormDialog title="Connect to a gateway" action="Connect" on_submit=connect>
            <TextField label="Address" value=address placeholder="https://192.168.1.20:7420" />
            <div class="fields">
                <TextField label="Name" value=name />
                <TextField label="Password" value=password kind="password" />
            </div>
            <TextField label="Token, instead of a password" value=token kind="password" />
            <p class="muted">"A new agent has only the token in "<code>"admin.token"</code>", in its data folder."</p>
        </FormDialog>
    }
}

impl Credentials {
    /// A token is taken from a whole sign-in link, or else from its field, or else for the password.
    async fn into_account(self) -> Result<Account, SignInError> {
        let url = read_address(self.address.trim())?;
        let address = url.origin();
        let fragment = url.hash();
        let token = fragment.strip_prefix(SIGN_IN_FRAGMENT).unwrap_or(&self.token).trim();
        if token.is_empty() {
            let token = sign_in(&address, &self.name, &self.password).await?;
            return Ok(Account { address, token });
        }
        if !is_token_shaped(token) {
            return Err(SignInError::BadToken);
        }
        Ok(Account { address, token: token.to_owned() })
    }
}

fn read_address(text: &str) -> Result<web_sys::Url, SignInError> {
    let full = if text.contains("://") { text.to_owned() } else { format!("http://{text}") };
    match web_sys::Url::new(&full) {
        Ok(url) if url.protocol().starts_with("http") => Ok(url),
        _ => Err(SignInError::BadAddress),
    }
}

/// Trades a password for a token.
async fn sign_in(address: &str, name: &str, password: &str) -> Result<String, SignInError> {
    if name.trim().is_empty() {
        return Err(SignInError::NoCredentials);
    }
    let no_answer = |_| SignInError::NoAnswer { address: address.to_owned() };
    let body = json!({ "name": name, "password": password });
    let request =
        Request::post(&format!("{address}/api/sign-in")).json(&body).map_err(no_answer)?;
    let response = request.send().await.map_err(no_answer)?;
    if REFUSALS.contains(&response.status()) {
        return Err(SignInError::Refused(response.text().await.map_err(no_answer)?));
    }
    let answer: serde_json::Value = response.json().await.map_err(no_answer)?;
    match answer["token"].as_str() {
        Some(token) => Ok(token.to_owned()),
        None => Err(SignInError::NotAnAgent { address: address.to_owned() }),
    }
}

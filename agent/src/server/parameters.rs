//! A WMPro's HTTP interface, for the tools that were written against one.

use std::collections::HashMap;
use std::net::IpAddr;
use std::sync::{Arc, Mutex, PoisonError};

use axum::body::Bytes;
use axum::extract::{Request, State};
use axum::http::{HeaderMap, Method, StatusCode, Uri, header};
use axum::middleware::{self, Next};
use axum::response::{IntoResponse, Response};
use axum::routing::{get, post};
use axum::{Extension, Router};
use base64::prelude::*;
use percent_encoding::percent_decode_str;
use plantroom_core::parameter_api::View;
use plantroom_core::protocol::{Command, Identity, Role};
use plantroom_core::text;

use super::{Agent, access, sign_in};
use crate::gateway::Bearer;

/// The session behind each name and password that has been accepted, by their hash. A tool sends its
/// password with every request, and checking one is slow by design.
#[derive(Default)]
pub struct Sessions(Mutex<HashMap<Bearer, Bearer>>);

type Caller = Extension<(Identity, Bearer)>;

/// Only these routes take a password, so one that a browser remembers opens nothing else.
pub fn routes(agent: &Arc<Agent>) -> Router<Arc<Agent>> {
    Router::new()
        .route("/getpar.ssi", get(read))
        .route("/getpart.ssi", get(read))
        .route("/getparx.ssi", get(read))
        .route("/backup.par", get(read))
        .route("/putpar.cgi", get(write).post(write))
        .route("/putpar.par", post(write).put(write))
        .route_layer(middleware::from_fn_with_state(Arc::clone(agent), admit))
}

async fn admit(
    State(agent): State<Arc<Agent>>,
    Extension(address): Extension<IpAddr>,
    mut request: Request,
    next: Next,
) -> Response {
    let headers = request.headers().clone();
    let bearer = match access::token_in(&headers) {
        Some(token) => Ok(Bearer::of(token)),
        None if request.uri().path().starts_with("/put") && may_be_forged(&headers) => {
            Err((StatusCode::FORBIDDEN, "Another site's page may have sent this. Use a token.\n")
                .into_response())
        }
        None => session(&agent, &headers, address).await,
    };
    match bearer.and_then(|bearer| {
        Ok((agent.gateway.accounts.identify(&bearer).ok_or_else(challenge)?, bearer))
    }) {
        Ok(caller) => {
            request.extensions_mut().insert(caller);
            next.run(request).await
        }
        Err(refusal) => refusal,
    }
}

/// A browser adds a remembered password to whatever any page asks for. Over plain HTTP it need not
/// say which page that was, so a browser that says nothing is refused too.
fn may_be_forged(headers: &HeaderMap) -> bool {
    let text = |name: &str| headers.get(name).map(|value| value.to_str().unwrap_or_default());
    let is_own = |page: &str| {
        page.parse::<Uri>()
            .ok()
            .and_then(|page| Some(page.authority()?.as_str().eq_ignore_ascii_case(text("host")?)))
            == Some(true)
    };
    match (text("sec-fetch-site"), text("origin").or(text("referer"))) {
        (Some(site), _) => !matches!(site, "same-origin" | "none"),
        (None, Some(page)) => !is_own(page),
        (None, None) => text("user-agent").is_some_and(|agent| agent.starts_with("Mozilla/")),
    }
}

async fn session(agent: &Agent, headers: &HeaderMap, address: IpAddr) -> Result<Bearer, Response> {
    let given =
        headers.get(header::AUTHORIZATION).and_then(|value| value.to_str().ok()?.split_once(' '));
    let given = given
        .filter(|(scheme, _)| scheme.eq_ignore_ascii_case("Basic"))
        .and_then(|(_, encoded)| text::decode(&BASE64_STANDARD.decode(encoded).ok()?).ok())
        .ok_or_else(challenge)?;
    let sessions = || agent.sessions.0.lock().unwrap_or_else(PoisonError::into_inner);
    sessions().retain(|_, session| agent.gateway.accounts.identify(session).is_some());
    if let Some(session) = sessions().get(&Bearer::of(&given)) {
        return Ok(session.clone());
    }
    let (name, password) = given.split_once(':').ok_or_else(challenge)?;
    match sign_in::attempt(agent, name, password.to_owned(), address).await {
        Ok((token, _)) => {
            Ok(sessions().entry(Bearer::of(&given)).or_insert(Bearer::of(&token)).clone())
        }
        Err(refusal) if refusal.status() == StatusCode::UNAUTHORIZED => Err(challenge()),
        Err(refusal) => Err(refusal),
    }
}

fn challenge() -> Response {
    (
        StatusCode::UNAUTHORIZED,
        [(header::WWW_AUTHENTICATE, "Basic realm=\"Plantroom\"")],
        "Sign in.\n",
    )
        .into_response()
}

async fn read(State(agent): State<Arc<Agent>>, Extension((user, _)): Caller, uri: Uri) -> Response {
    let answer = async {
        let target = agent.gateway.snapshot().await.map_err(|error| error.to_string())?;
        let (view, query) = (View::of(&target, &user.name)?, uri.query().unwrap_or_default());
        let values = || {
            view.get(&decoded(
                query.split('&').find_map(|pair| pair.strip_prefix("pararg=")).unwrap_or_default(),
            )?)
        };
        match uri.path() {
            "/backup.par" => Ok(view.backup()),
            "/getpart.ssi" => values().map(|values| values + "\u{4}"),
            _ => values(),
        }
    };
    reply(answer.await.map_err(|message| (StatusCode::BAD_REQUEST, format!("GETPAR {message}"))))
}

async fn write(
    State(agent): State<Arc<Agent>>,
    Extension((user, bearer)): Caller,
    method: Method,
    uri: Uri,
    body: Bytes,
) -> Response {
    let forbidden =
        |role: Role| (StatusCode::FORBIDDEN, format!("that needs the role {}", role.name()));
    let outcome = async {
        if user.role < Role::Operator {
            return Err(forbidden(Role::Operator));
        }
        let wrong = |message| (StatusCode::BAD_REQUEST, message);
        let (target, name) = (
            agent.gateway.snapshot().await.map_err(|error| wrong(error.to_string()))?,
            user.name.clone(),
        );
        // A changed setting is compiled, which must not hold the other clients up.
        let planned = tokio::task::spawn_blocking(move || {
            plan(&View::of(&target, &name)?, &method, &uri, &body)
        })
        .await;
        let commands = planned.map_err(|error| error.to_string()).flatten().map_err(wrong)?;
        commands
            .iter()
            .map(Command::role)
            .find(|&needed| needed > user.role)
            .map(forbidden)
            .map_or(Ok(()), Err)?;
        for command in commands {
            agent
                .gateway
                .perform(command, &bearer)
                .await
                .map_err(|message| wrong(format!("Invalid arguments or data: {message}")))?;
        }
        Ok("PUTPAR OK".to_owned())
    };
    reply(outcome.await.map_err(|(status, message)| (status, format!("PUTPAR {message}"))))
}

fn plan(view: &View, method: &Method, uri: &Uri, body: &[u8]) -> Result<Vec<Command>, String> {
    let body = text::decode(body).map_err(|error| error.to_string())?;
    if uri.path() == "/putpar.par" {
        return view.put_file(&body);
    }
    let form = if method == Method::POST { body.trim() } else { uri.query().unwrap_or_default() };
    let pair = |pair: &str| {
        pair.split_once('=')
            .ok_or_else(|| format!("{pair} Invalid arguments or data"))
            .and_then(|(address, value)| Ok((decoded(address)?, decoded(value)?)))
    };
    view.put(
        form.split('&')
            .map(pair)
            .collect::<Result<Vec<_>, _>>()?
            .iter()
            .map(|(address, value)| (&**address, &**value)),
    )
}

/// Older tools encode Windows-1252, and newer ones UTF-8.
fn decoded(part: &str) -> Result<String, String> {
    text::decode(&percent_decode_str(&part.replace('+', " ")).collect::<Vec<_>>())
        .map_err(|error| error.to_string())
}

/// In Windows-1252, as a WMPro's is.
fn reply(result: Result<String, (StatusCode, String)>) -> Response {
    let (status, text) = result.map_or_else(|refusal| refusal, |text| (StatusCode::OK, text));
    let headers = [
        (header::CONTENT_TYPE, "text/plain; charset=windows-1252"),
        (header::CACHE_CONTROL, "no-store"),
        (header::X_CONTENT_TYPE_OPTIONS, "nosniff"),
    ];
    (status, headers, text::to_windows_1252(&text)).into_response()
}

//! Who may use the agent: those who hold the token, from a page that the agent trusts.

use std::fs::{self, OpenOptions};
use std::io::{ErrorKind, Write};
use std::os::unix::fs::OpenOptionsExt;
use std::path::Path;
use std::sync::Arc;

use anyhow::{Context, Result, ensure};
use axum::extract::{Request, State};
use axum::http::{HeaderMap, HeaderValue, StatusCode, Uri, header};
use axum::middleware::Next;
use axum::response::{IntoResponse, Response};
use plantroom_core::protocol::TOKEN_PREFIX;
use subtle::ConstantTimeEq;

use super::Agent;

pub struct Token(String);

impl Token {
    pub const FILE: &str = "admin.token";

    /// Also says whether the token is new.
    pub fn load_or_create(folder: &Path) -> Result<(Self, bool)> {
        let path = folder.join(Self::FILE);
        match fs::read_to_string(&path) {
            Err(error) if error.kind() == ErrorKind::NotFound => {
                let token = Self::create(&path)
                    .with_context(|| format!("cannot write {}", path.display()))?;
                Ok((token, true))
            }
            read => {
                let text = read.with_context(|| format!("cannot read {}", path.display()))?;
                ensure!(
                    text.trim().len() >= 16,
                    "{} holds fewer than 16 characters; delete it to get a new token",
                    path.display()
                );
                Ok((Self(text.trim().to_owned()), false))
            }
        }
    }

    pub fn secret(&self) -> &str {
        &self.0
    }

    /// Written aside and renamed, so that a power cut leaves a whole token or none.
    fn create(path: &Path) -> Result<Self> {
        let mut bytes = [0; 24];
        getrandom::fill(&mut bytes)
            .map_err(|error| anyhow::anyhow!("there is no source of randomness: {error}"))?;
        let token: String = bytes.iter().map(|byte| format!("{byte:02x}")).collect();
        let draft = path.with_extension("new");
        let mut file =
            OpenOptions::new().write(true).create(true).truncate(true).mode(0o600).open(&draft)?;
        writeln!(file, "{token}")?;
        file.sync_all()?;
        fs::rename(draft, path)?;
        Ok(Self(token))
    }

    fn is_in(&self, headers: &HeaderMap) -> bool {
        let texts =
            |name| headers.get_all(name).into_iter().filter_map(|value| value.to_str().ok());
        let bearers = texts(header::AUTHORIZATION).filter_map(|text| text.split_once(' '));
        let bearers = bearers
            .filter(|(scheme, _)| scheme.eq_ignore_ascii_case("Bearer"))
            .map(|(_, token)| token);
        let offered = texts(header::SEC_WEBSOCKET_PROTOCOL).flat_map(|text| text.split(','));
        let mut candidates =
            bearers.chain(offered.filter_map(|name| name.trim().strip_prefix(TOKEN_PREFIX)));
        candidates
            .next()
            .is_some_and(|candidate| candidate.trim().as_bytes().ct_eq(self.0.as_bytes()).into())
    }
}

pub async fn guard(State(agent): State<Arc<Agent>>, request: Request, next: Next) -> Response {
    let headers = request.headers();
    if !is_trusted_origin(headers, &agent.origins) {
        let message = "This page's origin is not allowed; start the agent with --allow-origin.\n";
        return (StatusCode::FORBIDDEN, message).into_response();
    }
    if !agent.token.is_in(headers) {
        let challenge = [(header::WWW_AUTHENTICATE, "Bearer")];
        return (StatusCode::UNAUTHORIZED, challenge, "The token is missing or wrong.\n")
            .into_response();
    }
    next.run(request).await
}

/// Reads `--allow-origin`.
pub fn origin(text: &str) -> Result<HeaderValue, String> {
    let origin = text
        .parse::<Uri>()
        .ok()
        .and_then(|url| Some(format!("{}://{}", url.scheme()?, url.authority()?)));
    origin
        .and_then(|origin| origin.to_lowercase().parse().ok())
        .ok_or_else(|| "write it as https://HOST or http://HOST:PORT".to_owned())
}

/// Browsers always name the page behind a WebSocket; other clients name none.
fn is_trusted_origin(headers: &HeaderMap, allowed: &[HeaderValue]) -> bool {
    let Some(origin) = headers.get(header::ORIGIN) else { return true };
    let authority = origin
        .to_str()
        .ok()
        .and_then(|origin| origin.split_once("://"))
        .map(|(_, authority)| authority);
    let host = headers.get(header::HOST).and_then(|host| host.to_str().ok());
    allowed.contains(origin)
        || authority.zip(host).is_some_and(|(authority, host)| authority.eq_ignore_ascii_case(host))
}

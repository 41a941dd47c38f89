//! The IDE's static files, which are built into the binary compressed.

use std::borrow::Cow;
use std::io::Read;

use axum::extract::Request;
use axum::http::{HeaderMap, HeaderValue, Method, StatusCode, header};
use axum::middleware::Next;
use axum::response::{IntoResponse, Response};

#[derive(rust_embed::Embed)]
#[folder = "../dist"]
#[include = "*.br"]
#[include = "*.gz"]
#[allow_missing = true]
struct Files;

const TYPES: [(&str, &str); 5] = [
    ("html", "text/html; charset=utf-8"),
    ("css", "text/css"),
    ("js", "text/javascript"),
    ("wasm", "application/wasm"),
    ("svg", "image/svg+xml"),
];

pub async fn serve_files(request: Request, next: Next) -> Response {
    let path = request.uri().path().trim_start_matches('/');
    let is_read = matches!(*request.method(), Method::GET | Method::HEAD);
    match file(if path.is_empty() { "index.html" } else { path }, request.headers()) {
        Some(response) if is_read => response,
        None if is_read && path.is_empty() => (
            StatusCode::NOT_FOUND,
            "This binary was built without the IDE. Build it with scripts/run.\n",
        )
            .into_response(),
        _ => next.run(request).await,
    }
}

fn file(path: &str, asked: &HeaderMap) -> Option<Response> {
    let accepted = asked
        .get(header::ACCEPT_ENCODING)
        .and_then(|value| value.to_str().ok())
        .unwrap_or_default();
    let encoding = ["br", "gzip"].into_iter().find(|encoding| {
        accepted.split(',').any(|offer| {
            offer.split(';').next().map(str::trim) == Some(encoding) && !offer.ends_with("q=0")
        })
    });
    let file = Files::get(&format!("{path}.{}", if encoding == Some("br") { "br" } else { "gz" }))?;
    let tag: String =
        file.metadata.sha256_hash()[..8].iter().map(|byte| format!("{byte:02x}")).collect();
    let tag = format!("W/\"{tag}\"");
    let kind = TYPES
        .iter()
        .find(|(extension, _)| path.rsplit('.').next() == Some(extension))
        .map_or("application/octet-stream", |(_, kind)| kind);
    let headers = [
        (header::CONTENT_TYPE, kind),
        (header::ETAG, &tag),
        (header::VARY, "Accept-Encoding"),
        (header::CACHE_CONTROL, "no-cache"),
        (header::X_CONTENT_TYPE_OPTIONS, "nosniff"),
        (header::X_FRAME_OPTIONS, "DENY"),
    ];
    if asked.get(header::IF_NONE_MATCH).is_some_and(|known| *known == tag) {
        return Some((StatusCode::NOT_MODIFIED, headers).into_response());
    }
    let mut body = file.data;
    if encoding.is_none() {
        let mut plain = Vec::new();
        flate2::read::GzDecoder::new(&body[..]).read_to_end(&mut plain).ok()?;
        body = Cow::Owned(plain);
    }
    let mut response = (headers, body).into_response();
    response.headers_mut().extend(
        encoding.map(|encoding| (header::CONTENT_ENCODING, HeaderValue::from_static(encoding))),
    );
    Some(response)
}

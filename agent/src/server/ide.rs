//! The IDE's static files, which are built into the binary compressed. They need no token.

use std::io::Read;

use axum::extract::Request;
use axum::http::{HeaderMap, HeaderValue, Method, StatusCode, header};
use axum::middleware::Next;
use axum::response::{IntoResponse, Response};
use flate2::read::GzDecoder;
use mime_guess::mime;
use rust_embed::EmbeddedFile;

use super::access::header_text;

#[derive(rust_embed::Embed)]
#[folder = "../dist"]
#[include = "*.br"]
#[include = "*.gz"]
#[allow_missing = true]
struct Files;

/// By the names that HTTP has for them.
#[derive(Clone, Copy, strum::IntoStaticStr)]
enum Compression {
    #[strum(serialize = "br")]
    Brotli,
    #[strum(serialize = "gzip")]
    Gzip,
}

/// Answers a request for one of the files, and passes any other on.
pub async fn serve_files(request: Request, next: Next) -> Response {
    if !matches!(*request.method(), Method::GET | Method::HEAD) {
        return next.run(request).await;
    }
    let path = request.uri().path().trim_start_matches('/');
    let name = if path.is_empty() { "index.html" } else { path };
    if let Some(response) = file_response(name, request.headers()) {
        return response;
    }
    if path.is_empty() {
        let text = "This binary was built without the IDE. Build it with scripts/run.\n";
        return (StatusCode::NOT_FOUND, text).into_response();
    }
    next.run(request).await
}

/// None where there is no such file.
fn file_response(name: &str, asked: &HeaderMap) -> Option<Response> {
    let compression = best_compression(asked);
    let file = match compression {
        Some(Compression::Brotli) => Files::get(&format!("{name}.br"))?,
        Some(Compression::Gzip) | None => Files::get(&format!("{name}.gz"))?,
    };
    let tag = entity_tag(&file);
    let content_type = content_type(name);
    let headers = [
        (header::CONTENT_TYPE, content_type.as_ref()),
        (header::ETAG, &tag),
        (header::VARY, "Accept-Encoding"),
        // The browser asks each time, so it never runs the IDE of an agent that has been upgraded.
        (header::CACHE_CONTROL, "no-cache"),
        (header::X_CONTENT_TYPE_OPTIONS, "nosniff"),
        (header::X_FRAME_OPTIONS, "DENY"),
    ];
    if header_text(asked, header::IF_NONE_MATCH) == Some(&tag) {
        return Some((StatusCode::NOT_MODIFIED, headers).into_response());
    }
    let Some(compression) = compression else {
        return Some((headers, gunzip(&file.data)?).into_response());
    };
    let encoding = [(header::CONTENT_ENCODING, HeaderValue::from_static(compression.into()))];
    Some((headers, encoding, file.data).into_response())
}

fn best_compression(asked: &HeaderMap) -> Option<Compression> {
    let offers = header_text(asked, header::ACCEPT_ENCODING)?;
    [Compression::Brotli, Compression::Gzip].into_iter().find(|&compression| {
        let name: &str = compression.into();
        offers.split(',').any(|offer| accepts(offer, name))
    })
}

/// An offer is like `gzip` or `br;q=0.8`. A weight of 0 is a refusal.
fn accepts(offer: &str, compression: &str) -> bool {
    let name = offer.split_once(';').map_or(offer, |(name, _weight)| name);
    name.trim() == compression && !offer.ends_with("q=0")
}

/// It is weak, since the compressed and the plain form share it.
fn entity_tag(file: &EmbeddedFile) -> String {
    let hash = file.metadata.sha256_hash();
    let digits: String = hash[..8].iter().map(|byte| format!("{byte:02x}")).collect();
    format!("W/\"{digits}\"")
}

/// The page's character set holds for its scripts and styles too.
fn content_type(name: &str) -> mime::Mime {
    let guess = mime_guess::from_path(name).first_or_octet_stream();
    if guess == mime::TEXT_HTML { mime::TEXT_HTML_UTF_8 } else { guess }
}

fn gunzip(compressed: &[u8]) -> Option<Vec<u8>> {
    let mut plain = Vec::new();
    GzDecoder::new(compressed).read_to_end(&mut plain).ok()?;
    Some(plain)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_kind_of_file_in_the_ide_has_the_type_that_browsers_demand() {
        for (name, expected) in [
            ("index.html", "text/html; charset=utf-8"),
            ("theme-99d8.css", "text/css"),
            ("uPlot.iife.min.js", "text/javascript"),
            ("plantroom-web_bg.wasm", "application/wasm"),
            ("icon.svg", "image/svg+xml"),
            ("no-extension", "application/octet-stream"),
        ] {
            assert_eq!(content_type(name).as_ref(), expected, "{name}");
        }
    }
}

//! The IDE's static files, which are built into the binary.

use axum::extract::Request;
use axum::http::{Method, StatusCode, header};
use axum::middleware::Next;
use axum::response::{IntoResponse, Response};

#[derive(rust_embed::Embed)]
#[folder = "../dist"]
#[allow_missing = true]
struct Files;

pub async fn serve_files(request: Request, next: Next) -> Response {
    let path = request.uri().path().trim_start_matches('/');
    let is_read = matches!(*request.method(), Method::GET | Method::HEAD);
    match Files::get(if path.is_empty() { "index.html" } else { path }) {
        Some(file) if is_read => {
            let tag: String =
                file.metadata.sha256_hash()[..8].iter().map(|byte| format!("{byte:02x}")).collect();
            let tag = format!("\"{tag}\"");
            let is_cached =
                request.headers().get(header::IF_NONE_MATCH).is_some_and(|known| *known == tag);
            let headers = [
                (header::CONTENT_TYPE, file.metadata.mimetype()),
                (header::ETAG, &tag),
                (header::CACHE_CONTROL, "no-cache"),
                (header::X_CONTENT_TYPE_OPTIONS, "nosniff"),
                (header::X_FRAME_OPTIONS, "DENY"),
            ];
            if is_cached {
                (StatusCode::NOT_MODIFIED, headers).into_response()
            } else {
                (headers, file.data).into_response()
            }
        }
        None if is_read && path.is_empty() => {
            let message = "This binary was built without the IDE. Build it with scripts/run.\n";
            (StatusCode::NOT_FOUND, message).into_response()
        }
        _ => next.run(request).await,
    }
}

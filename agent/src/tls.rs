//! TLS for the agent's server, for its connections to others, and for the command line.

use std::path::{Path, PathBuf};
use std::sync::{Arc, LazyLock};
use std::time::Duration;

use tokio_rustls::rustls::crypto::{self, CryptoProvider};
use tokio_rustls::rustls::pki_types::pem::{self, PemObject};
use tokio_rustls::rustls::pki_types::{CertificateDer, PrivateKeyDer};
use tokio_rustls::rustls::{self, ClientConfig, RootCertStore, ServerConfig};
use ureq::tls::{Certificate, RootCerts, TlsConfig};

/// For a whole request, where its sender sets no other.
const WEB_TIMEOUT: Duration = Duration::from_secs(20);

/// Reading them takes a while on a gateway, so it is done once.
static SYSTEM_CERTIFICATES: LazyLock<Vec<CertificateDer>> =
    LazyLock::new(|| rustls_native_certs::load_native_certs().certs);

#[derive(Debug, thiserror::Error)]
pub enum TlsError {
    #[error("cannot read a PEM key from {}", .0.display())]
    KeyFile(PathBuf, #[source] pem::Error),
    #[error("cannot read a PEM certificate from {}", .0.display())]
    CertificateFile(PathBuf, #[source] pem::Error),
    #[error("the certificate and the key do not go together")]
    Mismatch(#[source] rustls::Error),
    #[error("the certificate to trust is not PEM")]
    TrustedIsNotPem(#[source] pem::Error),
    #[error(transparent)]
    Versions(#[from] rustls::Error),
}

pub fn server(certificate_file: &Path, key_file: &Path) -> Result<Arc<ServerConfig>, TlsError> {
    let key = PrivateKeyDer::from_pem_file(key_file)
        .map_err(|error| TlsError::KeyFile(key_file.to_owned(), error))?;
    let chain = CertificateDer::pem_file_iter(certificate_file)
        .and_then(Iterator::collect)
        .map_err(|error| TlsError::CertificateFile(certificate_file.to_owned(), error))?;
    let config = ServerConfig::builder_with_provider(provider())
        .with_safe_default_protocol_versions()?
        .with_no_client_auth()
        .with_single_cert(chain, key)
        .map_err(TlsError::Mismatch)?;
    Ok(Arc::new(config))
}

/// Trusts the system's certificates, and those in `pem`.
pub fn client(pem: &[u8]) -> Result<Arc<ClientConfig>, TlsError> {
    let mut roots = RootCertStore::empty();
    roots.add_parsable_certificates(trusted(pem)?);
    let config = ClientConfig::builder_with_provider(provider())
        .with_safe_default_protocol_versions()?
        .with_root_certificates(roots)
        .with_no_client_auth();
    Ok(Arc::new(config))
}

/// The same for HTTP. It follows no redirect and uses no proxy, so a secret goes only where it was
/// meant to.
pub fn web_client(pem: &str) -> Result<ureq::Agent, TlsError> {
    let trusted = trusted(pem.as_bytes())?;
    let roots: Vec<_> = trusted.iter().map(|der| Certificate::from_der(der).to_owned()).collect();
    let tls = TlsConfig::builder()
        .root_certs(RootCerts::new_with_certs(&roots))
        .unversioned_rustls_crypto_provider(provider())
        .build();
    let config = ureq::Agent::config_builder()
        .tls_config(tls)
        .max_redirects(0)
        .proxy(None)
        .timeout_global(Some(WEB_TIMEOUT))
        .build();
    Ok(config.into())
}

fn trusted(pem: &[u8]) -> Result<Vec<CertificateDer<'static>>, TlsError> {
    let given: Result<Vec<_>, _> = CertificateDer::pem_slice_iter(pem).collect();
    let mut certificates = given.map_err(TlsError::TrustedIsNotPem)?;
    certificates.extend_from_slice(&SYSTEM_CERTIFICATES);
    Ok(certificates)
}

#[expect(
    deprecated,
    reason = "ring has no post-quantum key exchange, but is small and cross-compiles easily"
)]
fn provider() -> Arc<CryptoProvider> {
    crypto::ring::default_provider().into()
}

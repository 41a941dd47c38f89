//! TLS for the agent and for the command line.

use std::path::Path;
use std::sync::{Arc, LazyLock};

use anyhow::{Context, Result};
use tokio_rustls::rustls::crypto::{self, CryptoProvider};
use tokio_rustls::rustls::pki_types::pem::PemObject;
use tokio_rustls::rustls::pki_types::{CertificateDer, PrivateKeyDer};
use tokio_rustls::rustls::{ClientConfig, RootCertStore, ServerConfig};

pub fn server(certificate: &Path, key: &Path) -> Result<Arc<ServerConfig>> {
    let key = PrivateKeyDer::from_pem_file(key)
        .with_context(|| format!("cannot read a PEM key from {}", key.display()))?;
    let config =
        ServerConfig::builder_with_provider(provider()).with_safe_default_protocol_versions()?;
    let config = config.with_no_client_auth().with_single_cert(certificates(certificate)?, key);
    Ok(config.context("the certificate and the key do not go together")?.into())
}

/// Trusts the system's certificates, and those in `pem`.
pub fn client(pem: &[u8]) -> Result<Arc<ClientConfig>> {
    let mut roots = RootCertStore::empty();
    roots.add_parsable_certificates(trusted(pem)?);
    let config =
        ClientConfig::builder_with_provider(provider()).with_safe_default_protocol_versions()?;
    Ok(config.with_root_certificates(roots).with_no_client_auth().into())
}

/// The same for HTTP. It follows no redirect and uses no proxy, so a secret goes only where it was meant to.
pub fn web_client(pem: &str) -> Result<ureq::Agent> {
    let roots: Vec<_> = trusted(pem.as_bytes())?
        .iter()
        .map(|der| ureq::tls::Certificate::from_der(der).to_owned())
        .collect();
    let tls = ureq::tls::TlsConfig::builder()
        .root_certs(ureq::tls::RootCerts::new_with_certs(&roots))
        .unversioned_rustls_crypto_provider(provider())
        .build();
    Ok(ureq::Agent::config_builder()
        .tls_config(tls)
        .max_redirects(0)
        .proxy(None)
        .timeout_global(Some(std::time::Duration::from_secs(20)))
        .build()
        .into())
}

fn trusted(pem: &[u8]) -> Result<Vec<CertificateDer<'static>>> {
    static SYSTEM: LazyLock<Vec<CertificateDer>> =
        LazyLock::new(|| rustls_native_certs::load_native_certs().certs);
    let own = CertificateDer::pem_slice_iter(pem)
        .collect::<Result<Vec<_>, _>>()
        .context("the certificate to trust is not PEM")?;
    Ok([own, SYSTEM.clone()].concat())
}

fn certificates(path: &Path) -> Result<Vec<CertificateDer<'static>>> {
    let read = CertificateDer::pem_file_iter(path).and_then(Iterator::collect);
    read.with_context(|| format!("cannot read a PEM certificate from {}", path.display()))
}

#[expect(
    deprecated,
    reason = "ring has no post-quantum key exchange, but is small and cross-compiles easily"
)]
fn provider() -> Arc<CryptoProvider> {
    crypto::ring::default_provider().into()
}

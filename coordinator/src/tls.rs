//! The coordinator's side of TLS. It does its own handshakes, so that it can log whom it refuses.

use std::net::SocketAddr;
use std::path::Path;
use std::sync::Arc;

use tokio_rustls::TlsAcceptor;
use tokio_rustls::rustls::pki_types::pem::PemObject;
use tokio_rustls::rustls::pki_types::{CertificateDer, PrivateKeyDer};
use tokio_rustls::rustls::server::WebPkiClientVerifier;
use tokio_rustls::rustls::server::danger::ClientCertVerifier;
use tokio_rustls::rustls::{RootCertStore, ServerConfig, crypto};

/// For gRPC: accepts only the holders of this cluster's keys. `None` if the file is damaged.
pub(crate) fn for_cluster(key: &Path) -> Option<TlsAcceptor> {
    let mut roots = RootCertStore::empty();
    roots.add(CertificateDer::pem_file_iter(key).ok()?.last()?.ok()?).ok()?;
    let verifier = WebPkiClientVerifier::builder_with_provider(roots.into(), cryptography());
    acceptor(key, verifier.build().ok()?, vec![b"h2".to_vec()])
}

/// For the status page, which asks for a password instead.
pub(crate) fn for_browsers(key: &Path) -> Option<TlsAcceptor> {
    acceptor(key, WebPkiClientVerifier::no_client_auth(), Vec::new())
}

fn acceptor(
    key: &Path,
    verifier: Arc<dyn ClientCertVerifier>,
    protocols: Vec<Vec<u8>>,
) -> Option<TlsAcceptor> {
    let certificate = CertificateDer::from_pem_file(key).ok()?;
    let mut config = ServerConfig::builder_with_provider(cryptography())
        .with_safe_default_protocol_versions()
        .ok()?
        .with_client_cert_verifier(verifier)
        .with_single_cert(vec![certificate], PrivateKeyDer::from_pem_file(key).ok()?)
        .ok()?;
    config.alpn_protocols = protocols;
    Some(Arc::new(config).into())
}

#[allow(deprecated, reason = "ring is what tonic dials with, and builds with only a C compiler")]
pub(crate) fn cryptography() -> Arc<crypto::CryptoProvider> {
    Arc::new(crypto::ring::default_provider())
}

pub(crate) fn log_refusal(peer: Option<SocketAddr>, cause: &str) {
    tracing::warn!(address = peer.map(tracing::field::display), cause, "peer refused");
}

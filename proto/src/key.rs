//! Key files: a private key, its certificate and the cluster's root certificate, in one PEM file.

use std::io::Read;
use std::path::{Path, PathBuf};

use rustls_pki_types::pem::PemObject;
use rustls_pki_types::{CertificateDer, PrivateKeyDer, ServerName};
use tonic::transport::{Certificate, ClientTlsConfig, Identity, ServerTlsConfig};

const MAX_FILE_BYTES: u64 = 64 * 1024;

/// What the holder of a key may do.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Role {
    /// Serve the cluster.
    Coordinator,
    /// Run tasks.
    Worker,
    /// Submit, read, cancel and delete jobs.
    Client,
}

impl Role {
    /// Every role.
    pub const ALL: &[Self] = &[Self::Coordinator, Self::Worker, Self::Client];

    /// The name in the role's certificate. It stands in for a host name, and never resolves.
    pub fn certificate_name(self) -> String {
        format!("{self}.perix.invalid")
    }

    /// The role that a certificate names. This does not check who signed it.
    pub fn of(certificate: &CertificateDer<'_>) -> Option<Self> {
        let certificate = webpki::EndEntityCert::try_from(certificate).ok()?;
        Self::ALL.iter().copied().find(|role| {
            ServerName::try_from(role.certificate_name())
                .is_ok_and(|name| certificate.verify_is_valid_for_subject_name(&name).is_ok())
        })
    }
}

impl std::fmt::Display for Role {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        out.pad(match self {
            Self::Coordinator => "coordinator",
            Self::Worker => "worker",
            Self::Client => "client",
        })
    }
}

/// Why a key file cannot be used.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each message documents its variant")]
pub enum KeyError {
    #[error("cannot read the key file {path:?}: {cause}")]
    Unreadable { path: PathBuf, cause: std::io::Error },
    #[error("{0:?} is not a Perix key file, or is damaged; `perix keys DIR` makes them")]
    NotAKey(PathBuf),
    #[error("{path:?} is a {found}'s key, but this needs a {needed}'s; use {needed}.pem")]
    WrongRole { path: PathBuf, found: Role, needed: Role },
}

/// The credentials of one role in one cluster.
#[derive(Clone)]
pub struct Key {
    path: PathBuf,
    role: Role,
    identity: Identity,
    root: Certificate,
}

impl Key {
    /// Reads a file that `perix keys` wrote.
    pub fn read(path: &Path) -> Result<Self, KeyError> {
        let mut bytes = Vec::new();
        std::fs::File::open(path)
            .and_then(|file| file.take(MAX_FILE_BYTES).read_to_end(&mut bytes))
            .map_err(|cause| KeyError::Unreadable { path: path.to_owned(), cause })?;
        Self::parse(path, &bytes).ok_or_else(|| KeyError::NotAKey(path.to_owned()))
    }

    fn parse(path: &Path, bytes: &[u8]) -> Option<Self> {
        let text = std::str::from_utf8(bytes).ok()?;
        let (own, root) = text.split_at(text.rfind("-----BEGIN CERTIFICATE-----")?);
        PrivateKeyDer::from_pem_slice(own.as_bytes()).ok()?;
        CertificateDer::from_pem_slice(root.as_bytes()).ok()?;
        Some(Self {
            path: path.to_owned(),
            role: Role::of(&CertificateDer::from_pem_slice(own.as_bytes()).ok()?)?,
            identity: Identity::from_pem(own, own),
            root: Certificate::from_pem(root),
        })
    }

    /// Refuses the key of another role.
    pub fn expect(self, needed: Role) -> Result<Self, KeyError> {
        if self.role == needed {
            Ok(self)
        } else {
            Err(KeyError::WrongRole { path: self.path, found: self.role, needed })
        }
    }

    /// The error for a key that parsed, but that TLS then refused.
    pub fn damaged(&self) -> KeyError {
        KeyError::NotAKey(self.path.clone())
    }

    /// Accepts only the holders of this cluster's keys.
    pub fn server_tls(&self) -> ServerTlsConfig {
        ServerTlsConfig::new().identity(self.identity.clone()).client_ca_root(self.root.clone())
    }

    /// Trusts only this cluster's coordinator, at whatever address.
    pub fn client_tls(&self) -> ClientTlsConfig {
        ClientTlsConfig::new()
            .identity(self.identity.clone())
            .ca_certificate(self.root.clone())
            .domain_name(Role::Coordinator.certificate_name())
    }
}

//! Makes a cluster's keys.

use std::fs::{self, DirBuilder, OpenOptions};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use perix_proto::Role;
use rcgen::ExtendedKeyUsagePurpose::{ClientAuth, ServerAuth};
use rcgen::{BasicConstraints, CertificateParams, DnType, IsCa, Issuer, KeyPair, KeyUsagePurpose};

use crate::Error;
use crate::http::password;

/// Writes `coordinator.pem`, `worker.pem` and `client.pem`, readable only by their owner, and
/// returns their paths. It writes all or none, and never replaces a file.
///
/// The root's private key is thrown away, so no holder of one role's key can make another's.
pub fn write_keys(directory: &Path) -> Result<Vec<PathBuf>, Error> {
    let files = generate().map_err(Error::system("make the keys"))?;
    let password_line = password::new_line()?;
    create_private_directory(directory)
        .map_err(|cause| Error::KeysUnwritable { path: directory.to_owned(), cause })?;
    let mut written = Vec::new();
    for (role, mut text) in files {
        if role != Role::Worker {
            text += &password_line;
        }
        let path = directory.join(format!("{role}.pem"));
        if let Err(cause) = write_private(&path, &text, &mut written) {
            written.iter().for_each(|path| drop(fs::remove_file(path)));
            return Err(match cause.kind() {
                io::ErrorKind::AlreadyExists => Error::KeysExist(path),
                _ => Error::KeysUnwritable { path, cause },
            });
        }
    }
    Ok(written)
}

fn generate() -> Result<Vec<(Role, String)>, rcgen::Error> {
    let mut params = CertificateParams::default();
    params.is_ca = IsCa::Ca(BasicConstraints::Constrained(0));
    params.key_usages = vec![KeyUsagePurpose::KeyCertSign];
    params.distinguished_name.push(DnType::CommonName, "Perix cluster");
    let root_key = KeyPair::generate()?;
    let root = params.self_signed(&root_key)?.pem();
    let issuer = Issuer::new(params, root_key);

    let file = |role: Role| {
        let mut params = CertificateParams::new([role.certificate_name()])?;
        params.distinguished_name.push(DnType::CommonName, format!("Perix {role}"));
        params.use_authority_key_identifier_extension = true;
        params.key_usages = vec![KeyUsagePurpose::DigitalSignature];
        // The coordinator dials too, to check its own health.
        params.extended_key_usages = match role {
            Role::Coordinator => vec![ServerAuth, ClientAuth],
            _ => vec![ClientAuth],
        };
        let key = KeyPair::generate()?;
        let certificate = params.signed_by(&key, &issuer)?.pem();
        Ok((role, format!("{}{certificate}{root}", key.serialize_pem())))
    };
    Role::ALL.iter().copied().map(file).collect()
}

pub(crate) fn write_private(path: &Path, text: &str, created: &mut Vec<PathBuf>) -> io::Result<()> {
    let mut options = OpenOptions::new();
    #[cfg(unix)]
    std::os::unix::fs::OpenOptionsExt::mode(&mut options, 0o600);
    let mut file = options.write(true).create_new(true).open(path)?;
    created.push(path.to_owned());
    file.write_all(text.as_bytes())?;
    file.sync_all()
}

/// Makes a directory that only its owner can enter, unless it exists.
pub(crate) fn create_private_directory(path: &Path) -> io::Result<()> {
    let mut builder = DirBuilder::new();
    #[cfg(unix)]
    std::os::unix::fs::DirBuilderExt::mode(&mut builder, 0o700);
    builder.recursive(true).create(path)
}

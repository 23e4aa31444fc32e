//! The status page's password: on the last line of `coordinator.pem` and `client.pem`, where readers
//! of PEM pass over it, or else a file in the state directory.

use std::fmt::Write;
use std::fs;
use std::path::{Path, PathBuf};

use ring::digest::{SHA256, digest};
use ring::rand::{SystemRandom, generate};

use crate::Error;
use crate::keys::write_private;

pub(super) const FILE_NAME: &str = "page-password";
const LABEL: &str = "Status page password: ";

/// A line with a new password of 128 random bits.
pub(crate) fn new_line() -> Result<String, Error> {
    let random = generate::<[u8; 16]>(&SystemRandom::new());
    Ok(format!("{LABEL}{}\n", hex(&random.map_err(Error::system("make a password"))?.expose())))
}

pub(super) fn hex(bytes: &[u8]) -> String {
    bytes.iter().fold(String::new(), |mut text, byte| {
        let _ = write!(text, "{byte:02x}");
        text
    })
}

/// Only the hash is kept and compared, so the time of a comparison tells nothing of the password.
pub(super) struct Password {
    hash: Vec<u8>,
    pub file: PathBuf,
}

impl Password {
    pub(crate) fn read(file: &Path) -> Option<Self> {
        let text = fs::read_to_string(file).ok()?;
        let password = text.lines().find_map(|line| line.strip_prefix(LABEL))?.trim();
        let hash = digest(&SHA256, password.as_bytes()).as_ref().to_vec();
        (!password.is_empty()).then(|| Self { hash, file: file.to_owned() })
    }

    /// The one in the state directory, which is made if there is none.
    pub(crate) fn of_state(state: &Path) -> Result<Self, Error> {
        let path = state.join(FILE_NAME);
        if let Some(password) = Self::read(&path) {
            return Ok(password);
        }
        // A crash may have left it empty.
        let _ = fs::remove_file(&path);
        write_private(&path, &new_line()?, &mut Vec::new())
            .and_then(|()| Self::read(&path).ok_or(std::io::ErrorKind::InvalidData.into()))
            .map_err(|cause| Error::KeysUnwritable { path, cause })
    }

    /// The whole line, with its label, will do too.
    pub(crate) fn matches(&self, guess: &str) -> bool {
        let guess = guess.trim().strip_prefix(LABEL).unwrap_or(guess);
        digest(&SHA256, guess.trim().as_bytes()).as_ref() == self.hash
    }
}

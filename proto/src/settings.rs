//! The rules of a problem that came after the first release.
//!
//! A new one is an optional field of `Settings` in `perix.proto`, and a line in each of `of` and
//! `apply`. It then reaches the coordinator, its store and the workers, and a build that lacks it
//! refuses the job.

use bytes::Bytes;
use perix_core::Problem;
use prost::Message;

use crate::Invalid;
use crate::wire::Settings;

impl Settings {
    /// Those that the problem has. A default is left out, so that any coordinator takes the job.
    pub fn of(problem: &Problem) -> Self {
        Self { per_node: problem.per_node().map(|parts| parts as u64) }
    }

    /// Gives them to a problem that has none.
    pub fn apply(self, mut problem: Problem) -> Result<Problem, Invalid> {
        let Self { per_node } = self;
        if let Some(parts) = per_node {
            problem = problem.with_per_node(parts.try_into().unwrap_or(usize::MAX))?;
        }
        Ok(problem)
    }

    /// Whether a client that knows no settings would write wrong files from the job's input.
    pub fn change_the_input(mut self) -> bool {
        self.per_node = None;
        self != Self::default()
    }

    /// Decodes them, and refuses a field that this build does not know.
    pub fn read(bytes: &[u8]) -> Result<Self, Invalid> {
        let settings = Self::decode(bytes)
            .map_err(|error| Invalid::message(format!("the settings are not valid: {error}")))?;
        // Every field is optional, and so encoded whatever its value: only unknown ones are lost.
        if settings.encoded_len() < bytes.len() {
            Err(Invalid::UnknownSetting)
        } else {
            Ok(settings)
        }
    }

    /// Empty if none is set.
    pub fn to_bytes(&self) -> Bytes {
        self.encode_to_vec().into()
    }

    /// The command's flags for those that are set.
    pub fn flags(&self) -> Vec<String> {
        let fields = serde_json::json!(self);
        let set = fields.as_object().into_iter().flatten().filter(|(_, value)| !value.is_null());
        set.map(|(name, _)| format!("--{}", name.replace('_', "-"))).collect()
    }
}

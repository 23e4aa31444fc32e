//! What a job's message says, in the released form and in the whole one.

use bytes::Bytes;
use perix_core::Problem;
use prost::Message;

use crate::convert::spelling;
use crate::{Invalid, decode_problem, v1, wire};

macro_rules! accessors {
    ($($module:ident),+) => {$(
        impl $module::Job {
            /// Whether the job is done, cancelled or failed, and so will never change.
            pub fn has_ended(&self) -> bool {
                use $module::JobState::{Cancelled, Done, Failed};
                matches!(self.state(), Done | Cancelled | Failed)
            }

            /// The state in one word: `queued`, `running`, `done`, `cancelled` or `failed`.
            pub fn state_name(&self) -> String {
                spelling(self.state().as_str_name())
            }

            /// The name that it was submitted with.
            pub fn name(&self) -> &str {
                self.spec.as_ref().map_or("", |spec| &spec.name)
            }

            /// The size of its problem.
            pub fn problem(&self) -> $module::Problem {
                self.spec.as_ref().and_then(|spec| spec.problem).unwrap_or_default()
            }

            /// Its options.
            pub fn options(&self) -> $module::Options {
                self.spec.as_ref().and_then(|spec| spec.options).unwrap_or_default()
            }
        }
    )+};
}
accessors!(v1, wire);

impl wire::Job {
    /// Its settings, unless one is of a later release.
    pub fn settings(&self) -> Result<wire::Settings, Invalid> {
        wire::Settings::read(self.spec.as_ref().map_or(&[], |spec| &spec.settings))
    }

    /// Its problem with its settings, from its encoded [`v1::ProblemData`] messages.
    pub fn decode_problem(&self, pieces: &[Bytes]) -> Result<Problem, Invalid> {
        self.settings()?.apply(decode_problem(self.problem(), pieces)?)
    }

    /// The job as a client of the first release reads it.
    pub fn released(&self) -> v1::Job {
        v1::Job::decode(&*self.encode_to_vec()).expect("the fields that both have are the same")
    }
}

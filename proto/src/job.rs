//! What a job's message says, in the released form and in the whole one.

use bytes::Bytes;
use perix_core::{Objective, Problem};
use prost::Message;

use crate::convert::spelling;
use crate::{Invalid, v1, wire, words};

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

    /// Its problem with its settings, from its encoded [`wire::ProblemData`] messages.
    pub fn decode_problem(&self, pieces: &[Bytes]) -> Result<Problem, Invalid> {
        self.settings()?.decode_problem(self.problem(), pieces)
    }

    /// Its layers, if it is a volume.
    pub fn layers(&self) -> Option<u64> {
        self.settings().ok()?.layers
    }

    /// The cells of its grid, active or not.
    pub fn size(&self) -> u64 {
        let wire::Problem { rows, cols, .. } = self.problem();
        rows.saturating_mul(cols).saturating_mul(self.layers().unwrap_or(1))
    }

    /// What it minimises.
    pub fn objective(&self) -> Objective {
        self.settings().and_then(|it| words::objective::choice(it.objective)).unwrap_or_default()
    }

    /// The halo cells of its answer, or else of the search's best if they are minimised.
    pub fn halo_cells(&self) -> Option<u64> {
        self.report.map(|report| report.halo_cells).or_else(|| self.progress?.halo_cells)
    }

    /// The job as a client of the first release reads it.
    pub fn released(&self) -> v1::Job {
        v1::Job::decode(&*self.encode_to_vec()).expect("the fields that both have are the same")
    }
}

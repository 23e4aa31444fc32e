//! One job's search, fed with outcomes that come in any order and may be wrong.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;

use bytes::Bytes;
use perix_core::{ENGINE_VERSION, Error, Options, Outcome, Problem, Search, WrongOutcome};
use perix_proto::{decode_answer, encode_answer, panic_text, wire};

use crate::scheduler::Payload;

/// What a search continues from.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Checkpoint {
    /// The engine version that wrote `search`.
    pub engine: u32,
    /// The whole state, which only that version can read.
    pub search: Bytes,
    /// The whole generations so far.
    pub generation: u64,
    /// The best partition, which any version can read; empty if there is none.
    pub labels: Vec<wire::Labels>,
}

pub(crate) struct Run {
    search: Search,
    outcomes: Vec<Option<Outcome>>,
    missing: usize,
}

impl Run {
    /// Continues from as much of `saved` as this build can use.
    pub(crate) fn start(
        problem: Arc<Problem>,
        options: Options,
        saved: &Checkpoint,
    ) -> Result<Self, Error> {
        let exactly = || {
            let readable = saved.engine == ENGINE_VERSION && !saved.search.is_empty();
            readable
                .then(|| Search::resume(problem.clone(), options.clone(), &saved.search).ok())?
        };
        let from_best = || {
            let best = decode_answer(&problem, &saved.labels).ok()?;
            tracing::warn!(
                checkpoint_engine = saved.engine,
                engine = ENGINE_VERSION,
                "the checkpoint cannot be used; continuing from its best partition"
            );
            Search::resume_from(problem.clone(), options.clone(), best, saved.generation).ok()
        };
        let search = match exactly().or_else(from_best) {
            Some(search) => search,
            None => Search::new(problem, options)?,
        };
        let missing = search.tasks().len();
        Ok(Self { search, outcomes: vec![None; missing], missing })
    }

    pub(crate) fn search(&self) -> &Search {
        &self.search
    }

    /// The current generation's tasks, encoded.
    pub(crate) fn tasks(&self) -> Vec<Payload> {
        let tasks = self.search.tasks().iter();
        tasks
            .map(|it| Payload { bytes: it.encode().into(), needs_problem: it.needs_problem() })
            .collect()
    }

    /// Checks and keeps the outcome of task `number`, or says what is wrong with it.
    pub(crate) fn accept(&mut self, number: usize, bytes: &[u8]) -> Result<(), String> {
        let check = || {
            let outcome = Outcome::decode(bytes).map_err(|error| error.to_string())?;
            self.search.verify(number, &outcome).map_err(|error| error.to_string())?;
            Ok(outcome)
        };
        let outcome =
            catch_unwind(AssertUnwindSafe(check)).unwrap_or_else(|panic| Err(panic_text(panic)))?;
        if let Some(slot @ None) = self.outcomes.get_mut(number) {
            *slot = Some(outcome);
            self.missing -= 1;
        }
        Ok(())
    }

    /// Whether every outcome of the generation is in.
    pub(crate) fn is_complete(&self) -> bool {
        self.missing == 0 && !self.search.is_finished()
    }

    /// Ends a generation that is complete.
    pub(crate) fn advance(&mut self) -> Result<(), WrongOutcome> {
        self.search.try_absorb(self.outcomes.drain(..).flatten().collect())?;
        self.missing = self.search.tasks().len();
        self.outcomes.resize(self.missing, None);
        Ok(())
    }

    /// The state after the last whole generation.
    pub(crate) fn checkpoint(&self) -> Checkpoint {
        let labels = self.search.best().map(|best| encode_answer(self.search.problem(), best));
        Checkpoint {
            engine: ENGINE_VERSION,
            search: self.search.checkpoint().into(),
            generation: self.search.progress().generation,
            labels: labels.unwrap_or_default(),
        }
    }
}

//! Tells a caller how far the reading or writing of a large file has come.

use std::fmt;
use std::panic::RefUnwindSafe;
use std::sync::Arc;

type Listener = dyn Fn(&str, f64) + Send + Sync + RefUnwindSafe;

/// Who is told of progress. By default, nobody.
#[derive(Clone, Default)]
pub struct Progress(Option<Arc<Listener>>);

impl Progress {
    /// `listener` gets what is being done, such as `reading`, and the share of it that is done,
    /// from 0 to 1. It is called every million cells or so.
    pub fn new(listener: impl Fn(&str, f64) + Send + Sync + RefUnwindSafe + 'static) -> Self {
        Self(Some(Arc::new(listener)))
    }

    /// Notes that a count went from `before` to `done`, of `all`.
    #[inline]
    pub(crate) fn advance(&self, doing: &str, before: u64, done: u64, all: u64) {
        const STEP: u64 = 1 << 20;
        if let Some(listener) = self.0.as_ref().filter(|_| before / STEP != done / STEP) {
            listener(doing, (done as f64 / all as f64).min(1.0));
        }
    }
}

impl fmt::Debug for Progress {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_struct("Progress").finish_non_exhaustive()
    }
}

//! A job's progress over the generations, in bounded memory.

use std::collections::VecDeque;

use perix_proto::wire::Progress;

/// The size of each of the two lists. `perix.proto` states it.
const KEPT: usize = 512;

/// Each recent generation, and an even sample of the older ones.
#[derive(Clone, Debug, Default)]
pub(crate) struct History {
    sample: Vec<Progress>,
    recent: VecDeque<Progress>,
}

impl History {
    /// Takes what [`after`](Self::after) gave.
    pub(crate) fn restore(mut points: Vec<Progress>) -> Self {
        let recent = points.split_off(points.len().saturating_sub(KEPT)).into();
        Self { sample: points, recent }
    }

    pub(crate) fn push(&mut self, point: Progress) {
        if self.recent.len() == KEPT
            && let Some(old) = self.recent.pop_front()
            && self.is_due(&old)
        {
            self.sample.push(old);
            if self.sample.len() > KEPT {
                self.sample = self.sample.iter().copied().step_by(2).collect();
            }
        }
        self.recent.push_back(point);
    }

    fn is_due(&self, point: &Progress) -> bool {
        let [first, second, .., last] = self.sample.as_slice() else { return true };
        point.generation + first.generation >= last.generation + second.generation
    }

    /// The points later than `generation`, oldest first.
    pub(crate) fn after(&self, generation: u64) -> Vec<Progress> {
        let points = self.sample.iter().chain(&self.recent);
        points.filter(|point| point.generation > generation).copied().collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_long_search_keeps_its_start_an_even_sample_and_each_recent_generation() {
        let mut history = History::default();
        for generation in 1..=100_000 {
            history.push(Progress { generation, ..Default::default() });
            if generation % 30_000 == 0 {
                history = History::restore(history.after(0));
            }
        }
        let kept: Vec<u64> = history.after(0).iter().map(|point| point.generation).collect();
        let (sample, recent) = kept.split_at(kept.len() - KEPT);
        assert_eq!(recent, (99_489..=100_000).collect::<Vec<_>>());
        assert_eq!(sample, (1..99_489).step_by(256).collect::<Vec<_>>());
        assert_eq!(history.after(99_998).len(), 2);
    }
}

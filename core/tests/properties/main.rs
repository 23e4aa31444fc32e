//! Seeded properties of the public interface, checked against naive recounts and brute force.

mod bound;
mod brute_force;
mod case;
mod recount;
mod solving;
mod theorems;

use proptest::test_runner::{Config, RngSeed};

/// The same cases on every run. `PROPTEST_CASES` and `PROPTEST_RNG_SEED` ask for others.
fn seeded(cases: u32) -> Config {
    let asked = Config::default();
    let is_set = |name| std::env::var_os(name).is_some();
    Config {
        cases: if is_set("PROPTEST_CASES") { asked.cases } else { cases },
        rng_seed: if is_set("PROPTEST_RNG_SEED") { asked.rng_seed } else { RngSeed::Fixed(1) },
        max_global_rejects: u32::MAX,
        failure_persistence: None,
        ..asked
    }
}

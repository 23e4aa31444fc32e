//! A program that uses each public item of release 0.1.0, with the types that it had there: every
//! function, field, variant and trait. It passes by compiling.

#![allow(dead_code, deprecated, unused_imports)]

use std::panic::{RefUnwindSafe, UnwindSafe};

macro_rules! implements {
    ($type:ty: $($bounds:tt)+) => {{
        fn has<T: $($bounds)+>() {}
        has::<$type>();
    }};
}

mod cli;
mod client;
mod coordinator;
mod core;
mod formats;
mod proto;
mod worker;

/// The traits that a type has unless one of its fields lacks them.
trait Plain: Send + Sync + Unpin + UnwindSafe + RefUnwindSafe {}
impl<T: Send + Sync + Unpin + UnwindSafe + RefUnwindSafe> Plain for T {}

fn any<T>() -> T {
    unreachable!("this program is only compiled")
}

#[test]
fn the_example_of_the_manual_runs() -> Result<(), perix_core::Error> {
    use perix_core::{Domain, Effort, Options, Periodic, Problem, solve};

    let domain = Domain::rectangle(180, 360)?.with_periodic(Periodic::X);
    let mut options = Options::default();
    options.effort = Effort::Fast;
    let solution = solve(Problem::new(domain, 48)?, options)?;
    let labels: Vec<i32> = solution.partition.labels();
    assert_eq!(labels.iter().filter(|&&part| part == 47).count(), 1350);
    Ok(())
}

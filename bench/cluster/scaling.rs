//! The efficiency of larger clusters than this machine can hold, and where the rest goes.

use std::time::Duration;

use crate::page::{percent, table};
use crate::simulation::{Network, Span, simulate};
use crate::trace::{Generation, Trace};
use crate::{Case, Fallible};

const WORKERS: [usize; 4] = [2, 8, 32, 256];

/// The cluster whose generations are listed on request.
const WORKERS_IN_DETAIL: usize = 32;

/// `dispatch` is the coordinator's time to send one task and receive its outcome.
pub(crate) fn report(case: Case, dispatch: Duration, in_detail: bool) -> Fallible<String> {
    eprintln!("timing each task of {case}");
    let trace = Trace::record(case)?;
    let ideal = ideal_network(dispatch);
    let gigabit = Network { latency: Duration::from_micros(100), bytes_per_second: 125e6, ..ideal };
    if in_detail {
        println!("{}", generations(&trace, ideal));
    }

    let row = |workers: usize| {
        let (spans, end) = simulate(&trace, workers, ideal);
        let (_, end_on_gigabit) = simulate(&trace, workers, gigabit);
        let idle: Vec<_> = (trace.generations.iter().zip(&spans))
            .map(|(generation, span)| idle(generation, span, workers))
            .collect();
        let (first, later) = idle.split_at(1);
        let open: Duration = spans.iter().map(|span| span.computed - span.published).sum();
        let useful = trace.work() / workers as u32;
        let share = |time: Duration| percent(time.div_duration_f64(end));
        [
            workers.to_string(),
            format!("{:.2} s", end.as_secs_f64()),
            format!("**{}**", share(useful)),
            share(end - open),
            share(first.iter().sum()),
            share(later.iter().sum()),
            percent(useful.div_duration_f64(end_on_gigabit)),
        ]
    };
    let header = [
        "Simulated workers",
        "Time",
        "Efficiency",
        "Lost to serial work",
        "Idle in the first generation",
        "Idle in later ones",
        "Efficiency at 1 Gbit/s",
    ];
    Ok(format!("{}\n{}", inputs(case, &trace, dispatch), table(header, WORKERS.map(row))))
}

/// The time and efficiency of more jobs, in brief.
pub(crate) fn others(cases: &[Case], dispatch: Duration) -> Fallible<String> {
    let mut rows = Vec::new();
    for &case in cases {
        eprintln!("timing each task of {case}");
        let trace = Trace::record(case)?;
        let [two, eight, many, most] = WORKERS.map(|workers| {
            let (_, end) = simulate(&trace, workers, ideal_network(dispatch));
            let efficiency = (trace.work() / workers as u32).div_duration_f64(end);
            format!("{:.2} s, {}", end.as_secs_f64(), percent(efficiency))
        });
        rows.push([case.to_string(), two, eight, many, most]);
    }
    let [two, eight, many, most] = WORKERS.map(|workers| format!("{workers} workers"));
    Ok(table(["Simulated job", &two, &eight, &many, &most], rows))
}

fn ideal_network(dispatch: Duration) -> Network {
    Network { handling: dispatch / 2, latency: Duration::ZERO, bytes_per_second: f64::INFINITY }
}

/// How long the average worker had no useful task while the generation was open.
fn idle(generation: &Generation, span: &Span, workers: usize) -> Duration {
    (span.computed - span.published).saturating_sub(generation.work() / workers as u32)
}

fn inputs(case: Case, trace: &Trace, dispatch: Duration) -> String {
    let tasks = || trace.generations.iter().flat_map(|generation| &generation.tasks);
    let (count, generations) = (tasks().count(), trace.generations.len());
    let prepare: Duration = trace.generations.iter().map(|generation| generation.prepare).sum();
    let rows = [
        ("Edge cut".to_owned(), trace.edge_cut.to_string()),
        ("Generations".to_owned(), generations.to_string()),
        (format!("Running {count} tasks"), milliseconds(trace.work())),
        ("Dispatching them".to_owned(), milliseconds(dispatch * count as u32)),
        ("Verifying their outcomes".to_owned(), milliseconds(tasks().map(|it| it.verify).sum())),
        ("Absorbing, planning and encoding".to_owned(), milliseconds(prepare)),
        ("Starting and ending the job".to_owned(), milliseconds(trace.load + trace.finish)),
        ("One checkpoint".to_owned(), milliseconds(trace.checkpoint)),
    ];
    table([&case.to_string(), "Measured"], rows.map(<[String; 2]>::from))
}

fn generations(trace: &Trace, network: Network) -> String {
    let (spans, _) = simulate(trace, WORKERS_IN_DETAIL, network);
    let mut previous = Duration::ZERO;
    let rows = trace.generations.iter().zip(&spans).zip(1..).map(|((generation, span), number)| {
        let serial = span.published - std::mem::replace(&mut previous, span.computed);
        [
            u32::to_string(&number),
            generation.tasks.len().to_string(),
            milliseconds(generation.work() / generation.tasks.len() as u32),
            milliseconds(generation.tasks.iter().map(|task| task.run).max().unwrap_or_default()),
            milliseconds(serial),
            milliseconds(span.computed - span.published),
            milliseconds(idle(generation, span, WORKERS_IN_DETAIL)),
        ]
    });
    let open = format!("Open, on {WORKERS_IN_DETAIL} workers");
    table(["Generation", "Tasks", "Mean", "Longest", "Serial before it", &open, "Idle"], rows)
}

fn milliseconds(time: Duration) -> String {
    format!("{:.1} ms", 1e3 * time.as_secs_f64())
}

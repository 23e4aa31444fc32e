//! The largest tile and the busiest rank against the ranks, on logarithmic axes.

mod drawing;

use drawing::{Align, Colour, Drawing};

use crate::{Figures, Table};

const SIZE: [f64; 2] = [960.0, 780.0];
/// The panels' left and right, and the bottom and top of each.
const ACROSS: [f64; 2] = [100.0, 920.0];
const PANELS: [[f64; 2]; 2] = [[380.0, 90.0], [715.0, 425.0]];

const INK: Colour = [0x23, 0x29, 0x36];
const RULE: Colour = [0xe0, 0xe2, 0xe6];

type Series = (&'static str, Colour, fn(&Figures) -> f64);

const SERIES: [Series; 3] = [
    ("mean load", [0x9a, 0xa0, 0xab], mean),
    ("busiest rank's load", [0xe0, 0x7b, 0x1f], |it| it.max_load),
    ("largest tile, with land", [0x1f, 0x6f, 0xb8], |it| {
        (it.largest_tile * it.tiles_per_rank as u64) as f64
    }),
];

fn mean(it: &Figures) -> f64 {
    it.max_load / (1.0 + it.imbalance_percent / 100.0)
}

pub(crate) fn of(table: &Table) -> Drawing {
    let (mut drawing, [left, right]) = (Drawing::new(SIZE), ACROSS);
    let title = format!("{}: the rank counts worth asking for", table.model.title());
    drawing.text([left, 22.0], Align::Start, title, INK);
    for (place, (name, colour, _)) in SERIES.into_iter().rev().enumerate() {
        let key = left + 260.0 * place as f64;
        drawing.line(vec![[key, 48.0], [key + 22.0, 48.0]], 3.0, colour);
        drawing.text([key + 30.0, 48.0], Align::Start, name.into(), INK);
    }
    panel(&mut drawing, &table.layouts, PANELS[0], "on one rank", |_| 1.0);
    // On this scale the better counts stand out.
    panel(&mut drawing, &table.layouts, PANELS[1], "in per cent of the mean load", |it| {
        mean(it) / 100.0
    });
    drawing.text([left.midpoint(right), SIZE[1] - 22.0], Align::Middle, "ranks".into(), INK);
    drawing
}

fn panel(
    drawing: &mut Drawing,
    rows: &[Figures],
    [bottom, top]: [f64; 2],
    title: &str,
    unit: fn(&Figures) -> f64,
) {
    let points = |series: &Series| {
        let points = rows.iter().map(|it| [it.parts as f64, series.2(it) / unit(it)]);
        points.filter(|[_, value]| value.is_normal()).collect::<Vec<_>>()
    };
    let (across, [left, right]) =
        (Axis::new(rows.iter().map(|it| it.parts as f64), ACROSS), ACROSS);
    let up = Axis::new(SERIES.iter().flat_map(points).map(|[_, value]| value), [bottom, top]);
    for (x, label) in across.ticks() {
        drawing.line(vec![[x, bottom], [x, top]], 1.0, RULE);
        drawing.text([x, bottom + 14.0], Align::Middle, label, INK);
    }
    for (y, label) in up.ticks() {
        drawing.line(vec![[left, y], [right, y]], 1.0, RULE);
        drawing.text([left - 8.0, y], Align::End, label, INK);
    }
    drawing.line(vec![[left, top], [left, bottom], [right, bottom]], 1.0, INK);
    drawing.text([right, top - 10.0], Align::End, title.into(), INK);
    for (place, series) in SERIES.iter().enumerate() {
        let points: Vec<_> =
            points(series).iter().map(|&[x, y]| [across.place(x), up.place(y)]).collect();
        drawing.line(points.clone(), 1.5, series.1);
        for point in points.into_iter().filter(|_| place > 0) {
            drawing.line(vec![point; 2], if rows.len() > 60 { 3.5 } else { 7.0 }, series.1);
        }
    }
}

struct Axis {
    /// The logarithms at its two ends, and their pixels.
    ends: [f64; 2],
    pixels: [f64; 2],
}

impl Axis {
    fn new(values: impl Iterator<Item = f64>, pixels: [f64; 2]) -> Self {
        let logarithms = values.map(libm::log10);
        let ends = logarithms.map(|it| [it, it]).reduce(|a, b| [a[0].min(b[0]), a[1].max(b[1])]);
        let [low, high] = ends.unwrap_or_default();
        let margin = (0.03 * (high - low)).max(0.005);
        Self { ends: [low - margin, high + margin], pixels }
    }

    fn place(&self, value: f64) -> f64 {
        let ([low, high], [from, to]) = (self.ends, self.pixels);
        from + (to - from) * (libm::log10(value) - low) / (high - low)
    }

    /// Round numbers, far enough apart to read.
    fn ticks(&self) -> Vec<(f64, String)> {
        let [low, high] = self.ends.map(|it| libm::pow(10.0, it));
        let round = |from: f64| {
            let powers =
                (0..).map(move |it| libm::pow(10.0, libm::log10(from).floor() + f64::from(it)));
            powers.flat_map(|it| [it, 2.0 * it, 5.0 * it]).skip_while(move |&it| it < from)
        };
        let values: Vec<f64> = if high > 8.0 * low {
            round(low).take_while(|&it| it <= high).collect()
        } else {
            let step = round(((high - low) / 8.0).max(1.0)).next().unwrap_or(1.0);
            let first = (low / step).ceil();
            (0..).map(|it| (first + f64::from(it)) * step).take_while(|&it| it <= high).collect()
        };
        let label = |value: f64| {
            if (1.0..1e9).contains(&value) { format!("{value:.0}") } else { format!("{value:.1e}") }
        };
        let every = values.len().div_ceil(13).max(1);
        values
            .into_iter()
            .step_by(every)
            .map(|value| (self.place(value).round() + 0.5, label(value)))
            .collect()
    }
}

//! The bands of HYCOM and BLOM. HYCOM's `xcspmd` reads fixed columns, and BLOM's
//! `blom_dimensions` splits lines at blanks. Both count lines, and ignore the labels.

use std::ops::Range;

use perix_core::rectangles::Rect;

use super::{Parsed, number};

const LABEL: usize = 12;
const FIELD: usize = 6;
const PER_LINE: usize = 8;

#[derive(Debug)]
pub(crate) struct PatchInput {
    /// `npes`.
    pub ranks: usize,
    /// `jdm` and `idm`.
    pub size: [u32; 2],
    /// `jbig` and `ibig`.
    pub largest: [u32; 2],
    /// `nreg`.
    pub region: u32,
    pub bands: Vec<Band>,
    /// The first line whose fixed columns do not hold its numbers.
    pub loose_line: Option<usize>,
}

/// Rows and columns count from 0 here, and from 1 in the file.
#[derive(Debug)]
pub(crate) struct Band {
    pub rows: Range<u32>,
    /// The columns of each slot's tile. Every band has `npe` slots.
    pub slots: Vec<Option<Range<u32>>>,
}

impl Band {
    /// Each tile's slot and columns.
    pub(crate) fn tiles(&self) -> impl Iterator<Item = (usize, &Range<u32>)> {
        self.slots.iter().enumerate().filter_map(|(slot, cols)| Some((slot, cols.as_ref()?)))
    }
}

impl PatchInput {
    pub(crate) fn slots(&self) -> usize {
        self.bands.first().map_or(0, |band| band.slots.len())
    }

    pub(crate) fn tiles(&self) -> impl Iterator<Item = Rect> {
        self.bands.iter().flat_map(|band| {
            band.tiles().map(|(_, cols)| Rect::new(band.rows.clone(), cols.clone()))
        })
    }

    pub(super) fn parse(text: &str) -> Parsed<Self> {
        let mut lines = Lines { rest: text.lines(), line: 0, loose_line: None };
        lines.next("the header")?;
        let [npes, npe, mpe, idm, jdm, ibig, jbig, region] = lines.header()?;
        if npe == 0 || mpe == 0 {
            return Err((2, "npe and mpe must be at least 1".into()));
        }
        lines.blank()?;
        let mut slots = Vec::new();
        for band in 1..=mpe {
            let spans = lines.spans([format!("ispt({band})"), format!("iipe({band})")], npe)?;
            slots.push(
                spans.into_iter().map(|cols| Some(cols).filter(|it| !it.is_empty())).collect(),
            );
        }
        lines.blank()?;
        let rows = lines.spans(["jspt".into(), "jjpe".into()], mpe)?;
        let bands = rows.into_iter().zip(slots).map(|(rows, slots)| Band { rows, slots }).collect();
        let (size, largest, loose_line) = ([jdm, idm], [jbig, ibig], lines.loose_line);
        Ok(Self { ranks: npes as usize, size, largest, region, bands, loose_line })
    }

    /// The file, given the wet cells of each tile.
    pub(crate) fn to_text(&self, wet: &[usize]) -> String {
        let ([jdm, idm], [jbig, ibig]) = (self.size, self.largest);
        let [npes, npe, mpe] = [self.ranks, self.slots(), self.bands.len()].map(|it| it as u32);
        let mean = wet.iter().sum::<usize>().checked_div(wet.len());
        // These three are only for people, and must leave a blank after `nreg`.
        let seas = [wet.iter().min().copied(), wet.iter().max().copied(), mean];
        let mut text = format!(
            "  npes   npe   mpe   idm   jdm  ibig  jbig  nreg  minsea  maxsea  avesea\n{}{}\n\n",
            fields(&[npes, npe, mpe, idm, jdm, ibig, jbig, self.region]),
            seas.map(|sea| format!("{:8}", sea.unwrap_or(0).min(9_999_999))).concat()
        );
        let lists = |names: [&str; 2], number: usize, spans: Vec<Option<&Range<u32>>>| {
            let starts = spans.iter().map(|span| span.map_or(0, |it| it.start + 1)).collect();
            let sizes = spans.iter().map(|span| span.map_or(0, |it| it.end - it.start)).collect();
            let list = |(name, values): (&&str, Vec<u32>)| {
                let lines: Vec<_> = values.chunks(PER_LINE).map(fields).collect();
                format!("{name}({number:3}) = {}\n", lines.join(&format!("\n{:LABEL$}", "")))
            };
            names.iter().zip([starts, sizes]).map(list).collect::<String>()
        };
        for (number, band) in (1..).zip(&self.bands) {
            text +=
                &lists(["ispt", "iipe"], number, band.slots.iter().map(Option::as_ref).collect());
        }
        text + "\n"
            + &lists(["jspt", "jjpe"], 1, self.bands.iter().map(|it| Some(&it.rows)).collect())
    }
}

fn fields(values: &[u32]) -> String {
    values.iter().map(|value| format!("{value:FIELD$}")).collect()
}

struct Lines<'a> {
    rest: std::str::Lines<'a>,
    line: usize,
    loose_line: Option<usize>,
}

impl<'a> Lines<'a> {
    fn next(&mut self, what: &str) -> Parsed<&'a str> {
        self.line += 1;
        self.rest.next().ok_or_else(|| (self.line, format!("the file ends before {what}")))
    }

    /// The models skip this line, whatever it holds.
    fn blank(&mut self) -> Parsed<()> {
        let text = self.next("its lists do")?.trim();
        let has_list = text.contains('=') || text.starts_with(|it: char| it.is_ascii_digit());
        if has_list && !text.starts_with(['!', '#']) {
            return Err((
                self.line,
                "expected an empty line; do npe and mpe match the lists?".into(),
            ));
        }
        Ok(())
    }

    fn header(&mut self) -> Parsed<[u32; 8]> {
        let names = ["npes", "npe", "mpe", "idm", "jdm", "ibig", "jbig", "nreg"];
        let text = self.next("its sizes")?;
        let (mut words, mut values) = (text.split_ascii_whitespace(), [0; 8]);
        for (value, name) in values.iter_mut().zip(names) {
            *value = number(words.next().unwrap_or_default(), self.line, name)?;
        }
        self.note_columns(text, 0, &values, values.len());
        Ok(values)
    }

    /// Notes whether HYCOM, which reads `wanted` numbers from `start` on, would get these.
    fn note_columns(&mut self, text: &str, start: usize, values: &[u32], wanted: usize) {
        let field = |at: usize| {
            let from = (start + at * FIELD).min(text.len());
            text.get(from..text.len().min(from + FIELD))?.trim_matches(' ').parse().ok()
        };
        if values.len() != wanted || (0..wanted).any(|at| field(at) != Some(values[at])) {
            self.loose_line.get_or_insert(self.line);
        }
    }

    fn list(&mut self, name: &str, count: u32) -> Parsed<Vec<u32>> {
        let (mut values, count) = (Vec::new(), count as usize);
        while values.len() < count {
            let (text, had) = (self.next(&format!("the end of {name}"))?, values.len());
            let (label, rest) = text.split_once('=').unwrap_or(("", text));
            if had > 0 && !label.is_empty() || rest.trim().is_empty() {
                return Err((
                    self.line,
                    format!("{name} has {had} values so far, and needs {count}"),
                ));
            }
            for word in rest.split_ascii_whitespace() {
                values.push(number(word, self.line, &format!("a value of {name}"))?);
            }
            if values.len() > count {
                return Err((
                    self.line,
                    format!("{name} has {} values, and needs {count}", values.len()),
                ));
            }
            self.note_columns(text, LABEL, &values[had..], PER_LINE.min(count - had));
        }
        Ok(values)
    }

    /// A list of first cells, and then one of sizes.
    fn spans(&mut self, [starts, sizes]: [String; 2], count: u32) -> Parsed<Vec<Range<u32>>> {
        let line = self.line + 1;
        let pairs = self.list(&starts, count)?.into_iter().zip(self.list(&sizes, count)?);
        let span = |(start, size): (u32, u32)| match start.checked_sub(1) {
            Some(start) => Ok(start..start + size),
            None if size == 0 => Ok(0..0),
            None => Err((
                line,
                format!("{starts} has a 0 where {sizes} has {size}; cells count from 1"),
            )),
        };
        pairs.map(span).collect()
    }
}

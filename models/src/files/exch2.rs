//! MITgcm's `data.exch2`: the namelist of `W2_READPARMS`, or only its `blankList`.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt;

use super::{Parsed, number, quoted};

/// `MAX_LEN_PREC` in `EEPARAMS.h`: the rest of a longer line is lost.
const MAX_LINE: usize = 200;

/// Bounds the work of a repeat count.
const MAX_VALUES: usize = 1 << 22;

/// Starts the comment in which the size of the tiles is noted, since the namelist lacks it.
const TILE_NOTE: &str = "# Tiles of sNx, sNy =";

const NAMES: [&str; 7] = [
    "blankList",
    "dimsFacets",
    "preDefTopol",
    "facetEdgeLink",
    "W2_mapIO",
    "W2_printMsg",
    "W2_useE2ioLayOut",
];

#[derive(Debug, Default)]
pub(crate) struct Exch2 {
    /// Rows and columns.
    pub facet: Option<[usize; 2]>,
    pub tile: Option<[usize; 2]>,
    /// The tiles' numbers, from 1.
    pub blank: BTreeSet<usize>,
    /// Whether this is a whole namelist with no `dimsFacets`.
    pub lacks_facet: bool,
    /// The first line of a whole namelist that MITgcm would cut short.
    pub long_line: Option<usize>,
}

/// An array's values by their places from 1, each with its line.
type Array = BTreeMap<usize, (u32, usize)>;

impl Exch2 {
    pub(crate) fn new(facet: [usize; 2], tile: [usize; 2], blank: BTreeSet<usize>) -> Self {
        Self { facet: Some(facet), tile: Some(tile), blank, ..Self::default() }
    }

    pub(super) fn parse(text: &str) -> Parsed<Self> {
        let (mut exch2, mut arrays) = (Self::default(), Arrays::default());
        let (mut is_open, mut is_namelist, mut last) = (false, false, 1);
        for (line, text) in (1..).zip(text.lines()) {
            if let Some((nx, ny)) = text.strip_prefix(TILE_NOTE).and_then(|it| it.split_once(',')) {
                let sizes =
                    [ny, nx].map(|it| it.trim().parse().ok().filter(|&size: &usize| size > 0));
                exch2.tile = sizes[0].zip(sizes[1]).map(Into::into);
            }
            let text = text.split(['#', '!']).next().unwrap_or_default().trim_end();
            if text.len() > MAX_LINE {
                exch2.long_line.get_or_insert(line);
            }
            let mut rest = text.trim_start();
            if !is_open && let Some(opened) = rest.strip_prefix('&') {
                let name = opened.split_ascii_whitespace().next().unwrap_or_default();
                if !name.eq_ignore_ascii_case("W2_EXCH2_PARM01") {
                    return Err((
                        line,
                        format!("expected &W2_EXCH2_PARM01, but found {}", quoted(rest)),
                    ));
                }
                (is_open, is_namelist, rest) = (true, true, &opened.trim_start()[name.len()..]);
            }
            let end = rest.find(['&', '/']).filter(|_| is_open);
            arrays.read(&rest[..end.unwrap_or(rest.len())], line)?;
            last = line;
            if end.is_some() {
                is_open = false;
                break;
            }
        }
        if is_open {
            return Err((last, "the namelist is not closed by & or /".into()));
        }
        if !is_namelist && arrays.values == 0 {
            return Err((last, "there is no blankList, nor any number".into()));
        }
        let [blank, facets, topology] = arrays.kept;
        let more_facets = facets.range(3..).map(|it| it.1).find(|it| it.0 != 0);
        if let Some((_, line)) = more_facets.or(topology.get(&1).filter(|it| it.0 > 1)) {
            return Err((*line, "only a grid of a single facet can be checked".into()));
        }
        let size = |place: usize| facets.get(&place).map_or(0, |it| it.0 as usize);
        exch2.facet = Some([size(2), size(1)]).filter(|it| *it != [0, 0]);
        exch2.blank = blank.into_values().map(|it| it.0 as usize).filter(|&it| it > 0).collect();
        exch2.lacks_facet = is_namelist && exch2.facet.is_none();
        exch2.long_line = exch2.long_line.filter(|_| is_namelist);
        Ok(exch2)
    }

    pub(crate) fn namelist(&self) -> String {
        let mut text = " &W2_EXCH2_PARM01\n".to_owned();
        if let Some([rows, cols]) = self.facet {
            text += &format!("  dimsFacets = {cols}, {rows},\n");
        }
        let numbers: Vec<_> = self.blank.iter().map(|tile| format!(" {tile},")).collect();
        for (at, line) in numbers.chunks(10).enumerate() {
            text +=
                &format!("  {:11}{}\n", if at == 0 { "blankList =" } else { "" }, line.concat());
        }
        text + " &\n"
    }
}

impl fmt::Display for Exch2 {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some([rows, cols]) = self.tile {
            writeln!(out, "{TILE_NOTE} {cols}, {rows}")?;
        }
        out.write_str(&self.namelist())
    }
}

/// The values so far. Those before any name are a `blankList`.
#[derive(Default)]
struct Arrays {
    /// For the first of [`NAMES`].
    kept: [Array; 3],
    name: usize,
    /// The places that the current array has had.
    filled: usize,
    values: usize,
}

impl Arrays {
    fn read(&mut self, text: &str, line: usize) -> Parsed<()> {
        let mut pieces = text.split('=').peekable();
        while let Some(piece) = pieces.next() {
            if pieces.peek().is_none() {
                return self.push(piece, line);
            }
            // What comes before `=` is the last array's values, a name, and perhaps a subscript.
            let (piece, subscript) = piece.rsplit_once('(').unwrap_or((piece, "1"));
            let piece = piece.trim_end();
            let (values, name) = piece.rsplit_once([' ', '\t', ',']).unwrap_or(("", piece));
            self.push(values, line)?;
            let known = NAMES.iter().position(|it| it.eq_ignore_ascii_case(name));
            self.name = known.ok_or_else(|| {
                (line, format!("data.exch2 has no setting named {}", quoted(name)))
            })?;
            let first = subscript.split([':', ',', ')']).next().unwrap_or_default().trim();
            let first = if first.is_empty() { 1 } else { number(first, line, "a subscript")? };
            self.filled = (first as usize).saturating_sub(1);
        }
        Ok(())
    }

    fn push(&mut self, text: &str, line: usize) -> Parsed<()> {
        let Some(array) = self.kept.get_mut(self.name) else { return Ok(()) };
        // Brackets come with a list that Python printed.
        for word in text.split([' ', '\t', ',', '[', ']']).filter(|word| !word.is_empty()) {
            let (times, value) = word.split_once('*').unwrap_or(("1", word));
            let times = number(times, line, "a repeat count")? as usize;
            let value = number(value, line, &format!("a value of {}", NAMES[self.name]))?;
            self.values += times;
            if self.values > MAX_VALUES {
                return Err((line, format!("there are more than {MAX_VALUES} values")));
            }
            array.extend((1..=times).map(|place| (self.filled + place, (value, line))));
            self.filled += times;
        }
        Ok(())
    }
}

//! Reads the values of MODFLOW's arrays, wherever their control records put them.

use std::collections::BTreeMap;
use std::io::Read;

use super::FORMAT;
use super::control::{Control, Form, Place};
use super::fortran::Fields;
use super::model::Model;
use crate::read::error::{Cause, Result, quoted};
use crate::read::source::Source;
use crate::read::text::lines::{Lines, content};
use crate::read::text::list;

/// The header of one of MODFLOW 6's binary arrays.
const BINARY_HEADER: u64 = 52;

/// A package's lines, without comments and blank ones.
pub(super) struct Records<'a> {
    lines: Lines<'a>,
    /// The number of the last one given.
    pub number: u64,
}

impl<'a> Records<'a> {
    pub(crate) fn new(source: &'a mut Source) -> Result<Self> {
        Ok(Self { lines: Lines::new(source)?, number: 0 })
    }

    pub(crate) fn next(&mut self) -> Result<Option<String>> {
        while let Some((number, line)) = self.lines.next()? {
            if let Some(kept) = content(line).filter(|kept| !kept.trim().is_empty()) {
                self.number = number;
                // Fixed fields count from the start of the line.
                return Ok(Some(line[..line.find(kept).unwrap_or(0) + kept.len()].to_owned()));
            }
        }
        Ok(None)
    }

    pub(crate) fn fault(&self, problem: impl Into<String>) -> Cause {
        Cause::Line { line: self.number, problem: problem.into() }
    }
}

/// Takes a value, and how many times it comes.
pub(super) type Emit<'a> = &'a mut dyn FnMut(f64, usize);

pub(super) struct Arrays<'a> {
    pub model: &'a Model,
    /// Each read starts on a new line and takes this many values: a row, or in MODFLOW 6 them all.
    pub run: usize,
    pub runs: usize,
    /// Whether a run's last line may have more values, as it may if the size is beyond doubt.
    pub allows_more: bool,
    pub takes_binary: bool,
    /// The last line that was read from each unit.
    pub positions: BTreeMap<i64, u64>,
}

impl Arrays<'_> {
    /// Reads the array whose control record `records` has just given.
    pub(crate) fn read(
        &mut self,
        control: &Control,
        records: &mut Records,
        emit: Emit,
    ) -> Result<()> {
        let emit = &mut |value: f64, count| emit(value * control.factor, count);
        let (name, unit) = match &control.place {
            Place::Constant => {
                emit(1.0, self.run.saturating_mul(self.runs));
                return Ok(());
            }
            Place::File(name) => (&**name, None),
            Place::Unit(unit) | Place::UnitOrInternal(unit)
                if self.model.data_file(*unit).is_some() =>
            {
                (self.model.data_file(*unit).unwrap_or_default(), Some(*unit))
            }
            Place::Unit(unit) => {
                return Err(
                    records.fault(format!("no name file beside it says which file is unit {unit}"))
                );
            }
            Place::Internal | Place::UnitOrInternal(_) => {
                return self.read_text(&control.form, records, emit);
            }
        };
        let path = self
            .model
            .find(name)
            .ok_or_else(|| records.fault(format!("there is no file {}", quoted(name))))?;
        let mut external = || {
            let source = &mut Source::open(&path)?;
            if control.form == Form::Binary && self.takes_binary {
                return self.read_binary(source, emit);
            }
            let mut records = Records::new(source)?;
            let start = unit.and_then(|unit| self.positions.get(&unit).copied()).unwrap_or(0);
            while records.number < start && records.next()?.is_some() {}
            self.read_text(&control.form, &mut records, emit)?;
            self.positions.extend(unit.map(|unit| (unit, records.number)));
            Ok(())
        };
        external().map_err(|cause| records.fault(format!("in {}, {cause}", quoted(name))))
    }

    fn read_text(&self, form: &Form, records: &mut Records, emit: Emit) -> Result<()> {
        let fields = fields(form, records)?;
        let total = self.run.saturating_mul(self.runs);
        let mut left = total;
        while left > 0 {
            let Some(line) = records.next()? else {
                return Err(Cause::damaged(
                    FORMAT,
                    format!("an array ends after {} of its {total} values", total - left),
                ));
            };
            let in_run = (left - 1) % self.run + 1;
            let taken = match &fields {
                Some(fields) => self.fixed_line(fields, &line, in_run, emit),
                None => self.free_line(&line, in_run, left, emit),
            };
            left -= taken.map_err(|problem| {
                let (rows, cols) = (self.runs, self.run);
                let size = if rows > 1 {
                    format!("{rows} rows of {cols}")
                } else {
                    format!("{cols} values")
                };
                records.fault(format!("{problem}, in an array of {size}"))
            })?;
        }
        Ok(())
    }

    fn fixed_line(
        &self,
        fields: &Fields,
        line: &str,
        in_run: usize,
        emit: Emit,
    ) -> std::result::Result<usize, String> {
        let (wanted, mut values) = (in_run.min(fields.count()), fields.values(line));
        for nth in 0..wanted {
            emit(
                values
                    .next()
                    .ok_or_else(|| format!("it has {nth} values where {wanted} are due"))?
                    .map_err(not_a_number)?,
                1,
            );
        }
        if !self.allows_more && values.next().is_some_and(|more| more.is_ok()) {
            return Err(format!("it has more values than the {wanted} that are due"));
        }
        Ok(wanted)
    }

    fn free_line(
        &self,
        line: &str,
        in_run: usize,
        left: usize,
        emit: Emit,
    ) -> std::result::Result<usize, String> {
        let count = list::count(line);
        // flopy also reads whole rows that share a line. Any other surplus is a row's label.
        let has_rows = count > in_run && (count - in_run).is_multiple_of(self.run) && count <= left;
        let wanted = if has_rows { count } else { count.min(in_run) };
        if count > wanted && !self.allows_more {
            return Err(format!("it has more values than the {wanted} that are due"));
        }
        let mut taken = 0;
        for value in list::values(line, None) {
            if taken >= wanted.max(in_run) {
                break;
            }
            let (value, count) = value.map_err(not_a_number)?;
            emit(value, count.min(wanted - taken));
            taken += count.min(wanted - taken);
        }
        Ok(taken)
    }

    fn read_binary(&self, source: &mut Source, emit: Emit) -> Result<()> {
        let count = self.run.saturating_mul(self.runs);
        source.expect_data(FORMAT, BINARY_HEADER, 4 * count as u128)?;
        source.go_to(BINARY_HEADER)?;
        let mut bytes = [0; 4];
        for _ in 0..count {
            source.read_exact(&mut bytes)?;
            emit(i32::from_le_bytes(bytes).into(), 1);
        }
        Ok(())
    }
}

/// The fields of a fixed format; `None` for a free one.
pub(super) fn fields(form: &Form, records: &Records) -> Result<Option<Fields>> {
    let cure = "write the array as text in free format";
    match form {
        Form::Free => Ok(None),
        Form::Fixed(format) => Fields::parse(format).map(Some).ok_or_else(|| {
            records.fault(format!("the format {} cannot be read; {cure}", quoted(format)))
        }),
        Form::Binary => {
            Err(Cause::Unsupported(format!("this binary array cannot be read; {cure}")))
        }
    }
}

fn not_a_number(word: &str) -> String {
    format!("{} is not a number", quoted(word))
}

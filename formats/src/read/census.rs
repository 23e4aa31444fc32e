//! What a file's values show: which default rule applies, and what there is to doubt.

use super::active::{Rule, RuleUsed, number};
use super::sink::Found;

/// The usual stand-ins for nodata, besides huge numbers.
const MARKERS: [f64; 18] = [
    -99.0,
    -999.0,
    -9999.0,
    -99999.0,
    -999999.0,
    -99.9,
    -999.9,
    -9999.9,
    -99.99,
    -999.99,
    -9999.99,
    -32767.0,
    -32768.0,
    -2147483647.0,
    -2147483648.0,
    2147483647.0,
    9999.0,
    99999.0,
];

/// All that must be kept of a value until the whole file has been seen and the rule is known.
#[derive(Clone, Copy, Default, PartialEq)]
pub(super) enum Class {
    #[default]
    Nodata,
    /// Zero, or fails the given rule.
    Off,
    On,
}

/// Reuses the memory of `classes`.
pub(super) fn into_mask(classes: Vec<Class>, used: RuleUsed) -> Vec<bool> {
    let off_is_active = used == RuleUsed::NotNodata;
    classes.into_iter().map(|c| c == Class::On || (c == Class::Off && off_is_active)).collect()
}

/// What has been seen of a file's values.
pub(super) struct Census {
    given: Option<Rule>,
    /// `given`, at the precision of the values.
    test: Option<Rule>,
    is_f32: bool,
    least: f64,
    most: f64,
    has_nodata: bool,
    has_zero: bool,
    has_one: bool,
    /// The last value that was neither 0 nor 1, and whether another differed from it.
    other: Option<f64>,
    has_several_others: bool,
    /// Whether any value is negative and not -1.
    has_other_negative: bool,
}

impl Census {
    pub(crate) fn new(given: Option<Rule>) -> Self {
        Self {
            given,
            test: given,
            is_f32: false,
            least: f64::INFINITY,
            most: f64::NEG_INFINITY,
            has_nodata: false,
            has_zero: false,
            has_one: false,
            other: None,
            has_several_others: false,
            has_other_negative: false,
        }
    }

    pub(crate) fn expect_f32(&mut self) {
        (self.test, self.is_f32) = (self.given.map(Rule::for_f32), true);
    }

    #[inline]
    pub(crate) fn classify(&mut self, value: f64) -> Class {
        if value.is_nan() {
            self.has_nodata = true;
            return Class::Nodata;
        }
        if value < self.least {
            self.least = value;
        }
        if value > self.most {
            self.most = value;
        }
        match value {
            0.0 => self.has_zero = true,
            1.0 => self.has_one = true,
            _ => {
                self.has_several_others |= self.other.replace(value).is_some_and(|it| it != value);
                self.has_other_negative |= value < 0.0 && value != -1.0;
            }
        }
        let on = match &self.test {
            Some(rule) => rule.holds(value),
            None => value != 0.0,
        };
        if on { Class::On } else { Class::Off }
    }

    pub(crate) fn rule_used(&self, declares_nodata: bool) -> RuleUsed {
        // Zeros amid nodata, with no 1, outline a domain; they are not an empty mask.
        let is_mask = self.other.is_none() && self.has_one;
        match self.given {
            Some(rule) => RuleUsed::Given(rule),
            // xarray declares a fill value on every float, so one that no cell holds says nothing.
            None if declares_nodata && self.has_nodata && !is_mask => RuleUsed::NotNodata,
            None => RuleUsed::NonZero,
        }
    }

    /// Whether the values are 0 and a phase or two, as in a segmented scan.
    pub(crate) fn is_segmented(&self) -> bool {
        self.has_zero && !self.has_several_others && !self.has_nodata
    }

    /// The least and greatest valid values, if there are any.
    pub(crate) fn range(&self) -> Option<(f64, f64)> {
        (self.least <= self.most).then_some((self.least, self.most))
    }

    /// Where the default rule may have picked the wrong cells, and the rule that would settle it.
    pub(crate) fn doubts(&self, found: &Found) -> Vec<String> {
        let (None, Some((least, most))) = (self.given, self.range()) else { return Vec::new() };
        let zeros_are_off =
            self.has_zero && self.rule_used(found.declares_nodata) == RuleUsed::NonZero;
        let mut markers = vec![least, most];
        markers.dedup();
        markers.retain(|&value| is_marker(value));
        let mut doubts: Vec<String> =
            markers.into_iter().map(|marker| self.undeclared(marker, zeros_are_off)).collect();
        if least == -1.0
            && most > 0.0
            && !self.has_other_negative
            && !self.has_nodata
            && !found.defines_negatives
        {
            doubts.push("-1 is active, as in MODFLOW's IBOUND; if it marks cells to leave out, as in IDOMAIN, add --active '>0'".into());
        }
        let cure = "to keep the zeros, add --active '>-inf'";
        if zeros_are_off && found.declares_nodata && !self.has_nodata && self.other.is_some() {
            doubts.push(format!(
                "no cell holds the declared nodata value, so zeros are inactive; {cure}"
            ));
        } else if zeros_are_off && self.has_nodata && !found.declares_nodata {
            doubts.push(format!("both NaN and 0 are inactive; {cure}"));
        }
        doubts
    }

    fn undeclared(&self, marker: f64, zeros_are_off: bool) -> String {
        // A rule is compared at the file's precision, where the short spelling is the same number.
        let is_f32 = self.is_f32 && f64::from(marker as f32) == marker;
        let marker = number(if is_f32 { shortest(marker as f32) } else { marker });
        let cure = match (self.has_several_others || !self.has_one, zeros_are_off) {
            (false, true) => "'==1'".into(),
            (true, true) => format!("'!={marker}', which makes zeros active"),
            (_, false) => format!("'!={marker}'"),
        };
        format!(
            "{marker} is not declared as nodata, so it is active; if it marks missing cells, add --active {cure}"
        )
    }
}

fn shortest(value: f32) -> f64 {
    value.to_string().parse().unwrap_or(value.into())
}

/// Whether a value looks like a stand-in for nodata.
pub(super) fn is_marker(value: f64) -> bool {
    let is_stored = |&marker: &f64| value == marker || value == f64::from(marker as f32);
    value.abs() >= 1e15 || MARKERS.iter().any(is_stored)
}

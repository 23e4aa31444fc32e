//! Which cells are active.

use std::fmt;
use std::str::FromStr;

use super::census::{Census, Class, into_mask};
use super::error::{plain, quoted};
use super::sink::Found;

/// A comparison that picks the active cells, such as `==0`, `<0` or `>0.5`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Rule {
    sign: &'static str,
    /// Whether values below, at and above the threshold pass.
    passes: [bool; 3],
    threshold: f64,
}

/// Two-character signs come first, so that `<=` is not taken for `<`.
const SIGNS: [(&str, [bool; 3]); 6] = [
    ("==", [false, true, false]),
    ("!=", [true, false, true]),
    ("<=", [true, true, false]),
    (">=", [false, true, true]),
    ("<", [true, false, false]),
    (">", [false, false, true]),
];

impl Rule {
    /// Whether a cell with this value is active. NaN never is.
    pub fn holds(&self, value: f64) -> bool {
        value
            .partial_cmp(&self.threshold)
            .is_some_and(|side| self.passes[(side as i8 + 1) as usize])
    }

    /// The rule for values that were stored as `f32`, where 0.1 is not the `f64` 0.1.
    #[must_use]
    pub fn for_f32(self) -> Self {
        Self { threshold: f64::from(self.threshold as f32), ..self }
    }
}

/// Text that is not a [`Rule`].
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error(
    "{} is not a rule; write ==, !=, <, <=, > or >= and then a number, such as '==0' or '>0.5'",
    plain(&quoted(.0))
)]
pub struct BadRule(String);

impl FromStr for Rule {
    type Err = BadRule;

    fn from_str(text: &str) -> Result<Self, BadRule> {
        // Windows' cmd.exe passes single quotes on.
        let bare = text.trim().trim_matches('\'');
        let parse = |&(sign, passes): &(&'static str, _)| {
            // `--active==0` arrives as `=0`.
            let lone_equals = || bare.strip_prefix('=').filter(|_| sign == "==");
            let threshold: f64 =
                bare.strip_prefix(sign).or_else(lone_equals)?.trim().parse().ok()?;
            (!threshold.is_nan()).then_some(Self { sign, passes, threshold })
        };
        SIGNS.iter().find_map(parse).ok_or_else(|| BadRule(text.to_owned()))
    }
}

impl fmt::Display for Rule {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} {}", self.sign, number(self.threshold))
    }
}

/// A number for a message: `1e36` rather than 37 digits.
pub(super) fn number(value: f64) -> String {
    if value == 0.0 || (1e-5..1e15).contains(&value.abs()) {
        value.to_string()
    } else {
        format!("{value:e}")
    }
}

/// The rule that picked the active cells. It displays as a phrase, such as `value != 0`.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum RuleUsed {
    /// The caller's own.
    Given(Rule),
    /// Some cells hold declared nodata, and every other cell is active.
    NotNodata,
    /// No cell holds declared nodata, or the valid values are just 0 and 1.
    NonZero,
}

impl fmt::Display for RuleUsed {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Given(rule) => write!(f, "value {rule}"),
            Self::NotNodata => f.write_str("value is not nodata"),
            Self::NonZero => f.write_str("value != 0"),
        }
    }
}

/// Picks the active cells among plain values, in which NaN stands for nodata.
///
/// Nodata is never active. With a `rule`, the values that pass it are. Otherwise, if the source
/// declares nodata and some cell holds it, all other values are, unless they are just 0 and 1.
/// Otherwise non-zero is.
///
/// ```
/// use perix_formats::read::{RuleUsed, active_cells};
///
/// let depths = [f64::NAN, 0.0, 12.5];
/// assert_eq!(active_cells(depths, true, None), (vec![false, true, true], RuleUsed::NotNodata));
/// assert_eq!(active_cells(depths, false, None), (vec![false, false, true], RuleUsed::NonZero));
/// ```
pub fn active_cells(
    values: impl IntoIterator<Item = f64>,
    declares_nodata: bool,
    rule: Option<Rule>,
) -> (Vec<bool>, RuleUsed) {
    let (mask, used, _) = active_cells_with_notes(values, false, declares_nodata, rule);
    (mask, used)
}

/// As [`active_cells`], with the doubts about the values that a file's reader would note.
///
/// `is_f32` says that the values were stored as `f32`, the precision at which `rule` then applies.
pub fn active_cells_with_notes(
    values: impl IntoIterator<Item = f64>,
    is_f32: bool,
    declares_nodata: bool,
    rule: Option<Rule>,
) -> (Vec<bool>, RuleUsed, Vec<String>) {
    let mut census = Census::new(rule);
    if is_f32 {
        census.expect_f32();
    }
    let classes: Vec<Class> = values.into_iter().map(|value| census.classify(value)).collect();
    let used = census.rule_used(declares_nodata);
    (into_mask(classes, used), used, census.doubts(&Found { declares_nodata, ..Found::default() }))
}

#[cfg(test)]
mod tests {
    use super::*;

    const NAN: f64 = f64::NAN;

    fn active(values: &[f64], declares_nodata: bool, rule: Option<&str>) -> String {
        let rule = rule.map(|rule| rule.parse().unwrap());
        let (mask, _) = active_cells(values.iter().copied(), declares_nodata, rule);
        mask.iter().map(|&active| if active { '#' } else { '.' }).collect()
    }

    #[test]
    fn the_default_rule_follows_the_nodata() {
        assert_eq!(active(&[NAN, 0.0, 1.0, -2.0], false, None), "..##");
        assert_eq!(active(&[NAN, 0.0, 1.0, -2.0], true, None), ".###");
        assert_eq!(active(&[NAN, 0.0, 1.0, 0.5], true, None), ".###");
        assert_eq!(active(&[NAN, 0.0, 1.0], true, None), "..#");
        assert_eq!(active(&[NAN, 0.0, 0.0], true, None), ".##");
        assert_eq!(active(&[0.0, 0.0], true, None), "..");
        assert_eq!(active(&[10.0, 20.0, 0.0], true, None), "##.");
    }

    #[test]
    fn a_given_rule_overrides_all_but_nodata() {
        let cases = [
            ("==0", "..#."),
            ("=0", "..#."),
            ("!=0", ".#.#"),
            ("<0", ".#.."),
            (" <= 0 ", ".##."),
            ("'>0.5'", "...#"),
            (">=-1e0", ".###"),
        ];
        for (rule, expected) in cases {
            assert_eq!(active(&[NAN, -1.0, 0.0, 1.0], true, Some(rule)), expected, "{rule}");
        }
    }

    #[test]
    fn bad_rules_are_refused() {
        for text in ["", "0", ">", "=>1", "==nan", ">0,5", "<1<2"] {
            assert!(text.parse::<Rule>().is_err(), "{text}");
        }
    }
}

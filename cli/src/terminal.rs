//! Printing that survives closed pipes, and that keeps names from files as plain text.

use std::fmt::Display;
use std::io::{ErrorKind, Write, stderr, stdout};

use serde::Serialize;

use crate::failure::{Failure, Result};

/// Prints a result, and a line end, to standard output.
pub(crate) fn print(text: impl Display) -> Result {
    let mut out = stdout().lock();
    match writeln!(out, "{}", plain(text)).and_then(|()| out.flush()) {
        Ok(()) => Ok(()),
        Err(error) if error.kind() == ErrorKind::BrokenPipe => Err(Failure::ClosedPipe),
        Err(error) => Err(Failure::Failed(format!("cannot write to standard output: {error}"))),
    }
}

/// Prints a value as one line of JSON.
pub(crate) fn print_json(value: &impl Serialize) -> Result {
    print(serde_json::to_string(value).map_err(Failure::failed)?)
}

/// Prints a remark to standard error. A run is not given up because nobody listens.
pub(crate) fn note(text: impl Display) {
    let _ = stderr().write_all((plain(text) + "\n").as_bytes());
}

/// Spells out the characters that would command a terminal, in a form that JSON also reads.
pub(crate) fn plain(text: impl Display) -> String {
    let mut plain = String::new();
    for letter in text.to_string().chars() {
        let reorders = matches!(letter, '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}');
        if reorders || letter.is_control() && !matches!(letter, '\n' | '\t') {
            plain += &format!("\\u{:04x}", u32::from(letter));
        } else {
            plain.push(letter);
        }
    }
    plain
}

/// A whole number with commas between its thousands.
pub(crate) fn grouped(number: impl Display) -> String {
    let digits = number.to_string();
    let mut text = String::new();
    for (place, digit) in digits.chars().enumerate() {
        if place > 0 && (digits.len() - place).is_multiple_of(3) {
            text.push(',');
        }
        text.push(digit);
    }
    text
}

/// A count and its noun, as in "1 part" and "2,000 parts".
pub(crate) fn counted(number: impl Display, noun: &str) -> String {
    let number = grouped(number);
    format!("{number} {noun}{}", if number == "1" { "" } else { "s" })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn escapes_stay_text_and_json_stays_json() {
        assert_eq!(plain("\x1b[2Jtiefe\r é\n"), "\\u001b[2Jtiefe\\u000d é\n");
        let name = "a\u{9b}b\u{202e}";
        let printed = plain(serde_json::to_string(name).unwrap());
        assert!(printed.is_ascii());
        assert_eq!(serde_json::from_str::<String>(&printed).unwrap(), name);
    }

    #[test]
    fn counts_read_as_english() {
        let counts = [0, 1, 999, 1000, 1_234_567].map(|number| counted(number, "cell"));
        assert_eq!(counts, ["0 cells", "1 cell", "999 cells", "1,000 cells", "1,234,567 cells"]);
    }
}

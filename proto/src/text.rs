//! Makes a peer's text safe to show.

use std::any::Any;

/// At most `limit` characters of `text`, without any that steer a terminal or reorder a line.
pub fn plain_text(text: &str, limit: usize) -> String {
    let steers =
        |c: char| c.is_control() || matches!(c, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}');
    text.chars().take(limit).map(|c| if steers(c) { '\u{fffd}' } else { c }).collect()
}

/// The message of a caught panic.
pub fn panic_text(panic: Box<dyn Any + Send>) -> String {
    let text = panic.downcast_ref::<String>().map(String::as_str);
    let text = text.or(panic.downcast_ref::<&str>().copied());
    format!("a fault in perix: {}", text.unwrap_or("no message"))
}

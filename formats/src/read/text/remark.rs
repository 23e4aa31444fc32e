//! Words after a row's numbers, such as `1 1 0  row 12`.

use super::number::Number;

const SEPARATORS: [char; 5] = [' ', '\t', ',', ';', '|'];

/// The row without its remark, if it is two or more numbers and then one.
pub(super) fn without_remark(line: &str) -> Option<&str> {
    if !line
        .bytes()
        .any(|byte| byte.is_ascii_alphabetic() && !b"eE".contains(&byte) || !byte.is_ascii())
    {
        return None;
    }
    let is_number = |word: &str| Number::parse(word.trim_matches(['"', '[', ']'])).is_some();
    let (mut numbers, mut start) = (0, 0);
    for word in line.split(SEPARATORS) {
        if !is_number(word) {
            break;
        }
        numbers += usize::from(!word.is_empty());
        start += word.len() + 1;
    }
    let mut words = line.get(start..)?.split(SEPARATORS).filter(|word| !word.is_empty());
    let first = words.next()?;
    let opens = |c: char| c.is_alphabetic() || "(<:/=".contains(c);
    let bare = first.trim_matches('"');
    // A lone letter may be a mistyped digit, and a word that comes again is a unit or a cell.
    let is_word = bare.starts_with(opens)
        && (bare.chars().count() > 1 || !bare.starts_with(char::is_alphabetic));
    let later_numbers = words.clone().filter(|word| is_number(word)).count();
    let is_prose = later_numbers <= 1 + words.clone().count() - later_numbers
        && words.all(|word| word != first);
    (numbers >= 2 && is_word && is_prose)
        .then(|| line[..start - 1].trim_end_matches(' ').trim_end_matches([',', ';', '|', '\t']))
}

//! A Markdown page whose tables stand between `<!-- NAME -->` and `<!-- end -->`.

use crate::Fallible;

pub(crate) struct Page {
    path: &'static str,
    text: String,
}

impl Page {
    pub(crate) fn read(path: &'static str) -> Fallible<Self> {
        Ok(Self { path, text: std::fs::read_to_string(path)? })
    }

    /// Prints the content, and puts it in its place.
    pub(crate) fn fill(&mut self, name: &str, content: &str) -> Fallible {
        println!("{content}");
        let opening = format!("<!-- {name} -->\n");
        let missing = || format!("{} has no place for the table `{name}`", self.path);
        let start = self.text.find(&opening).ok_or_else(missing)? + opening.len();
        let length = self.text[start..].find("<!-- end -->").ok_or_else(missing)?;
        self.text.replace_range(start..start + length, &format!("\n{content}\n"));
        Ok(())
    }

    pub(crate) fn write(self) -> Fallible {
        std::fs::write(self.path, self.text)?;
        eprintln!("wrote {}", self.path);
        Ok(())
    }
}

/// A table whose columns, but for the first, are aligned right.
pub(crate) fn table<const N: usize>(
    header: [&str; N],
    rows: impl IntoIterator<Item = [String; N]>,
) -> String {
    let rows: String = rows.into_iter().map(|row| format!("| {} |\n", row.join(" | "))).collect();
    format!("| {} |\n|---|{}\n{rows}", header.join(" | "), "--:|".repeat(N - 1))
}

pub(crate) fn percent(fraction: f64) -> String {
    format!("{:.1} %", 100.0 * fraction)
}

//! Parses well-known text, in OGC's first and second versions and in ESRI's.

/// Real systems are nested about six deep.
const DEEPEST: usize = 16;

/// The likes of `UNIT["metre",1,AUTHORITY["EPSG","9001"]]`.
pub(in crate::write) struct Node<'a> {
    keyword: &'a str,
    /// The quoted texts, numbers and bare words, in order.
    words: Vec<&'a str>,
    children: Vec<Node<'a>>,
}

impl<'a> Node<'a> {
    pub(crate) fn parse(text: &'a str) -> Option<Self> {
        let (keyword, mut rest) = text.split_once('[')?;
        Self::inside(keyword.trim(), &mut rest, 0)
    }

    /// Reads up to the node's closing bracket.
    fn inside(keyword: &'a str, rest: &mut &'a str, depth: usize) -> Option<Self> {
        let mut node = Self { keyword, words: Vec::new(), children: Vec::new() };
        if depth > DEEPEST {
            return None;
        }
        loop {
            *rest = rest.trim_start_matches(|c: char| c == ',' || c.is_whitespace());
            if let Some(after) = rest.strip_prefix(']') {
                *rest = after;
                return Some(node);
            }
            let (word, after) = match rest.strip_prefix('"') {
                Some(quoted) => quoted.split_once('"')?,
                None => rest.split_at(rest.find([',', '[', ']'])?),
            };
            *rest = after.strip_prefix('[').unwrap_or(after);
            if after.starts_with('[') {
                node.children.push(Self::inside(word.trim(), rest, depth + 1)?);
            } else {
                node.words.push(word.trim());
            }
        }
    }

    /// The first word, in lower case and with only its letters and digits, as dialects differ in
    /// the rest.
    pub(super) fn name(&self) -> String {
        let word = self.words.first().copied().unwrap_or_default();
        word.chars().filter(char::is_ascii_alphanumeric).collect::<String>().to_lowercase()
    }

    pub(super) fn word(&self, nth: usize) -> Option<&'a str> {
        self.words.get(nth).copied()
    }

    pub(super) fn number(&self, nth: usize) -> Option<f64> {
        self.word(nth)?.parse().ok().filter(|number: &f64| number.is_finite())
    }

    fn is(&self, keywords: &[&str]) -> bool {
        keywords.iter().any(|keyword| keyword.eq_ignore_ascii_case(self.keyword))
    }

    /// The nodes directly inside that have one of these keywords.
    pub(super) fn children(&self, keywords: &'static [&str]) -> impl Iterator<Item = &Self> {
        self.children.iter().filter(|child| child.is(keywords))
    }

    /// This node, or the first at any depth inside it, with one of these keywords.
    pub(super) fn find(&self, keywords: &[&str]) -> Option<&Self> {
        if self.is(keywords) {
            Some(self)
        } else {
            self.children.iter().find_map(|child| child.find(keywords))
        }
    }
}

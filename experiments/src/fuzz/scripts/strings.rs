//! String literals full of escapes and near misses, and what the standard says they hold.

use rand::Rng;
use rand::seq::IndexedRandom;

const PRINTABLE: [&str; 24] = [
    "a",
    "1",
    " ",
    ";",
    "|",
    ")",
    "}",
    "\"\"",
    "\\",
    "\\\\",
    "\\n",
    "\\x41",
    "\\101",
    "u0041",
    "u{41}",
    "\\u0041",
    "\\u004",
    "\\u{41}",
    "\\u{5c}",
    "\\u{}",
    "\\u{2FFFF}",
    "\\u{000041}",
    "\\ud800",
    "\\U0041",
];
/// cvc5 refuses these: line ends, an accented letter in UTF-8 and in Latin-1, and a code point too large.
const RAW: [&str; 7] = ["\n", "\r\n", "\r", "\t", "\u{c3}\u{a9}", "\u{e9}", "\\u{30000}"];

/// What stands between the quotes.
pub fn literal(dice: &mut impl Rng, is_raw: bool) -> String {
    let mut pieces: Vec<&str> =
        (0..dice.random_range(1..4)).filter_map(|_| PRINTABLE.choose(dice).copied()).collect();
    if is_raw {
        pieces.insert(dice.random_range(0..=pieces.len()), RAW[dice.random_range(0..RAW.len())]);
    }
    pieces.concat()
}

/// The code point and the length of the escape that starts the text.
fn escape(text: &str) -> Option<(u32, usize)> {
    let rest = text.strip_prefix("\\u")?;
    let (digits, frame) = match rest.strip_prefix('{') {
        Some(inner) => (inner.split_once('}')?.0, 4),
        None => (rest.get(..4)?, 2),
    };
    let code = u32::from_str_radix(digits, 16).ok()?;
    (digits.len() <= 5 && code <= 0x2FFFF).then_some((code, digits.len() + frame))
}

/// Gives nothing if the bytes are not UTF-8. The theory of strings has no meaning for a raw line end,
/// and we take CRLF for one character, where z3 takes two.
pub fn code_points(written: &str) -> Option<Vec<u32>> {
    let text = String::from_utf8(super::layout::bytes(written))
        .ok()?
        .replace("\"\"", "\"")
        .replace("\r\n", "\n");
    let (mut rest, mut codes) = (&text[..], Vec::new());
    while let Some(first) = rest.chars().next() {
        let (code, length) = escape(rest).unwrap_or((first.into(), first.len_utf8()));
        codes.push(code);
        rest = &rest[length..];
    }
    Some(codes)
}

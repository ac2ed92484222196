//! Text as people save it: UTF-16, Latin-1, line ends, odd spaces and typographic marks.

use super::Problem;
use std::borrow::Cow;
use std::io::{self, ErrorKind, Read};

const CHUNK: usize = 1 << 14;

/// A source of UTF-8. It asks for no more than has arrived, unless the input is UTF-16.
pub(super) struct Input<R: ?Sized> {
    buffer: Vec<u8>,
    position: usize,
    has_begun: bool,
    source: R,
}

impl<R> Input<R> {
    pub fn new(source: R) -> Self {
        Self { source, buffer: Vec::new(), position: 0, has_begun: false }
    }
}

impl Input<dyn Read + '_> {
    pub fn buffered(&self) -> &[u8] {
        &self.buffer[self.position..]
    }

    pub fn consume(&mut self, count: usize) {
        self.position += count;
    }

    /// Afterwards the buffer is empty only at the end of the input.
    #[inline]
    pub fn fill(&mut self) -> io::Result<()> {
        if self.position < self.buffer.len() { Ok(()) } else { self.refill() }
    }

    /// Whether a line feed is still to come. This waits for one, or for the end of the input.
    pub fn has_line_feed(&mut self) -> io::Result<bool> {
        let mut searched = self.position;
        while !self.buffer[searched..].contains(&b'\n') {
            searched = self.buffer.len();
            if self.read_more()? == 0 {
                return Ok(false);
            }
        }
        Ok(true)
    }

    fn read_more(&mut self) -> io::Result<usize> {
        let mut chunk = [0; CHUNK];
        let count = loop {
            match self.source.read(&mut chunk) {
                Err(error) if error.kind() == ErrorKind::Interrupted => {}
                outcome => break outcome?,
            }
        };
        self.buffer.extend(&chunk[..count]);
        Ok(count)
    }

    fn refill(&mut self) -> io::Result<()> {
        (self.buffer, self.position) = (Vec::new(), 0);
        self.read_more()?;
        let unit = match self.buffer[..] {
            _ if std::mem::replace(&mut self.has_begun, true) => return Ok(()),
            [0xFF, 0xFE, 0, 0, ..] | [0, 0, 0xFE, 0xFF, ..] => {
                return Err(io::Error::other("it is UTF-32; save it as UTF-8"));
            }
            [0xFF, 0xFE, ..] | [1..=0xFF, 0, ..] => u16::from_le_bytes,
            [0xFE, 0xFF, ..] | [0, 1..=0xFF, ..] => u16::from_be_bytes,
            _ => return Ok(()),
        };
        self.source.read_to_end(&mut self.buffer)?;
        let (pairs, rest) = self.buffer.as_chunks();
        let text = String::from_utf16(&pairs.iter().map(|&pair| unit(pair)).collect::<Vec<_>>());
        self.buffer = text
            .ok()
            .filter(|_| rest.is_empty())
            .ok_or(io::Error::other("it starts as UTF-16, but is not"))?
            .into();
        Ok(())
    }
}

/// Whether the bytes are a space of any width, or a byte-order mark.
pub(super) fn is_blank(bytes: &[u8]) -> bool {
    let is_space = |c: char| c.is_whitespace() || matches!(c, '\u{200b}' | '\u{2060}' | '\u{feff}');
    str::from_utf8(bytes).is_ok_and(|text| text.chars().all(is_space))
}

/// Why the bytes are no token.
pub(super) fn stray(bytes: &[u8]) -> Problem {
    Problem::Unexpected(match (str::from_utf8(bytes), bytes) {
        (Ok("“" | "”" | "„" | "‘" | "’" | "«" | "»"), _) | (_, [0x91..=0x94]) => {
            "typographic quote; a string stands between plain \"".into()
        }
        (Ok("−" | "–" | "—"), _) | (_, [0x96 | 0x97]) => {
            "typographic dash; write a plain -".into()
        }
        (_, [0x1B, ..]) => {
            "escape code, as a terminal's colours leave; save the text without colour codes".into()
        }
        (Ok(text), _) => format!("'{}'", text.escape_debug()),
        (Err(_), _) => "bytes that are not UTF-8".into(),
    })
}

/// What stands between the quotes of a string. Its code points matter, so no encoding is guessed.
pub(super) fn string_text(bytes: &[u8]) -> Result<String, Problem> {
    let why =
        r"bytes that are not UTF-8 in a string, perhaps Latin-1; save as UTF-8, or write \u{...}";
    let text = str::from_utf8(bytes).map_err(|_| Problem::Unexpected(why.into()))?;
    Ok(text.replace("\"\"", "\"").replace("\r\n", "\n"))
}

/// What stands between the bars of a symbol. If it is not UTF-8, it is taken as Latin-1.
/// Different bytes can thus give one name, which [`super::Script::run`] refuses.
pub(super) fn symbol_text(bytes: &[u8]) -> Cow<'_, str> {
    let as_latin = |_| bytes.iter().copied().map(char::from).collect();
    let text = std::str::from_utf8(bytes).map_or_else(as_latin, Cow::Borrowed);
    if bytes.contains(&b'\r') { text.replace("\r\n", "\n").into() } else { text }
}

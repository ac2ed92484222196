//! Splits the input into top-level expressions.

use super::sexp::{Kind, Node};
use super::{ParseError, Parsed, Place, Problem, Sexp};
use std::io::{BufRead, ErrorKind};

const BYTE_ORDER_MARK: &[u8] = "\u{feff}".as_bytes();

/// Reads one command at a time, and nothing past its end, so that it can serve a pipe.
pub struct Reader<R> {
    input: R,
    /// The place of the next byte.
    next: Place,
    /// The input from the start of the line on which the last command began.
    recent: Vec<u8>,
    first_recent_line: u32,
    /// The first fault of the command being read. Reading goes on to the command's end.
    fault: Option<ParseError>,
}

pub(super) fn is_symbol_byte(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() || b"~!@$%^&*_-+=<>.?/".contains(&byte)
}

impl<R: BufRead> Reader<R> {
    /// A reader at the start of the input.
    pub fn new(input: R) -> Self {
        let next = Place { line: 1, column: 1, width: 1 };
        Self { input, next, recent: Vec::new(), first_recent_line: 1, fault: None }
    }

    /// The next expression, or `None` at the end. After a fault it goes on with the next one.
    pub fn next_command(&mut self) -> Parsed<Option<Sexp>> {
        self.forget_earlier_lines();
        let mut sexp = Sexp::default();
        let (mut open, mut items): (Vec<(Place, usize)>, Vec<usize>) = Default::default();
        loop {
            self.skip_blanks()?;
            let place = self.next;
            match self.peek()? {
                None => {
                    let unclosed = |&(place, _)| Problem::Unclosed("parenthesis").at(place);
                    return self.fault.take().or(open.first().map(unclosed)).map_or(Ok(None), Err);
                }
                Some(b'(') => {
                    self.advance(b'(');
                    open.push((place, items.len()));
                    continue;
                }
                Some(b')') => {
                    self.advance(b')');
                    let unopened = || Problem::Unexpected("closing parenthesis".into()).at(place);
                    let (place, first) = open.pop().ok_or_else(unopened)?;
                    let start = sexp.children.len();
                    sexp.children.extend(items.drain(first..));
                    let span = start..sexp.children.len();
                    sexp.nodes.push(Node { kind: Kind::List, place, span });
                }
                Some(first) => {
                    if !self.token(first, &mut sexp)? {
                        continue;
                    }
                }
            }
            if open.is_empty() {
                return self.fault.take().map_or(Ok(Some(sexp)), Err);
            }
            items.push(sexp.nodes.len() - 1);
        }
    }

    /// A line of the last command, as far as it has been read.
    pub fn line_text(&self, line: u32) -> Option<String> {
        let index = line.checked_sub(self.first_recent_line)? as usize;
        let bytes = self.recent.split(|&byte| byte == b'\n').nth(index)?;
        let bytes = bytes.strip_prefix(BYTE_ORDER_MARK).unwrap_or(bytes);
        Some(String::from_utf8_lossy(bytes).trim_end().into())
    }

    fn forget_earlier_lines(&mut self) {
        if self.first_recent_line < self.next.line {
            let end = self.recent.iter().rposition(|&byte| byte == b'\n');
            self.recent.drain(..end.map_or(0, |end| end + 1));
            self.first_recent_line = self.next.line;
        }
    }

    fn peek(&mut self) -> Parsed<Option<u8>> {
        loop {
            match self.input.fill_buf() {
                Ok(bytes) => return Ok(bytes.first().copied()),
                Err(error) if error.kind() == ErrorKind::Interrupted => {}
                Err(error) => return Err(Problem::Io(error.to_string()).at(self.next)),
            }
        }
    }

    fn advance(&mut self, byte: u8) {
        self.input.consume(1);
        self.recent.push(byte);
        if byte == b'\n' {
            (self.next.line, self.next.column) = (self.next.line.saturating_add(1), 1);
        } else if byte & 0xC0 != 0x80 {
            self.next.column = self.next.column.saturating_add(1);
        }
    }

    fn take_while(&mut self, bytes: &mut Vec<u8>, wanted: impl Fn(u8) -> bool) -> Parsed<()> {
        while let Some(byte) = self.peek()?.filter(|&byte| wanted(byte)) {
            self.advance(byte);
            bytes.push(byte);
        }
        Ok(())
    }

    fn skip_blanks(&mut self) -> Parsed<()> {
        loop {
            match self.peek()? {
                Some(b';') => self.take_while(&mut Vec::new(), |b| b != b'\n' && b != b'\r')?,
                Some(byte) if byte.is_ascii_whitespace() => self.advance(byte),
                _ => return Ok(()),
            }
        }
    }

    fn note(&mut self, problem: Problem, place: Place) {
        self.fault.get_or_insert(problem.at(place));
    }

    /// Reads a token into the expression. Tells whether it was more than a blank.
    fn token(&mut self, first: u8, sexp: &mut Sexp) -> Parsed<bool> {
        let (mut place, mut bytes) = (self.next, Vec::new());
        self.advance(first);
        let kind = match first {
            b'"' => self.quoted(first, place, &mut bytes).map(|()| Some(Kind::String))?,
            b'|' => self.quoted(first, place, &mut bytes).map(|()| Some(Kind::Symbol))?,
            0x80.. => {
                bytes.push(first);
                self.take_while(&mut bytes, |byte| byte & 0xC0 == 0x80)?;
                if bytes == BYTE_ORDER_MARK {
                    self.next.column = place.column;
                    return Ok(false);
                }
                None
            }
            _ => {
                bytes.push(first);
                self.take_while(&mut bytes, is_symbol_byte)?;
                classify(&bytes)
            }
        };
        if self.next.line == place.line {
            place.width = self.next.column - place.column;
        }
        let text = String::from_utf8(bytes).unwrap_or_else(|_| {
            self.note(Problem::Unexpected("bytes that are not UTF-8".into()), place);
            String::new()
        });
        if kind.is_none() {
            self.note(Problem::Unexpected(format!("'{}'", text.escape_debug())), place);
        }
        let start = sexp.text.len();
        sexp.text += &text;
        let span = start..sexp.text.len();
        sexp.nodes.push(Node { kind: kind.unwrap_or(Kind::Symbol), place, span });
        Ok(true)
    }

    fn quoted(&mut self, quote: u8, place: Place, bytes: &mut Vec<u8>) -> Parsed<()> {
        loop {
            self.take_while(bytes, |byte| byte != quote)?;
            if self.peek()?.is_none() {
                let what = if quote == b'"' { "string" } else { "quoted symbol" };
                self.note(Problem::Unclosed(what), place);
                return Ok(());
            }
            self.advance(quote);
            if quote != b'"' || self.peek()? != Some(quote) {
                return Ok(());
            }
            self.advance(quote);
            bytes.push(quote);
        }
    }
}

fn classify(token: &[u8]) -> Option<Kind> {
    let digits = |part: &[u8]| !part.is_empty() && part.iter().all(u8::is_ascii_digit);
    match token {
        [b':', _, ..] => Some(Kind::Keyword),
        [b'#', b'x', rest @ ..] if !rest.is_empty() && rest.iter().all(u8::is_ascii_hexdigit) => {
            Some(Kind::Bits)
        }
        [b'#', b'b', rest @ ..] if digits(rest) && rest.iter().all(|&bit| bit <= b'1') => {
            Some(Kind::Bits)
        }
        [b'0'..=b'9', ..] => match token.iter().position(|&byte| byte == b'.') {
            None => digits(token).then_some(Kind::Numeral),
            Some(dot) => {
                (digits(&token[..dot]) && digits(&token[dot + 1..])).then_some(Kind::Decimal)
            }
        },
        _ => is_symbol_byte(token[0]).then_some(Kind::Symbol),
    }
}

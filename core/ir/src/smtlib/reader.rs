//! Splits the input into top-level expressions.

use super::encodings::{Input, is_blank, stray, string_text, symbol_text};
use super::sexp::{Kind, Node};
use super::{ParseError, Parsed, Place, Problem, Sexp};
use std::io::Read;

pub(super) const BYTE_ORDER_MARK: &[u8] = "\u{feff}".as_bytes();
/// The most bytes of one command. Places in it fit 32 bits.
const MAX_COMMAND: usize = 1 << 28;

/// Reads one command at a time, and waits for nothing past its end, so that it can serve a pipe.
pub struct Reader<R: ?Sized> {
    /// The place of the next byte.
    next: Place,
    /// The input from the start of the line on which the last command began.
    pub(super) recent: Vec<u8>,
    pub(super) first_recent_line: u32,
    /// Where in `recent` the command being read began.
    command_start: usize,
    /// The first fault of the command being read. Reading goes on to the command's end.
    fault: Option<ParseError>,
    /// Whether the input is known to have no line feed, so that CR ends its lines.
    has_only_cr: bool,
    input: Input<R>,
}

static SYMBOL_BYTES: [bool; 256] = {
    let (mut table, mut byte) = ([false; 256], 0);
    while byte < 128u8 {
        // These are the letters, the digits and `~!@$%^&*_-+=<>.?/`.
        table[byte as usize] = matches!(byte, b'!' | b'$'..=b'&' | b'*' | b'+' | b'-'..=b'9' | b'<'..=b'Z' | b'^' | b'_' | b'a'..=b'z' | b'~');
        byte += 1;
    }
    table
};

pub(super) fn is_symbol_byte(byte: u8) -> bool {
    SYMBOL_BYTES[usize::from(byte)]
}

/// The kind, text and length of the token that starts these bytes, if it is whole and plain ASCII.
fn plain_token(bytes: &[u8]) -> Option<(Kind, &str, usize)> {
    let (&first, rest) = bytes.split_first()?;
    if first == b'|' {
        let end = rest.iter().position(|&byte| byte == b'|' || !(b' '..=b'~').contains(&byte))?;
        let text = str::from_utf8(&rest[..end]).ok().filter(|_| rest[end] == b'|')?;
        return Some((Kind::Symbol, text, end + 2));
    }
    let token = &bytes[..=rest.iter().position(|&byte| !is_symbol_byte(byte))?];
    Some((classify(token)?, str::from_utf8(token).ok()?, token.len()))
}

fn move_past(place: &mut Place, byte: u8) {
    if byte == b'\n' {
        (place.line, place.column) = (place.line.saturating_add(1), 1);
    } else if byte & 0xC0 != 0x80 {
        place.column = place.column.saturating_add(1);
    }
}

impl<R: Read> Reader<R> {
    /// A reader at the start of the input.
    pub fn new(input: R) -> Self {
        let next = Place { line: 1, column: 1, width: 1 };
        Self {
            input: Input::new(input),
            next,
            recent: Vec::new(),
            first_recent_line: 1,
            command_start: 0,
            fault: None,
            has_only_cr: false,
        }
    }

    /// The next expression, or `None` at the end. After a fault it goes on with the next one.
    pub fn next_command(&mut self) -> Parsed<Option<Sexp>> {
        Reader::<dyn Read>::command(self)
    }
}

// This is compiled once, and not for each kind of input in each crate.
impl Reader<dyn Read + '_> {
    fn command(&mut self) -> Parsed<Option<Sexp>> {
        self.forget_earlier_lines();
        let (nodes, children) = (Vec::with_capacity(32), Vec::with_capacity(32));
        let mut sexp =
            Sexp { nodes, children, text: String::with_capacity(256), ..Sexp::default() };
        let (mut open, mut items): (Vec<(Place, usize)>, Vec<u32>) =
            (Vec::with_capacity(16), Vec::with_capacity(32));
        loop {
            self.skip_blanks()?;
            if let Some(fault) = self.fault.take_if(|_| open.is_empty()) {
                return Err(fault);
            }
            let place = self.next;
            match self.peek()? {
                None => {
                    let unclosed = |&(place, _)| Problem::Unclosed("parenthesis").at(place);
                    return self.fault.take().or(open.first().map(unclosed)).map_or(Ok(None), Err);
                }
                Some(b'(') => {
                    self.advance();
                    open.push((place, items.len()));
                    continue;
                }
                Some(b')') => {
                    self.advance();
                    let unopened = || Problem::Unexpected("closing parenthesis".into()).at(place);
                    let (place, first) = open.pop().ok_or_else(unopened)?;
                    let start = sexp.children.len() as u32;
                    sexp.children.extend(items.drain(first..));
                    let span = start..sexp.children.len() as u32;
                    sexp.nodes.push(Node { kind: Kind::List, place, is_quoted: false, span });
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
            items.push(sexp.nodes.len() as u32 - 1);
        }
    }

    fn forget_earlier_lines(&mut self) {
        if self.first_recent_line < self.next.line {
            let end = self.recent.iter().rposition(|&byte| byte == b'\n');
            self.recent.drain(..end.map_or(0, |end| end + 1));
            self.first_recent_line = self.next.line;
        }
        self.command_start = self.recent.len();
    }

    #[inline]
    fn peek(&mut self) -> Parsed<Option<u8>> {
        match self.input.buffered().first() {
            Some(&byte) if self.recent.len() - self.command_start <= MAX_COMMAND => Ok(Some(byte)),
            _ => self.fill_and_peek(),
        }
    }

    #[cold]
    fn fill_and_peek(&mut self) -> Parsed<Option<u8>> {
        if self.recent.len() - self.command_start > MAX_COMMAND {
            return Err(Problem::TooLong(MAX_COMMAND).at(self.next));
        }
        self.input.fill().map_err(|error| Problem::Io(error.to_string()).at(self.next))?;
        Ok(self.input.buffered().first().copied())
    }

    /// Passes the byte that was peeked at.
    #[inline]
    fn advance(&mut self) {
        let byte = self.input.buffered()[0];
        move_past(&mut self.next, byte);
        self.recent.push(byte);
        self.input.consume(1);
    }

    fn pass(&mut self, count: usize) {
        let bytes = &self.input.buffered()[..count];
        let is_plain =
            bytes.iter().fold(true, |all, &byte| all & (byte != b'\n') & byte.is_ascii());
        match u32::try_from(count) {
            Ok(count) if is_plain => self.next.column = self.next.column.saturating_add(count),
            _ => bytes.iter().for_each(|&byte| move_past(&mut self.next, byte)),
        }
        self.recent.extend(bytes);
        self.input.consume(count);
    }

    fn pass_while(&mut self, wanted: impl Fn(u8) -> bool) -> Parsed<()> {
        while self.peek()?.is_some_and(&wanted) {
            self.pass(self.input.buffered().iter().take_while(|&&byte| wanted(byte)).count());
        }
        Ok(())
    }

    #[inline]
    fn skip_blanks(&mut self) -> Parsed<()> {
        loop {
            match self.peek()? {
                Some(b';') => self.skip_comment()?,
                // 0x1A ends a file under DOS, and 0xA0 is Latin-1's non-breaking space.
                Some(b'\t'..=b'\r' | b' ' | 0x1A | 0xA0) => self.advance(),
                _ => return Ok(()),
            }
        }
    }

    /// The standard ends a comment at a lone CR, and z3 and cvc5 read on to the next LF. Where that
    /// makes a difference, this notes a fault and skips the line.
    fn skip_comment(&mut self) -> Parsed<()> {
        self.pass_while(|byte| byte != b'\n' && byte != b'\r')?;
        let place = self.next;
        self.pass_while(|byte| matches!(byte, b'\r' | b' ' | b'\t'))?;
        if self.has_only_cr || matches!(self.peek()?, None | Some(b'\n' | b';' | 0x1A)) {
            return Ok(());
        }
        let broken = |error: std::io::Error| Problem::Io(error.to_string()).at(place);
        self.has_only_cr = place.line == 1 && !self.input.has_line_feed().map_err(broken)?;
        if !self.has_only_cr {
            let what = "lone CR in a comment, in a file with other line ends; solvers differ on \
                        whether it ends the comment";
            self.note(Problem::Unexpected(what.into()), place);
            self.pass_while(|byte| byte != b'\n')?;
        }
        Ok(())
    }

    fn note(&mut self, problem: Problem, place: Place) {
        self.fault.get_or_insert(problem.at(place));
    }

    /// Reads a token into the expression. Tells whether it was more than a blank.
    fn token(&mut self, first: u8, sexp: &mut Sexp) -> Parsed<bool> {
        let (mut place, start) = (self.next, self.recent.len());
        if let Some((kind, text, length)) = plain_token(self.input.buffered()) {
            let span = sexp.text.len() as u32..(sexp.text.len() + text.len()) as u32;
            sexp.text += text;
            self.recent.extend(&self.input.buffered()[..length]);
            self.input.consume(length);
            self.next.column = place.column.saturating_add(length as u32);
            place.width = self.next.column - place.column;
            sexp.nodes.push(Node { kind, place, is_quoted: first == b'|', span });
            return Ok(true);
        }
        self.advance();
        match first {
            b'"' | b'|' => self.quoted(first, place)?,
            // The `;` of a colour code starts no comment, and its `(` no list.
            0x1B => {
                self.pass_while(|byte| matches!(byte, b'[' | b'(' | b'0'..=b'?'))?;
                self.peek()?
                    .filter(u8::is_ascii_alphabetic)
                    .into_iter()
                    .for_each(|_| self.advance());
            }
            0x80.. => self.pass_while(|byte| byte & 0xC0 == 0x80)?,
            _ => self.pass_while(is_symbol_byte)?,
        }
        if self.next.line == place.line {
            place.width = self.next.column - place.column;
        }
        let (bytes, from) = (&self.recent[start..], sexp.text.len() as u32);
        let inner = bytes.get(1..bytes.len() - 1).unwrap_or_default();
        let token = match (first, classify(bytes)) {
            (b'"', _) => string_text(inner).map(|text| (Kind::String, text.into())),
            (b'|', _) => Ok((Kind::Symbol, symbol_text(inner))),
            (_, Some(kind)) => Ok((kind, symbol_text(bytes))),
            _ if is_blank(bytes) => {
                self.next.column -= u32::from(bytes == BYTE_ORDER_MARK);
                return Ok(false);
            }
            _ => Err(stray(bytes)),
        };
        let kind = token.map(|(kind, text)| {
            sexp.text += &text;
            kind
        });
        let is_quoted = first == b'|';
        if is_quoted && inner.iter().any(|&byte| byte == b'\n' || !byte.is_ascii()) {
            sexp.spellings.push((sexp.text[from as usize..].into(), inner.into(), place));
        }
        let kind = kind.unwrap_or_else(|problem| {
            self.note(problem, place);
            Kind::Symbol
        });
        sexp.nodes.push(Node { kind, place, is_quoted, span: from..sexp.text.len() as u32 });
        Ok(true)
    }

    fn quoted(&mut self, quote: u8, place: Place) -> Parsed<()> {
        loop {
            self.pass_while(|byte| byte != quote)?;
            if self.peek()?.is_none() {
                let what = if quote == b'"' { "string" } else { "quoted symbol" };
                self.note(Problem::Unclosed(what), place);
                return Ok(());
            }
            self.advance();
            if quote != b'"' || self.peek()? != Some(quote) {
                return Ok(());
            }
            self.advance();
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

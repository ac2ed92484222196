//! Finds the expressions in SMT-LIB text. It does not use our reader, so that what a peer gets
//! does not depend on it.

use std::ops::Range;

/// A token or a list, where it stands in a text.
#[derive(Clone)]
pub struct Expression<'a> {
    text: &'a [u8],
    pub span: Range<usize>,
}

/// The tokens in a part of the text, without blanks and comments.
fn tokens(text: &[u8], within: Range<usize>) -> impl Iterator<Item = Range<usize>> {
    let (text, mut at) = (&text[..within.end], within.start);
    let until = move |from: usize, stops: &[u8]| {
        from + text[from..].iter().take_while(|byte| !stops.contains(byte)).count()
    };
    std::iter::from_fn(move || {
        loop {
            let (start, first) = (at, *text.get(at)?);
            at = match first {
                b';' => until(at, b"\r\n"),
                b'(' | b')' | b' ' | b'\t'..=b'\r' => at + 1,
                // A string with a doubled quote falls into two, which hides no parenthesis.
                b'|' | b'"' => text.len().min(until(at + 1, &[first]) + 1),
                _ => until(at, b"()|\"; \t\n\x0b\x0c\r"),
            };
            if !matches!(first, b';' | b' ' | b'\t'..=b'\r') {
                return Some(start..at);
            }
        }
    })
}

fn outermost(text: &[u8], within: Range<usize>) -> Vec<Expression<'_>> {
    let (mut all, mut depth, mut start) = (Vec::new(), 0_usize, 0);
    for token in tokens(text, within) {
        start = if depth == 0 { token.start } else { start };
        match text[token.start] {
            b'(' => depth += 1,
            b')' => depth = depth.saturating_sub(1),
            _ => {}
        }
        all.extend((depth == 0).then_some(Expression { text, span: start..token.end }));
    }
    all
}

/// The commands of a script, or the replies in a solver's output.
pub fn expressions(text: &[u8]) -> Vec<Expression<'_>> {
    outermost(text, 0..text.len())
}

/// The script with some commands replaced. All other bytes stay.
pub fn edit(script: &[u8], mut replace: impl FnMut(&Expression) -> Option<Vec<u8>>) -> Vec<u8> {
    let (mut out, mut from) = (Vec::new(), 0);
    for command in expressions(script) {
        if let Some(text) = replace(&command) {
            out.extend(&script[from..command.span.start]);
            out.extend(text);
            from = command.span.end;
        }
    }
    [&out, &script[from..]].concat()
}

impl<'a> Expression<'a> {
    pub fn bytes(&self) -> &'a [u8] {
        &self.text[self.span.clone()]
    }

    /// The token without its bars.
    pub fn name(&self) -> &'a [u8] {
        if let [b'|', inner @ .., b'|'] = self.bytes() { inner } else { self.bytes() }
    }

    /// A list's items. A token has none.
    pub fn items(&self) -> Vec<Self> {
        if self.bytes()[0] == b'(' {
            outermost(self.text, self.span.start + 1..self.span.end - 1)
        } else {
            Vec::new()
        }
    }

    /// All that it holds, with the parentheses.
    pub fn tokens(&self) -> impl Iterator<Item = Self> + use<'a> {
        let text = self.text;
        tokens(text, self.span.clone()).map(move |span| Self { text, span })
    }

    /// Its text, with other spellings for some runs of tokens.
    pub fn respelt(&self, spellings: &[(&[&str], &str)]) -> Vec<u8> {
        let (all, mut out, mut from) =
            (self.tokens().collect::<Vec<_>>(), Vec::new(), self.span.start);
        for (at, token) in all.iter().enumerate() {
            let starts_here = |run: &[&str]| {
                all[at..]
                    .iter()
                    .take(run.len())
                    .map(Self::bytes)
                    .eq(run.iter().map(|word| word.as_bytes()))
            };
            if let Some((run, spelling)) = spellings.iter().find(|pair| starts_here(pair.0))
                && from <= token.span.start
            {
                out.extend([&self.text[from..token.span.start], spelling.as_bytes()].concat());
                from = all[at + run.len() - 1].span.end;
            }
        }
        [&out, &self.text[from..self.span.end]].concat()
    }

    /// The first token of a list.
    pub fn head(&self) -> &'a [u8] {
        tokens(self.text, self.span.clone()).nth(1).map_or(&[], |range| &self.text[range])
    }

    pub fn is_query(&self) -> bool {
        matches!(self.head(), b"check-sat" | b"check-sat-assuming")
    }

    /// Each `(as @name sort)` inside it, which is how a model names an element of a declared sort.
    pub fn elements(&self) -> Vec<Self> {
        let all: Vec<_> = self.tokens().collect();
        let is_element = |at: &usize| matches!(&all[*at..], [open, word, name, ..] if open.bytes() == b"(" && word.bytes() == b"as" && name.name().starts_with(b"@"));
        let whole = |at: usize| {
            let mut depth = 0;
            let last = all[at..].iter().find(|expression| {
                depth +=
                    i32::from(expression.bytes() == b"(") - i32::from(expression.bytes() == b")");
                depth == 0
            })?;
            Some(Self { span: all[at].span.start..last.span.end, ..*self })
        };
        (0..all.len()).filter(is_element).filter_map(whole).collect()
    }
}

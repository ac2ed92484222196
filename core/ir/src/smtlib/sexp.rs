//! S-expressions, in flat tables so that no depth of nesting overflows the stack.

use super::{ParseError, Parsed, Place, Problem, quote_symbol};
use std::ops::Range;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Kind {
    List,
    Symbol,
    Keyword,
    Numeral,
    Decimal,
    /// `#x…` or `#b…`.
    Bits,
    String,
}

#[derive(Clone, Debug)]
pub(super) struct Node {
    pub kind: Kind,
    pub place: Place,
    /// Whether a symbol stood between bars, which makes a reserved word a plain symbol.
    pub is_quoted: bool,
    /// Into the children for a list, and into the text for a token.
    pub span: Range<u32>,
}

/// One top-level expression.
#[derive(Clone, Debug, Default)]
pub struct Sexp {
    /// Each list follows its items.
    pub(super) nodes: Vec<Node>,
    pub(super) children: Vec<u32>,
    /// The tokens, without their quotes.
    pub(super) text: String,
    /// The quoted symbols that other bytes could spell too, each with the bytes that did.
    pub(super) spellings: Vec<(String, Vec<u8>, Place)>,
}

impl Sexp {
    pub(super) fn root(&self) -> Expr<'_> {
        Expr { sexp: self, index: self.nodes.len() - 1 }
    }

    /// Where the expression starts.
    pub fn place(&self) -> Place {
        self.root().place()
    }

    /// The symbol after the opening parenthesis.
    pub fn command_name(&self) -> Option<&str> {
        self.root().first().filter(|first| first.kind() == Kind::Symbol).map(Expr::text)
    }

    /// Whether it is a command that changes nothing, so that a fault in it ends no run.
    pub fn is_question(&self) -> bool {
        let asks =
            |name: &str| name.starts_with("get-") || ["simplify", "eval", "labels"].contains(&name);
        self.command_name().is_some_and(asks)
    }
}

/// A part of a [`Sexp`].
#[derive(Clone, Copy)]
pub(super) struct Expr<'a> {
    sexp: &'a Sexp,
    index: usize,
}

impl<'a> Expr<'a> {
    fn node(self) -> &'a Node {
        &self.sexp.nodes[self.index]
    }

    fn span(self) -> Range<usize> {
        self.node().span.start as usize..self.node().span.end as usize
    }

    /// A bound on the terms that the whole command spells out.
    pub fn command_size(self) -> usize {
        4 * self.sexp.nodes.len() + self.sexp.text.len()
    }

    pub fn kind(self) -> Kind {
        self.node().kind
    }

    pub fn place(self) -> Place {
        self.node().place
    }

    /// A token's text. A list has none.
    #[inline]
    pub fn text(self) -> &'a str {
        if self.kind() == Kind::List { "" } else { &self.sexp.text[self.span()] }
    }

    /// A list's items. A token has none.
    pub fn items(self) -> Vec<Self> {
        let span = if self.kind() == Kind::List { self.span() } else { 0..0 };
        self.sexp.children[span]
            .iter()
            .map(|&index| Self { index: index as usize, ..self })
            .collect()
    }

    fn first(self) -> Option<Self> {
        let is_filled = self.kind() == Kind::List && !self.node().span.is_empty();
        is_filled.then(|| Self { index: self.sexp.children[self.span().start] as usize, ..self })
    }

    /// The word that starts a list, if it could be a reserved one.
    pub fn head(self) -> Option<&'a str> {
        let is_word = |first: &Self| first.kind() == Kind::Symbol && !first.node().is_quoted;
        self.first().filter(is_word).map(Self::text)
    }

    /// The value that follows each occurrence of a keyword in this list.
    pub fn attribute(self, keyword: &str) -> Vec<Self> {
        let is_key = |expr: Self| expr.kind() == Kind::Keyword && expr.text() == keyword;
        self.items().windows(2).filter(|pair| is_key(pair[0])).map(|pair| pair[1]).collect()
    }

    pub fn fault(self, problem: impl Into<Problem>) -> ParseError {
        problem.into().at(self.place())
    }

    pub fn expected(self, what: &'static str) -> ParseError {
        self.fault(Problem::Expected(what))
    }

    fn token(self, kind: Kind, what: &'static str) -> Parsed<&'a str> {
        if self.kind() == kind { Ok(self.text()) } else { Err(self.expected(what)) }
    }

    pub fn symbol(self) -> Parsed<&'a str> {
        self.token(Kind::Symbol, "a symbol")
    }

    pub fn keyword(self) -> Parsed<&'a str> {
        self.token(Kind::Keyword, "a keyword")
    }

    pub fn string(self) -> Parsed<&'a str> {
        self.token(Kind::String, "a string")
    }

    /// A numeral that serves as an index or a count.
    pub fn index(self) -> Parsed<u32> {
        let digits = self.token(Kind::Numeral, "a numeral")?;
        digits.parse().map_err(|_| self.fault(Problem::Limit("this numeral", u32::MAX.into())))
    }

    pub fn list(self, what: &'static str) -> Parsed<Vec<Self>> {
        if self.kind() == Kind::List { Ok(self.items()) } else { Err(self.expected(what)) }
    }

    /// The items of a list that has exactly `N`.
    pub fn tuple<const N: usize>(self, what: &'static str) -> Parsed<[Self; N]> {
        self.list(what)?.try_into().map_err(|_| self.expected(what))
    }

    /// The expression on one line.
    pub fn written(self) -> String {
        let (mut text, mut pending) = (String::new(), vec![Some(self)]);
        let mut is_first = true;
        while let Some(next) = pending.pop() {
            let Some(expr) = next else {
                text.push(')');
                is_first = false;
                continue;
            };
            if !std::mem::replace(&mut is_first, expr.kind() == Kind::List) {
                text.push(' ');
            }
            match expr.kind() {
                Kind::List => {
                    text.push('(');
                    pending.push(None);
                    pending.extend(expr.items().into_iter().rev().map(Some));
                }
                Kind::Symbol if expr.node().is_quoted => text += &quote_symbol(expr.text()),
                Kind::String => text += &format!("\"{}\"", expr.text().replace('"', "\"\"")),
                _ => text += expr.text(),
            }
        }
        text
    }
}

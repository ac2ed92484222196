//! Turns a published file into a script that all the solvers read alike.

use super::tip;
use crate::text::{self, Expression};

#[derive(Clone, Copy)]
pub(super) enum Preparation {
    Published,
    Logic,
    OldStrings,
    Verus,
    FStar,
    Sbv,
    Tip,
}

const NAMES: [(&str, Preparation); 7] = [
    ("published", Preparation::Published),
    ("logic", Preparation::Logic),
    ("strings-2.5", Preparation::OldStrings),
    ("verus", Preparation::Verus),
    ("fstar", Preparation::FStar),
    ("sbv", Preparation::Sbv),
    ("tip", Preparation::Tip),
];

/// The names of SMT-LIB 2.5, and those of 2.6.
const RENAMED: [(&str, &str); 7] = [
    ("str.in.re", "str.in_re"),
    ("str.to.re", "str.to_re"),
    ("str.to.int", "str.to_int"),
    ("str.to-int", "str.to_int"),
    ("int.to.str", "str.from_int"),
    ("str.from-int", "str.from_int"),
    ("re.nostr", "re.none"),
];

impl Preparation {
    pub fn named(name: &str) -> Result<Self, String> {
        let unknown = || format!("{name:?} is none of {}", NAMES.map(|pair| pair.0).join(", "));
        NAMES.iter().find(|pair| pair.0 == name).map(|pair| pair.1).ok_or_else(unknown)
    }

    /// For the credit, as some licences ask that a change be stated.
    pub fn change(self) -> &'static str {
        match self {
            Self::Published => "as published",
            Self::Logic => "with the logic ALL and no options",
            Self::OldStrings => "with the logic ALL, no options, and the spellings of SMT-LIB 2.6",
            Self::Verus => "with the options that its header names",
            Self::FStar => "without repeated declarations",
            Self::Sbv => "cut down to the commands that were sent",
            Self::Tip => "restated over sequences",
        }
    }

    /// The script, or why there is none.
    pub fn apply(self, original: &[u8]) -> Result<Vec<u8>, String> {
        if original.starts_with(b"version https://git-lfs") {
            return Err("it is a pointer of Git LFS".into());
        }
        Ok(match self {
            Self::Published => original.into(),
            Self::Logic => with_logic_all(original),
            Self::OldStrings => {
                with_logic_all(&text::edit(original, |command| Some(respelt(original, command))))
            }
            Self::Verus => with_header_options(original)?,
            Self::FStar => without_repeats(original),
            Self::Sbv => sent_commands(original)?,
            Self::Tip => tip::restate(original)?.into(),
        })
    }
}

fn with_logic_all(script: &[u8]) -> Vec<u8> {
    let is_setting = |command: &Expression| matches!(command.head(), b"set-logic" | b"set-option");
    [&b"(set-logic ALL)\n"[..], &text::edit(script, |command| is_setting(command).then(Vec::new))]
        .concat()
}

fn respelt(script: &[u8], command: &Expression) -> Vec<u8> {
    let (mut out, mut from) = (Vec::new(), command.span.start);
    for token in command.tokens() {
        out.extend(&script[from..token.span.start]);
        match RENAMED.iter().find(|pair| pair.0.as_bytes() == token.bytes()) {
            Some((_, name)) => out.extend(name.bytes()),
            None if token.bytes().starts_with(b"\"") => push_literal(token.bytes(), &mut out),
            None => out.extend(token.bytes()),
        }
        from = token.span.end;
    }
    out
}

/// Writes the escapes of C as those of 2.6. Any other backslash stays.
fn push_literal(mut rest: &[u8], out: &mut Vec<u8>) {
    let digit = |byte: &u8| char::from(*byte).to_digit(16);
    while let [first, after @ ..] = rest {
        let escape = match rest {
            [b'\\', b'x', high, low, ..] => {
                digit(high).zip(digit(low)).map(|(high, low)| (16 * high + low, 4))
            }
            [b'\\', b'\\', ..] => Some((0x5c, 2)),
            [b'\\', letter, ..] => {
                (7..).zip(b"abtnvfr").find(|pair| pair.1 == letter).map(|pair| (pair.0, 2))
            }
            _ => None,
        };
        match escape {
            Some((code, _)) => out.extend(format!("\\u{{{code:x}}}").bytes()),
            None => out.push(*first),
        }
        rest = escape.map_or(after, |(_, length)| &rest[length..]);
    }
}

/// The header's `:source` says with which options Verus runs z3.
fn with_header_options(script: &[u8]) -> Result<Vec<u8>, String> {
    let mut out = Vec::new();
    for header in text::expressions(script).iter().filter(|command| command.head() == b"set-info") {
        let lines = header.bytes().split(|&byte| byte == b'\n').map(<[u8]>::trim_ascii);
        for option in lines.filter(|line| line.starts_with(b"(set-option ")) {
            out.extend([option, b"\n"].concat());
        }
    }
    if out.is_empty() {
        Err("its header names no options".into())
    } else {
        Ok([&out, script].concat())
    }
}

/// Leaves out each declaration that repeats one in scope.
fn without_repeats(script: &[u8]) -> Vec<u8> {
    let (mut in_scope, mut level) = (std::collections::HashMap::<Vec<u8>, usize>::new(), 0_usize);
    text::edit(script, |command| {
        let levels = || {
            let count = command.items().into_iter().nth(1);
            count.and_then(|count| str::from_utf8(count.bytes()).ok()?.parse().ok()).unwrap_or(1)
        };
        match command.head() {
            b"push" => level = level.saturating_add(levels()),
            b"pop" => {
                level = level.saturating_sub(levels());
                in_scope.retain(|_, declared| *declared <= level);
            }
            b"declare-fun" | b"declare-const" | b"declare-sort" => {
                let words =
                    command.tokens().map(|token| token.bytes()).collect::<Vec<_>>().join(&b' ');
                if in_scope.contains_key(&words) {
                    return Some(Vec::new());
                }
                in_scope.insert(words, level);
            }
            _ => {}
        }
        None
    })
}

/// In SBV's transcripts a tag starts each message, whose further lines are indented as far.
fn sent_commands(transcript: &[u8]) -> Result<Vec<u8>, String> {
    let (mut out, mut is_sent) = (Vec::new(), false);
    for line in transcript.split_inclusive(|&byte| byte == b'\n') {
        let (tag, rest) = line.split_at_checked("[GOOD] ".len()).unwrap_or((line, b""));
        is_sent = matches!(tag, b"[GOOD] " | b"[SEND] ") || is_sent && tag.trim_ascii().is_empty();
        out.extend(if is_sent { rest } else { b"" });
    }
    if out.is_empty() { Err("it is no transcript of SBV".into()) } else { Ok(out) }
}

//! The command lines of z3 and cvc5, in our words.

use std::ffi::OsString;
use std::path::Path;

const VERSION: &str = concat!("seqsolve ", env!("CARGO_PKG_VERSION"));

/// Our flags that take the next word as their value.
const TAKE_VALUES: &str = "--cert --audit --backend --strategy --timeout --total-timeout --memory \
    --seed --completions --option";
const OWN_SWITCHES: &str =
    "--no-simplify --stats --summary --dump-models --export --dot --help --version";
/// Flags that ask for what we do anyway, or that tune another search.
const IGNORED: &str = "-in -smt2 -nw -i -m -q --quiet --incremental --interactive --no-interactive \
    --no-interactive-prompt --produce-models --produce-unsat-cores --produce-unsat-assumptions \
    --model-witness-value --strings-exp --strings-fmf --seq-array --finite-model-find --fmf-bound \
    --fmf-fun --full-saturate-quant --enum-inst --quant-ind --mbqi --nl-ext-tplanes --arrays-exp \
    --no-strict-parsing --no-condense-function-values --dag-thresh --bv-print-consts-as-indexed-symbols \
    --stats-internal --user-pat --check-models --force-logic --no-cbqi --no-cegqi --inst-when";
/// cvc5's flags whose value may follow as a word of its own.
const CVC_VALUES: &str = "--lang -L --input-language --output-lang --tlimit --tlimit-per --rlimit --rlimit-per --random-seed";

fn is_among(names: &str, name: &str) -> bool {
    names.split(' ').any(|own| own == name)
}

/// What a program of this name says of its version. Clients match on the start.
fn version(name: &str) -> Option<String> {
    let start = match name {
        _ if name.starts_with("z3") => "Z3 version 4.8.12 - 64 bit",
        _ if name.starts_with("cvc4") => "This is CVC4 version 1.8",
        _ if name.starts_with("cvc5") => "This is cvc5 version 1.0.0",
        _ => return None,
    };
    Some(format!("{start} ({VERSION} in its place)"))
}

/// Our words, or else the answer to a version probe.
pub fn translate(mut words: impl Iterator<Item = OsString>) -> Result<Vec<OsString>, String> {
    let program = words.next().unwrap_or_default();
    let name = Path::new(&program).file_name().unwrap_or_default().to_string_lossy().to_lowercase();
    let mut own = vec![program];
    while let Some(word) = words.next() {
        let text = word.to_str().unwrap_or_default();
        let (flag, value) = text.split_once('=').map_or((text, None), |own| (own.0, Some(own.1)));
        let probe =
            if text == "-version" { version(&name).or(version("z3")) } else { version(&name) };
        if let Some(answer) = probe.filter(|_| ["-version", "--version", "-V"].contains(&text)) {
            return Err(answer);
        } else if text == "--" || is_among(TAKE_VALUES, text) {
            let count = if text == "--" { usize::MAX } else { 1 };
            own.extend([word].into_iter().chain(words.by_ref().take(count)));
        } else if is_among(CVC_VALUES, flag) {
            let next = || words.next().unwrap_or_default().to_string_lossy().into_owned();
            own.extend(from_cvc(flag, &value.map_or_else(next, String::from)).map(OsString::from));
        } else if let Some(translated) = from_z3(text, value.is_some()) {
            own.extend((!translated.is_empty()).then(|| translated.into()));
        } else {
            let is_own = is_among(TAKE_VALUES, flag) || is_among(OWN_SWITCHES, flag);
            let is_cvcs = name.starts_with("cvc") && flag.starts_with("--") && !is_own;
            own.extend((!is_among(IGNORED, flag) && !is_cvcs).then_some(word));
        }
    }
    Ok(own)
}

fn from_cvc(flag: &str, value: &str) -> Option<String> {
    match flag {
        "--tlimit" if value == "0" => None,
        "--tlimit" => Some(format!("--total-timeout={value}e-3")),
        "--tlimit-per" | "--rlimit" | "--rlimit-per" | "--random-seed" => {
            Some(format!("--option={}={value}", &flag[2..]))
        }
        _ if value.starts_with("smt") || value == "auto" => None,
        // There is no such flag, so the usage error names it.
        _ => Some(format!("{flag}={value}")),
    }
}

/// An empty word stands for none.
fn from_z3(text: &str, has_value: bool) -> Option<String> {
    Some(match text.split_once(':') {
        Some(("-T" | "-t" | "-memory", limit)) if limit.parse() == Ok(0.0) => String::new(),
        Some(("-T", seconds)) => format!("--total-timeout={seconds}"),
        Some(("-t", milliseconds)) => format!("--timeout={milliseconds}e-3"),
        Some(("-memory", mebibytes)) => format!("--memory={mebibytes}"),
        Some(("-rs", seed)) => format!("--seed={seed}"),
        Some(("-file", path)) => path.into(),
        Some(("-v", _)) => String::new(),
        _ if text == "-st" => "--summary".into(),
        _ if text == "-model" || text == "--dump-models" => "--dump-models".into(),
        _ if text == "--print-success" => "--option=print-success=true".into(),
        _ if has_value
            && !text.starts_with('-')
            && !text.contains('/')
            && !text.ends_with(".smt2")
            && !Path::new(text).exists() =>
        {
            format!("--option={text}")
        }
        _ => return None,
    })
}

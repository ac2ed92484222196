//! SMT-LIB's options, and the parameters of z3 and cvc5 that clients send.

use crate::{Error, Options};
use std::collections::BTreeMap;
use std::time::Duration;

/// The Boolean options that are only stored, as what they ask for needs no switch.
const SWITCHES: &str = "print-success produce-models produce-unsat-cores produce-unsat-assumptions \
    global-declarations incremental";
/// The standard's options that are off, and stay so.
const NEVER_ON: &str = "produce-proofs produce-assignments produce-assertions interactive-mode";

/// The starts of the names that tune another solver or its messages. Clients send them unasked, and
/// expect `success`. So do z3's names with a module, and its old ones in capitals.
const FOREIGN: &str = "smtlib2-compliant auto-config model type-check unsat-core well-sorted-check \
    dump-models warning verbose unicode encoding strings- seq-array fmf- finite-model-find \
    full-saturate-quant enum-inst quant-ind nl-ext dag-thresh bv-print arrays-exp sets-ex cegqi \
    e-matching user-pat simplification decision inst-";

fn is_among(names: &str, name: &str) -> bool {
    names.split(' ').any(|own| own == name)
}

/// The one spelling of a key: without its colon, in lower case, and with hyphens.
fn canonical(key: &str) -> String {
    key.trim_start_matches(':').to_lowercase().replace('_', "-")
}

fn truth(key: &str, value: &str) -> Result<bool, Error> {
    value.parse().map_err(|_| Error::OptionValue(key.into(), "true or false"))
}

fn number(key: &str, value: &str) -> Result<u64, Error> {
    value.parse().map_err(|_| Error::OptionValue(key.into(), "a numeral"))
}

impl Options {
    /// Sets an option by its name in SMT-LIB, z3 or cvc5. Tells whether it bears on the search.
    pub fn set(&mut self, key: &str, value: &str) -> Result<bool, Error> {
        // z3 writes "no limit" as 0 or as the largest 32-bit number.
        let limit = || {
            Ok::<_, Error>(
                Some(number(key, value)?).filter(|&own| own != 0 && own != u32::MAX.into()),
            )
        };
        match &*canonical(key) {
            "random-seed" | "seed" | "smt.random-seed" => self.seed = number(key, value)?,
            "timeout" | "soft-timeout" | "smt.timeout" | "tlimit" | "tlimit-per" => {
                self.timeout = limit()?.map(Duration::from_millis);
            }
            "rlimit" | "rlimit-per" | "reproducible-resource-limit" => {
                self.resource_limit = limit()?
            }
            "memory-max-size" => self.memory = limit()?,
            "mbqi" | "smt.mbqi" => self.model_based = truth(key, value)?,
            _ => return Ok(false),
        }
        Ok(true)
    }
}

/// The options that a script has set, beside the solver's own.
#[derive(Default)]
pub(crate) struct Parameters(BTreeMap<String, String>);

impl Parameters {
    /// Tells whether the option is known. No limit may exceed that of `outer`.
    pub fn set(
        &mut self,
        options: &mut Options,
        outer: &Options,
        key: &str,
        value: &str,
    ) -> Result<bool, Error> {
        let name = canonical(key);
        match &*name {
            _ if options.set(key, value)? => {
                options.timeout = options.timeout.into_iter().chain(outer.timeout).min();
                options.memory = options.memory.into_iter().chain(outer.memory).min();
                options.resource_limit =
                    options.resource_limit.into_iter().chain(outer.resource_limit).min();
            }
            _ if is_among(SWITCHES, &name) => _ = truth(key, value)?,
            _ if is_among(NEVER_ON, &name) => return Ok(!truth(key, value)?),
            "regular-output-channel" | "diagnostic-output-channel" if !value.starts_with('"') => {
                return Err(Error::OptionValue(key.into(), "a string"));
            }
            "regular-output-channel" | "diagnostic-output-channel" => {}
            "verbosity" => _ = number(key, value)?,
            "opt.priority" => return Ok(value == "lex"),
            _ => {
                let is_z3s = name.contains('.') || !key.contains(char::is_lowercase);
                return Ok(is_z3s || FOREIGN.split(' ').any(|start| name.starts_with(start)));
            }
        }
        self.0.insert(name, value.into());
        Ok(true)
    }

    pub fn get(&self, options: &Options, key: &str) -> Option<String> {
        let name = canonical(key);
        Some(match (&*name, self.0.get(&name)) {
            ("random-seed", _) => options.seed.to_string(),
            ("timeout", _) => options.timeout.unwrap_or_default().as_millis().to_string(),
            ("rlimit" | "reproducible-resource-limit", _) => {
                options.resource_limit.unwrap_or(0).to_string()
            }
            (_, Some(value)) => value.clone(),
            ("regular-output-channel", _) => "\"stdout\"".into(),
            ("diagnostic-output-channel", _) => "\"stderr\"".into(),
            ("verbosity", _) => "0".into(),
            _ if is_among(SWITCHES, &name) || is_among(NEVER_ON, &name) => "false".into(),
            _ => return None,
        })
    }

    pub fn prints_success(&self) -> bool {
        self.0.get("print-success").is_some_and(|own| own == "true")
    }

    /// The name of an output channel, if the script has set it.
    pub fn channel(&self, name: &str) -> Option<String> {
        let value = self.0.get(name)?;
        Some(value[1..value.len() - 1].replace("\"\"", "\""))
    }
}

//! A structural hash that orders terms the same way in the solver and in the checker.
//!
//! Certificates name terms that the checker rebuilds in this order, so the function is frozen.

use crate::{Op, TermId, Terms};

fn mix(state: u64, word: u64) -> u64 {
    let product = (state ^ word).wrapping_add(1).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    product ^ (product >> 29)
}

fn mix_bytes(state: u64, bytes: &[u8]) -> u64 {
    bytes.iter().fold(state, |state, &byte| mix(state, byte.into()))
}

/// The fingerprint of a symbol's applications, before their arguments.
pub(crate) fn of_symbol(name: &str) -> u64 {
    mix_bytes(mix_bytes(0, b"apply"), name.as_bytes())
}

impl Terms {
    pub(crate) fn compute_fingerprint(&self, op: Op, args: &[TermId]) -> u64 {
        let name = mix_bytes(0, op.name().as_bytes());
        let head = match op {
            Op::Number(number) => {
                let number = self.number_value(number);
                match number.to_i64() {
                    Some(small) => mix(name, small.cast_unsigned()),
                    None => {
                        let top = mix_bytes(name, &number.numerator().to_signed_bytes_le());
                        mix_bytes(top, &number.denominator().to_signed_bytes_le())
                    }
                }
            }
            Op::Apply(symbol) => self.symbol_fingerprint(symbol),
            Op::Element(index) | Op::Bound(index) | Op::Witness(index) | Op::ToRe(index) => {
                mix(name, index.into())
            }
            Op::InSet(set) => (self.charset(set).ranges().iter())
                .fold(name, |state, &(low, high)| mix(mix(state, low.into()), high.into())),
            Op::ReLoop(low, high) => mix(mix(name, low.into()), high.map_or(u64::MAX, u64::from)),
            Op::Construct(index) | Op::Is(index) => mix(name, index.into()),
            Op::Select(index, field) => mix(mix(name, index.into()), field.into()),
            Op::State(machine, state) | Op::Preimage(machine, state) => {
                mix(mix_bytes(name, self.machine(machine).name.as_bytes()), state.into())
            }
            Op::Reach(from, to) => mix(mix(name, self.fingerprint(from)), self.fingerprint(to)),
            _ => name,
        };
        args.iter().fold(head, |state, &arg| mix(state, self.fingerprint(arg)))
    }

    /// Puts terms in their canonical order and drops repeats.
    pub fn canonical_set(&self, terms: &mut Vec<TermId>) {
        terms.sort_unstable_by_key(|&term| (self.fingerprint(term), term));
        terms.dedup();
    }
}

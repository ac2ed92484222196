//! The operators that only strings have.

use super::{MAX_BITS, Outcome, Session};
use crate::{EvalError, MAX_CHAR, Op, TermId};
use num_bigint::BigInt;

impl Session<'_> {
    pub(super) fn string_operator(&mut self, term: TermId, args: &[TermId]) -> Outcome {
        let truth = TermId::from_bool;
        Ok(match self.terms.op(term) {
            Op::StrLt => truth(self.codes(args[0])? < self.codes(args[1])?),
            Op::StrLe => truth(self.codes(args[0])? <= self.codes(args[1])?),
            Op::IsDigit => {
                truth(matches!(self.codes(args[0])?[..], [code] if digit(code).is_some()))
            }
            Op::ToCode => {
                let code = if let [code] = self.codes(args[0])?[..] { Some(code) } else { None };
                self.position(code.map(|code| code as usize))
            }
            Op::FromCode => {
                let code = self.number(args[0]).to_i64().and_then(|n| u32::try_from(n).ok());
                self.terms.string(code.filter(|&code| code <= MAX_CHAR))
            }
            Op::StrToInt => self.read_number(args[0])?,
            Op::StrFromInt => {
                let number = self.number(args[0]);
                let text = if number.is_negative() { String::new() } else { number.to_string() };
                self.terms.string(text.bytes().map(u32::from))
            }
            Op::ToLower => self.map_ascii(args[0], u8::to_ascii_lowercase)?,
            Op::ToUpper => self.map_ascii(args[0], u8::to_ascii_uppercase)?,
            _ => return Err(EvalError::NoValue(term)),
        })
    }

    fn codes(&mut self, string: TermId) -> Outcome<Vec<u32>> {
        Ok(self.elements(string)?.into_iter().map(|value| self.code(value)).collect())
    }

    fn read_number(&mut self, string: TermId) -> Outcome {
        let digits: Option<Vec<u8>> = self.codes(string)?.into_iter().map(digit).collect();
        let number = match digits {
            Some(digits) if digits.len() as u64 > MAX_BITS / 4 => return Err(EvalError::TooLarge),
            Some(digits) if !digits.is_empty() => {
                BigInt::from_radix_be(num_bigint::Sign::Plus, &digits, 10)
            }
            _ => None,
        };
        Ok(self.terms.int(number.unwrap_or((-1).into())))
    }

    fn map_ascii(&mut self, string: TermId, convert: fn(&u8) -> u8) -> Outcome {
        let codes = self.codes(string)?.into_iter();
        Ok(self
            .terms
            .string(codes.map(|c| u8::try_from(c).map_or(c, |byte| convert(&byte).into()))))
    }
}

fn digit(code: u32) -> Option<u8> {
    u8::try_from(code).ok().filter(u8::is_ascii_digit).map(|byte| byte - b'0')
}

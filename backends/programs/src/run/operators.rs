//! The common operators on values.

use super::value::{MAX_LENGTH, Value};
use seqsolve_ir::Op;

pub(super) type Operands = smallvec::SmallVec<[Value; 3]>;

/// Comparing or copying this many values counts as one step.
const VALUES_PER_STEP: u64 = 4;

/// Gives nothing where the store's evaluator must decide.
#[inline]
pub(super) fn operate(op: Op, args: &[Value], steps: &mut u64) -> Option<Value> {
    use Value::{Array, Data, Int, List};
    let position = |own: i64, length: usize| usize::try_from(own).ok().filter(|&own| own < length);
    Some(match (op, args) {
        (Op::Not, [own]) => (!own.is_true()).into(),
        (Op::Eq, [Int(this), Int(that)]) => (this == that).into(),
        (Op::Eq, [Value::Term(_), _]) => return None,
        (Op::Eq, [this, that]) => {
            let size = this.size(MAX_LENGTH);
            *steps += size as u64 / VALUES_PER_STEP;
            (size < MAX_LENGTH).then(|| this == that)?.into()
        }
        (Op::Le, [Int(this), Int(that)]) => (this <= that).into(),
        (Op::Add, _) => Int(args.iter().try_fold(0, |sum, own| own.as_int()?.checked_add(sum))?),
        (Op::Mul, _) => Int(args.iter().try_fold(1, |all, own| own.as_int()?.checked_mul(all))?),
        (Op::Div, [Int(this), Int(that)]) => Int(this.checked_div_euclid(*that)?),
        (Op::Mod, [Int(this), Int(that)]) => Int(this.checked_rem_euclid(*that)?),
        (Op::CharCode, [Int(own)]) => Int(*own),
        (Op::Construct(index), _) => Data(index, args.into()),
        (Op::Is(index), [Data(own, _)]) => (index == *own).into(),
        (Op::Select(index, field), [Data(own, fields)]) if index == *own => {
            fields[field as usize].clone()
        }
        (Op::Word, _) => (args.len() <= MAX_LENGTH).then(|| args.iter().cloned().collect())?,
        (Op::Length, [List(own)]) => Int(own.len() as i64),
        (Op::Height, [own @ List(_)]) => {
            Int(Some(own.size(MAX_LENGTH)).filter(|&own| own < MAX_LENGTH)? as i64 - 1)
        }
        (Op::Nth, [List(own), Int(at)]) => own[position(*at, own.len())?].clone(),
        (Op::At, [own, at]) => operate(Op::Extract, &[own.clone(), at.clone(), Int(1)], steps)?,
        (Op::Extract, [List(own), Int(at), Int(count)]) => match position(*at, own.len()) {
            Some(at) => own.part(at, at + (own.len() - at).min(*count.max(&0) as usize)),
            None => own.part(0, 0),
        },
        (Op::Concat, [only, List(none)] | [List(none), only]) if none.is_empty() => only.clone(),
        (Op::Concat, _) => {
            let length: usize = args.iter().map(|own| own.parts().len()).sum();
            *steps += length as u64 / VALUES_PER_STEP;
            (length <= MAX_LENGTH).then_some(())?;
            match args {
                [this, that] => this.parts().iter().chain(that.parts()).cloned().collect(),
                _ => args.iter().flat_map(Value::parts).cloned().collect(),
            }
        }
        (Op::Update, [List(own), Int(at), List(new)]) => {
            let start = position(*at, own.len()).unwrap_or(own.len());
            let element = |at: usize| at.checked_sub(start).and_then(|own| new.get(own));
            (0..own.len()).map(|at| element(at).unwrap_or(&own[at]).clone()).collect()
        }
        (Op::Reverse, [List(own)]) => own.iter().rev().cloned().collect(),
        (Op::PrefixOf, [List(part), List(own)]) => own.starts_with(part).into(),
        (Op::SuffixOf, [List(part), List(own)]) => own.ends_with(part).into(),
        (Op::Contains, [List(own), List(part)]) => {
            (0..=own.len()).any(|at| own[at..].starts_with(part)).into()
        }
        (Op::IndexOf, [List(own), List(part), Int(from)]) => {
            let from = position(*from, own.len() + 1).unwrap_or(usize::MAX);
            Int((from..=own.len())
                .find(|&at| own[at..].starts_with(part))
                .map_or(-1, |at| at as i64))
        }
        (Op::StrToInt, [List(own)]) if own.len() < 18 => {
            let digit =
                |own: &Value| own.as_int().map(|own| own - 48).filter(|own| (0..10).contains(own));
            let number = own.iter().try_fold(0, |sum, own| Some(10 * sum + digit(own)?));
            Int(number.filter(|_| !own.is_empty()).unwrap_or(-1))
        }
        (Op::ArrayConst, [usual]) => Array((usual.clone(), Default::default()).into()),
        (Op::ArraySelect, [Array(own), at]) => own.1.get(at).unwrap_or(&own.0).clone(),
        (Op::ArrayStore, [own, at, element]) => own.store(at.clone(), element.clone())?,
        _ => return None,
    })
}

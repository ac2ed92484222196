//! The stretches of two sequences that an operator makes equal, and the lemmas that say so.

use seqsolve_cert::Rule;
use seqsolve_engine::{Context, Reason};
use seqsolve_ir::{Op, Rational, TermId};

#[derive(Clone, Copy)]
enum Kind {
    /// This part of a concatenation.
    Part(usize),
    Slice,
    /// What an update leaves as it was.
    Kept,
    Patch,
    Mirror,
}

/// A stretch of a term that equals a stretch of one of its arguments.
pub(crate) struct Link {
    kind: Kind,
    /// The term, then the argument.
    pub ends: [TermId; 2],
    starts: [Rational; 2],
    length: Rational,
    /// For an update, the oldest sequence that updates lead to. All have its length.
    pub origin: TermId,
}

pub(crate) fn length(context: &mut Context, sequence: TermId) -> Rational {
    let length = context.terms.make(Op::Length, &[sequence]);
    context.number(length)
}

pub(crate) fn links_of(context: &mut Context, term: TermId) -> Vec<Link> {
    let (args, zero) = (context.terms.args(term).to_vec(), || Rational::ZERO);
    let (own, mut links) = (length(context, term), Vec::new());
    let mut add = |kind, arg, starts, length: Rational| {
        links.extend(length.is_positive().then_some(Link {
            kind,
            ends: [term, arg],
            starts,
            length,
            origin: arg,
        }));
    };
    match (context.terms.op(term), &args[..]) {
        (Op::Concat, _) => {
            let mut offset = zero();
            for (index, &part) in args.iter().enumerate() {
                let length = length(context, part);
                add(Kind::Part(index), part, [offset.clone(), zero()], length.clone());
                offset += &length;
            }
        }
        (Op::Extract, &[whole, start, _]) => {
            add(Kind::Slice, whole, [zero(), context.number(start)], own)
        }
        (Op::Reverse, &[whole]) => add(Kind::Mirror, whole, [zero(), zero()], own),
        (Op::Update, &[old, start, patch]) => {
            let start = Some(context.number(start)).filter(|start| !start.is_negative());
            let start = start.map_or(own.clone(), |start| start.min(own.clone()));
            let end = (&start + &length(context, patch)).min(own.clone());
            add(Kind::Kept, old, [zero(), zero()], start.clone());
            add(Kind::Patch, patch, [start.clone(), zero()], &end - &start);
            add(Kind::Kept, old, [end.clone(), end.clone()], &own - &end);
        }
        _ => {}
    }
    links
}

impl Link {
    /// The position at the other end that equals this one at the end `side`.
    pub fn across(&self, side: usize, position: &Rational) -> Option<Rational> {
        if *position < self.starts[side] {
            return None;
        }
        let offset = Some(position - &self.starts[side]).filter(|offset| *offset < self.length)?;
        Some(match self.kind {
            Kind::Mirror => &(&self.length - &offset) - &Rational::ONE,
            _ => &self.starts[1 - side] + &offset,
        })
    }

    /// States that the element at an index of the end `side` is that at the other, and gives the
    /// index there.
    pub fn cross(
        &self,
        context: &mut Context,
        side: usize,
        index: TermId,
    ) -> Result<TermId, Reason> {
        let [term, arg] = self.ends;
        let args = context.terms.args(term).to_vec();
        let inwards = if side == 0 { -1 } else { 1 };
        let mut measure = |sequence| context.terms.make(Op::Length, &[sequence]);
        let mut sum = vec![(1, index)];
        match self.kind {
            Kind::Part(part) => sum.extend(args[..part].iter().map(|&own| (inwards, measure(own)))),
            Kind::Slice => sum.push((-inwards, args[1])),
            Kind::Patch => sum.push((inwards, args[1])),
            Kind::Kept => {}
            Kind::Mirror => sum = vec![(-1, index), (1, measure(arg)), (-1, context.terms.int(1))],
        }
        let is_unit = context.terms.op(arg) == Op::Word && context.terms.args(arg).len() == 1;
        let other = context.sum(if is_unit && side == 0 { &[] } else { &sum });
        let (outer, inner) = if side == 0 { (index, other) } else { (other, index) };
        let with = |indices: &[TermId]| [&args[..], indices].concat();
        if let (Kind::Kept | Kind::Patch, &[old, at, patch]) = (self.kind, &args[..])
            && let (Op::Word, &[element]) = (context.terms.op(patch), context.terms.args(patch))
        {
            let is_kept = matches!(self.kind, Kind::Kept);
            let (length, read) = (
                context.terms.make(Op::Length, &[self.origin]),
                if is_kept || side == 0 { index } else { at },
            );
            context.state_axiom(
                if is_kept { "write-elsewhere" } else { "write-here" },
                &[old, at, element, read, length],
            )?;
            if is_kept {
                return Ok(index);
            }
            // The patch's own element is named by its read.
            let zero = context.terms.int(0);
            context.state(Rule::Read, &[patch, if side == 0 { zero } else { index }], &[0])?;
            return Ok(if side == 0 { zero } else { at });
        }
        match self.kind {
            Kind::Part(part) => {
                drop(context.state(Rule::Read, &[term, outer, inner], &[part as u32])?)
            }
            Kind::Slice => drop(context.state_axiom("nth-extract", &with(&[outer, inner]))?),
            Kind::Patch => drop(context.state_axiom("nth-update-inside", &with(&[outer, inner]))?),
            Kind::Kept => drop(context.state_axiom("nth-update-outside", &with(&[index]))?),
            Kind::Mirror => drop(context.state_axiom("nth-reverse", &with(&[outer, inner]))?),
        }
        Ok(if let Kind::Kept = self.kind { index } else { other })
    }
}

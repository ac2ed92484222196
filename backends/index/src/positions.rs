//! Spreads each element that a term names to all positions that must hold it.

use crate::links::{Links, length};
use crate::texts::{Texts, refute_read};
use seqsolve_automata::is_sequence;
use seqsolve_cert::Rule;
use seqsolve_engine::{Context, Reason};
use seqsolve_ir::{Map, Op, Rank, Rational, Set, TermId};
use std::collections::BTreeMap;

const MAX_CELLS: usize = 1 << 21;
/// How many positions are searched for a name.
const MAX_CARRIED: usize = 256;
/// A conflict that crosses each link more often than this is first left to the other backends.
const MAX_LAPS: usize = 4;

/// A term that names the element at a position.
#[derive(Clone, Copy)]
struct Source {
    element: TermId,
    index: TermId,
    /// The word that holds the element, and where, if it is not read by `seq.nth`.
    word: Option<(TermId, u32)>,
}

/// A position of a class.
struct Cell {
    element: TermId,
    /// The cell that the element came from, the link, and this cell's end of it.
    origin: Option<(usize, usize, usize)>,
    sources: Vec<Source>,
}

#[derive(Default)]
pub(crate) struct Positions {
    pub sequences: Vec<TermId>,
    links: Links,
    pub texts: Texts,
    cells: Vec<Cell>,
    by_class: Map<TermId, BTreeMap<Rational, usize>>,
    /// The pairs of literal words that have been found to clash. One lemma is enough for each.
    clashes: Set<[TermId; 2]>,
    /// The lengths of the sequences that a conflict has gone through more than once.
    pub overlaps: Vec<TermId>,
}

impl Positions {
    /// Where two elements meet that the candidate keeps apart, the search gets lemmas.
    pub fn fill(context: &mut Context) -> Result<Self, Reason> {
        let mut terms = context.relevant_terms().to_vec();
        terms.retain(|&term| context.ground_value(term).is_none_or(|value| value == term));
        let sequences: Vec<TermId> =
            terms.iter().copied().filter(|&term| is_sequence(context.terms, term)).collect();
        let links = Links::new(context, &sequences);
        let mut literals = sequences.clone();
        literals.retain(|&literal| context.is_long_literal(literal));
        let texts = Texts::spread(context, &links, &literals)?;
        if let Some(texts) = &texts {
            texts.compare(context, &links)?;
            terms.retain(|&term| !context.is_long_literal(term));
        }
        let mut positions =
            Self { sequences, links, texts: texts.unwrap_or_default(), ..Self::default() };
        // A read of a Boolean is an atom.
        terms.extend(context.literals().iter().map(|&(atom, _)| atom));
        terms.retain(|&term| matches!(context.terms.op(term), Op::Word | Op::Nth));
        terms.rank_by(|&term| context.terms.op(term) != Op::Word);
        for term in terms {
            let args = context.terms.copy_args(term);
            if let (Op::Nth, &[sequence, index]) = (context.terms.op(term), &args[..]) {
                positions.place(context, sequence, Source { element: term, index, word: None })?;
                continue;
            }
            for (position, &element) in (0..).zip(&args) {
                let index = context.terms.int(i64::from(position));
                positions.place(
                    context,
                    term,
                    Source { element, index, word: Some((term, position)) },
                )?;
            }
        }
        context.add_work((positions.cells.len() + positions.links.len()) as u64);
        Ok(positions)
    }

    fn cell(&self, class: TermId, position: &Rational) -> Option<usize> {
        self.by_class.get(&class)?.get(position).copied()
    }

    fn place(
        &mut self,
        context: &mut Context,
        sequence: TermId,
        source: Source,
    ) -> Result<(), Reason> {
        let (class, position) = (context.class(sequence), context.number(source.index));
        if position.is_negative() || position >= length(context, sequence) {
            return Ok(());
        }
        if let Some((stretch, at)) = self.texts.at(class, &position)
            && !context.agree(context.terms.args(stretch.literal)[at], source.element)
        {
            read_word(context, source, source.index)?;
            let cross =
                |index, (link, side): (usize, usize)| self.links[link].cross(context, side, index);
            let index = self.texts.way_back(stretch).into_iter().try_fold(source.index, cross)?;
            return refute_read(context, stretch.literal, index, at, source.element);
        }
        let Some(cell) = self.cell(class, &position) else {
            return self.spread(context, class, position, source);
        };
        if !context.agree(self.cells[cell].element, source.element) {
            self.connect(context, cell, source)?;
        }
        self.cells[cell].sources.push(source);
        Ok(())
    }

    fn spread(
        &mut self,
        context: &mut Context,
        class: TermId,
        position: Rational,
        source: Source,
    ) -> Result<(), Reason> {
        let (element, first) = (source.element, self.cells.len());
        self.by_class.entry(class).or_default().insert(position.clone(), first);
        self.cells.push(Cell { element, origin: None, sources: vec![source] });
        let mut reached = vec![(class, position)];
        let mut next = 0;
        while let Some((class, position)) = reached.get(next).cloned() {
            context.terms.poll()?;
            if self.cells.len() > MAX_CELLS {
                return Err(Reason::Incomplete("too many positions depend on each other".into()));
            }
            for ((link, side), other) in self.links.from(class, &position) {
                let class = context.class(self.links[link].ends[1 - side]);
                self.by_class.entry(class).or_default().entry(other).or_insert_with_key(|other| {
                    reached.push((class, other.clone()));
                    let origin = Some((first + next, link, 1 - side));
                    self.cells.push(Cell { element, origin, sources: Vec::new() });
                    self.cells.len() - 1
                });
            }
            next += 1;
        }
        Ok(())
    }

    /// States the steps from a source to the nearest one that it must equal and does not.
    fn connect(
        &mut self,
        context: &mut Context,
        mut cell: usize,
        source: Source,
    ) -> Result<(), Reason> {
        let mut path = Vec::new();
        let other = loop {
            let Cell { origin, sources, .. } = &self.cells[cell];
            if let Some(&other) = sources
                .iter()
                .find(|other_source| !context.agree(other_source.element, source.element))
            {
                break other;
            }
            let Some((before, link, side)) = *origin else { return Ok(()) };
            path.push((link, side));
            cell = before;
        };
        if path.len() > MAX_LAPS * self.links.len() + MAX_CARRIED && !context.is_last_call() {
            context.request_last_call();
            return Err(Reason::Incomplete("a sequence overlaps itself too often".into()));
        }
        let mut crossed = Set::default();
        if let Some(&(link, _)) = path.iter().find(|&&pair| !crossed.insert(pair)) {
            self.overlaps.push(context.terms.make(Op::Length, &[self.links[link].ends[0]]));
        }
        let is_numeral = |source: Source| context.terms.as_number(source.element).is_some();
        let words = source.word.zip(other.word).filter(|_| is_numeral(source) && is_numeral(other));
        if words.is_some_and(|(this, that)| !self.clashes.insert([this.0, that.0])) {
            return Ok(());
        }
        read_word(context, source, source.index)?;
        let cross =
            |index, (link, side): (usize, usize)| self.links[link].cross(context, side, index);
        let index = path.into_iter().try_fold(source.index, cross)?;
        match words {
            Some((this, that)) => try_apart(context, this, that.0, index),
            None if other.word.is_none() && index != other.index => {
                let same = context.terms.eq(index, other.index);
                context.observe(same);
            }
            None => {}
        }
        read_word(context, other, index)
    }

    /// A term for a position: the index of the source whose element is there, carried along.
    pub fn index_at(
        &self,
        context: &mut Context,
        sequence: TermId,
        position: &Rational,
    ) -> Result<Option<TermId>, Reason> {
        let Some(mut cell) = self.cell(context.class(sequence), position) else {
            let Some((stretch, at)) = self.texts.at(context.class(sequence), position) else {
                return Ok(None);
            };
            let start = context.terms.int(at);
            context.state(Rule::Read, &[stretch.literal, start], &[at as u32])?;
            let cross = |index, (link, side): (usize, usize)| {
                self.links[link].cross(context, 1 - side, index)
            };
            return self.texts.way_back(stretch).into_iter().try_rfold(start, cross).map(Some);
        };
        let mut path = Vec::new();
        while let (true, Some((before, link, side))) =
            (self.cells[cell].sources.is_empty(), self.cells[cell].origin)
        {
            path.push((link, 1 - side));
            cell = before;
        }
        let start = self.cells[cell].sources[0].index;
        path.into_iter()
            .try_rfold(start, |index, (link, side)| self.links[link].cross(context, side, index))
            .map(Some)
    }

    /// The index in `to` that links lead to from the start of `from`, if they lead to this position.
    pub fn carry(
        &self,
        context: &mut Context,
        from: TermId,
        to: TermId,
        position: usize,
    ) -> Result<Option<TermId>, Reason> {
        let (goal, start) =
            ((context.class(to), position.into()), (context.class(from), Rational::ZERO));
        let (mut seen, mut reached) = (Set::from_iter([start.clone()]), vec![(start, Vec::new())]);
        let mut next = 0;
        while let Some((place, path)) = reached.get(next).cloned().filter(|_| next < MAX_CARRIED) {
            if place == goal {
                let zero = context.terms.int(0);
                let cross = |index, (link, side): (usize, usize)| {
                    self.links[link].cross(context, side, index)
                };
                return path.into_iter().try_fold(zero, cross).map(Some);
            }
            for ((link, side), other) in self.links.from(place.0, &place.1) {
                let other = (context.class(self.links[link].ends[1 - side]), other);
                if seen.insert(other.clone()) {
                    reached.push((other, [&path[..], &[(link, side)]].concat()));
                }
            }
            next += 1;
        }
        Ok(None)
    }

    /// Where a universal statement reads a sequence, each element that got there is an instance.
    pub fn offer_reads(&self, context: &mut Context) -> Result<(), Reason> {
        for sequence in context.quantified_sequences() {
            for (position, &cell) in
                self.by_class.get(&context.class(sequence)).into_iter().flatten().take(MAX_CARRIED)
            {
                let Cell { element, ref sources, .. } = self.cells[cell];
                if sources.iter().all(|source| source.word.is_some())
                    && context.is_young(element)
                    && let Some(index) = self.index_at(context, sequence, position)?
                {
                    let read = context.terms.make(Op::Nth, &[sequence, index]);
                    context.offer_read(read, element);
                }
                self.offer_neighbours(context, sequence, position)?;
            }
        }
        Ok(())
    }

    /// A read one link away gets its own instance, though another index has its value here by chance.
    fn offer_neighbours(
        &self,
        context: &mut Context,
        sequence: TermId,
        position: &Rational,
    ) -> Result<(), Reason> {
        for ((link, side), other) in self.links.from(context.class(sequence), position) {
            let Some(cell) = self.cell(context.class(self.links[link].ends[1 - side]), &other)
            else {
                continue;
            };
            for source in self.cells[cell].sources.iter().filter(|source| source.word.is_none()) {
                if context.is_original(source.element) {
                    let index = self.links[link].cross(context, 1 - side, source.index)?;
                    let read = context.terms.make(Op::Nth, &[sequence, index]);
                    context.offer_read(read, source.element);
                }
            }
        }
        Ok(())
    }

    /// The known elements of a sequence, by position.
    pub fn known(
        &self,
        context: &Context,
        sequence: TermId,
    ) -> impl Iterator<Item = (&Rational, TermId)> {
        let cells = self.by_class.get(&context.class(sequence)).into_iter().flatten();
        cells.map(|(at, &cell)| (at, self.cells[cell].element))
    }
}

fn read_word(context: &mut Context, source: Source, index: TermId) -> Result<(), Reason> {
    let Some((word, position)) = source.word else { return Ok(()) };
    context.state(Rule::Read, &[word, index], &[position]).map(drop)
}

/// Has the search first try not to overlap two words, where this position of the first is at an
/// index of the second. Else it would slide them past each other by one element a candidate.
fn try_apart(context: &mut Context, (word, position): (TermId, u32), other: TermId, index: TermId) {
    let terms = &mut *context.terms;
    let lengths = [word, other].map(|term| terms.args(term).len() as i64);
    if lengths[0] + lengths[1] > 2 && terms.as_number(index).is_none() {
        let [before, after] =
            [-lengths[0], lengths[1]].map(|gap| terms.int(gap + i64::from(position)));
        let cases = [terms.le(after, index), terms.le(index, before)];
        let apart = terms.or(&cases);
        context.prefer(apart);
    }
}

//! Spreads each element that a term names to all positions that must hold it.

use crate::links::{Link, length, links_of};
use seqsolve_automata::is_sequence;
use seqsolve_cert::Rule;
use seqsolve_engine::{Context, Reason, UnionFind};
use seqsolve_ir::{Map, Op, Rational, Set, TermId};
use std::collections::BTreeMap;

const MAX_CELLS: usize = 1 << 21;
/// How many positions are searched for a name.
const MAX_CARRIED: usize = 256;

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
    links: Vec<Link>,
    /// By class: each link that ends in it, and which end that is.
    ends: Map<TermId, Vec<(usize, usize)>>,
    cells: Vec<Cell>,
    by_class: Map<TermId, BTreeMap<Rational, usize>>,
}

impl Positions {
    /// Where two elements meet that the candidate keeps apart, the search gets lemmas.
    pub fn fill(context: &mut Context) -> Result<Self, Reason> {
        let mut positions = Self::default();
        let mut terms = context.relevant_terms().to_vec();
        terms.retain(|&term| context.ground_value(term).is_none_or(|value| value == term));
        for &term in &terms {
            if is_sequence(context.terms, term) {
                positions.sequences.push(term);
                links_of(context, term)
                    .into_iter()
                    .for_each(|link| positions.add_link(context, link));
            }
        }
        positions.find_origins(context);
        // A read of a Boolean is an atom.
        terms.extend(context.literals().iter().map(|&(atom, _)| atom));
        terms.sort_by_key(|&term| context.terms.op(term) != Op::Word);
        for term in terms {
            let args = context.terms.args(term).to_vec();
            match (context.terms.op(term), &args[..]) {
                (Op::Word, _) => {
                    for (position, &element) in (0..).zip(&args) {
                        let index = context.terms.int(i64::from(position));
                        positions.place(
                            context,
                            term,
                            Source { element, index, word: Some((term, position)) },
                        )?;
                    }
                }
                (Op::Nth, &[sequence, index]) => {
                    positions.place(
                        context,
                        sequence,
                        Source { element: term, index, word: None },
                    )?;
                }
                _ => {}
            }
        }
        Ok(positions)
    }

    fn find_origins(&mut self, context: &Context) {
        let (mut groups, mut oldest) = (UnionFind::default(), Map::default());
        let older = |link: &Link| {
            Some(link.ends[0])
                .filter(|&own| context.terms.op(own) == Op::Update)
                .map(|own| context.terms.args(own)[0])
        };
        for (link, older) in self.links.iter().filter_map(|link| Some((link, older(link)?))) {
            groups.union(context.class(link.ends[0]), context.class(older));
        }
        for older in self.links.iter().filter_map(older) {
            let known = oldest.entry(groups.find(context.class(older))).or_insert(older);
            *known = older.min(*known);
        }
        for link in &mut self.links {
            link.origin =
                older(link).map_or(link.origin, |own| oldest[&groups.find(context.class(own))]);
        }
    }

    fn add_link(&mut self, context: &Context, link: Link) {
        for (side, &end) in link.ends.iter().enumerate() {
            self.ends.entry(context.class(end)).or_default().push((self.links.len(), side));
        }
        self.links.push(link);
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
            for &(link, side) in self.ends.get(&class).into_iter().flatten() {
                let Some(other) = self.links[link].across(side, &position) else { continue };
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
        &self,
        context: &mut Context,
        mut cell: usize,
        source: Source,
    ) -> Result<(), Reason> {
        let mut index = source.index;
        read_word(context, source, index)?;
        loop {
            let Cell { origin, sources, .. } = &self.cells[cell];
            if let Some(&other) =
                sources.iter().find(|own| !context.agree(own.element, source.element))
            {
                return read_word(context, other, index);
            }
            let Some((before, link, side)) = *origin else { return Ok(()) };
            (cell, index) = (before, self.links[link].cross(context, side, index)?);
        }
    }

    /// A term for a position: the index of the source whose element is there, carried along.
    pub fn index_at(
        &self,
        context: &mut Context,
        sequence: TermId,
        position: &Rational,
    ) -> Result<Option<TermId>, Reason> {
        let Some(mut cell) = self.cell(context.class(sequence), position) else {
            return Ok(None);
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
            for &(link, side) in self.ends.get(&place.0).into_iter().flatten() {
                let class = context.class(self.links[link].ends[1 - side]);
                let other = self.links[link].across(side, &place.1).map(|other| (class, other));
                reached.extend(
                    other
                        .filter(|other| seen.insert(other.clone()))
                        .map(|other| (other, [&path[..], &[(link, side)]].concat())),
                );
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
                if sources.iter().all(|own| own.word.is_some())
                    && context.is_young(element)
                    && let Some(index) = self.index_at(context, sequence, position)?
                {
                    let read = context.terms.make(Op::Nth, &[sequence, index]);
                    context.offer_read(read, element);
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

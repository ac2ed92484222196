//! The atoms from which the lemmas of one predicate are made, each with a cost.

use super::kinds::Kinds;
pub(crate) use super::survey::Survey;
use crate::linear::{Linear, minus, plus, shifted};
use crate::syntax::{self, finite_values, fresh, length, replace};
use seqsolve_ir::{Map, Op, Rank, Set, SortId, TermId, Terms};

/// The costs of atoms: those of the clauses and the samples, plain comparisons, and less likely ones.
pub(crate) const SUGGESTED: u8 = 9;
pub(super) const PLAIN: u8 = 10;
pub(super) const UNLIKELY: u8 = 14;
pub(super) const EXOTIC: u8 = 18;

const MAX_ATOMS: usize = 2500;
const MAX_NUMERALS: usize = 14;
const MAX_WITNESSES: usize = 40;
const MAX_NESTING: usize = 3;

/// A term over the parameters and the first two positions.
pub(crate) struct Feature {
    pub term: TermId,
    /// A bit for each position in it.
    pub positions: u8,
    /// The same for the positions at which it reads.
    pub reads: u8,
    /// Whether it reads beside a position, or at an end.
    is_displaced: bool,
    /// Whether it selects from one constructor among several, and so says which.
    is_partial: bool,
}

/// A comparison of two features.
pub(crate) struct Atom {
    pub sides: [usize; 2],
    /// `Eq` or `Le`.
    pub relation: Op,
    pub cost: u8,
    pub positions: u8,
    pub reads: u8,
    /// The only truth value with which it may stand in a cube, if there is such.
    pub sign: Option<bool>,
    /// Whether it reads beside a position, or at an end. A lemma about any two positions would say more.
    pub is_displaced: bool,
}

#[derive(Default)]
pub(crate) struct Vocabulary {
    pub parameters: Vec<TermId>,
    pub positions: Vec<TermId>,
    pub features: Vec<Feature>,
    pub atoms: Vec<Atom>,
    /// The sequences and the arrays over integers, among the parameters and their fields.
    pub containers: Vec<TermId>,
    /// The other parameters and fields.
    pub scalars: Vec<TermId>,
    /// The terms without a position that may be positions.
    pub indices: Vec<TermId>,
    /// The elements of containers, and their fields.
    pub reads: Vec<TermId>,
    numbered: Map<TermId, usize>,
    known: Set<(Op, [usize; 2])>,
}

/// How far a vocabulary goes.
#[derive(Clone, Copy)]
pub(crate) struct Breadth {
    /// From zero up.
    pub level: usize,
    /// Whether each lemma is to have a regex.
    pub is_regular: bool,
}

impl Vocabulary {
    pub fn new(
        terms: &mut Terms,
        survey: &mut Survey,
        predicate: usize,
        parameters: &[TermId],
        breadth: Breadth,
    ) -> Self {
        let mut vocabulary = Self {
            parameters: parameters.into(),
            positions: survey.positions.clone(),
            ..Self::default()
        };
        let templates = survey.templates[predicate].clone();
        vocabulary.collect_terms(terms, survey, &templates, breadth);
        vocabulary.add_collections(terms);
        vocabulary.add_positions(terms, breadth, survey.moves_elements);
        vocabulary.add_templates(terms, &templates, breadth);
        vocabulary.add_comparisons(terms, &mut survey.kinds, breadth);
        vocabulary.add_witnesses(terms, breadth);
        vocabulary.add_occurrences(terms, &mut survey.kinds);
        vocabulary
    }

    pub fn sequences(&self, terms: &Terms) -> Vec<TermId> {
        self.containers
            .iter()
            .copied()
            .filter(|&container| syntax::is_sequence(terms, container))
            .collect()
    }

    pub fn has_arrays(&self, terms: &Terms) -> bool {
        self.sequences(terms).len() < self.containers.len()
    }

    pub fn feature(&mut self, terms: &Terms, term: TermId) -> usize {
        *self.numbered.entry(term).or_insert_with(|| {
            let bits = |roots: &[TermId]| {
                let constants = syntax::constants(terms, roots);
                (0..2)
                    .map(|number| u8::from(constants.contains(&self.positions[number])) << number)
                    .sum()
            };
            let is_read = |part: &TermId| {
                matches!(terms.op(*part), Op::Nth | Op::At | Op::ArraySelect | Op::Extract)
            };
            let reads = Vec::from_iter(
                syntax::parts(terms, term)
                    .into_iter()
                    .filter(|part| is_read(part) && terms.is_closed(*part)),
            );
            let is_displaced = reads.iter().any(|&read| {
                terms.op(read) != Op::Extract && !syntax::is_constant(terms, terms.args(read)[1])
            });
            let is_partial = matches!(terms.op(term), Op::Select(..))
                && terms.constructors(terms.sort(terms.args(term)[0])).len() > 1;
            self.features.push(Feature {
                is_partial,
                term,
                positions: bits(&[term]),
                reads: bits(&reads),
                is_displaced,
            });
            self.features.len() - 1
        })
    }

    pub fn positions_in(&mut self, terms: &Terms, term: TermId) -> u8 {
        let feature = self.feature(terms, term);
        self.features[feature].positions
    }

    fn add(&mut self, terms: &mut Terms, relation: Op, sides: [TermId; 2], cost: u8) {
        if relation == Op::Le && terms.sort(sides[0]) == SortId::REAL {
            let formula = terms.le(sides[0], sides[1]);
            return self.add_formula(terms, formula, cost);
        }
        let is_decided =
            sides[0] == sides[1] || sides.iter().all(|&side| terms.as_number(side).is_some());
        let sides = sides.map(|side| self.feature(terms, side));
        let [left, right] = sides.map(|side| &self.features[side]);
        let (positions, reads) = (left.positions | right.positions, left.reads | right.reads);
        let is_displaced = left.is_displaced || right.is_displaced;
        let cost = cost + SUGGESTED * (u8::from(left.is_partial) + u8::from(right.is_partial));
        let key = if relation == Op::Eq {
            [sides[0].min(sides[1]), sides[0].max(sides[1])]
        } else {
            sides
        };
        if !is_decided
            && positions != 2
            && (self.atoms.len() < MAX_ATOMS || cost == SUGGESTED)
            && self.known.insert((relation, key))
        {
            self.atoms.push(Atom {
                sides,
                relation,
                cost,
                positions,
                reads,
                sign: None,
                is_displaced,
            });
        }
    }

    pub(super) fn add_formula(&mut self, terms: &mut Terms, formula: TermId, cost: u8) {
        self.add(terms, Op::Eq, [formula, TermId::TRUE], cost);
    }

    fn add_signed(&mut self, terms: &mut Terms, formula: TermId, cost: u8, sign: bool) {
        let count = self.atoms.len();
        self.add_formula(terms, formula, cost);
        self.atoms[count..].iter_mut().for_each(|atom| atom.sign = Some(sign));
    }

    pub(super) fn equate(&mut self, terms: &mut Terms, sides: [TermId; 2], cost: u8) {
        self.add(terms, Op::Eq, sides, cost);
    }

    /// Adds that the terms are equal, and for numbers that either is at most the other.
    pub(super) fn compare(&mut self, terms: &mut Terms, [left, right]: [TermId; 2], cost: u8) {
        self.add(terms, Op::Eq, [left, right], cost);
        if terms.sort(left).is_numeric() && terms.sort(left) != SortId::CHAR {
            self.add(terms, Op::Le, [left, right], cost);
            self.add(terms, Op::Le, [right, left], cost);
        }
    }

    /// The atom, at these positions.
    pub fn formula(&self, terms: &mut Terms, atom: usize, positions: [TermId; 2]) -> TermId {
        let Atom { sides, relation, .. } = self.atoms[atom];
        let [left, right] = sides
            .map(|side| replace(terms, self.features[side].term, &self.positions[..2], &positions));
        if right == TermId::TRUE { left } else { terms.make(relation, &[left, right]) }
    }

    /// A value's fields at any depth, with its own tests and itself unless it is a record.
    fn leaves(terms: &mut Terms, term: TermId, depth: usize) -> Vec<TermId> {
        let sort = terms.sort(term);
        let count = terms.constructors(sort).len() as u32;
        if count == 0 || syntax::is_enumeration(terms, sort) || depth == MAX_NESTING {
            return vec![term];
        }
        let mut found = Vec::new();
        for constructor in 0..count {
            found.extend((count > 1).then(|| terms.make(Op::Is(constructor), &[term])));
            for field in 0..terms.constructors(sort)[constructor as usize].fields.len() as u32 {
                let selected = terms.make(Op::Select(constructor, field), &[term]);
                found.extend(Self::leaves(
                    terms,
                    selected,
                    if terms.sort(selected) == sort { MAX_NESTING } else { depth + 1 },
                ));
            }
        }
        found
    }

    /// Whether the term has the first position only, and reads there.
    fn is_of_element(&mut self, terms: &Terms, term: TermId) -> bool {
        let feature = self.feature(terms, term);
        (self.features[feature].positions, self.features[feature].reads) == (1, 1)
    }

    fn add_read(&mut self, terms: &mut Terms, container: TermId, index: TermId) {
        let op = if syntax::is_sequence(terms, container) { Op::Nth } else { Op::ArraySelect };
        let Ok(read) = terms.app(op, &[container, index]) else { return };
        for leaf in Self::leaves(terms, read, 0) {
            let is_row = matches!(terms.array_parts(terms.sort(leaf)), Some((SortId::INT, _)));
            if is_row
                && self.positions_in(terms, leaf) < 2
                && terms.op(container) != Op::ArraySelect
            {
                let number = usize::from(self.positions_in(terms, leaf));
                self.add_read(terms, leaf, self.positions[number]);
            } else if !self.reads.contains(&leaf) {
                self.reads.push(leaf);
            }
        }
    }

    fn collect_terms(
        &mut self,
        terms: &mut Terms,
        Survey { kinds, moves_elements, .. }: &mut Survey,
        templates: &[TermId],
        breadth: Breadth,
    ) {
        for leaf in self
            .parameters
            .clone()
            .into_iter()
            .flat_map(|parameter| Self::leaves(terms, parameter, 0))
            .collect::<Vec<_>>()
        {
            let is_container =
                syntax::is_sequence(terms, leaf) || terms.array_parts(terms.sort(leaf)).is_some();
            if is_container { self.containers.push(leaf) } else { self.scalars.push(leaf) }
        }
        let mut counters = self.scalars.clone();
        counters.retain(|&scalar| {
            kinds.is_index(terms, scalar) || breadth.level > 1 && terms.sort(scalar) == SortId::INT
        });
        self.indices = counters.clone();
        let (position, zero) = (self.positions[0], terms.int(0));
        for container in self.containers.clone() {
            let mut indices = vec![position];
            let has_twin = self
                .containers
                .iter()
                .any(|&other| other != container && terms.sort(other) == terms.sort(container));
            if syntax::is_sequence(terms, container) {
                let length = length(terms, container);
                let last = shifted(terms, length, -1);
                self.indices.push(length);
                if *moves_elements || breadth.level > 0 {
                    indices.extend([shifted(terms, position, 1), zero, last]);
                }
                indices.extend(
                    (!breadth.is_regular && (has_twin && *moves_elements || breadth.level > 0))
                        .then(|| minus(terms, last, position)),
                );
            } else if breadth.level > 0 {
                indices.extend([shifted(terms, position, 1), zero]);
                indices.extend(has_twin.then(|| shifted(terms, position, -1)));
            }
            for &counter in counters.iter().filter(|_| !breadth.is_regular) {
                let before = shifted(terms, counter, -1);
                indices.push(counter);
                indices.extend((breadth.level > 0).then_some(before));
                if breadth.level > 0 && has_twin {
                    indices
                        .extend([plus(terms, counter, position), minus(terms, before, position)]);
                }
            }
            indices
                .extend(self.scalars.iter().filter(|&&scalar| terms.sort(scalar) != SortId::INT));
            indices.into_iter().for_each(|index| self.add_read(terms, container, index));
        }
        for &template in templates.iter().filter(|_| !breadth.is_regular) {
            match (terms.op(template), &terms.copy_args(template)[..]) {
                (Op::Nth | Op::ArraySelect, &[container, index])
                    if self.positions_in(terms, template) != 2
                        && terms.array_parts(terms.sort(template)).is_none() =>
                {
                    self.add_read(terms, container, index);
                }
                _ if terms.recursion(template).is_some()
                    && terms.sort(template) != SortId::BOOL
                    && self.positions_in(terms, template) == 0 =>
                {
                    self.scalars.push(template);
                }
                (Op::Add, _) if self.is_of_element(terms, template) => self.reads.push(template),
                (Op::Add | Op::Mul | Op::Div, _)
                    if self.positions_in(terms, template) == 0
                        && kinds.is_index(terms, template) =>
                {
                    let sum = Linear::of(terms, template);
                    let is_near_counter = sum.factors.len() == 1
                        && sum.factors.values().all(|&factor| factor == 1)
                        && sum.constant.abs() == 1;
                    self.indices.extend((!is_near_counter).then_some(template));
                }
                _ => {}
            }
        }
    }

    fn add_templates(&mut self, terms: &mut Terms, templates: &[TermId], breadth: Breadth) {
        for &template in templates {
            if terms.op(template) == Op::Eq
                && syntax::is_sequence(terms, terms.args(template)[0])
                && self.positions_in(terms, template) > 0
                && terms.args(template).iter().any(|side| self.containers.contains(side))
            {
                continue;
            }
            let is_pair = self.positions_in(terms, template) == 3;
            let is_arithmetic = |part: &TermId| {
                terms.op(*part) != Op::Nth
                    && terms.args(*part).iter().any(|arg| self.positions.contains(arg))
            };
            let has_read = terms.op(template) == Op::InRe
                && syntax::mentions(terms, template, self.positions[0]);
            let has_choice =
                syntax::parts(terms, template).iter().any(|&part| terms.op(part) == Op::Ite);
            if has_choice && is_pair
                || has_read
                || breadth.is_regular && syntax::parts(terms, template).iter().any(is_arithmetic)
            {
                continue;
            }
            match (terms.op(template), terms.args(template)) {
                (Op::Eq | Op::Le, &[left, right]) if terms.sort(left) == SortId::INT => {
                    let sides = Linear::difference(terms, left, right).sides(terms);
                    self.compare(terms, sides, SUGGESTED);
                }
                (Op::Eq, &[left, right]) => self.equate(terms, [left, right], PLAIN),
                (Op::Word, _) if self.positions_in(terms, template) == 0 && breadth.level > 0 => {
                    for sequence in self.sequences(terms) {
                        if let Ok(occurs) = terms.app(Op::Contains, &[sequence, template]) {
                            self.add_signed(terms, occurs, EXOTIC, false);
                        }
                    }
                }
                // A position says that an element occurs, and is easier to prove things of.
                (Op::Contains, &[_, part])
                    if terms.op(part) == Op::Word && terms.args(part).len() == 1 =>
                {
                    self.add_signed(terms, template, SUGGESTED, false);
                }
                (Op::InRe, _) => self.add_formula(terms, template, 3 * PLAIN),
                _ if terms.sort(template) == SortId::BOOL => {
                    self.add_formula(terms, template, SUGGESTED)
                }
                _ => {}
            }
        }
    }

    fn add_positions(&mut self, terms: &mut Terms, breadth: Breadth, has_neighbours: bool) {
        let (position, zero) = (self.positions[0], terms.int(0));
        if self.containers.is_empty() {
            return;
        }
        self.compare(terms, [position, self.positions[1]], SUGGESTED - 1);
        self.compare(
            terms,
            [position, zero],
            if self.has_arrays(terms) { PLAIN } else { UNLIKELY },
        );
        if has_neighbours {
            let next = shifted(terms, position, 1);
            let is_next = terms.make(Op::Eq, &[next, self.positions[1]]);
            self.add_signed(terms, is_next, UNLIKELY, true);
        }
        for index in self.indices.clone().into_iter().filter(|_| !breadth.is_regular) {
            self.compare(terms, [position, index], SUGGESTED - 1);
            if self.has_arrays(terms) {
                let bounds = [terms.le(zero, position), terms.lt(position, index)];
                let range = terms.make(Op::And, &bounds);
                self.add_signed(terms, range, SUGGESTED, true);
            }
        }
    }

    fn add_comparisons(&mut self, terms: &mut Terms, kinds: &mut Kinds, breadth: Breadth) {
        let mut all = [&self.scalars[..], &self.indices, &self.reads].concat();
        let mut seen = Set::default();
        all.retain(|&term| seen.insert(term));
        // Each with its kind, and how far it is from the plainest of its kind.
        let mut rated = Vec::new();
        for term in all {
            let parts = syntax::parts(terms, term);
            let index = parts
                .iter()
                .find(|&&part| matches!(terms.op(part), Op::Nth | Op::ArraySelect))
                .map(|&read| terms.args(read)[1]);
            let distance =
                index.map_or(0, |index| if self.positions.contains(&index) { 0 } else { 2 });
            rated.push((term, kinds.of(terms, term), distance, index.is_some()));
            let is_mirrored = index.is_some_and(|index| {
                Linear::of(terms, index).factors.get(&self.positions[0]) == Some(&-1)
            });
            if !is_mirrored {
                self.add_constants(terms, kinds, term, PLAIN + distance);
            }
        }
        rated.rank_by(|entry| entry.2);
        for (count, &(left, kind, distance, is_read)) in rated.iter().enumerate() {
            let (sort, left_positions) = (terms.sort(left), self.positions_in(terms, left));
            if is_read
                && sort == SortId::INT
                && !breadth.is_regular
                && (breadth.level > 0 || kinds.is_index(terms, left))
            {
                let positions = &self.positions.clone()
                    [..1 + usize::from(left_positions == 1 && distance == 0)];
                positions.iter().for_each(|&position| {
                    self.compare(terms, [left, position], PLAIN + 1 + distance)
                });
            }
            for &(right, other_kind, other_distance, is_other_read) in &rated[..=count] {
                let is_akin = kind == other_kind || sort != SortId::INT;
                if terms.sort(right) != sort
                    || !is_akin && (is_read || is_other_read) && breadth.level < 2
                {
                    continue;
                }
                if sort == SortId::BOOL
                    && [left, right].iter().any(|&side| matches!(terms.op(side), Op::Is(_)))
                {
                    continue;
                }
                // The same shift on both sides says nothing new.
                if left_positions == 1
                    && distance > 0
                    && other_distance > 0
                    && self.positions_in(terms, right) == 1
                {
                    continue;
                }
                let cost = if is_akin { PLAIN } else { UNLIKELY } + distance + other_distance;
                self.compare(terms, [left, right], cost);
                if left_positions == 1
                    && self.positions_in(terms, right) == 1
                    && distance + other_distance <= breadth.level as u8 * 2
                {
                    let elsewhere =
                        replace(terms, right, &self.positions[..1], &self.positions[1..2]);
                    self.compare(terms, [left, elsewhere], cost);
                }
            }
        }
    }

    fn add_constants(&mut self, terms: &mut Terms, kinds: &mut Kinds, term: TermId, cost: u8) {
        let sort = terms.sort(term);
        if sort == SortId::BOOL {
            self.add_formula(terms, term, cost);
        } else if let Some(values) = finite_values(terms, sort) {
            values.into_iter().for_each(|value| self.equate(terms, [term, value], cost));
        } else if sort.is_numeric() {
            let mut numerals = kinds.numerals(terms, term);
            numerals.truncate(MAX_NUMERALS);
            numerals.extend((sort != SortId::CHAR).then(|| terms.default_value(sort)));
            numerals.into_iter().for_each(|numeral| self.compare(terms, [term, numeral], cost));
        }
    }

    /// That some element passes one of the clauses' tests.
    fn add_witnesses(&mut self, terms: &mut Terms, breadth: Breadth) {
        let position = self.positions[0];
        for sequence in self.sequences(terms).into_iter().filter(|_| breadth.level > 0) {
            let mut tests = self.tests_of_element(terms, sequence);
            tests.retain(|&test| {
                self.atoms[test].cost == SUGGESTED || self.atoms[test].relation == Op::Eq
            });
            for (test, truth) in
                tests.into_iter().take(MAX_WITNESSES).flat_map(|test| [(test, true), (test, false)])
            {
                let test = self.formula(terms, test, [position; 2]);
                let parts =
                    [super::rendering::definedness(terms, test), vec![terms.signed(test, truth)]]
                        .concat();
                let body = syntax::all_of(terms, &parts);
                let statement = syntax::exists(terms, &[position], body);
                self.add_signed(terms, statement, EXOTIC, false);
            }
        }
    }

    /// That a sequence holds some value, or begins or ends with another sequence.
    fn add_occurrences(&mut self, terms: &mut Terms, kinds: &mut Kinds) {
        let sequences = self.sequences(terms);
        for &sequence in &sequences {
            let sort = terms.element_sort(sequence);
            let mut elements = self.parameters.clone();
            elements.retain(|&scalar| {
                terms.sort(scalar) == sort
                    && (sort != SortId::INT || kinds.of(terms, scalar) == kinds.of(terms, sequence))
            });
            elements.extend(finite_values(terms, sort).into_iter().flatten());
            for &other in sequences.iter().filter(|&&other| other != sequence) {
                if terms.sort(other) == terms.sort(sequence) {
                    self.equate(terms, [sequence, other], PLAIN);
                    for op in [Op::PrefixOf, Op::SuffixOf] {
                        let formula = terms.make(op, &[other, sequence]);
                        self.add_formula(terms, formula, UNLIKELY);
                    }
                    elements.push(terms.make(Op::Nth, &[other, self.positions[0]]));
                }
            }
            for element in elements {
                let unit = terms.word(sort, &[element]);
                let occurs = terms.make(Op::Contains, &[sequence, unit]);
                self.add_signed(terms, occurs, EXOTIC, false);
            }
        }
    }

    /// The atoms that say something of one element of the sequence, and of nothing else in a container.
    pub fn tests_of_element(&self, terms: &mut Terms, sequence: TermId) -> Vec<usize> {
        let (element, stand_in) = (
            terms.make(Op::Nth, &[sequence, self.positions[0]]),
            fresh(terms, terms.element_sort(sequence)),
        );
        let is_test = |&atom: &usize| {
            self.atoms[atom].positions == 1 && {
                let formula = self.formula(terms, atom, [self.positions[0]; 2]);
                let formula = replace(terms, formula, &[element], &[stand_in]);
                let is_other =
                    |part: &TermId| self.positions.contains(part) || self.containers.contains(part);
                !syntax::parts(terms, formula).iter().any(is_other)
            }
        };
        (0..self.atoms.len()).filter(is_test).collect()
    }
}

//! From sequences over an element theory to words over a finite alphabet of types.

use super::monoid::Matrix;
use super::{Monoid, Symbol, System, Variable, Word};
use crate::error::{Fault, require};
use seqsolve_ir::{EvalError, Map, Op, Set, SortId, TermId, Terms};

const MAX_STATES: usize = 1 << 10;
const MAX_SYMBOLS: usize = 1 << 20;

/// Terms, numbered in the order in which they are met.
#[derive(Default)]
struct Numbering(Vec<TermId>, Map<TermId, usize>);

impl Numbering {
    fn of(&mut self, term: TermId) -> usize {
        *self.1.entry(term).or_insert_with(|| {
            self.0.push(term);
            self.0.len() - 1
        })
    }
}

/// Equations and memberships over one element sort, with their automata spelt out.
pub struct Problem {
    /// The element sort.
    pub sort: SortId,
    /// The elements that the equations hold.
    pub elements: Vec<TermId>,
    /// The sequences that are neither words nor concatenations.
    pub variables: Vec<TermId>,
    /// That the element read is each of `elements`, and then the guards of the automata.
    pub guards: Vec<TermId>,
    /// A letter here is an index into `elements`.
    equations: Vec<[Word; 2]>,
    /// Each a variable, a state, and whether the one is in the other.
    memberships: Vec<(usize, usize, bool)>,
    /// For each state, whether it is final, and each move's guard and target.
    states: Vec<(bool, Vec<(usize, usize)>)>,
}

impl Problem {
    /// Reads true equations, and memberships of either sign.
    pub fn new(terms: &mut Terms, literals: &[TermId]) -> Result<Self, Fault> {
        let [mut elements, mut variables, mut states, mut guards] = <[Numbering; 4]>::default();
        let (mut equations, mut memberships, mut sorts) = (Vec::new(), Vec::new(), Set::default());
        let mut budget = MAX_SYMBOLS;
        for &literal in literals {
            let (atom, is_true) = terms.strip_not(literal);
            match (terms.op(atom), terms.args(atom), is_true) {
                (Op::InRe, &[term, regex], _) => {
                    memberships.push((variables.of(term), states.of(regex), is_true))
                }
                (Op::Eq, &[left, right], true) => {
                    let mut side =
                        |side| flatten(terms, side, [&mut elements, &mut variables], &mut budget);
                    equations.push([side(left)?, side(right)?]);
                }
                _ => return Err(Fault::Expected("equations and memberships")),
            }
            sorts.insert(terms.seq_element(terms.sort(terms.args(atom)[0])));
        }
        let [Some(sort)] = Vec::from_iter(sorts)[..] else {
            return Err(Fault::Expected("sequences of one sort"));
        };
        for &element in &elements.0 {
            guards.of(terms.guard_is(element));
        }
        let mut moves = Vec::new();
        while let Some(&state) = states.0.get(moves.len()) {
            let pairs = terms
                .moves(state)?
                .iter()
                .map(|step| (guards.of(step.guard), states.of(step.target)))
                .collect();
            moves.push((terms.nullable(state)?, pairs));
            if moves.len() > MAX_STATES {
                return Err(EvalError::TooLarge.into());
            }
        }
        Ok(Self {
            sort,
            elements: elements.0,
            variables: variables.0,
            guards: guards.0,
            equations,
            memberships,
            states: moves,
        })
    }

    /// The system whose letters are the types. `letters` gives the type of each element.
    pub fn finite(
        &self,
        types: &[Vec<bool>],
        letters: &[usize],
    ) -> Result<(Monoid, System), Fault> {
        let are_whole =
            types.iter().all(|kind| kind.len() == self.guards.len()) && types.len() <= MAX_STATES;
        require(
            are_whole && Set::from_iter(types).len() == types.len(),
            "different types over all guards",
        )?;
        let fits = letters.len() == self.elements.len()
            && letters.iter().all(|&letter| letter < types.len());
        require(fits, "a type for each element")?;
        let matrix = |truths: &Vec<bool>| -> Matrix {
            let targets = |moves: &[(usize, usize)]| {
                moves.iter().filter(|step| truths[step.0]).map(|step| step.1).collect()
            };
            self.states.iter().map(|(_, moves)| targets(moves)).collect()
        };
        let monoid = Monoid::new(self.states.len(), &types.iter().map(matrix).collect::<Vec<_>>())?;
        let mut variables = vec![Variable::default(); self.variables.len()];
        for &(variable, state, is_inside) in &self.memberships {
            let mut images = variables[variable].images(&monoid);
            let accepts = |reached: &[usize]| reached.iter().any(|&last| self.states[last].0);
            images.retain(|&image| accepts(&monoid.matrices[image as usize][state]) == is_inside);
            variables[variable].set_images(&monoid, images);
        }
        let mut equations = self.equations.clone();
        for symbol in equations.iter_mut().flatten().flatten() {
            if let Symbol::Letter(element) = symbol {
                *element = letters[*element as usize] as u32;
            }
        }
        let letters = monoid.extensions[0].clone();
        Ok((monoid, System { equations, letters, variables }))
    }

    /// The ways in which a model can fall outside the finite problem: the predicate that an element has
    /// none of the types, and for each element of the equations the formula that it has another.
    pub(crate) fn escapes(
        &self,
        terms: &mut Terms,
        types: &[Vec<bool>],
        letters: &[usize],
    ) -> (TermId, Vec<TermId>) {
        let describe = |truths: &Vec<bool>| {
            // What holds goes first, as it often settles the rest.
            let mut tests: Vec<_> = self.guards.iter().zip(truths).collect();
            tests.sort_by_key(|(_, holds)| !**holds);
            tests.into_iter().fold(TermId::TRUE, |so_far, (&guard, &holds)| {
                let test = if holds { guard } else { terms.guard_not(guard) };
                terms.guard_and(so_far, test)
            })
        };
        let formulas: Vec<TermId> = types.iter().map(describe).collect();
        let known = terms.guard_or(&formulas);
        let unknown = terms.guard_not(known);
        let (untyped, mut mistyped) = (terms.predicate(&[self.sort], unknown), Vec::new());
        for (&element, &index) in self.elements.iter().zip(letters) {
            let has_type = terms.substitute(formulas[index], &[element]);
            mistyped.push(terms.not(has_type));
        }
        (untyped, mistyped)
    }
}

fn flatten(
    terms: &Terms,
    side: TermId,
    [elements, variables]: [&mut Numbering; 2],
    budget: &mut usize,
) -> Result<Word, Fault> {
    let (mut word, mut pending) = (Word::new(), vec![side]);
    while let Some(part) = pending.pop() {
        *budget = budget.checked_sub(1 + terms.args(part).len()).ok_or(EvalError::TooLarge)?;
        match terms.op(part) {
            Op::Word => word.extend(
                terms.args(part).iter().map(|&arg| Symbol::Letter(elements.of(arg) as u32)),
            ),
            Op::Concat => pending.extend(terms.args(part).iter().rev()),
            _ => word.push(Symbol::Variable(variables.of(part) as u32)),
        }
    }
    Ok(word)
}

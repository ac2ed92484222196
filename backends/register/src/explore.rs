//! Explores configurations, keeping only those that the abstraction tells from all before.

use crate::predicates::{Predicate, Vocabulary};
use crate::simulation::Simulation;
use crate::tracks::Track;
use seqsolve_engine::{Context, Reason};
use seqsolve_ir::{Map, Op, Rank, TermId};
use std::collections::BTreeSet;

const MAX_CONFIGURATIONS: usize = 20_000;
/// A negated automaton can be in any number of configurations. Only the oldest are followed.
const MAX_NEGATED: usize = 3;

/// How finely configurations are told apart.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(crate) enum Precision {
    /// One member for each tuple of states, with the comparisons that always hold there.
    #[default]
    Joined,
    /// One member for each truth assignment to the predicates. This is exact for equality, and
    /// for order over the reals.
    Exact,
}

/// A disjunct of the invariant.
pub(crate) struct Member {
    /// One configuration of it.
    pub tracks: Vec<Track>,
    pub facts: Vec<(Predicate, bool)>,
}

/// For each track after a step: the track before, and the position of the move that it took.
pub(crate) type Descent = Vec<(usize, usize)>;

/// The tracks' states, without the values of registers.
type Control = Vec<(Result<Op, TermId>, Vec<TermId>, bool)>;

pub(crate) enum Outcome {
    Word(Vec<TermId>),
    /// Only a counterexample to induction led to acceptance.
    TooCoarse,
    Closed,
}

struct Sample {
    tracks: Vec<Track>,
    member: usize,
    source: Option<(usize, TermId)>,
}

pub(crate) struct Exploration {
    pub vocabulary: Vocabulary,
    precision: Precision,
    pub members: Vec<Member>,
    pub edges: BTreeSet<(usize, usize, Descent)>,
    known: Map<(Control, Vec<bool>), usize>,
    samples: Vec<Sample>,
    next: usize,
    pub simulation: Simulation,
}

impl Exploration {
    pub fn new(vocabulary: Vocabulary, precision: Precision) -> Self {
        let (members, edges, known, samples, simulation) = Default::default();
        Self { vocabulary, precision, members, edges, known, samples, next: 0, simulation }
    }

    /// Adds a configuration to its member. It is explored if the member did not hold it yet.
    pub fn add(
        &mut self,
        context: &mut Context,
        tracks: Vec<Track>,
        source: Option<(usize, TermId)>,
    ) -> Result<usize, Reason> {
        let terms = &*context.terms;
        let control = |track: &Track| {
            if terms.has_registers(track.state) {
                Ok(terms.op(track.state))
            } else {
                Err(track.state)
            }
        };
        let control: Control = tracks
            .iter()
            .map(|track| (control(track), track.suffix.clone(), track.is_inside))
            .collect();
        let (values, is_exact) =
            (self.vocabulary.operands(terms, &tracks), self.precision == Precision::Exact);
        let mut key = (control, Vec::new());
        let mut facts = match self.known.get(&key).filter(|_| !is_exact) {
            Some(&member) => self.members[member].facts.clone(),
            None => self
                .vocabulary
                .predicates(terms, &tracks, is_exact)
                .into_iter()
                .map(|predicate| (predicate, true))
                .collect(),
        };
        self.simulation.effort += facts.len() as u64;
        facts.iter_mut().try_for_each(|(predicate, truth)| {
            predicate.holds(context, &values).map(|holds| *truth = holds)
        })?;
        if is_exact {
            key.1 = facts.iter().map(|&(_, truth)| truth).collect();
        } else {
            facts.retain(|&(_, truth)| truth);
        }
        let member = *self.known.entry(key).or_insert(self.members.len());
        if member == self.members.len() {
            self.members.push(Member { tracks: tracks.clone(), facts });
        } else if facts.len() < self.members[member].facts.len() {
            self.members[member].facts = facts;
        } else if source.is_some() {
            return Ok(member);
        }
        self.samples.push(Sample { tracks, member, source });
        Ok(member)
    }

    /// Explores all that has been added. `letters` are tried beside the usual ones.
    pub fn run(&mut self, context: &mut Context, letters: &[TermId]) -> Result<Outcome, Reason> {
        while let Some(sample) = self.samples.get(self.next) {
            context.terms.poll()?;
            let (tracks, member) = (sample.tracks.clone(), sample.member);
            if is_accepting(context, &tracks)? {
                return Ok(self.word_to(self.next).map_or(Outcome::TooCoarse, Outcome::Word));
            }
            if self.samples.len() > MAX_CONFIGURATIONS {
                return Err(Reason::Incomplete(
                    "the registers have too many configurations".into(),
                ));
            }
            for letter in [self.vocabulary.letters(context, &tracks)?, letters.into()].concat() {
                for (descent, next) in self.successors(context, &tracks, letter)? {
                    let target = self.add(context, next, Some((self.next, letter)))?;
                    self.edges.insert((member, target, descent));
                }
            }
            self.next += 1;
        }
        Ok(Outcome::Closed)
    }

    /// The word from the first configuration, unless the path starts elsewhere.
    fn word_to(&self, mut sample: usize) -> Option<Vec<TermId>> {
        let mut word = Vec::new();
        while let Some((before, letter)) = self.samples[sample].source {
            word.push(letter);
            sample = before;
        }
        word.reverse();
        (sample == 0).then_some(word)
    }

    fn successors(
        &mut self,
        context: &mut Context,
        tracks: &[Track],
        letter: TermId,
    ) -> Result<Vec<(Descent, Vec<Track>)>, Reason> {
        let (mut ways, mut negated) = (vec![(Descent::new(), Vec::new())], Vec::new());
        for (index, track) in tracks.iter().enumerate() {
            let taken = self.simulation.step(context, track.state, letter)?;
            let onward = taken
                .iter()
                .map(|&(number, state)| ((index, number), Track { state, ..track.clone() }));
            if !track.is_inside {
                negated.extend(onward);
                continue;
            }
            let extend = |(descent, next): &(Descent, Vec<Track>), (step, track)| {
                ([&descent[..], &[step]].concat(), [&next[..], &[track]].concat())
            };
            ways = ways
                .iter()
                .flat_map(|way| onward.clone().map(move |entry| extend(way, entry)))
                .collect();
            if ways.len() > MAX_CONFIGURATIONS {
                return Err(Reason::Incomplete("the automata have too many joint moves".into()));
            }
        }
        // A configuration that keeps its registers is as old as its source.
        let terms = &*context.terms;
        negated.rank_by(|((index, _), track)| match terms.has_registers(track.state) {
            true => {
                (usize::from(terms.args(track.state) != terms.args(tracks[*index].state)), None)
            }
            false => (2, Some(track.state)),
        });
        let mut kept: Vec<((usize, usize), Track)> = Vec::new();
        for (step, track) in negated {
            let machine = |track: &Track| {
                if let Op::State(machine, _) = terms.op(track.state) { Some(machine) } else { None }
            };
            let alike = kept
                .iter()
                .filter(|(_, other_track)| machine(other_track) == machine(&track))
                .count();
            if !kept.iter().any(|(_, other_track)| *other_track == track)
                && (alike < MAX_NEGATED || !terms.has_registers(track.state))
            {
                kept.push((step, track));
            }
        }
        for (descent, next) in &mut ways {
            descent.extend(kept.iter().map(|(step, _)| *step));
            next.extend(kept.iter().map(|(_, track)| track.clone()));
        }
        Ok(ways)
    }
}

/// Whether the variable can end here. If a suffix holds a variable, that is left to the lemma.
fn is_accepting(context: &mut Context, tracks: &[Track]) -> Result<bool, Reason> {
    for Track { state, suffix, is_inside } in tracks {
        let accepts = if suffix.is_empty() {
            context.terms.nullable(*state)?
        } else if suffix.iter().all(|&part| context.terms.spelling(part).is_ok()) {
            let rest = context.terms.make(Op::Concat, suffix);
            let membership = context.terms.in_re(rest, *state);
            context.value(membership)? == TermId::TRUE
        } else {
            return Ok(false);
        };
        if accepts != *is_inside {
            return Ok(false);
        }
    }
    Ok(true)
}

//! Chooses one definition for each class of sequences, so that none depends on itself.

use seqcheck::rules::transducers::Network;
use seqsolve_automata::{Constraint, Constraints, Run, is_flat};
use seqsolve_engine::{Context, Reason};
use seqsolve_ir::{Map, Op, Rank, TermId, Terms};
use std::collections::BTreeSet;

/// One way to get a sequence from others.
#[derive(Clone, PartialEq)]
pub(crate) struct Definition {
    /// The sequence.
    pub term: TermId,
    pub how: How,
    pub sources: Vec<TermId>,
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum How {
    Input,
    /// A word, a concatenation or a stage: the sequence's own term, with its patterns spelt out.
    Function(TermId),
    /// The atom that a transducer writes it.
    Run(TermId),
}

/// What a sequence, or a constraint, depends on.
#[derive(Clone, Default)]
pub(crate) struct Origin {
    /// The classes of its inputs.
    pub inputs: BTreeSet<TermId>,
    pub has_stage: bool,
    /// It has registers or a case conversion, which the product backend cannot follow.
    pub lacks_preimage: bool,
}

impl Origin {
    pub fn add(&mut self, other: &Self) {
        self.inputs.extend(&other.inputs);
        self.has_stage |= other.has_stage;
        self.lacks_preimage |= other.lacks_preimage;
    }
}

#[derive(Default)]
pub(crate) struct Definitions {
    /// The class of each relevant sequence whose elements hold no sequence.
    classes: Map<TermId, TermId>,
    chosen: Map<TermId, (Definition, Origin)>,
    /// The classes, each after those that it is made from.
    pub order: Vec<TermId>,
    /// The definitions that were not chosen. Each is an equation.
    pub others: Vec<Definition>,
    /// The functions among all definitions, by their terms.
    functions: Map<TermId, Definition>,
    /// For a variable, a function that some literal says it equals.
    stated: Map<TermId, TermId>,
}

impl Definitions {
    pub fn new(
        context: &mut Context,
        constraints: &mut Constraints,
        runs: &[Run],
    ) -> Result<Self, Reason> {
        let (mut this, mut open, mut plain) = (Self::default(), Vec::new(), Vec::new());
        for term in constraints.sequences.clone() {
            if !is_flat(context, context.terms.element_sort(term)) {
                continue;
            }
            this.classes.insert(term, context.class(term));
            match function(context, constraints, term)? {
                Some(definition) => open.push(definition),
                None => plain.push(Definition { term, how: How::Input, sources: Vec::new() }),
            }
        }
        open.retain(|definition| definition.sources.iter().all(|&source| this.has(source)));
        this.functions =
            open.iter().map(|definition| (definition.term, definition.clone())).collect();
        for &(_, constraint) in &constraints.literals {
            if let Constraint::Equation([left, right]) = constraint {
                let (variable, function) =
                    if this.is_function(left) { (right, left) } else { (left, right) };
                if this.is_function(function) && !this.is_function(variable) {
                    this.stated.entry(variable).or_insert(function);
                }
            }
        }
        open.rank_by(|definition| !definition.sources.is_empty());
        for run in runs.iter().filter(|run| this.has(run.output) && this.has(run.input)) {
            let how = How::Run(run.atom);
            open.push(Definition { term: run.output, how, sources: vec![run.input] });
        }
        let defined: BTreeSet<TermId> =
            open.iter().map(|definition| this.class(definition.term)).collect();
        // An undefined class is an input. One more is needed for each cycle.
        plain.rank_by(|definition| {
            let is_output = this.stated.contains_key(&definition.term)
                || runs.iter().any(|run| run.output == definition.term);
            (
                defined.contains(&this.class(definition.term)),
                is_output,
                !context.terms.op(definition.term).is_opaque(),
            )
        });
        let mut plain = plain.into_iter();
        loop {
            context.terms.poll()?;
            let before = open.len();
            for definition in std::mem::take(&mut open) {
                if !definition.sources.iter().all(|&source| this.is_chosen(source)) {
                    open.push(definition);
                } else if this.is_chosen(definition.term) {
                    let is_new = !this.is_congruent(context.terms, &definition);
                    this.others.extend(is_new.then_some(definition));
                } else {
                    this.choose(context.terms, definition);
                }
            }
            if open.len() == before {
                let Some(input) = plain.find(|definition| !this.is_chosen(definition.term)) else {
                    break;
                };
                this.choose(context.terms, input);
            }
        }
        this.classes.retain(|_, class| this.chosen.contains_key(class));
        Ok(this)
    }

    /// Whether a second definition only repeats the chosen one.
    fn is_congruent(&self, terms: &Terms, other: &Definition) -> bool {
        let (How::Function(this), How::Function(that)) = (other.how, self.chosen(other.term).how)
        else {
            return false;
        };
        let classes = |term: TermId| terms.args(term).iter().map(|&arg| self.class(arg));
        terms.op(this) == terms.op(that) && classes(this).eq(classes(that))
    }

    fn is_chosen(&self, term: TermId) -> bool {
        self.chosen.contains_key(&self.class(term))
    }

    fn choose(&mut self, terms: &Terms, definition: Definition) {
        let (class, origin) = (self.class(definition.term), self.origin_of(terms, &definition));
        self.order.push(class);
        self.chosen.insert(class, (definition, origin));
    }

    pub fn origin_of(&self, terms: &Terms, definition: &Definition) -> Origin {
        let mut origin = Origin::default();
        definition.sources.iter().for_each(|&source| origin.add(self.origin(source)));
        match definition.how {
            How::Input => _ = origin.inputs.insert(self.class(definition.term)),
            How::Function(term) => {
                origin.has_stage |= !matches!(terms.op(term), Op::Word | Op::Concat);
                origin.lacks_preimage |= matches!(terms.op(term), Op::ToLower | Op::ToUpper);
            }
            How::Run(atom) => {
                origin.has_stage = true;
                origin.lacks_preimage |= terms.has_registers(terms.args(atom)[1]);
            }
        }
        origin
    }

    /// Whether the term is a sequence that a network can have.
    pub fn has(&self, term: TermId) -> bool {
        self.classes.contains_key(&term)
    }

    pub fn class(&self, term: TermId) -> TermId {
        self.classes.get(&term).copied().unwrap_or(term)
    }

    pub fn chosen(&self, term: TermId) -> &Definition {
        &self.chosen[&self.class(term)].0
    }

    /// A definition of this very term that was not chosen.
    pub fn second(&self, term: TermId) -> Option<&Definition> {
        self.others.iter().find(|definition| definition.term == term)
    }

    /// The function that a variable is said to equal, unless its class has that definition anyway.
    pub fn stated(&self, variable: TermId) -> Option<TermId> {
        self.stated.get(&variable).copied().filter(|&term| self.second(term).is_some())
    }

    pub fn origin(&self, term: TermId) -> &Origin {
        &self.chosen[&self.class(term)].1
    }

    pub fn is_function(&self, term: TermId) -> bool {
        self.functions.contains_key(&term)
    }
}

/// The definition that the term's own operator gives.
fn function(
    context: &mut Context,
    constraints: &mut Constraints,
    term: TermId,
) -> Result<Option<Definition>, Reason> {
    let op = context.terms.op(term);
    if op == Op::Word {
        return Ok(Some(Definition { term, how: How::Function(term), sources: Vec::new() }));
    } else if let Some(value) = context.ground_value(term) {
        let is_word = context.terms.op(value) == Op::Word;
        return Ok(is_word.then(|| Definition {
            term,
            how: How::Function(value),
            sources: Vec::new(),
        }));
    }
    let mut args = context.terms.args(term).to_vec();
    let sources = match op {
        Op::Concat => args.clone(),
        Op::Map | Op::Filter => vec![args[1]],
        Op::ToLower
        | Op::ToUpper
        | Op::Replace
        | Op::ReplaceAll
        | Op::ReplaceRe
        | Op::ReplaceReAll => {
            for arg in &mut args[1..] {
                let Some(spelt) = constraints.spell_out(context, *arg) else { return Ok(None) };
                *arg = spelt;
            }
            vec![args[0]]
        }
        _ => return Ok(None),
    };
    let spelt = context.terms.with_args(term, &args);
    let is_read = op == Op::Concat || Network::is_stage(context.terms, spelt)?;
    Ok(is_read.then_some(Definition { term, how: How::Function(spelt), sources }))
}

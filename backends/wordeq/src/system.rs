//! Writes the constraints as equations and memberships of variables, in independent parts.

use seqsolve_automata::{Constraint, Constraints, Literal, Membership, as_membership};
use seqsolve_automata::{is_connective, is_sequence_operator, is_spelling};
use seqsolve_cert::Rule;
use seqsolve_engine::{Context, Reason};
use seqsolve_ir::smtlib::operator_name;
use seqsolve_ir::{Map, Op, Rank, Rational, TermId};

#[derive(Default)]
pub(crate) struct System {
    pub constraints: Constraints,
    /// Each on a sequence that is no word or concatenation.
    memberships: Vec<(TermId, Membership)>,
    pub left_aside: Option<Reason>,
}

/// Constraints that share no variable with the others.
#[derive(Default)]
pub(crate) struct Part {
    pub literals: Vec<TermId>,
    variables: Vec<TermId>,
    memberships: Vec<Membership>,
    has_equations: bool,
}

/// That a variable's length leaves a remainder, as a membership.
pub(crate) struct Residue {
    pub membership: TermId,
    arguments: [TermId; 3],
}

impl Residue {
    pub fn define(&self, context: &mut Context) -> Result<(), Reason> {
        context.state_axiom("length-period", &self.arguments).map(drop)
    }
}

impl System {
    pub fn gather(context: &mut Context) -> Result<Self, Reason> {
        let mut system = Self::default();
        while let Some((terms, literal)) = system.constraints.next_batch(context) {
            terms.into_iter().for_each(|term| system.note_operator(context, term));
            literal.map_or(Ok(()), |literal| system.add(context, literal))?;
        }
        Ok(system)
    }

    fn note_operator(&mut self, context: &Context, term: TermId) {
        let terms = &*context.terms;
        let is_known = is_spelling(terms, term) || context.ground_value(term).is_some();
        if terms.op(term) == Op::Length {
            self.left_aside
                .get_or_insert(Reason::Incomplete("the words found have other lengths".into()));
        } else if is_sequence_operator(terms, term) && !is_known {
            self.left_aside = Some(Reason::Unsupported(operator_name(terms, term)));
        }
    }

    fn add(&mut self, context: &mut Context, (atom, constraint): Literal) -> Result<(), Reason> {
        use Constraint::{Disequation, Equation, Predicate};
        let args = context.terms.copy_args(atom);
        match (constraint, context.terms.op(atom)) {
            (Equation(_), _) => {}
            (Disequation(sides), _) => {
                let words = sides.map(|side| self.constraints.spell_out(context, side));
                let Some((side, word)) = (0..2).find_map(|side| Some((side, words[side]?))) else {
                    return context.axiom("first-difference", &args);
                };
                // With a fixed word it is a negated membership, which adds no variable.
                let equation = context.terms.eq(sides[1 - side], word);
                context.split(equation, false)?;
                let membership = as_membership(context, sides[1 - side], word)?;
                context.require(membership)?;
            }
            (Constraint::Membership(sequence, membership), _) => {
                let is_boolean = is_connective(context.terms, membership.regex);
                if self.constraints.reduce_membership(context, atom, is_boolean)? {
                    return Ok(());
                } else if self.constraints.spell_out(context, membership.regex).is_none() {
                    let why = "a transducer or a regex is not fixed";
                    self.left_aside = Some(Reason::Incomplete(why.into()));
                } else if is_spelling(context.terms, sequence) {
                    context.apply(Rule::Unfold, &[atom], &[])?;
                } else {
                    self.memberships.push((sequence, membership));
                }
            }
            (Predicate(true), Op::Contains) => context.axiom("contains-around", &args)?,
            (Predicate(true), Op::PrefixOf) => context.axiom("prefix-before", &args)?,
            (Predicate(true), Op::SuffixOf) => context.axiom("suffix-after", &args)?,
            (Predicate(_), _) => self.note_operator(context, atom),
        }
        Ok(())
    }

    pub fn parts(&self, context: &mut Context) -> Vec<Part> {
        let mut representatives: Map<TermId, TermId> = Map::default();
        let mut by_depth = self.constraints.sequences.clone();
        by_depth.rank_by(|&term| (is_spelling(context.terms, term), context.terms.depth(term)));
        let mut groups = seqsolve_engine::UnionFind::default();
        let mut equations = Vec::new();
        for term in by_depth {
            let representative = *representatives.entry(context.class(term)).or_insert(term);
            if representative != term {
                let terms = &*context.terms;
                let mut variables =
                    terms.subterms(&[representative, term], |part| terms.op(part) == Op::Concat);
                variables.retain(|&part| !is_spelling(terms, part));
                let equation = context.terms.eq(representative, term);
                variables.into_iter().for_each(|variable| groups.union(equation, variable));
                equations.push(equation);
            }
        }
        let (mut parts, mut positions) = (Vec::<Part>::new(), Map::default());
        let mut part_of = |term| {
            *positions.entry(groups.find(term)).or_insert_with(|| {
                parts.push(Part::default());
                parts.len() - 1
            })
        };
        let mut variables = self.constraints.sequences.clone();
        variables.retain(|&term| !is_spelling(context.terms, term));
        let variables: Vec<_> =
            variables.into_iter().map(|variable| (part_of(variable), variable)).collect();
        let equations: Vec<_> =
            equations.into_iter().map(|equation| (part_of(equation), equation)).collect();
        let memberships: Vec<_> =
            self.memberships.iter().map(|membership| (part_of(membership.0), membership)).collect();
        variables.into_iter().for_each(|(part, variable)| parts[part].variables.push(variable));
        for (part, equation) in equations {
            parts[part].literals.push(equation);
            parts[part].has_equations = true;
        }
        for (part, &(sequence, membership)) in memberships {
            let atom = context.terms.in_re(sequence, membership.regex);
            parts[part].literals.push(context.terms.signed(atom, membership.is_inside));
            parts[part].memberships.push(membership);
        }
        parts
    }
}

impl Part {
    /// The one variable and its memberships, if there is no equation.
    pub fn as_leaf(&self) -> Option<(TermId, Vec<Membership>)> {
        (!self.has_equations).then(|| (self.variables[0], self.memberships.clone()))
    }

    /// What the candidate says of the measured variables' lengths, modulo a number.
    pub fn residues(&self, context: &mut Context, modulus: usize) -> Vec<Residue> {
        let residue = |&variable: &TermId| {
            let remainder = context.measured_length(variable)?.div_mod(&Rational::from(modulus)).1;
            let arguments = [variable, context.terms.int(remainder), context.terms.int(modulus)];
            Some(Residue {
                membership: seqsolve_automata::periodic_length(context.terms, arguments),
                arguments,
            })
        };
        self.variables.iter().filter_map(residue).collect()
    }
}

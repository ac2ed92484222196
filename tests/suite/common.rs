//! Solving with an audit, and brute force.

use rand::seq::IndexedRandom;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use seqsolve::ir::smtlib::{Reader, Script};
use seqsolve::ir::{EvalError, Evaluator, Model, TermId};
use seqsolve::{Answer, Options, Solver};

/// Solves a script, and has the checker verify every answer from the certificate's bytes.
/// `SEQSOLVE_TIMEOUT`, in seconds, turns an endless search into a failure that shows its script.
pub fn audit_with(mut options: Options, script: &str) -> Vec<Answer> {
    let seconds = std::env::var("SEQSOLVE_TIMEOUT").ok().map(|seconds| seconds.parse().unwrap());
    options.timeout = options.timeout.or(seconds.map(std::time::Duration::from_secs));
    options.catch_panics = false;
    let mut solver = Solver::new(options);
    let answers = solver.run(script).unwrap_or_else(|error| panic!("{error}\n{script}"));
    let certificate = seqcheck::decode(&solver.certificate_bytes()).unwrap();
    let report = seqcheck::check_script(script.as_bytes(), &certificate);
    let expected = answers.iter().map(|answer| match answer {
        Answer::Unknown(why) => {
            assert!(!why.to_string().contains("uncertified"), "{why}\n{script}");
            "unanswered".into()
        }
        _ => format!("verified {answer}"),
    });
    let verdicts: Vec<String> = report.verdicts.iter().map(ToString::to_string).collect();
    assert_eq!(verdicts, expected.collect::<Vec<_>>(), "{script}");
    answers
}

pub fn audit(script: &str) -> Vec<Answer> {
    audit_with(Options::default(), script)
}

/// The audited answer to some declarations and assertions.
pub fn answer(commands: &str) -> Answer {
    audit(&format!("{commands}(check-sat)")).remove(0)
}

#[track_caller]
pub fn sat(commands: &str) {
    assert_eq!(answer(commands), Answer::Sat, "{commands}");
}

#[track_caller]
pub fn unsat(commands: &str) {
    assert_eq!(answer(commands), Answer::Unsat, "{commands}");
}

/// Whether some choice of values satisfies the script. `domain` lists them for a sort's name.
pub fn has_model(commands: &str, domain: &dyn Fn(&str) -> Vec<String>) -> bool {
    let (mut script, mut reader) = (Script::default(), Reader::new(commands.as_bytes()));
    while let Some(command) = reader.next_command().unwrap() {
        script.run(&command).unwrap();
    }
    let query = script.query();
    let mut choices: Vec<Vec<TermId>> = Vec::new();
    let mut symbols = query.symbols;
    symbols.retain(|symbol| !query.recursive.contains(symbol));
    for &symbol in &symbols {
        let values = domain(&script.terms.sort_name(script.terms.symbol(symbol).range));
        choices.push(values.iter().map(|value| script.parse_term(value).unwrap()).collect());
    }
    let count: usize = choices.iter().map(Vec::len).product();
    (0..count).any(|mut code| {
        let mut model = Model::default();
        for (&symbol, values) in symbols.iter().zip(&choices) {
            model.definitions.insert(symbol, values[code % values.len()]);
            code /= values.len();
        }
        let mut evaluator = Evaluator::new(model);
        query
            .assertions
            .iter()
            .all(|&formula| holds(&mut script, &mut evaluator, formula, domain).unwrap())
    })
}

/// Evaluates, trying the domain's values for each quantifier. Gives nothing if a value is too large.
pub fn holds(
    script: &mut Script,
    evaluator: &mut Evaluator,
    formula: TermId,
    domain: &dyn Fn(&str) -> Vec<String>,
) -> Option<bool> {
    loop {
        let statement = match evaluator.holds(&mut script.terms, formula) {
            Err(EvalError::Undecided(statement)) => statement,
            Err(EvalError::TooLarge) => return None,
            outcome => return Some(outcome.unwrap()),
        };
        let lambda = script.terms.args(statement)[0];
        let mut tuples = vec![Vec::new()];
        for sort in script.terms.signature(script.terms.sort(lambda)).unwrap().0.to_vec() {
            let values = domain(&script.terms.sort_name(sort));
            let values: Vec<TermId> =
                values.iter().map(|value| script.parse_term(value).unwrap()).collect();
            tuples = tuples
                .iter()
                .flat_map(|t| values.iter().map(|&v| [&t[..], &[v]].concat()))
                .collect();
        }
        let is_true = tuples.iter().any(|tuple| {
            let instance = script.terms.beta(lambda, tuple).unwrap();
            holds(script, evaluator, instance, domain).unwrap()
        });
        evaluator.assume(statement, TermId::from_bool(is_true));
    }
}

pub fn int(value: i64) -> String {
    if value < 0 { format!("(- {})", -value) } else { value.to_string() }
}

/// All sequences of these elements, up to a length.
pub fn words(sort: &str, elements: &[String], longest: usize) -> Vec<String> {
    let mut all = vec![format!("(as seq.empty {sort})")];
    let mut start = 0;
    for _ in 0..longest {
        let shorter = all[start..].to_vec();
        start = all.len();
        for word in shorter {
            all.extend(elements.iter().map(|next| format!("(seq.++ {word} (seq.unit {next}))")));
        }
    }
    all
}

/// Integers from 0 to 2, and sequences of up to three of them.
pub fn small_domain(sort: &str) -> Vec<String> {
    let integers: Vec<String> = (0..3).map(int).collect();
    if sort == "Int" { integers } else { words(sort, &integers, 3) }
}

/// A seeded source of choices.
pub struct Dice(ChaCha8Rng);

impl Dice {
    pub fn new(seed: u64) -> Self {
        Self(ChaCha8Rng::seed_from_u64(seed))
    }

    pub fn below(&mut self, bound: usize) -> usize {
        self.0.random_range(0..bound)
    }

    pub fn between(&mut self, low: i64, high: i64) -> i64 {
        self.0.random_range(low..=high)
    }

    pub fn pick<'a>(&mut self, choices: &[&'a str]) -> &'a str {
        choices.choose(&mut self.0).unwrap()
    }

    /// From `low` to `high` pieces, with spaces between.
    pub fn some(
        &mut self,
        low: i64,
        high: i64,
        mut piece: impl FnMut(&mut Self) -> String,
    ) -> String {
        (0..self.between(low, high)).map(|_| piece(self)).collect::<Vec<_>>().join(" ")
    }

    /// A Boolean combination of atoms.
    pub fn formula(&mut self, depth: u32, atom: &mut dyn FnMut(&mut Self) -> String) -> String {
        if depth == 0 || self.below(2) == 0 {
            let atom = atom(self);
            return if self.below(3) == 0 { format!("(not {atom})") } else { atom };
        }
        let connective = self.pick(&["and", "or", "=>", "xor", "="]);
        format!(
            "({connective} {} {})",
            self.formula(depth - 1, atom),
            self.formula(depth - 1, atom)
        )
    }

    /// A guard on `c`, with the parameter `p`.
    pub fn guard(&mut self) -> String {
        match self.below(8) {
            0 | 1 => "true".into(),
            2 => "(= (mod c 2) 0)".into(),
            _ => {
                let relation = self.pick(&["=", "=", "distinct", "<", ">="]);
                format!("({relation} c {})", self.pick(&["p", "p", "0", "1", "(+ p 1)"]))
            }
        }
    }

    /// The states and moves of a machine. `extra` gives what stands between guard and target.
    pub fn graph(&mut self, extra: &mut dyn FnMut(&mut Self) -> String) -> String {
        let states = ["q0", "q1", "q2"];
        let mut step = |dice: &mut Self, from: &str, to: &str| {
            format!("({from} {} {} {to})", dice.guard(), extra(dice))
        };
        let spine = format!("{} {}", step(self, "q0", "q1"), step(self, "q1", "q2"));
        let moves = self.some(1, 4, |dice| {
            let (from, to) = (dice.pick(&states), dice.pick(&states));
            step(dice, from, to)
        });
        let finals = self.some(1, 2, |dice| dice.pick(&states).into());
        format!(":init q0 :final ({finals}) :moves ({spine} {moves})")
    }

    /// An automaton over integers with the one parameter `p`.
    pub fn automaton(&mut self, name: &str) -> String {
        let graph = self.graph(&mut |_| String::new());
        format!("(define-automaton {name} ((p Int)) (c Int) {graph})\n")
    }
}

/// The seeds of a random test. `SEQSOLVE_ROUNDS` multiplies their number.
pub fn seeds(count: u64) -> std::ops::Range<u64> {
    0..count * std::env::var("SEQSOLVE_ROUNDS").map_or(1, |rounds| rounds.parse().unwrap())
}

/// Counts answers, so that a test can see that it met both.
#[derive(Debug, Default)]
pub struct Tally {
    pub sat: u64,
    pub unsat: u64,
    pub unknown: u64,
}

impl Tally {
    /// Audits the answer. `unsat` must also survive brute force.
    pub fn add(
        &mut self,
        options: &Options,
        commands: &str,
        domain: &dyn Fn(&str) -> Vec<String>,
    ) -> Answer {
        let answer = audit_with(options.clone(), &format!("{commands}(check-sat)")).remove(0);
        match &answer {
            Answer::Sat => self.sat += 1,
            Answer::Unsat => self.unsat += 1,
            Answer::Unknown(_) => self.unknown += 1,
        }
        assert!(answer != Answer::Unsat || !has_model(commands, domain), "{commands}");
        answer
    }

    /// As [`Tally::add`], and there must be an answer.
    pub fn decide(&mut self, commands: &str, domain: &dyn Fn(&str) -> Vec<String>) -> Answer {
        let answer = self.add(&Options::default(), commands, domain);
        assert!(!matches!(answer, Answer::Unknown(_)), "{answer:?}\n{commands}");
        answer
    }

    #[track_caller]
    pub fn assert_mixed(&self) {
        let all = self.sat + self.unsat + self.unknown;
        assert!(self.sat * 10 >= all && self.unsat * 10 >= all, "{self:?}");
    }
}

//! Random steps on random word equations: whatever step is accepted, some case keeps a solution.

use rand::seq::IndexedRandom;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use seqcheck::rules::words::{Element, End, Monoid, Problem, Step, Symbol, System};
use seqsolve_ir::smtlib::Script;
use seqsolve_ir::{Evaluator, Set, SortId};

const LANGUAGES: [&str; 3] =
    ["re.all", "(re.* (re.++ re.allchar re.allchar))", r#"(re.* (str.to_re "a"))"#];
/// How long the values may be together.
const LONGEST: usize = 4;

fn root(script: &mut Script, dice: &mut ChaCha8Rng) -> (Monoid, System) {
    let mut side = || {
        (0..dice.random_range(2..=5))
            .map(|_| *[r#" "a""#, r#" "a""#, r#" "b""#, " x", " y"].choose(dice).unwrap())
            .collect::<String>()
    };
    let texts = [
        format!("(= (str.++{}) (str.++{}))", side(), side()),
        format!("(str.in_re x {})", LANGUAGES.choose(dice).unwrap()),
    ];
    let literals: Vec<_> = texts
        .iter()
        .map(|own| script.parse_term(own).unwrap())
        .filter(|&own| own != seqsolve_ir::TermId::TRUE)
        .collect();
    let problem = Problem::new(&mut script.terms, &literals).unwrap();
    let (other, mut types) = (script.terms.char(99), Vec::new());
    for &letter in problem.elements.iter().chain([&other]) {
        types.push(
            problem
                .guards
                .iter()
                .map(|&guard| {
                    Evaluator::default().allows(&mut script.terms, guard, letter).unwrap()
                })
                .collect(),
        );
    }
    problem.finite(&types, &Vec::from_iter(0..problem.elements.len())).unwrap()
}

/// The least total length of a short solution. Values may hold a new letter of each matrix.
fn shortest(monoid: &Monoid, system: &System) -> Option<usize> {
    let letters: Vec<Element> = system.letters.iter().copied().chain(monoid.elements()).collect();
    (0..=LONGEST).find(|&total| {
        extends(monoid, system, &letters, &mut vec![Vec::new(); system.variables.len()], 0, total)
    })
}

fn extends(
    monoid: &Monoid,
    system: &System,
    letters: &[Element],
    values: &mut [Vec<u32>],
    index: usize,
    left: usize,
) -> bool {
    let Some(own) = system.variables.get(index) else {
        let image = |side: &[Symbol]| {
            side.iter()
                .flat_map(|symbol| match symbol {
                    Symbol::Letter(own) => std::slice::from_ref(own),
                    Symbol::Variable(own) => &values[*own as usize],
                })
                .copied()
                .collect::<Vec<_>>()
        };
        return left == 0 && system.equations.iter().all(|[this, that]| image(this) == image(that));
    };
    let value = &values[index];
    let fits = |end: End, letter: Option<&u32>| match end {
        End::Any => true,
        End::Is(own) => letter == Some(&own),
        End::Not(own) => letter != Some(&own),
    };
    let matrix =
        value.iter().fold(0, |so_far, &letter| monoid.product(so_far, letters[letter as usize]));
    let is_allowed = own.images.as_ref().is_none_or(|all| all.contains(&matrix))
        && !(own.is_filled && value.is_empty())
        && fits(own.ends[0], value.first())
        && fits(own.ends[1], value.last());
    is_allowed && extends(monoid, system, letters, values, index + 1, left)
        || left > 0
            && (0..letters.len() as u32).any(|letter| {
                values[index].push(letter);
                let is_found = extends(monoid, system, letters, values, index, left - 1);
                values[index].pop();
                is_found
            })
}

fn random_step(monoid: &Monoid, system: &System, dice: &mut ChaCha8Rng) -> Step {
    let kind = dice.random_range(0..20);
    let [a, b, c, cut, other] = [2, 2, 3, 5, 5].map(|bound| dice.random_range(0..bound));
    match kind {
        0 => Step::Count(a, Some(c).filter(|_| b == 0)),
        1 => Step::Split(a, [cut, other]),
        2 => Step::Solve(a, b),
        3 => Step::Nielsen(a, b),
        4 => Step::Choose(a, c as Element),
        5 => Step::Narrow(a),
        6 => Step::Pop(a, b),
        7..10 => Step::Empty(a),
        10..16 => Step::Guess(a, b, c % 2),
        16..18 => Step::Pair(a, c),
        _ => {
            // All short lengths that the step takes as samples.
            let ways = system.blocks(monoid, a).unwrap_or_default();
            let samples = |way: &seqcheck::rules::words::Blocks| {
                let all = (0..4u32.pow(way.unknowns as u32)).map(|code| {
                    (0..way.unknowns).map(|at| 1 + (code >> (2 * at)) % 4).collect::<Vec<_>>()
                });
                let is_taken = |own: &Vec<u32>| {
                    way.uncovered(&mut Default::default(), monoid, std::slice::from_ref(own))
                        .is_ok()
                };
                all.filter(|own| own.iter().sum::<u32>() <= LONGEST as u32)
                    .filter(is_taken)
                    .collect()
            };
            Step::Block(a, ways.iter().map(samples).collect())
        }
    }
}

#[test]
fn an_accepted_step_loses_no_solution() {
    let (mut script, mut dice, mut kinds) =
        (Script::default(), ChaCha8Rng::seed_from_u64(1), Set::default());
    for name in ["x", "y"] {
        script.declare(name, &[], SortId::STRING).unwrap();
    }
    let rounds: usize = std::env::var("SEQSOLVE_ROUNDS").map_or(1, |own| own.parse().unwrap());
    for _ in 0..100 * rounds {
        let (monoid, root) = root(&mut script, &mut dice);
        let solved = |system: &System| {
            let (normal, ..) = system.normalised()?;
            Some((shortest(&monoid, &normal)?, normal))
        };
        let Some((mut length, mut system)) = solved(&root) else { continue };
        for _ in 0..30 {
            let step = random_step(&monoid, &system, &mut dice);
            let Ok(cases) = system.cases(&mut script.terms, &monoid, &step, &mut Vec::new()) else {
                continue;
            };
            kinds.insert(std::mem::discriminant(&step));
            let mut alive: Vec<_> = cases.iter().filter_map(|case| solved(&case.system)).collect();
            assert!(alive.iter().any(|own| own.0 <= length), "{step:?} on {system:?}");
            alive.retain(|own| !own.1.equations.is_empty());
            if let Some(next) = alive.choose(&mut dice) {
                (length, system) = next.clone();
            }
        }
    }
    // All but `count`, which takes no system that has a solution.
    assert_eq!(kinds.len(), 10);
}

//! The counts that one element can have in a group's collections, and the heaviest of those.

use seqsolve_ir::CollectionOp::{self, Filter, Inter, Minus, Remove, Sum, ToBag, ToSet, Union};
use seqsolve_ir::Rank;

/// The count of an element in each variable.
pub(super) type Column = Vec<u32>;

/// A weight counts as positive from here on.
pub(super) const TOLERANCE: f64 = 1e-7;

/// The bound of a count that operators compute.
pub(super) const UNBOUNDED: u32 = 1 << 10;

/// The steps of one search, and those that it goes on for once it has some answer.
const MAX_STEPS: u64 = 400_000;
const STEPS_TO_IMPROVE: u64 = 400;

/// That a variable's count is an operator's result on two others. A filter's second is 0 or 1.
#[derive(Clone)]
pub(super) struct Gate {
    pub op: CollectionOp,
    pub output: usize,
    pub inputs: [usize; 2],
}

/// The least and the greatest count of each variable.
pub(super) type Bounds = Vec<[u32; 2]>;

#[derive(Clone)]
pub(super) struct Network {
    gates: Vec<Gate>,
    /// By variable, the gates that read it and those that compute it.
    readers: Vec<Vec<usize>>,
    writers: Vec<Vec<usize>>,
    /// Every column lies within one of these.
    cases: Vec<Bounds>,
    /// How far above its least count a variable is tried.
    spread: u32,
    pub steps: u64,
}

/// One search for a heavy column.
struct Search<'a> {
    weights: &'a [(usize, f64)],
    order: Vec<usize>,
    best: (f64, Option<Column>),
    last_step: u64,
}

impl Gate {
    fn bounds(&self, all: &Bounds) -> [u32; 2] {
        let [[low, high], [other_low, other_high]] = self.inputs.map(|input| all[input]);
        match self.op {
            Union => [low.max(other_low), high.max(other_high)],
            Inter => [low.min(other_low), high.min(other_high)],
            Minus => [low.saturating_sub(other_high), high.saturating_sub(other_low)],
            Sum => [low + other_low, high + other_high],
            Remove => [low * u32::from(other_high == 0), high * u32::from(other_low == 0)],
            Filter => [low * other_low, high * other_high],
            ToSet => [low.min(1), high.min(1)],
            ToBag => [low, high],
            _ => [0, UNBOUNDED],
        }
    }
}

impl Network {
    pub fn new(variables: usize, gates: Vec<Gate>, cases: Vec<Bounds>) -> Self {
        let [mut readers, mut writers] = [(); 2].map(|()| vec![Vec::new(); variables]);
        for (index, gate) in gates.iter().enumerate() {
            gate.inputs.iter().for_each(|&input| readers[input].push(index));
            writers[gate.output].push(index);
        }
        // Without these operators, an element with greater counts is as good as several.
        let spread =
            1 + u32::from(gates.iter().any(|gate| matches!(gate.op, Sum | ToSet | Remove)));
        let mut network = Self { gates, readers, writers, cases: Vec::new(), spread, steps: 0 };
        for mut case in cases {
            for variable in (0..variables).filter(|&variable| network.writers[variable].is_empty())
            {
                case[variable][1] = case[variable][1].min(case[variable][0] + spread);
            }
            if network.propagate(&mut case, (0..variables).collect()) {
                network.cases.push(case);
            }
        }
        network
    }

    /// Leaves only the columns whose counts are at most these.
    pub fn restrict(&mut self, limits: &[(usize, i64)]) {
        for mut case in std::mem::take(&mut self.cases) {
            for &(variable, limit) in limits {
                case[variable][1] = case[variable][1].min(limit.min(UNBOUNDED.into()) as u32);
            }
            let changed = limits.iter().map(|limit| limit.0).collect();
            if case.iter().all(|[low, high]| low <= high) && self.propagate(&mut case, changed) {
                self.cases.push(case);
            }
        }
    }

    /// The variables from which gates compute these, these among them.
    pub fn sources(&self, variables: impl Iterator<Item = usize>) -> Vec<bool> {
        let (mut is_source, mut pending) =
            (vec![false; self.writers.len()], Vec::from_iter(variables));
        while let Some(variable) = pending.pop() {
            if !std::mem::replace(&mut is_source[variable], true) {
                pending.extend(
                    self.writers[variable].iter().flat_map(|&gate| self.gates[gate].inputs),
                );
            }
        }
        is_source
    }

    /// Narrows what the changed variables bear on. Tells whether some counts may be left.
    fn propagate(&mut self, bounds: &mut Bounds, mut changed: Vec<usize>) -> bool {
        while let Some(variable) = changed.pop() {
            for gate in self.readers[variable].iter().map(|&index| &self.gates[index]) {
                self.steps += 1;
                let (old, [low, high]) = (bounds[gate.output], gate.bounds(bounds));
                let new = [old[0].max(low), old[1].min(high)];
                if new[0] > new[1] {
                    return false;
                }
                changed.extend((new != old).then_some(gate.output));
                bounds[gate.output] = new;
            }
        }
        true
    }

    /// A column of positive weight, if the search meets one within its steps.
    pub fn heavy_column(&mut self, weights: &[(usize, f64)]) -> Option<Column> {
        // Once the weight is settled, any counts of the other variables will do.
        let (is_source, mut order) = (
            self.sources(weights.iter().map(|pair| pair.0)),
            Vec::from_iter(0..self.writers.len()),
        );
        order.rank_by(|&variable| (!is_source[variable], !self.writers[variable].is_empty()));
        let mut search =
            Search { weights, order, best: (TOLERANCE, None), last_step: self.steps + MAX_STEPS };
        for case in self.cases.clone() {
            self.descend(&mut search, case, 0);
        }
        search.best.1
    }

    fn descend(&mut self, search: &mut Search, bounds: Bounds, from: usize) {
        let most = |bounds: &Bounds| -> f64 {
            let best = |&(at, weight): &(usize, f64)| {
                weight * f64::from(bounds[at][usize::from(weight > 0.0)])
            };
            search.weights.iter().map(best).sum()
        };
        self.steps += 1 + search.weights.len() as u64 / 4;
        let weight = most(&bounds);
        if weight <= search.best.0 || self.steps > search.last_step {
            return;
        }
        let is_open = |at: &usize| bounds[search.order[*at]][0] < bounds[search.order[*at]][1];
        let Some(at) = (from..search.order.len()).find(is_open) else {
            search.best = (weight + TOLERANCE, Some(bounds.iter().map(|pair| pair[0]).collect()));
            search.last_step = search.last_step.min(self.steps + STEPS_TO_IMPROVE);
            return;
        };
        let (variable, mut cases) = (search.order[at], Vec::new());
        let [low, high] = bounds[variable];
        for count in low..=high.min(low + self.spread) {
            let mut case = bounds.clone();
            case[variable] = [count; 2];
            cases.extend(self.propagate(&mut case, vec![variable]).then(|| (most(&case), case)));
        }
        cases.sort_by(|this, that| that.0.total_cmp(&this.0));
        cases.into_iter().for_each(|(_, case)| self.descend(search, case, at + 1));
    }
}

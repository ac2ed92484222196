//! The scheduler: shares ticks among searches that can pause, so that none starves another.

use super::weights::{MAIN, Share};
use seqsolve_ir::Rank;

/// The least that a turn moves a member on, in ticks of the main search.
const MIN_LEAD: u64 = 10_000;
/// Later it moves it on by this part of the way so far, so that turns grow longer.
const LEADS_SO_FAR: u64 = 8;

struct Member<Name> {
    name: Name,
    weight: u64,
    /// Its delay and its ticks for its weight, scaled to the weight of the main search.
    position: u64,
}

/// Weighted searches. The one with the fewest ticks for its weight is next, or else the oldest.
pub struct Portfolio<Name>(Vec<Member<Name>>);

impl<Name> Default for Portfolio<Name> {
    fn default() -> Self {
        Self(Vec::new())
    }
}

impl<Name: Copy + PartialEq> Portfolio<Name> {
    /// Adds a search, or changes the share of one that is there.
    pub fn join(&mut self, name: Name, Share { weight, delay }: Share) {
        match self.0.iter_mut().find(|member| member.name == name) {
            Some(member) => {
                (member.weight, member.position) = (weight.max(1), member.position.max(delay))
            }
            None => self.0.push(Member { name, weight: weight.max(1), position: delay }),
        }
    }

    /// Takes out a search that has ended.
    pub fn leave(&mut self, name: Name) {
        self.0.retain(|member| member.name != name);
    }

    /// The search whose turn it is, and the ticks that take it somewhat past the next one.
    pub fn next_turn(&self) -> Option<(Name, u64)> {
        let first = self.0.iter().min_by_key(|member| member.position)?;
        let others = self.0.iter().filter(|member| member.name != first.name);
        let gap = others.map(|member| member.position - first.position).min().unwrap_or(0);
        let lead = gap.saturating_add(MIN_LEAD.max(first.position / LEADS_SO_FAR));
        Some((first.name, lead.saturating_mul(first.weight) / MAIN.weight))
    }

    /// All searches, the one that is furthest behind first. Less than `grain` does not count.
    pub fn order(&self, grain: u64) -> Vec<Name> {
        let mut members = Vec::from_iter(&self.0);
        members.rank_by(|member| member.position / grain);
        members.into_iter().map(|member| member.name).collect()
    }

    /// Counts the ticks that a search has spent.
    pub fn charge(&mut self, name: Name, ticks: u64) {
        for member in self.0.iter_mut().filter(|member| member.name == name) {
            let advance = ticks.saturating_mul(MAIN.weight).div_ceil(member.weight);
            member.position = member.position.saturating_add(advance);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use rand::{Rng, SeedableRng};

    #[test]
    fn ticks_follow_the_weights_though_searches_overrun_their_turns() {
        for seed in 0..50 {
            let mut dice = rand_chacha::ChaCha8Rng::seed_from_u64(seed);
            let weights: [u64; 3] = std::array::from_fn(|_| dice.random_range(1..80));
            let (mut portfolio, mut spent) = (Portfolio::default(), [0; 3]);
            (0..3).for_each(|name| portfolio.join(name, Share { weight: weights[name], delay: 0 }));
            while spent.iter().sum::<u64>() < 1 << 30 {
                let (name, ticks) = portfolio.next_turn().unwrap();
                let ticks = ticks + dice.random_range(0..20_000);
                spent[name] += ticks;
                portfolio.charge(name, ticks);
            }
            let shares = [0, 1, 2].map(|name| spent[name] / weights[name]);
            assert!(*shares.iter().max().unwrap() < shares.iter().min().unwrap() * 3 / 2, "{seed}");
        }
    }

    #[test]
    fn a_delayed_search_waits_unless_it_is_the_last() {
        let mut portfolio = Portfolio::default();
        portfolio.join("late", Share { weight: 100, delay: 1_000_000 });
        portfolio.join("main", MAIN);
        assert!(matches!(portfolio.next_turn(), Some(("main", 900_000..))));
        portfolio.leave("main");
        assert!(matches!(portfolio.next_turn(), Some(("late", _))));
        portfolio.leave("late");
        assert!(portfolio.next_turn().is_none());
    }
}

//! Equations that the samples suggest between a sequence and a concatenation of others.

use super::guessing::Guesser;
use super::vocabulary::{PLAIN, UNLIKELY};
use crate::linear::minus;
use crate::run::value::Value;
use crate::syntax::{self, length};
use seqsolve_ir::{Op, Rank, SortId, TermId};

const MAX_SHAPES: usize = 24;
const MAX_PARTS: usize = 5;
/// The most concatenations that are tried.
const MAX_STEPS: usize = 20_000;

/// A sequence, with the argument that it is made from. No equation has one twice.
type Piece = (TermId, TermId);

/// The first pieces of a concatenation, and in each sample how much of the whole they cover, if they begin it.
struct Start {
    pieces: Vec<usize>,
    covered: Vec<Option<usize>>,
}

impl Guesser<'_> {
    fn pieces(&mut self) -> Vec<Piece> {
        let (sequences, terms, vocabulary) =
            (self.vocabulary.sequences(self.terms), &mut *self.terms, &*self.vocabulary);
        let (zero, mut pieces) = (terms.int(0), Vec::new());
        let mut counters = Vec::from_iter(
            vocabulary.scalars.iter().copied().filter(|&scalar| terms.sort(scalar) == SortId::INT),
        );
        counters.rank_by(|counter| !vocabulary.indices.contains(counter));
        let flags = Vec::from_iter(
            vocabulary
                .scalars
                .iter()
                .copied()
                .filter(|&scalar| terms.sort(scalar) == SortId::BOOL)
                .take(2),
        );
        for &sequence in sequences.iter().filter(|_| sequences.len() > 1) {
            let (mut slices, end) = (vec![sequence], length(terms, sequence));
            for &counter in counters.iter().take(3) {
                let rest = minus(terms, end, counter);
                slices.extend(
                    [[sequence, zero, counter], [sequence, counter, rest]]
                        .map(|args| terms.make(Op::Extract, &args)),
                );
            }
            pieces.extend(slices.into_iter().flat_map(|slice| {
                [(sequence, slice), (sequence, terms.make(Op::Reverse, &[slice]))]
            }));
            let sort = terms.element_sort(sequence);
            for &scalar in vocabulary
                .parameters
                .iter()
                .filter(|&&scalar| !vocabulary.indices.contains(&scalar))
            {
                let Ok(unit) = terms.app_as(Op::Word, &[scalar], terms.sort(sequence)) else {
                    continue;
                };
                let empty = terms.word(sort, &[]);
                let optional = flags
                    .iter()
                    .flat_map(|&flag| [[flag, unit, empty], [flag, empty, unit]])
                    .map(|args| terms.make(Op::Ite, &args));
                let new = Vec::from_iter(
                    optional
                        .chain([unit])
                        .map(|piece| (scalar, piece))
                        .filter(|piece| !pieces.contains(piece)),
                );
                pieces.extend(new);
            }
        }
        pieces
    }

    pub(super) fn shapes(&mut self) {
        let pieces = self.pieces();
        let rows = self.columns(&Vec::from_iter(pieces.iter().map(|piece| piece.1)), false).rows;
        let part = |row: usize, piece: usize| rows[row][piece].elements().unwrap_or_default();
        let (mut found, mut steps) = (Vec::new(), 0);
        let is_whole = |&piece: &usize| {
            syntax::is_sequence(self.terms, pieces[piece].0)
                && self.terms.op(pieces[piece].1) != Op::Reverse
        };
        for whole in (0..pieces.len()).filter(is_whole) {
            let mut pending =
                vec![Start { pieces: vec![whole], covered: vec![Some(0); rows.len()] }];
            while let Some(start) = pending.pop().filter(|_| steps < MAX_STEPS) {
                let is_new = |&piece: &usize| {
                    self.terms.sort(pieces[piece].1) == self.terms.sort(pieces[whole].1)
                        && start.pieces.iter().all(|&other| pieces[other].0 != pieces[piece].0)
                };
                for piece in (0..pieces.len()).filter(is_new) {
                    steps += 1;
                    let longer = |(row, covered): (usize, &Option<usize>)| {
                        covered
                            .filter(|&count| {
                                part(row, whole)[count..].starts_with(part(row, piece))
                            })
                            .map(|count| count + part(row, piece).len())
                    };
                    let next = Start {
                        pieces: [&start.pieces[..], &[piece]].concat(),
                        covered: start.covered.iter().enumerate().map(longer).collect(),
                    };
                    let begun =
                        Vec::from_iter((0..rows.len()).filter(|&row| next.covered[row].is_some()));
                    if !is_evident(&begun, |row| part(row, piece), rows.len()) {
                        continue;
                    }
                    let ended = Vec::from_iter(
                        begun
                            .into_iter()
                            .filter(|&row| next.covered[row] == Some(part(row, whole).len())),
                    );
                    if next
                        .pieces
                        .iter()
                        .all(|&piece| is_evident(&ended, |row| part(row, piece), rows.len()))
                    {
                        found.push((rows.len() - ended.len(), next.pieces.clone()));
                    }
                    pending.extend(
                        (ended.len() < rows.len() && next.pieces.len() <= MAX_PARTS)
                            .then_some(next),
                    );
                }
            }
        }
        self.terms.meter().spend(12 * (steps * rows.len()) as u64);
        found.rank_by(|(failures, list)| {
            (*failures, list.iter().map(|&piece| self.terms.depth(pieces[piece].1)).sum::<u32>())
        });
        for (failures, list) in found.into_iter().take(MAX_SHAPES) {
            let parts = Vec::from_iter(list[1..].iter().map(|&piece| pieces[piece].1));
            let joined = self.terms.concat(self.terms.element_sort(parts[0]), &parts);
            self.vocabulary.equate(
                self.terms,
                [pieces[list[0]].1, joined],
                if failures == 0 { PLAIN - 2 } else { UNLIKELY },
            );
        }
    }
}

/// Whether most samples agree, and so do most of those in which a piece has elements.
fn is_evident<'a>(
    agreeing: &[usize],
    piece: impl Fn(usize) -> &'a [Value],
    samples: usize,
) -> bool {
    let is_filled = |row: &usize| !piece(*row).is_empty();
    let (filled, all) = (
        agreeing.iter().filter(|row| is_filled(row)).count(),
        (0..samples).filter(is_filled).count(),
    );
    2 * agreeing.len() >= samples && filled > 0 && 2 * filled >= all
}

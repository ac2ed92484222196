//! Arrays, by reading each store at the indices at which its result or its argument is read.

use crate::{Context, Groups, Reason};
use seqsolve_ir::{Map, Op, Set, TermId};

/// What the candidate says of its relevant arrays.
#[derive(Default)]
pub(crate) struct Arrays {
    /// By class.
    reads: Map<TermId, Vec<TermId>>,
    /// The classes that stores connect. They hold the same element wherever none is read.
    families: Groups,
    /// That element, by family.
    fillers: Map<TermId, TermId>,
}

impl Context<'_> {
    fn is_array(&self, term: TermId) -> bool {
        self.terms.array_parts(self.terms.sort(term)).is_some()
    }

    /// States the lemmas that the relevant arrays need, and files their reads.
    pub(crate) fn saturate_arrays(&mut self) -> Result<(), Reason> {
        let (mut done, mut arrays, mut seen) = (Set::default(), Arrays::default(), [0; 2]);
        let mut writers: Map<TermId, Vec<TermId>> = Map::default();
        while seen != [self.relevant_terms().len(), self.literals().len()] {
            let mut new = self.relevant_terms()[seen[0]..].to_vec();
            new.extend(self.literals()[seen[1]..].iter().map(|&(atom, _)| atom));
            seen = [self.relevant_terms().len(), self.literals().len()];
            let mut pairs = Vec::new();
            for term in new {
                match (self.terms.op(term), self.terms.args(term)) {
                    (Op::ArraySelect, &[array, index]) if self.ground_value(term).is_none() => {
                        let class = self.class(array);
                        arrays.reads.entry(class).or_default().push(term);
                        pairs.extend(
                            writers.get(&class).into_iter().flatten().map(|&own| (own, index)),
                        );
                    }
                    (Op::ArrayStore | Op::ArrayConst, args) => {
                        let older = args.first().filter(|_| args.len() == 3).unwrap_or(&term);
                        arrays.families.join(self.class(term), self.class(*older));
                        pairs.extend(args.get(1).map(|&index| (term, index)));
                        for class in [self.class(term), self.class(*older)] {
                            writers.entry(class).or_default().push(term);
                            let reads = arrays.reads.get(&class).into_iter().flatten();
                            pairs.extend(reads.map(|&read| (term, self.terms.args(read)[1])));
                        }
                    }
                    (Op::Eq, &[left, right])
                        if self.is_array(left) && self.truth(term) == Some(false) =>
                    {
                        let index = self.any_index(left);
                        self.axiom("array-extensionality", &[left, right, index])?;
                    }
                    _ => {}
                }
            }
            for (writer, index) in pairs {
                if done.insert((writer, self.class(index))) {
                    self.read_through(&mut arrays, writer, index)?;
                }
            }
        }
        for &writer in
            writers.values().flatten().filter(|&&own| self.terms.op(own) == Op::ArrayConst)
        {
            arrays
                .fillers
                .insert(arrays.families.leader(self.class(writer)), self.terms.args(writer)[0]);
        }
        self.separate_fillers(&writers, &mut arrays)?;
        self.valuation.arrays = arrays;
        Ok(())
    }

    /// A term that stands for the sort of an array's indices.
    fn any_index(&mut self, array: TermId) -> TermId {
        let (index, _) = self.terms.array_parts(self.terms.sort(array)).expect("an array");
        let anything = self.terms.predicate(&[index], TermId::TRUE);
        self.terms.witnesses(anything)[0]
    }

    fn read_through(
        &mut self,
        arrays: &mut Arrays,
        writer: TermId,
        index: TermId,
    ) -> Result<(), Reason> {
        let args = self.terms.args(writer).to_vec();
        let read = self.terms.make(Op::ArraySelect, &[writer, index]);
        arrays.reads.entry(self.class(writer)).or_default().push(read);
        match args[..] {
            [element] => self.axiom("select-const", &[writer, element, index]),
            _ => self.axiom("select-store", &[&args[..], &[index]].concat()),
        }?;
        self.track(read)
    }

    /// Constant arrays of one family must agree at an index that no store writes, if there is one.
    fn separate_fillers(
        &mut self,
        writers: &Map<TermId, Vec<TermId>>,
        arrays: &mut Arrays,
    ) -> Result<(), Reason> {
        let all: Vec<TermId> = writers.values().flatten().copied().collect();
        for &constant in &all {
            let (&[element], family) =
                (self.terms.args(constant), arrays.families.leader(self.class(constant)))
            else {
                continue;
            };
            if self.agree(element, arrays.fillers[&family]) {
                continue;
            }
            let sort = self.any_index(constant);
            let (sort, mut apart) = (self.terms.sort(sort), Vec::new());
            for &store in
                all.iter().filter(|&&own| self.terms.args(own).len() == 3).collect::<Vec<_>>()
            {
                if arrays.families.leader(self.class(store)) == family {
                    let variable = self.terms.bound(0, sort);
                    let same = self.terms.eq(variable, self.terms.args(store)[1]);
                    apart.push(self.terms.not(same));
                }
            }
            let unwritten = self.terms.and(&apart);
            let statement = self.terms.exists(&[sort], unwritten);
            let index = self.terms.witnesses(self.terms.args(statement)[0])[0];
            let lemma = self.state_axiom("select-const", &[constant, element, index])?;
            if self.keep(statement) | self.keep(lemma) {
                self.tasks.push_back(crate::context::Task::Decide(statement, Some(true)));
            }
        }
        Ok(())
    }

    /// The filler, under a store for each read that gives another element.
    pub(crate) fn array_value(
        &mut self,
        array: TermId,
        element: seqsolve_ir::SortId,
    ) -> Result<TermId, Reason> {
        let class = self.class(array);
        let family = self.valuation.arrays.families.leader(class);
        let filler = match self.valuation.arrays.fillers.get(&family) {
            Some(&filler) => self.resolve(filler)?,
            None => self.terms.default_value(element),
        };
        let mut cells = std::collections::BTreeMap::new();
        for read in self.valuation.arrays.reads.get(&class).cloned().unwrap_or_default() {
            let (index, value) = (self.resolve(self.terms.args(read)[1])?, self.resolve(read)?);
            let (other, known) = *cells.entry(index).or_insert((read, value));
            if known != value {
                self.separate(read, other);
            }
        }
        let constant = self.terms.app_as(Op::ArrayConst, &[filler], self.terms.sort(array));
        let constant = constant.map_err(|error| Reason::Incomplete(error.to_string()))?;
        let written = cells.into_iter().filter(|&(_, (_, value))| value != filler);
        Ok(written.fold(constant, |older, (index, (_, value))| {
            self.terms.make(Op::ArrayStore, &[older, index, value])
        }))
    }
}

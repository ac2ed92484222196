//! A map from terms without hashing, for what is looked up at every candidate.

use seqsolve_ir::TermId;

/// Pages keep a small search cheap in a large store.
const PAGE: usize = 256;

pub(crate) struct TermMap<Value> {
    pages: Vec<Option<Box<[Option<Value>; PAGE]>>>,
}

impl<Value> Default for TermMap<Value> {
    fn default() -> Self {
        Self { pages: Vec::new() }
    }
}

impl<Value> TermMap<Value> {
    pub fn get(&self, term: &TermId) -> Option<&Value> {
        self.pages.get(term.index() / PAGE)?.as_ref()?[term.index() % PAGE].as_ref()
    }

    pub fn contains_key(&self, term: &TermId) -> bool {
        self.get(term).is_some()
    }

    pub fn slot(&mut self, term: TermId) -> &mut Option<Value> {
        let page = term.index() / PAGE;
        if page >= self.pages.len() {
            self.pages.resize_with(page + 1, || None);
        }
        let page = self.pages[page].get_or_insert_with(|| Box::new([const { None }; PAGE]));
        &mut page[term.index() % PAGE]
    }

    pub fn insert(&mut self, term: TermId, value: Value) -> Option<Value> {
        self.slot(term).replace(value)
    }
}

impl<Value> std::ops::Index<&TermId> for TermMap<Value> {
    type Output = Value;

    fn index(&self, term: &TermId) -> &Value {
        self.get(term).expect("the term has an entry")
    }
}

#[derive(Default)]
pub(crate) struct TermSet(TermMap<()>);

impl TermSet {
    pub fn contains(&self, term: &TermId) -> bool {
        self.0.contains_key(term)
    }

    /// Tells whether it is new.
    pub fn insert(&mut self, term: TermId) -> bool {
        self.0.insert(term, ()).is_none()
    }

    pub fn remove(&mut self, term: &TermId) {
        *self.0.slot(*term) = None;
    }
}

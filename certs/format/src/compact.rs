//! A certificate as it is written, where an answer may be an edit of the last one of its kind.
//!
//! An edit expands to [`Evidence`] that stands alone, and nothing is believed for having been
//! checked before. No entry is ever copied, so no answer is larger than the certificate.

pub use crate::references::{List, Refers};

use crate::{Claim, Defined, Evidence, Model, SortEntry, SortRef, Step, Tables};
use crate::{TermEntry, TermRef};
use serde::{Deserialize, Serialize};

/// A [`crate::Certificate`] as it is written.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields, expecting = "struct Certificate")]
pub struct Compact {
    /// The format version.
    pub version: u32,
    /// One for each `check-sat`, in order.
    pub answers: Vec<Written>,
}

/// One answer as it is written.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case", deny_unknown_fields)]
#[non_exhaustive]
pub enum Written {
    /// As [`Evidence::Unknown`].
    Unknown,
    /// As [`Evidence::Sat`].
    Sat {
        /// The sorts and terms that the model names.
        tables: Tables,
        /// The model.
        model: Model,
    },
    /// As [`Evidence::Unsat`].
    Unsat {
        /// The sorts and terms that the steps name.
        tables: Tables,
        /// The refutation.
        steps: Vec<Step>,
    },
    /// An edit of the last `sat` answer.
    SatEdit(TablesEdit, Box<ModelEdit>),
    /// An edit of the last `unsat` answer.
    UnsatEdit(TablesEdit, Edit<Step>),
}

impl Written {
    /// Whether it needs an earlier answer.
    pub fn is_edit(&self) -> bool {
        matches!(self, Self::SatEdit(..) | Self::UnsatEdit(..))
    }
}

/// An edit of a list: runs of so many entries to keep and then so many to drop, and entries to
/// append. What the runs do not reach is kept. An index counts the old entries, dropped or not,
/// and then the appended ones.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Edit<T>(pub Vec<(u32, u32)>, pub Vec<T>);

/// The edits of the sorts and of the terms.
pub type TablesEdit = (Edit<SortEntry>, Edit<TermEntry>);

/// The edits of a [`Model`]'s fields, in order. The proof of termination is a list of at most one.
pub type ModelEdit =
    (Edit<(SortRef, u32)>, Edit<(Defined, TermRef)>, Edit<Claim>, Edit<(Vec<TermRef>, Vec<Step>)>);

/// An edit that cannot be applied.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum EditError {
    /// It is the first answer of its kind.
    #[error("there is no earlier answer of its kind to edit")]
    NothingToEdit,
    /// Its runs are longer than the list.
    #[error("an edit runs past the end of its list")]
    PastTheEnd,
    /// It leaves an index that leads nowhere.
    #[error("an entry names one that is dropped, or is not before it")]
    Dangling,
    /// It leaves several proofs of termination.
    #[error("a model has more than one proof of termination")]
    SeveralTerminations,
}

/// Expands the answers of one certificate in order, and holds only the last of each kind.
#[derive(Debug, Default)]
pub struct Expander {
    sat: Option<Evidence>,
    unsat: Option<Evidence>,
}

impl Expander {
    /// The evidence of the next answer. An edit that fails leaves nothing of its kind to edit.
    pub fn expand(&mut self, written: Written) -> Result<&Evidence, EditError> {
        let mut places = Places::default();
        Ok(match written {
            Written::Unknown => &Evidence::Unknown,
            Written::Sat { tables, model } => self.sat.insert(Evidence::Sat { tables, model }),
            Written::Unsat { tables, steps } => {
                self.unsat.insert(Evidence::Unsat { tables, steps })
            }
            Written::SatEdit(tables_edit, model_edit) => {
                let Some(Evidence::Sat { mut tables, mut model }) = self.sat.take() else {
                    return Err(EditError::NothingToEdit);
                };
                places.edit_tables(&mut tables, tables_edit)?;
                places.edit_model(&mut model, *model_edit)?;
                self.sat.insert(Evidence::Sat { tables, model })
            }
            Written::UnsatEdit(tables_edit, steps_edit) => {
                let Some(Evidence::Unsat { mut tables, mut steps }) = self.unsat.take() else {
                    return Err(EditError::NothingToEdit);
                };
                places.edit_tables(&mut tables, tables_edit)?;
                places.edit(&mut steps, steps_edit, Some(List::Steps))?;
                self.unsat.insert(Evidence::Unsat { tables, steps })
            }
        })
    }

    /// The last `sat` answer and the last `unsat` one.
    pub fn last(&self) -> [Option<&Evidence>; 2] {
        [self.sat.as_ref(), self.unsat.as_ref()]
    }
}

/// For each [`List`], where its entries stand after an edit, unless they are dropped.
#[derive(Default)]
struct Places([Vec<Option<u32>>; 3]);

impl Places {
    fn edit_tables(&mut self, tables: &mut Tables, edit: TablesEdit) -> Result<(), EditError> {
        self.edit(&mut tables.sorts, edit.0, Some(List::Sorts))?;
        self.edit(&mut tables.terms, edit.1, Some(List::Terms))
    }

    fn edit_model(&mut self, model: &mut Model, edit: ModelEdit) -> Result<(), EditError> {
        self.edit(&mut model.universes, edit.0, None)?;
        self.edit(&mut model.definitions, edit.1, None)?;
        self.edit(&mut model.claims, edit.2, None)?;
        let mut proofs = Vec::from_iter(model.termination.take());
        self.edit(&mut proofs, edit.3, None)?;
        model.termination = proofs.pop();
        if proofs.is_empty() { Ok(()) } else { Err(EditError::SeveralTerminations) }
    }

    /// Edits the entries, and notes their places if they are a list that others name.
    fn edit<T: Refers>(
        &mut self,
        entries: &mut Vec<T>,
        Edit(runs, appended): Edit<T>,
        named: Option<List>,
    ) -> Result<(), EditError> {
        let mut is_kept = vec![true; entries.len()];
        let mut rest = &mut is_kept[..];
        for (keep, drop) in runs {
            let after = rest.get_mut(keep as usize..).ok_or(EditError::PastTheEnd)?;
            let dropped;
            (dropped, rest) =
                after.split_at_mut_checked(drop as usize).ok_or(EditError::PastTheEnd)?;
            dropped.fill(false);
        }
        entries.extend(appended);
        let (mut is_kept, mut count, mut dangles) = (is_kept.into_iter(), 0, false);
        entries.retain_mut(|entry| {
            let stays = is_kept.next().unwrap_or(true);
            if stays {
                entry.renumber(&mut |list, index| {
                    let place = self.0[list as usize].get(index as usize).copied().flatten();
                    dangles |= place.is_none();
                    place.unwrap_or(index)
                });
            }
            if let Some(list) = named {
                self.0[list as usize].push(stays.then_some(count));
            }
            count += u32::from(stays);
            stays
        });
        if dangles { Err(EditError::Dangling) } else { Ok(()) }
    }
}

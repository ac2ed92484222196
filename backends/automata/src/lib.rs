//! What the backends share: the classes of a candidate's sequences, finite alphabets that stand
//! for an element sort, and the lazy search of a product of automata.

mod alphabet;
mod classes;
mod distance;
mod intersection;
mod leaves;
mod lengths;
mod letters;
mod runs;
mod search;

pub use alphabet::{Alphabet, allows};
pub use classes::{Classes, is_boolean, is_flat, is_sequence, is_spelling};
pub use distance::Distances;
pub use intersection::{Closed, Intersection, Membership, Solution};
pub use leaves::Leaves;
pub use lengths::periodic_length;
pub use letters::Letters;
pub use runs::{accepting_run, accepts, step};

//! Sets and maps whose copies share memory.
//!
//! A dataflow solution holds a state at every point, and neighbouring states differ in a fact or two.
//! Here a copy costs nothing, and a union or a comparison costs only as much as the two sides differ.

pub mod draw;
mod map;
mod page;
mod set;
mod trie;

pub use map::Map;
pub use set::Set;

/// Something that is identified by a small number.
pub trait Id: Copy {
    fn from_index(index: usize) -> Self;
    fn index(self) -> usize;
}

/// Declares a type of [`Id`].
#[macro_export]
macro_rules! id {
    ($(#[$doc:meta])* $name:ident) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
        pub struct $name(u32);

        impl $crate::collections::Id for $name {
            #[inline]
            fn from_index(index: usize) -> Self {
                Self(index as u32)
            }

            #[inline]
            fn index(self) -> usize {
                self.0 as usize
            }
        }
    };
}
pub use crate::id;

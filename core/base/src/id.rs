//! Typed indexes into an app's tables.

/// Declares an index into one table, so that it cannot be taken for an index into another.
#[macro_export]
macro_rules! id {
    ($(#[$meta:meta])* $name:ident) => {
        $(#[$meta])*
        #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
        #[derive(serde::Serialize, serde::Deserialize)]
        pub struct $name(pub u32);

        impl $name {
            /// The compiler's limits keep every table far below `u32::MAX` entries.
            pub fn at(index: usize) -> Self {
                Self(index as u32)
            }

            pub fn index(self) -> usize {
                self.0 as usize
            }

            /// Adds `item` to `table` and returns its id.
            pub fn push<T>(table: &mut Vec<T>, item: T) -> Self {
                table.push(item);
                Self::at(table.len() - 1)
            }
        }
    };
}

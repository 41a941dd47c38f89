//! The names that `#CONST` and `#VALUE` have defined so far. Case does not count in them.

use std::collections::BTreeMap;

use plantroom_base::project::Spanned;

/// What a name or a constant expression stands for.
#[derive(Clone, Debug)]
pub enum Constant {
    /// Anything that `INT` or `UINT` can hold.
    Whole(i64),
    Real(f64),
    Text(String),
    /// A name from `#VALUE`. Users can change it, so it cannot be worked with here.
    Tunable,
}

#[derive(Clone)]
pub struct Definition {
    /// As it was written.
    pub name: Spanned<String>,
    pub constant: Constant,
}

#[derive(Default)]
pub struct Constants {
    by_capitals: BTreeMap<String, Definition>,
}

impl Constants {
    /// A name may be defined again. The later definition holds from there on.
    pub fn define(&mut self, name: Spanned<String>, constant: Constant) {
        self.by_capitals.insert(name.value.to_uppercase(), Definition { name, constant });
    }

    pub fn get(&self, name: &str) -> Option<&Definition> {
        self.by_capitals.get(&name.to_uppercase())
    }

    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.by_capitals.values().map(|definition| definition.name.value.as_str())
    }
}

impl Constant {
    pub fn as_number(&self) -> Option<f64> {
        match *self {
            Self::Whole(number) => Some(number as f64),
            Self::Real(number) => Some(number),
            Self::Text(_) | Self::Tunable => None,
        }
    }
}

//! How a request names a parameter of one object, or of several.

use std::fmt;

/// Like `p501x1y0z0`, or `p501x0y0z0b64,64` for only those whose flags under the mask are so.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Address {
    /// `p`: the parameter.
    pub(super) number: u16,
    /// `x`: the object, or 0 for all. With a filter, it is the first object to look at.
    pub(super) object: u16,
    /// `z`: the place in an array from 1, or 0 for all.
    pub(super) place: usize,
    pub(super) filter: Option<FlagFilter>,
}

/// `b`: picks objects by their flag word.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct FlagFilter {
    pub mask: u16,
    pub wanted: u16,
}

impl Address {
    /// None if `text` is no address. It need not be one that is served.
    pub fn parse(text: &str) -> Option<Self> {
        let rest = text.trim().strip_prefix('p')?;
        let (number, rest) = rest.split_once('x')?;
        let (object, rest) = rest.split_once("y0z")?;
        let (place, filter) = match rest.split_once('b') {
            Some((place, filter)) => (place, Some(FlagFilter::parse(filter)?)),
            None => (rest, None),
        };
        Some(Self {
            number: number.parse().ok()?,
            object: object.parse().ok()?,
            place: place.parse().ok()?,
            filter,
        })
    }

    /// For a list that the controller has only one of, either `x` or `z` gives the place.
    pub(super) fn place_in_system_list(self) -> usize {
        self.place.max(self.object.into())
    }
}

impl FlagFilter {
    fn parse(text: &str) -> Option<Self> {
        let (mask, wanted) = text.split_once(',')?;
        Some(Self { mask: mask.parse().ok()?, wanted: wanted.parse().ok()? })
    }
}

/// Without its filter.
impl fmt::Display for Address {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        write!(formatter, "p{}x{}y0z{}", self.number, self.object, self.place)
    }
}

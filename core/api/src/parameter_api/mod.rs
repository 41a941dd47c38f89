//! A WMPro's numbered parameters, as a view of the running app. `docs/wmpro-http.md` lists them.

mod read;
mod settings;
mod write;

use std::fmt;
use std::str::FromStr;

use plantroom_abelko::wmpro::objects::{Class, Object};
use plantroom_model::app::{Point, VerifiedApp};

use crate::target::Target;

/// The most parameters in one `getparx.ssi`.
const MAX_ADDRESSES: usize = 10;

/// Like `p501x1y0z0`, or `p501x0y0z0b64,64` for only those whose flags under the mask are so.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Address {
    number: u16,
    /// The object, or 0 for all.
    x: u16,
    /// The place in an array, or 0 for all.
    z: usize,
    filter: Option<(u16, u16)>,
}

/// The objects of the app's first WMPro program.
pub struct View<'t> {
    target: &'t Target,
    program: &'t str,
    user: &'t str,
}

impl<'t> View<'t> {
    pub fn of(target: &'t Target, user: &'t str) -> Result<Self, String> {
        // No other language updates its alarms last.
        let program = target.image.app().programs.iter().find(|program| program.has_alarms_last);
        Ok(Self { target, program: &program.ok_or("the app has no WMPro program")?.name, user })
    }

    /// One address gives its values with `;` between them. Several give rows that way, with `,` between columns.
    pub fn get(&self, query: &str) -> Result<String, String> {
        let addresses = query
            .trim_end_matches(';')
            .split(';')
            .map(str::parse)
            .collect::<Result<Vec<Address>, _>>()?;
        if addresses.len() > MAX_ADDRESSES {
            return Err(format!("ask for at most {MAX_ADDRESSES} parameters at once"));
        }
        let columns =
            addresses.iter().map(|&address| self.column(address)).collect::<Result<Vec<_>, _>>()?;
        let row = |row| {
            columns
                .iter()
                .map(|column| column.get(row).map_or("", String::as_str))
                .collect::<Vec<_>>()
                .join(",")
        };
        Ok((0..columns.iter().map(Vec::len).max().unwrap_or(0))
            .map(row)
            .collect::<Vec<_>>()
            .join(";"))
    }

    /// Every parameter that can be written, of every object in use, as `putpar.par` takes them.
    pub fn backup(&self) -> String {
        let mut text = String::new();
        for number in write::BACKED_UP {
            for object in class_of(number)
                .into_iter()
                .flat_map(Class::objects)
                .filter(|&object| self.is_backed_up(number, object))
            {
                let address = Address { number, x: object.number, z: 0, filter: None };
                text.extend(
                    self.column(address)
                        .map(|values| format!("RW {address}={}\r\n", values.join(";"))),
                );
            }
        }
        text
    }

    fn column(&self, address: Address) -> Result<Vec<String>, String> {
        let Some(class) = class_of(address.number) else {
            return self.system(address).ok_or_else(|| address.invalid());
        };
        let is_wanted = |object: &Object| match address.filter {
            Some((mask, wanted)) => {
                object.number >= address.x && self.flags(*object) & mask == wanted
            }
            None => [0, object.number].contains(&address.x),
        };
        let mut column = Vec::new();
        for object in class.objects().filter(is_wanted) {
            let values = self.values(address.number, object).ok_or_else(|| address.invalid())?;
            match address.z {
                0 => column.extend(values),
                z => column.push(values.get(z - 1).ok_or_else(|| address.invalid())?.clone()),
            }
        }
        if column.is_empty()
            && address.filter.is_none()
            && class.object(address.x.max(1).into()).is_none()
        {
            Err(address.invalid())
        } else {
            Ok(column)
        }
    }

    fn app(&self) -> &'t VerifiedApp {
        self.target.image.app()
    }

    /// As the app has it.
    fn name(&self, object: Object) -> String {
        plantroom_frontend::ir::qualify(
            if self.app().optional_prefix.is_some() { "" } else { self.program },
            object.name(),
        )
    }

    fn point(&self, object: Object) -> Option<&'t Point> {
        self.app().points().find(&self.name(object))
    }
}

impl Address {
    fn invalid(self) -> String {
        format!("{self} Invalid arguments or data")
    }
}

impl FromStr for Address {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let read = || {
            let (number, rest) = text.trim().strip_prefix('p')?.split_once('x')?;
            let (x, rest) = rest.split_once("y0z")?;
            let (z, filter) =
                rest.split_once('b').map_or((rest, None), |(z, filter)| (z, Some(filter)));
            let filter = match filter {
                Some(filter) => Some(
                    filter
                        .split_once(',')
                        .and_then(|(mask, wanted)| mask.parse().ok().zip(wanted.parse().ok()))?,
                ),
                None => None,
            };
            Some(Self {
                number: number.parse().ok()?,
                x: x.parse().ok()?,
                z: z.parse().ok()?,
                filter,
            })
        };
        read().ok_or_else(|| format!("{text} Invalid arguments or data"))
    }
}

impl fmt::Display for Address {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "p{}x{}y0z{}", self.number, self.x, self.z)
    }
}

fn class_of(number: u16) -> Option<Class> {
    [
        (5, Class::Channel),
        (9, Class::Parameter),
        (11, Class::Alarm),
        (13, Class::Curve),
        (17, Class::Calendar),
        (20, Class::Device),
    ]
    .into_iter()
    .find(|&(hundreds, _)| number / 100 == hundreds)
    .map(|(_, class)| class)
}

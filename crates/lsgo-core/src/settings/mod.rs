//! Settings that are declared once, and set either by typed methods or by name from text.

mod count;
mod value;

use std::fmt;
use std::ops::RangeBounds;

pub use self::count::Count;
pub use self::value::{POSITIVE, SettingValue, parse_count};
use crate::{InputError, find_by_name};

/// A part whose settings can be listed, and set from text.
///
/// For a part with none, `impl Configurable for Part {}` is enough. Otherwise see
/// [`settings!`](crate::settings!).
pub trait Configurable {
    /// The part's settings, followed by those of the parts that it holds.
    fn settings(&mut self) -> Vec<Setting<'_>> {
        Vec::new()
    }

    /// Sets the setting called `name`, ignoring letter case.
    fn set(&mut self, name: &str, value: &str) -> Result<(), InputError> {
        let settings = self.settings().into_iter().map(|setting| (setting.name, setting.assign));
        find_by_name("setting", &name.replace('_', "-"), settings)?(value)
    }

    /// Sets each of `settings`, which are written as `key=value,key=value`.
    fn set_all(&mut self, settings: &str) -> Result<(), InputError> {
        settings.split(',').filter(|setting| !setting.trim().is_empty()).try_for_each(|setting| {
            let (name, value) = setting.split_once('=').ok_or_else(|| {
                let found = format_args!("'{}'", setting.escape_debug());
                InputError::setting("a setting", "written as key=value", found)
            })?;
            self.set(name, value)
        })
    }
}

type Assign<'a> = Box<dyn FnOnce(&str) -> Result<(), InputError> + 'a>;

/// One setting of a part. It displays as `name=value`.
pub struct Setting<'a> {
    name: String,
    value: String,
    assign: Assign<'a>,
}

impl<'a> Setting<'a> {
    /// A setting that is kept in `field` and must lie in `range`. Underscores in the `name`
    /// become hyphens.
    pub fn new<T: SettingValue>(
        name: &'a str,
        field: &'a mut T,
        range: impl RangeBounds<T::Limit> + 'a,
    ) -> Self {
        let value = field.show();
        let assign = move |text: &str| {
            let value = T::parse(&name.replace('_', "-"), text.trim())?;
            Self::assign(name, field, value, range)
        };
        Self { name: name.replace('_', "-"), value, assign: Box::new(assign) }
    }

    /// Puts `value` in `field`, or names the setting if it is out of `range`.
    pub fn assign<T: SettingValue>(
        name: &str,
        field: &mut T,
        value: T,
        range: impl RangeBounds<T::Limit>,
    ) -> Result<(), InputError> {
        value.check(&name.replace('_', "-"), &range)?;
        *field = value;
        Ok(())
    }

    /// The name.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The present value, as text that [`Configurable::set`] accepts.
    pub fn value(&self) -> &str {
        &self.value
    }
}

impl fmt::Display for Setting<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}={}", self.name, self.value)
    }
}

impl fmt::Debug for Setting<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Setting({self})")
    }
}

/// Declares fields of a part as its settings: each gets a typed method that checks its range, and
/// a place in the part's [`Configurable`]. A list of `parts` adds the settings of those fields.
///
/// ```
/// use lsgo_core::Configurable;
///
/// #[derive(Debug, Default)]
/// struct Mutation {
///     step_size: f64,
/// }
///
/// lsgo_core::settings!(Mutation {
///     /// The step, as a share of the box.
///     with_step_size(step_size: f64) in 0.0..=1.0;
/// });
///
/// let mut mutation = Mutation::default().with_step_size(0.5)?;
/// let error = mutation.set("step-size", "2").unwrap_err();
/// assert_eq!(error.to_string(), "step-size must be at least 0.0 and at most 1.0, not 2.0");
/// # Ok::<(), lsgo_core::InputError>(())
/// ```
#[macro_export]
macro_rules! settings {
    (
        $part:ty { $($(#[$doc:meta])* $method:ident($field:ident: $input:ty) in $range:expr;)* }
        $(parts { $($inner:ident),* })?
    ) => {
        impl $part {$(
            $(#[$doc])*
            pub fn $method(mut self, $field: $input) -> ::std::result::Result<Self, $crate::InputError> {
                $crate::Setting::assign(stringify!($field), &mut self.$field, $field.into(), $range)?;
                Ok(self)
            }
        )*}

        impl $crate::Configurable for $part {
            fn settings(&mut self) -> ::std::vec::Vec<$crate::Setting<'_>> {
                let own = [$($crate::Setting::new(stringify!($field), &mut self.$field, $range)),*];
                own.into_iter()$($(.chain(self.$inner.settings()))*)?.collect()
            }
        }
    };
}

/// Declares an enum whose variants have names, so that it displays, parses and can be a setting.
/// The text in brackets says what a name is, for error messages.
///
/// ```
/// lsgo_core::choices! {
///     /// Which way to go.
///     pub enum Way("way") {
///         /// Toward lower values.
///         Down = "down",
///         /// Toward higher values.
///         Up = "up",
///     }
/// }
/// assert_eq!("UP".parse(), Ok(Way::Up));
/// ```
#[macro_export]
macro_rules! choices {
    (
        $(#[$attribute:meta])*
        $visibility:vis enum $choice:ident($kind:literal) {
            $($(#[$doc:meta])* $variant:ident = $name:literal,)+
        }
    ) => {
        $(#[$attribute])*
        #[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
        #[non_exhaustive]
        $visibility enum $choice {
            $($(#[$doc])* $variant,)+
        }

        impl ::std::fmt::Display for $choice {
            fn fmt(&self, f: &mut ::std::fmt::Formatter<'_>) -> ::std::fmt::Result {
                f.pad(match self { $(Self::$variant => $name,)+ })
            }
        }

        impl ::std::str::FromStr for $choice {
            type Err = $crate::UnknownName;

            fn from_str(name: &str) -> ::std::result::Result<Self, Self::Err> {
                $crate::find_by_name($kind, name, [$(($name, Self::$variant)),+])
            }
        }

        impl $crate::SettingValue for $choice {
            type Limit = ();

            fn parse(_: &str, text: &str) -> ::std::result::Result<Self, $crate::InputError> {
                Ok(text.parse()?)
            }

            fn show(&self) -> ::std::string::String {
                self.to_string()
            }
        }
    };
}

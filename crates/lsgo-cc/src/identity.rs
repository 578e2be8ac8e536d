//! What a journal tells algorithms apart by, if they are put together from types.

use std::fmt::Debug;

use lsgo_core::{Configurable, Setting};

/// Each setting as `name=value`.
pub(crate) fn settings_of<T: Configurable + ?Sized>(part: &mut T) -> Vec<String> {
    part.settings().iter().map(Setting::to_string).collect()
}

/// The types of the `parts`, and all settings of the `whole`. A setting that a later release adds must
/// be left out while it has its default, so that stored journals still open.
pub(crate) fn identity(kind: &str, parts: &[&dyn Debug], mut whole: impl Configurable) -> String {
    let type_of = |part: &&dyn Debug| -> String {
        format!("{part:?}").chars().take_while(|c| c.is_alphanumeric()).collect()
    };
    let (types, mut settings): (Vec<_>, _) =
        (parts.iter().map(type_of).collect(), settings_of(&mut whole));
    settings.sort();
    format!("{kind}({}):{}", types.join(","), settings.join(","))
}

//! The failure of a call of the objective.

use std::error::Error;
use std::fmt::{self, Display};

use crate::InputError;

/// The objective's own error, kept as it was returned.
#[derive(Debug)]
pub struct ObjectiveError(Box<dyn Error + Send + Sync>);

impl ObjectiveError {
    /// Wraps an error, or a message.
    pub fn new(error: impl Into<Box<dyn Error + Send + Sync>>) -> Self {
        Self(error.into())
    }

    /// The wrapped error, for downcasting.
    pub fn get_ref(&self) -> &(dyn Error + Send + Sync + 'static) {
        &*self.0
    }

    /// Unwraps the error.
    pub fn into_inner(self) -> Box<dyn Error + Send + Sync> {
        self.0
    }
}

impl Display for ObjectiveError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

impl Error for ObjectiveError {
    fn source(&self) -> Option<&(dyn Error + 'static)> {
        self.0.source()
    }
}

impl From<InputError> for ObjectiveError {
    fn from(error: InputError) -> Self {
        Self::new(error)
    }
}

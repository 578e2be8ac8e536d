//! The forms of an answer, by the names that the package has for them.

use lsgo_core::Form;
use pyo3::PyResult;

use crate::refusal;

/// The form of this `name`. Only residuals and terms have a `size`.
pub(crate) fn form_named(name: &str, size: usize) -> PyResult<Form> {
    let forms = [Form::Value, Form::Residuals(size), Form::Terms(size), Form::Gradient];
    let form = forms.into_iter().find(|&form| name_of(form) == name);
    form.ok_or_else(|| refusal(format_args!("an answer cannot have the form {name:?}")))
}

pub(crate) fn name_of(form: Form) -> &'static str {
    match form {
        Form::Residuals(_) => "residuals",
        Form::Terms(_) => "terms",
        Form::Gradient => "gradient",
        _ => "value",
    }
}

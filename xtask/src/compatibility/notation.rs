//! Writes types much as Rust does, but so that what users cannot notice makes no difference: where
//! an item is defined, what a parameter is called, and whether a bound stands in a `where` clause.

use std::cell::Cell;
use std::collections::{BTreeSet, HashMap};

use serde_json::Value;

use super::link::OWN_CRATE;
use super::names::resolve;
use super::rustdoc::{list, text, variant};

/// What the names in a signature mean.
#[derive(Clone)]
pub(super) struct Scope<'a> {
    description: &'a Value,
    names: &'a HashMap<&'a Value, String>,
    /// The generic parameters, which are written by their position.
    parameters: Vec<&'a Value>,
    /// The lifetimes of the `impl`. They are kept apart, since one that no method uses may be `'_`.
    impl_lifetimes: Vec<&'a Value>,
    is_header: bool,
    self_type: Option<&'a Value>,
    /// Whether something has been written that users cannot name.
    pub(super) has_named_private: Cell<bool>,
}

impl<'a> Scope<'a> {
    pub(super) fn new(description: &'a Value, names: &'a HashMap<&'a Value, String>) -> Self {
        Self {
            description,
            names,
            parameters: Vec::new(),
            impl_lifetimes: Vec::new(),
            is_header: false,
            self_type: None,
            has_named_private: Cell::new(false),
        }
    }

    /// The scope within the contents of an item or an `impl`.
    pub(super) fn within(&self, contents: &'a Value) -> Self {
        let mut inner = self.clone();
        inner.is_header = contents.get("for").is_some();
        for parameter in list(&contents["generics"]["params"]) {
            if inner.is_header && variant(&parameter["kind"]).0 == "lifetime" {
                inner.impl_lifetimes.push(&parameter["name"]);
            } else {
                inner.parameters.push(&parameter["name"]);
            }
        }
        inner.self_type = contents.get("for").or(self.self_type);
        inner
    }

    pub(super) fn name(&self, id: &'a Value) -> String {
        let id = resolve(self.description, id);
        if let Some(name) = self.names.get(id) {
            return name.clone();
        }
        let summary = &self.description["paths"][id.to_string()];
        let path: Vec<_> = list(&summary["path"]).iter().map(text).collect();
        if summary["crate_id"] == OWN_CRATE {
            self.has_named_private.set(true);
            return path.last().copied().unwrap_or_default().to_owned();
        }
        path.join("::")
    }

    /// A type, a bound, or any part of one.
    pub(super) fn write(&self, value: &'a Value) -> String {
        match variant(value) {
            ("generic" | "lifetime" | "outlives", name) => self.parameter(name),
            ("primitive", name) => text(name).to_owned(),
            ("type", inner) => self.write(inner),
            ("resolved_path", path) => self.path(path),
            ("tuple", parts) => format!("({})", self.each(parts).join(", ")),
            ("slice", element) => format!("[{}]", self.write(element)),
            ("array", array) => format!("[{}; {}]", self.write(&array["type"]), array["len"]),
            ("borrowed_ref", reference) => self.reference(reference),
            ("impl_trait", bounds) => format!("impl {}", self.bounds(bounds)),
            ("dyn_trait", object) => self.trait_object(object),
            ("trait_bound", bound) => {
                let maybe = if bound["modifier"] == "maybe" { "?" } else { "" };
                format!("{maybe}{}", self.path(&bound["trait"]))
            }
            ("qualified_path", path) => {
                let owner = self.write(&path["self_type"]);
                format!("<{owner}>::{}{}", text(&path["name"]), self.write(&path["args"]))
            }
            ("angle_bracketed", arguments) => self.arguments(arguments),
            ("parenthesized", call) => {
                let inputs = self.each(&call["inputs"]).join(", ");
                format!("({inputs}){}", self.after(" -> ", &call["output"]))
            }
            ("function_pointer", pointer) => format!("fn{}", self.call(&pointer["sig"])),
            ("equality", term) => format!(" = {}", self.write(term)),
            ("constraint", bounds) => format!(": {}", self.bounds(bounds)),
            _ if value.is_null() => String::new(),
            // Whatever else there is must stay exactly as it is.
            _ => value.to_string(),
        }
    }

    /// A function's parameters and result.
    pub(super) fn call(&self, signature: &'a Value) -> String {
        let input = |input: &'a Value| {
            let receiver = if input[0] == "self" { "self: " } else { "" };
            format!("{receiver}{}", self.write(&input[1]))
        };
        let inputs: Vec<_> = list(&signature["inputs"]).iter().map(input).collect();
        format!("({}){}", inputs.join(", "), self.after(" -> ", &signature["output"]))
    }

    /// The parameters and all conditions on them.
    pub(super) fn generics(&self, generics: &'a Value) -> String {
        let mut parameters = Vec::new();
        let mut conditions = BTreeSet::new();
        let mut require = |subject: &str, bounds: Vec<String>| {
            conditions.extend(bounds.iter().map(|bound| format!("{subject}: {bound}")));
        };
        for parameter in list(&generics["params"]) {
            let name = self.parameter(&parameter["name"]);
            let (_, kind) = variant(&parameter["kind"]);
            // An `impl Trait` is written where it is used.
            if kind["is_synthetic"] != true {
                require(&name, self.each(&kind["bounds"]));
                require(&name, list(&kind["outlives"]).iter().map(|l| self.parameter(l)).collect());
                let constant = self.after(": ", &kind["type"]);
                parameters.push(format!("{name}{constant}{}", self.after(" = ", &kind["default"])));
            }
        }
        for predicate in list(&generics["where_predicates"]) {
            match variant(predicate) {
                ("bound_predicate", on) => {
                    require(&self.write(&on["type"]), self.each(&on["bounds"]))
                }
                _ => require("_", vec![predicate.to_string()]),
            }
        }
        parameters.retain(|parameter| !parameter.is_empty());
        parameters.extend(conditions);
        in_angles(&parameters)
    }

    pub(super) fn bounds(&self, bounds: &'a Value) -> String {
        sum(self.each(bounds))
    }

    pub(super) fn path(&self, path: &'a Value) -> String {
        format!("{}{}", self.name(&path["id"]), self.write(&path["args"]))
    }

    /// Nothing if there is no `value`.
    pub(super) fn after(&self, sign: &str, value: &'a Value) -> String {
        if value.is_null() { String::new() } else { format!("{sign}{}", self.write(value)) }
    }

    fn each(&self, values: &'a Value) -> Vec<String> {
        list(values).iter().map(|value| self.write(value)).collect()
    }

    /// A lifetime that is left to inference is written as nothing.
    fn parameter(&self, name: &Value) -> String {
        if let Some(position) = self.impl_lifetimes.iter().position(|&lifetime| lifetime == name) {
            return if self.is_header { String::new() } else { format!("'i{position}") };
        }
        let position = self.parameters.iter().position(|&parameter| parameter == name);
        match (text(name), position, self.self_type) {
            ("'_", ..) => String::new(),
            ("Self", _, Some(self_type)) => {
                Self { is_header: true, ..self.clone() }.write(self_type)
            }
            (name, Some(position), _) if name.starts_with('\'') => format!("'l{position}"),
            (_, Some(position), _) => format!("T{position}"),
            (name, None, _) => name.to_owned(),
        }
    }

    fn reference(&self, reference: &'a Value) -> String {
        let lifetime = self.parameter(&reference["lifetime"]);
        let gap = if lifetime.is_empty() { "" } else { " " };
        let mutable = if reference["is_mutable"] == true { "mut " } else { "" };
        format!("&{lifetime}{gap}{mutable}{}", self.write(&reference["type"]))
    }

    fn trait_object(&self, object: &'a Value) -> String {
        let traits = list(&object["traits"]).iter().map(|each| self.path(&each["trait"]));
        format!("dyn {}", sum(traits.chain([self.parameter(&object["lifetime"])])))
    }

    fn arguments(&self, arguments: &'a Value) -> String {
        let mut parts = self.each(&arguments["args"]);
        for constraint in list(&arguments["constraints"]) {
            let binding = self.write(&constraint["binding"]);
            parts.push(format!("{}{binding}", text(&constraint["name"])));
        }
        parts.retain(|part| !part.is_empty());
        in_angles(&parts)
    }
}

fn in_angles(parts: &[String]) -> String {
    if parts.is_empty() { String::new() } else { format!("<{}>", parts.join(", ")) }
}

/// Bounds, whose order means nothing.
fn sum(bounds: impl IntoIterator<Item = String>) -> String {
    let mut bounds: Vec<_> = bounds.into_iter().filter(|bound| !bound.is_empty()).collect();
    bounds.sort();
    bounds.join(" + ")
}

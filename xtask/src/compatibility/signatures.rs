//! The signature of every public item, and which of a release's no longer stand.
//!
//! Any change counts, since even a more general parameter can break a caller's type inference.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt;

use serde_json::Value;

use super::link::OWN_CRATE;
use super::names::{Exports, exports, released_names};
use super::notation::Scope;
use super::rustdoc::{entries, is_promised, item, list, text, variant};

/// The traits that follow from a type's fields. Rustdoc also lists some that users cannot name.
const AUTO_TRAITS: [&str; 5] = ["Send", "Sync", "Unpin", "UnwindSafe", "RefUnwindSafe"];

pub(super) struct Comparison {
    /// The number of signatures in the release.
    pub(super) released: usize,
    pub(super) changes: Vec<Change>,
}

pub(super) struct Change {
    path: String,
    before: String,
    now: Vec<String>,
}

impl fmt::Display for Change {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let now = if self.now.is_empty() { "gone".to_owned() } else { self.now.join("; ") };
        write!(formatter, "{}\n  was {}\n  is  {now}", self.path, self.before)
    }
}

pub(super) fn compare(release: &Value, present: &Value) -> Comparison {
    let released_exports = exports(release);
    let before = listing(release, &released_exports);
    let after = listing(present, &released_exports);
    let mut changes = Vec::new();
    for (path, signatures) in &before.signatures {
        let now = after.signatures.get(path).cloned().unwrap_or_default();
        for before in signatures.difference(&now) {
            let now = now.difference(signatures).cloned().collect();
            changes.push(Change { path: path.clone(), before: before.clone(), now });
        }
    }
    for (path, known) in &before.obligations {
        for new in after.obligations.get(path).into_iter().flat_map(|now| now.difference(known)) {
            let now = vec![format!("with {new}, which users would have to add to their code")];
            changes.push(Change { path: path.clone(), before: format!("without {new}"), now });
        }
    }
    Comparison { released: before.signatures.values().map(BTreeSet::len).sum(), changes }
}

type ByPath = BTreeMap<String, BTreeSet<String>>;

fn listing<'a>(description: &'a Value, release: &Exports<'_>) -> Listing<'a> {
    let exports = exports(description);
    let names = released_names(&exports, release);
    let scope = Scope::new(description, &names);
    let mut listing =
        Listing { description, signatures: ByPath::new(), obligations: ByPath::new() };
    for ((path, _), &id) in &exports {
        let name = scope.clone().name(id);
        if name == *path {
            listing.add_item(path, item(description, id), &scope);
        } else {
            listing.add(path, format!("another name for {name}"));
        }
    }
    for (_, item) in entries(&description["index"]) {
        if let ("impl", contents) = variant(&item["inner"])
            && item["crate_id"] == OWN_CRATE
            && is_promised(item)
        {
            listing.add_impl(contents, &scope);
        }
    }
    listing
}

struct Listing<'a> {
    description: &'a Value,
    /// What users may rely on, so none may go.
    signatures: ByPath,
    /// The members that an `impl`, a `match` or a literal must name, so none may be added.
    obligations: ByPath,
}

impl<'a> Listing<'a> {
    fn add(&mut self, path: &str, signature: String) {
        self.signatures.entry(path.to_owned()).or_default().insert(signature);
    }

    fn add_item(&mut self, path: &str, item: &'a Value, outer: &Scope<'_>) {
        let (kind, contents) = variant(&item["inner"]);
        let scope = outer.within(contents);
        let details = match kind {
            "function" if contents["header"]["is_async"] == true => {
                format!("{}, async", scope.call(&contents["sig"]))
            }
            "function" => scope.call(&contents["sig"]),
            "struct_field" => scope.after(": ", contents),
            "variant" => format!(", {}", variant(&contents["kind"]).0),
            "trait" | "assoc_type" => format!(": {}", scope.bounds(&contents["bounds"])),
            _ => scope.after(": ", &contents["type"]),
        };
        self.add(path, format!("{kind}{}{details}", scope.generics(&contents["generics"])));
        if contents["header"]["is_const"] == true {
            self.add(path, "const".to_owned());
        }
        if contents["is_dyn_compatible"] == true {
            self.add(path, "usable as dyn".to_owned());
        }

        let (_, shape) = variant(&contents["kind"]);
        let members = match kind {
            "trait" => &contents["items"],
            "enum" => &contents["variants"],
            "struct" | "variant" => shape.get("fields").unwrap_or(shape),
            _ => return,
        };
        self.add_members(path, members, &scope);
        self.add_obligations(path, item, members);
    }

    fn add_obligations(&mut self, path: &str, owner: &Value, ids: &Value) {
        let mut members: Vec<_> = list(ids).iter().map(|id| item(self.description, id)).collect();
        let (kind, _) = variant(&owner["inner"]);
        let has_private_field = kind == "struct" && !members.iter().copied().all(is_promised);
        if has_private_field || list(&owner["attrs"]).iter().any(|each| each == "non_exhaustive") {
            return;
        }
        if kind == "trait" {
            members.retain(|member| !has_default(member));
        } else {
            self.add(path, "exhaustive".to_owned());
        }
        let names = members.iter().map(|member| text(&member["name"]).to_owned());
        self.obligations.insert(path.to_owned(), names.collect());
    }

    fn add_members(&mut self, owner: &str, ids: &'a Value, scope: &Scope<'_>) {
        for member in list(ids).iter().map(|id| item(self.description, id)) {
            if is_promised(member) {
                self.add_item(&format!("{owner}::{}", text(&member["name"])), member, scope);
            }
        }
    }

    fn add_impl(&mut self, contents: &'a Value, outer: &Scope<'_>) {
        // A blanket impl is listed where it is written, and not for each type that it covers.
        if contents["is_negative"] == true || !contents["blanket_impl"].is_null() {
            return;
        }
        let scope = outer.within(contents);
        let self_type = scope.write(&contents["for"]);
        let implemented = contents["trait"].is_object().then(|| scope.path(&contents["trait"]));
        if scope.has_named_private.get() {
            return;
        }
        let header = format!("impl{}", scope.generics(&contents["generics"]));
        let Some(implemented) = implemented else {
            return self.add_members(&format!("{header} {self_type}"), &contents["items"], &scope);
        };
        if contents["is_synthetic"] == true
            && !AUTO_TRAITS.contains(&text(&contents["trait"]["path"]))
        {
            return;
        }
        let path = format!("impl {implemented} for {self_type}");
        self.add(&path, header);
        // The trait has the signatures of the methods.
        for member in list(&contents["items"]).iter().map(|id| item(self.description, id)) {
            if let ("assoc_type", associated) = variant(&member["inner"]) {
                let chosen = scope.within(associated).write(&associated["type"]);
                self.add(&format!("{path}::{}", text(&member["name"])), chosen);
            }
        }
    }
}

/// Whether an `impl` may leave out this member of its trait.
fn has_default(member: &Value) -> bool {
    match variant(&member["inner"]) {
        ("function", function) => function["has_body"] == true,
        ("assoc_const", constant) => !constant["value"].is_null(),
        _ => false,
    }
}

//! The paths by which users can name items, whatever file or crate defines them.

use std::collections::{BTreeMap, HashMap};

use serde_json::Value;

use super::rustdoc::{is_promised, item, list, text, variant};

/// The id of each item by its public path and its kind, since a macro and a module may share a path.
pub(super) type Exports<'a> = BTreeMap<(String, &'a str), &'a Value>;

pub(super) fn exports(description: &Value) -> Exports<'_> {
    let mut walk = Walk { description, exports: Exports::new(), open_modules: Vec::new() };
    walk.enter(&description["root"], "");
    walk.exports
}

/// One name for each item of `exports`: its shortest path among those that the `release` has too.
pub(super) fn released_names<'a>(
    exports: &Exports<'a>,
    release: &Exports<'_>,
) -> HashMap<&'a Value, String> {
    let mut names = HashMap::new();
    for (export, &id) in exports {
        let (path, kind) = export;
        if release.contains_key(&(path.clone(), kind)) {
            let name = names.entry(id).or_insert_with(|| path.clone());
            if path.len() < name.len() {
                name.clone_from(path);
            }
        }
    }
    names
}

/// The item that `id` stands for. `type Old<T> = New<T>` is just another name for `New`.
pub(super) fn resolve<'a>(description: &'a Value, id: &'a Value) -> &'a Value {
    let alias = &item(description, id)["inner"]["type_alias"];
    let target = &alias["type"]["resolved_path"];
    let parameters = list(&alias["generics"]["params"]).iter().map(|each| &each["name"]);
    let arguments = list(&target["args"]["angle_bracketed"]["args"])
        .iter()
        .map(|argument| argument.get("lifetime").unwrap_or(&argument["type"]["generic"]));
    if !item(description, &target["id"]).is_null() && parameters.eq(arguments) {
        resolve(description, &target["id"])
    } else {
        id
    }
}

struct Walk<'a> {
    description: &'a Value,
    exports: Exports<'a>,
    /// Modules may re-export each other in a circle.
    open_modules: Vec<&'a Value>,
}

impl<'a> Walk<'a> {
    fn enter(&mut self, module: &'a Value, prefix: &str) {
        if self.open_modules.contains(&module) {
            return;
        }
        self.open_modules.push(module);
        for id in list(&item(self.description, module)["inner"]["module"]["items"]) {
            let member = item(self.description, id);
            if !is_promised(member) {
                continue;
            }
            match variant(&member["inner"]) {
                ("use", import) if import["is_glob"] == true => self.enter(&import["id"], prefix),
                ("use", import) => self.export(&import["id"], prefix, &import["name"]),
                ("impl", _) => {}
                _ => self.export(id, prefix, &member["name"]),
            }
        }
        self.open_modules.pop();
    }

    fn export(&mut self, id: &'a Value, prefix: &str, name: &Value) {
        let id = resolve(self.description, id);
        let target = item(self.description, id);
        if target.is_null() || is_promised(target) {
            let path = format!("{prefix}{}", text(name));
            self.enter(id, &format!("{path}::"));
            self.exports.insert((path, variant(&target["inner"]).0), id);
        }
    }
}

//! The name under which the user's crate knows `appl-lang`.

use std::path::Path;

use proc_macro2::{Ident, Span, TokenStream};
use quote::quote;

/// `::appl`, or the name that the user's manifest or its workspace's gives to the dependency.
pub(crate) fn crate_path() -> TokenStream {
    let renamed = std::env::var_os("CARGO_MANIFEST_DIR").and_then(|dir| renamed(Path::new(&dir)));
    let name = renamed.and_then(|name| syn::parse_str::<Ident>(&name.replace('-', "_")).ok());
    let name = name.unwrap_or_else(|| Ident::new("appl", Span::call_site()));
    quote!(::#name)
}

fn renamed(directory: &Path) -> Option<String> {
    let manifest_in = |directory: &Path| std::fs::read_to_string(directory.join("Cargo.toml")).ok();
    let own = manifest_in(directory)?;
    key_of_renamed_dependency(&own).or_else(|| {
        let mut outer = directory.ancestors().skip(1).filter_map(manifest_in);
        let workspace = outer.find(|manifest| manifest.contains("[workspace"))?;
        key_of_renamed_dependency(&workspace).filter(|key| own.contains(key.as_str()))
    })
}

/// The key of the entry with `package = "appl-lang"`. A TOML parser would cost every user's
/// first build more than the rest of this crate.
fn key_of_renamed_dependency(manifest: &str) -> Option<String> {
    let mut table = String::new();
    let mut inline_table = None;
    for line in manifest.lines() {
        let line = line.split('#').next()?.replace([' ', '\t', '"', '\''], "");
        if let Some(header) = line.strip_prefix('[') {
            header.trim_end_matches(']').clone_into(&mut table);
        } else if let Some((key, _)) = line.split_once("={") {
            inline_table = Some(key.to_owned());
        }
        let mut entries = line.split(['{', ',', '}']);
        if let Some(prefix) = entries.find_map(|entry| entry.strip_suffix("package=appl-lang")) {
            let dotted = prefix.strip_suffix('.').unwrap_or(&table);
            let key = inline_table.or_else(|| dotted.rsplit('.').next().map(str::to_owned));
            return key.filter(|key| key != "appl-lang");
        }
        if line.contains('}') {
            inline_table = None;
        }
    }
    None
}

#[cfg(test)]
mod tests {
    use super::key_of_renamed_dependency;

    #[test]
    fn finds_the_key_in_every_spelling() {
        for (manifest, key) in [
            ("[dependencies]\nodds = { package = \"appl-lang\", path = \"..\" }", Some("odds")),
            ("[dependencies]\nx = { path = 'x' }\nodds.package = 'appl-lang'", Some("odds")),
            ("[dev-dependencies.my-odds]\ngit = \"..\"\npackage = \"appl-lang\"", Some("my-odds")),
            ("[dependencies]\nodds = {\n  package = \"appl-lang\",\n}", Some("odds")),
            ("[dependencies]\nappl-lang = \"0.1\" # odds = { package = \"appl-lang\" }", None),
            ("[package]\nname = \"appl-lang\"", None),
        ] {
            assert_eq!(key_of_renamed_dependency(manifest).as_deref(), key, "{manifest}");
        }
    }
}

//! The user's source text, for quoting in messages and reports.

use std::cell::RefCell;
use std::collections::HashMap;
use std::path::PathBuf;
use std::rc::Rc;
use std::time::SystemTime;

use proc_macro2::{Ident, Span, TokenStream};
use quote::quote;

#[derive(Default)]
struct File {
    lines: Vec<String>,
    functions: HashMap<String, Declaration>,
}

/// How a file introduces a function's name.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Declaration {
    Imported,
    Plain,
    Probabilistic,
}

thread_local! {
    /// Reading the file again for each of its functions would take quadratic time.
    static LAST_FILE: RefCell<Option<(PathBuf, SystemTime, Rc<File>)>> = const { RefCell::new(None) };
}

/// The distinct lines that one function's IR and errors point to.
#[derive(Default)]
pub(crate) struct Sites {
    places: Vec<(String, usize)>,
    spans: Vec<TokenStream>,
}

impl Sites {
    /// The index of the line on which `span` starts.
    pub fn index_of(&mut self, span: Span) -> usize {
        let place = (span.unwrap().file(), span.unwrap().line());
        self.places.iter().rposition(|known| *known == place).unwrap_or_else(|| {
            let (file, line) = (&place.0, u32::try_from(place.1).unwrap_or(0));
            let source = file_of(span);
            // In a doctest the lines on disk are not those that rustc compiles.
            let token = span.source_text().unwrap_or_default();
            let token = token.lines().next().unwrap_or_default();
            let text =
                source.lines.get(place.1.wrapping_sub(1)).filter(|line| line.contains(token));
            let text = text.map_or(token, |text| text.trim());
            self.spans.push(quote!(__appl::Span::new(#file, #line, #text)));
            self.places.push(place);
            self.places.len() - 1
        })
    }

    /// One `Span` expression for each index.
    pub fn spans(&self) -> &[TokenStream] {
        &self.spans
    }
}

/// The whole lines from the start of `first` to the end of `last`, without their indentation.
pub(crate) fn text_between(first: Span, last: Span) -> Option<String> {
    if first.unwrap().file() != last.unwrap().file() {
        return None;
    }
    let file = file_of(first);
    let lines =
        file.lines.get(first.unwrap().line().checked_sub(1)?..last.unwrap().end().line())?;
    let margin = indentation(lines.first()?);
    let lines: Vec<_> = lines.iter().map(|line| &line[margin.min(indentation(line))..]).collect();
    Some(lines.join("\n"))
}

/// Whether the item at `span` stands directly in an `impl` or a `trait`, going by indentation.
/// This only chooses an error message: such an item never compiles.
pub(crate) fn is_associated_item(span: Span) -> bool {
    let lines = &file_of(span).lines;
    let Some((own, above)) = lines.get(..span.unwrap().line()).and_then(<[_]>::split_last) else {
        return false;
    };
    let opens_impl = |line: &str| {
        let mut words = line.split([' ', '\t', '<']).filter(|word| !word.is_empty());
        let keyword = words.find(|word| !word.starts_with("pub") && *word != "unsafe");
        matches!(keyword, Some("impl" | "trait")) && !line.contains('}') && !line.contains(',')
    };
    let mut outer = above.iter().rev().filter(|line| indentation(line) < indentation(own));
    outer
        .find(|line| !matches!(line.trim(), "" | "{" | "where"))
        .is_some_and(|line| own.contains("fn ") && opens_impl(line))
}

/// What the file of `name` seems to say about a function of that name. Only errors depend on this.
pub(crate) fn declaration_of(name: &Ident) -> Option<Declaration> {
    file_of(name.span()).functions.get(&name.to_string()).copied()
}

fn indentation(line: &str) -> usize {
    line.len() - line.trim_start_matches([' ', '\t']).len()
}

/// The file that holds `span`; empty if it is not on disk.
fn file_of(span: Span) -> Rc<File> {
    let read = || {
        let path = span.unwrap().local_file()?;
        let modified = path.metadata().ok()?.modified().ok()?;
        LAST_FILE.with_borrow_mut(|last| {
            if !last.as_ref().is_some_and(|last| last.0 == path && last.1 == modified) {
                let file = File::of(&std::fs::read_to_string(&path).ok()?);
                *last = Some((path, modified, Rc::new(file)));
            }
            last.as_ref().map(|last| Rc::clone(&last.2))
        })
    };
    read().unwrap_or_default()
}

impl File {
    fn of(text: &str) -> Self {
        let mut functions = HashMap::new();
        for statement in text.split(';') {
            let words =
                statement.split(|character: char| !character.is_alphanumeric() && character != '_');
            let (mut previous, mut next, mut imports) = ("", Declaration::Plain, false);
            for word in words.filter(|word| !word.is_empty()) {
                if previous == "fn" {
                    let known = functions.entry(word.to_owned()).or_insert(next);
                    *known = std::mem::replace(&mut next, Declaration::Plain).max(*known);
                } else if imports {
                    functions.entry(word.to_owned()).or_insert(Declaration::Imported);
                } else if word == "probabilistic" {
                    next = Declaration::Probabilistic;
                }
                (previous, imports) = (word, imports || word == "use");
            }
        }
        Self { lines: text.lines().map(Into::into).collect(), functions }
    }
}

//! Writes small random programs that may panic, overflow and round, from `grammar.txt`.

use std::collections::HashMap;
use std::fmt::Write;

use crate::Dice;

/// Each integer type, with its variable and with literals near the ends of its range.
const INTEGERS: [(&str, &str, &[&str]); 3] = [
    ("u8", "n", &["0", "1", "2", "3", "7", "100", "254"]),
    ("i8", "k", &["0", "1", "-1", "2", "-3", "100", "-128"]),
    ("u32", "w", &["0", "1", "2", "5", "1000", "4_000_000_000"]),
];

/// Each parameter, with its type and its arguments. A program has only the variables that it uses,
/// since each takes time to compile.
const PARAMETERS: [(&str, &str, &[&str]); 3] = [
    ("n", "u8", &["0", "1", "2", "2", "3", "3", "5", "254"]),
    ("k", "i8", &["0", "1", "2", "3", "-1", "-4", "126", "-128"]),
    ("x", "f64", &["0.0", "0.1", "0.3", "0.5", "1.1", "-0.7"]),
];

/// Each other variable, with its first value.
const LOCALS: [(&str, &str); 11] = [
    ("u", "0.75f64"),
    ("w", "u32::from(n) + 1"),
    ("y", "0.3f32"),
    ("v", "vec![1u8; 4]"),
    ("c", "[2u8, 0, 3, 1]"),
    ("big", "[1u8; 100]"),
    ("q", "std::collections::VecDeque::<u8>::new()"),
    ("s", "std::collections::HashSet::<u8>::new()"),
    ("o", "n.checked_sub(1)"),
    ("p", "Pair::new(1, n)"),
    ("d", "Duration::from_millis(300)"),
];

/// How many sections that have leaves may stand within each other.
const NESTING: usize = 2;

const ITEMS: &str = "
const ARRAY: [u8; 5] = [3, 0, 250, 1, 7];

#[probabilistic(requires = level < 4)]
fn guarded(level: u8) { tick!(level); }

#[probabilistic]
fn descend(level: u8) -> u8 {
    tick!(1);
    if prob!(0.5) { descend(level - 1) * 3 } else { level }
}
";

pub fn write() {
    let grammar = sections(include_str!("grammar.txt"));
    let (mut programs, mut calls) = (format!("{}{ITEMS}", include_str!("items.rs")), String::new());
    for seed in crate::seeds() {
        let mut writer = Writer { grammar: &grammar, dice: Dice(seed) };
        let is_continuous = seed % 8 == 6;
        let body = writer.section(if is_continuous { "continuous" } else { "program" }, 0, NESTING);
        let locals = LOCALS.iter().filter(|(name, _)| mentions(&body, name));
        let locals: String =
            locals.map(|(name, value)| format!("let mut {name} = {value}; ")).collect();
        // A line for each statement makes the lines in a message tell them apart.
        let body = (locals + &body).replace("; ", ";\n");
        let (parameters, arguments): (Vec<_>, Vec<_>) = PARAMETERS
            .iter()
            .filter(|(name, ..)| mentions(&body, name))
            .map(|(name, ty, values)| (format!("mut {name}: {ty}"), writer.pick(values)))
            .unzip();
        let (parameters, arguments) = (parameters.join(", "), arguments.join(", "));
        let asyncness = if mentions(&body, "await") { "async " } else { "" };
        writeln!(
            programs,
            "#[probabilistic]\n{asyncness}fn seed{seed}({parameters}) {{\n{body}\n}}"
        )
        .unwrap();
        writeln!(calls, "({seed}, || Subject::of(seed{seed}::with({arguments}))),").unwrap();
    }
    crate::write("programs", &format!("{programs}\npub const ALL: &[Program] = &[\n{calls}];"));
}

fn mentions(code: &str, word: &str) -> bool {
    code.split(|c: char| !c.is_alphanumeric() && c != '_').any(|own| own == word)
}

type Grammar = HashMap<&'static str, Vec<&'static str>>;

fn sections(text: &'static str) -> Grammar {
    let (mut grammar, mut name) = (Grammar::new(), "");
    for line in text.lines().filter(|line| !line.is_empty() && !line.starts_with("//")) {
        match line.strip_prefix('[').and_then(|rest| rest.strip_suffix(']')) {
            Some(header) => name = header,
            None => grammar.entry(name).or_default().push(line),
        }
    }
    grammar
}

struct Writer<'g> {
    grammar: &'g Grammar,
    dice: Dice,
}

impl Writer<'_> {
    fn pick(&mut self, options: &[&'static str]) -> &'static str {
        options[self.dice.below(options.len())]
    }

    /// An alternative of the section, with its holes filled. `ty` is a place in [`INTEGERS`].
    fn section(&mut self, name: &str, ty: usize, nesting: usize) -> String {
        let (alternatives, nesting) = match self.grammar.get(&*format!("{name}.leaf")) {
            Some(leaves) if nesting == 0 => (leaves, 0),
            Some(_) => (&self.grammar[name], nesting - 1),
            None => (&self.grammar[name], nesting),
        };
        let parts = self.pick(alternatives).split(['‹', '›']).enumerate();
        let filled = parts.map(|(at, part)| match at % 2 {
            0 => part.replace("TY", INTEGERS[ty].0),
            _ => self.hole(part, ty, nesting),
        });
        filled.collect()
    }

    fn hole(&mut self, name: &str, ty: usize, nesting: usize) -> String {
        let (type_name, variable, literals) = INTEGERS[ty];
        let another = self.dice.below(INTEGERS.len());
        match name {
            "var" => variable.to_owned(),
            "lit" => format!("({}{type_name})", self.pick(literals)),
            "T" => self.section("integer", ty, nesting.min(1)),
            "u8" => self.section("integer", 0, nesting.min(1)),
            "int" => self.section("integer", another, nesting.min(1)),
            _ if name.starts_with("int.") => self.section(name, another, nesting),
            _ => self.section(name, ty, nesting),
        }
    }
}

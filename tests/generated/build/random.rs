//! Writes random Rust functions, once with `#[probabilistic]` and once without.

use std::fmt::Write;

use crate::Dice;

const INTEGERS: [&str; 6] = ["i64", "i64", "i32", "u8", "usize", "u128"];
/// Each is `Copy`, so any use of a variable compiles.
const DATA: [&str; 5] = ["Pair", "Event", "Option<u8>", "Duration", "f32"];
const SIGNATURE: &str = "(mut a: i64, mut b: u8, mut x: f64) -> (i64, bool)";

pub fn write() {
    let (mut annotated, mut calls) = (String::new(), String::new());
    for seed in crate::seeds() {
        let mut source = Source { dice: Dice(seed), ..Source::default() };
        for name in [format!("callee{seed}"), format!("seed{seed}")] {
            let function = format!("pub fn {name}{SIGNATURE} {}\n", source.function());
            write!(annotated, "#[probabilistic]\n{function}").unwrap();
            source.callee = Some(name);
        }
        write!(calls, " seed{seed}").unwrap();
    }
    crate::write_twice("random", &annotated);
    crate::write("random_checks", &format!("check!({calls})"));
}

#[derive(Default)]
struct Source {
    dice: Dice,
    /// The variables in scope, with their types.
    variables: Vec<(&'static str, &'static str)>,
    /// The labels of the loops around.
    loops: Vec<usize>,
    labels: usize,
    is_in_closure: bool,
    callee: Option<String>,
}

impl Source {
    fn below(&mut self, count: usize) -> usize {
        self.dice.below(count)
    }

    fn pick(&mut self, options: &[&'static str]) -> &'static str {
        options[self.below(options.len())]
    }

    fn function(&mut self) -> String {
        self.variables = vec![("a", "i64"), ("b", "u8"), ("x", "f64")];
        let ty = self.pick(&DATA);
        let first = self.expr(ty, 1);
        self.variables.push(("q", ty));
        let statements: String = (0..3).map(|_| self.statement(3)).collect();
        let results = self.fill(&["(‹i64›, ‹bool›)"], ty, 2);
        format!("{{\nlet mut q = {first};\n{statements}{results}\n}}")
    }

    /// Fills the holes of one of the `templates`: `‹T›` is an expression of the type `ty`, `‹bool›`
    /// one of that type, `‹int›` one of any integer type, `‹var›` a variable of the type `ty`, and
    /// `‹stmt›` a statement. `‹body›` is that of a closure from `kept` to the type `ty`.
    /// `TY` is the type's name.
    fn fill(&mut self, templates: &[&'static str], ty: &'static str, depth: usize) -> String {
        let mut parts = self.pick(templates).split(['‹', '›']);
        let mut text = String::new();
        while let Some(literal) = parts.next() {
            text.push_str(&literal.replace("TY", ty));
            let scope = self.variables.len();
            let filled = match parts.next() {
                None => break,
                Some("T") => self.expr(ty, depth),
                Some("var") => self.variable(ty).expect("the caller has found one").to_owned(),
                Some("stmt") => self.statement(depth),
                Some("body") => self.closure_body(ty, depth),
                Some("int") => {
                    let other = self.pick(&INTEGERS);
                    self.expr(other, depth)
                }
                Some(other) => self.expr(other, depth),
            };
            self.variables.truncate(scope);
            text.push_str(&filled);
        }
        text
    }

    fn closure_body(&mut self, ty: &'static str, depth: usize) -> String {
        let loops = std::mem::take(&mut self.loops);
        let was_in_closure = std::mem::replace(&mut self.is_in_closure, true);
        let body = self.fill(&["{ { ‹stmt› } if ‹bool› { return kept; } ‹T› }"], ty, depth);
        (self.loops, self.is_in_closure) = (loops, was_in_closure);
        body
    }

    fn variable(&mut self, ty: &str) -> Option<&'static str> {
        let is_visible = |at: usize| {
            self.variables[at + 1..].iter().all(|later| later.0 != self.variables[at].0)
        };
        let fitting =
            (0..self.variables.len()).filter(|&at| self.variables[at].1 == ty && is_visible(at));
        let names: Vec<_> = fitting.map(|at| self.variables[at].0).collect();
        (!names.is_empty()).then(|| self.pick(&names))
    }

    fn expr(&mut self, ty: &'static str, depth: usize) -> String {
        if depth == 0 || self.below(5) == 0 {
            return match (self.variable(ty).filter(|_| self.below(4) > 0), ty) {
                (Some(name), _) => name.to_owned(),
                (None, "bool") => {
                    self.pick(&["true", "false", "prob!(0.5)", "nondet!()"]).to_owned()
                }
                (None, "f64") => self.pick(&["0.1f64", "2f64", "(-1.5f64)"]).to_owned(),
                (None, "f32") => self.pick(&["0.1f32", "3f32"]).to_owned(),
                (None, "Pair") => self.pick(&["Pair::UNIT", "Pair::default()"]).to_owned(),
                (None, "Event") => self.pick(&["Event::Idle", "Event::Byte(3)"]).to_owned(),
                (None, "Option<u8>") => self.pick(&["None::<u8>", "Some(4u8)"]).to_owned(),
                (None, "Duration") => format!("Duration::from_millis({})", 400 * self.below(7)),
                (None, _) => format!("{}{ty}", self.below(7)),
            };
        }
        let templates = match (self.below(9), ty) {
            (0 | 1, _) if DATA.contains(&ty) => &ANY[1..],
            (0 | 1, _) => ANY,
            (2, _) => THROUGH_CALLS,
            (_, "Pair") => PAIR,
            (_, "Event") => EVENT,
            (_, "Option<u8>") => OPTION,
            (_, "Duration") => DURATION,
            (_, "f32") => SINGLE,
            (3 | 4, "bool") => TEST_OF_DATA,
            (3 | 4, _) => NUMBER_OF_DATA,
            (_, "bool") => BOOLEAN,
            (_, "f64") => REAL,
            _ => INTEGER,
        };
        format!("({})", self.fill(templates, ty, depth - 1))
    }

    fn statement(&mut self, depth: usize) -> String {
        let ty = match self.below(6) {
            0 => self.pick(&["f64", "bool"]),
            1 => self.pick(&DATA),
            2 => self.variables[self.variables.len() - 1].1,
            _ => self.pick(&INTEGERS),
        };
        let (kind, inner) = (self.below(if depth == 0 { 4 } else { 10 }), depth.saturating_sub(1));
        let statement = match (kind, self.variable(ty), self.callee.clone()) {
            (0, ..) => self.fill(&["tick!(‹int› as f64);", "tick!(‹f64› as f64);"], ty, depth),
            (1, Some(_), _) if DATA.contains(&ty) => self.fill(EXCHANGES, ty, depth),
            (2 | 9, Some(_), _) if DATA.contains(&ty) => self.fill(changes(ty), ty, depth),
            (1, Some(_), _) if ty == "bool" => {
                self.fill(&["‹var› = ‹T›;", "‹var› ^= ‹T›;"], ty, depth)
            }
            (1 | 2, Some(_), _) if ty != "bool" => self.fill(ASSIGNMENTS, ty, depth),
            (3, ..) if !self.loops.is_empty() => {
                let (jump, at) = (self.pick(&["break", "continue"]), self.below(self.loops.len()));
                let label = self.loops[at];
                format!("if {} {{ {jump} 'l{label}; }}", self.expr("bool", inner))
            }
            (4 | 5, ..) if self.is_in_closure => self.fill(&BRANCHES[1..], ty, inner),
            (4 | 5, ..) => self.fill(BRANCHES, ty, inner),
            (6 | 7, ..) => self.repetition(inner),
            (8, _, Some(callee)) => {
                let arguments = self.fill(&["‹i64›, ‹u8›, ‹f64›"], ty, inner);
                self.variables.extend([("c", "i64"), ("p", "bool")]);
                format!("let (mut c, mut p) = {callee}({arguments});")
            }
            _ => {
                let (name, value) = (self.pick(&["a", "b", "c", "p", "x"]), self.expr(ty, depth));
                self.variables.push((name, ty));
                format!("let mut {name} = {value};")
            }
        };
        statement + "\n"
    }

    fn repetition(&mut self, depth: usize) -> String {
        self.labels += 1;
        let (scope, label) = (self.variables.len(), self.labels);
        let head = self.fill(LOOPS, "i32", depth);
        self.variables.extend(head.starts_with("for").then_some(("c", "i32")));
        self.loops.push(label);
        let body = self.statement(depth) + &self.statement(depth);
        self.loops.pop();
        self.variables.truncate(scope);
        format!("'l{label}: {head} {{\n{body}tick!(1.0);\n}}")
    }
}

/// The first is for numbers and `bool`s only.
const ANY: &[&str] = &[
    "sample!(categorical(0.25 => ‹T›, 0.75 => ‹T›))",
    "if ‹bool› { ‹T› } else { ‹T› }",
    "{ { ‹stmt› } ‹T› }",
    "{ let kept = ‹T›; { ‹stmt› } kept }",
    "match ‹int› { 0 => ‹T›, 1..=3 | 2..6 if ‹bool› => ‹T›, _ => ‹T› }",
    "match (‹T›, ‹bool›) { (kept, true) if ‹bool› => kept, (kept, false) => kept, _ => ‹T› }",
    "(‹T›, ‹int›).0",
];
const THROUGH_CALLS: &[&str] = &[
    "twice(‹T›, |kept| ‹body›)",
    "twice(‹T›, move |kept| ‹body›)",
    "{ let kept = ‹T›; let mut call = |kept: TY| ‹body›; let kept = call(kept); call(kept) }",
    "{ let mut call = move |kept: TY| ‹body›; call(‹T›); call(‹T›) }",
    "{ let mut both = Both(‹T›, ‹T›); if ‹bool› { both.flip(); } both.0 }",
    "{ let kept = ‹T›; ‹Option<u8>›.map_or(kept, |_| ‹body›) }",
    "Countdown(‹u8› % 4).fold(‹T›, |kept, _| ‹body›)",
];
const PAIR: &[&str] = &[
    "Pair { byte: ‹u8›, wide: ‹i64› }",
    "Pair { wide: ‹i64›, ..‹T› }",
    "Pair::new(‹i64›, ‹u8›)",
    "‹T›.with_byte(‹u8›)",
    "‹T›.clone()",
];
const EVENT: &[&str] = &[
    "Event::Byte(‹u8›)",
    "Event::Move { by: ‹i64›, from: ‹Pair› }",
    "‹Option<u8>›.map(Event::Byte).unwrap_or_default()",
];
const OPTION: &[&str] =
    &["Some(‹u8›)", "‹bool›.then_some(‹u8›)", "difference(‹T›, ‹T›)", "‹T›.or(‹T›)"];
const DURATION: &[&str] = &[
    "‹T› + ‹T›",
    "‹T› * (‹u8› % 4) as u32",
    "‹T› / 7",
    "‹T›.saturating_sub(‹T›)",
    "‹T›.min(‹T›)",
    "Duration::from_millis(‹u8› as u64)",
];
const SINGLE: &[&str] = &["‹T› + ‹T›", "‹T› * ‹T›", "‹T› / 3.0", "‹f64› as f32", "‹u8› as f32"];
const NUMBER_OF_DATA: &[&str] = &[
    "‹Pair›.byte as TY",
    "‹Pair›.score() as TY",
    "‹Event›.score() as TY",
    "‹Option<u8>›.unwrap_or(‹u8›) as TY",
    "‹Duration›.as_millis() as TY",
    "‹f32› as TY",
    "match ‹Event› { Event::Idle => ‹T›, Event::Byte(kept) => kept as TY, _ => ‹T› }",
];
/// A block copies its value, so the right operand may assign to what the left one read.
const TEST_OF_DATA: &[&str] = &[
    "({ ‹Pair› }) == ‹Pair›",
    "({ ‹Event› }) != ‹Event›",
    "({ ‹Option<u8>› }) == ‹Option<u8>›",
    "({ ‹Duration› }) < ‹Duration›",
    "matches!(‹Event›, Event::Byte(2..) | Event::Move { from: Pair { byte: 1, .. }, .. })",
];
/// These assign through `&mut`. A struct that is assigned by its name after a closure has captured
/// it is an unknown, since the closure may have moved it.
const EXCHANGES: &[&str] = &[
    "*&mut ‹var› = ‹T›;",
    "{ let kept = mem::take(&mut ‹var›); if ‹bool› { *&mut ‹var› = kept; } }",
    "{ let kept = ‹T›; let kept = exchange(&mut ‹var›, kept); if ‹bool› { *&mut ‹var› = kept; } }",
    "{ let mut kept = ‹T›; mem::swap(&mut kept, &mut ‹var›); }",
];

/// Statements that change a variable of one of the types in `DATA`.
fn changes(ty: &str) -> &'static [&'static str] {
    match ty {
        "Pair" => &[
            "‹var›.wide += ‹i64›;",
            "{ let kept = ‹i64›; tick!(‹var›.bump(kept) as f64); }",
            "{ let kept = ‹i64›; *‹var›.wide_mut() = kept; }",
            "tick!(score_twice(&mut ‹var›) as f64);",
        ],
        "Event" => &[
            "tick!(‹var›.next_score() as f64);",
            "if let Event::Move { from, .. } = &mut ‹var› { from.advance(); }",
        ],
        "Option<u8>" => {
            &["*‹var›.get_or_insert(9) /= 2;", "tick!(‹var›.take().unwrap_or(1) as f64);"]
        }
        _ => &["{ let kept = ‹T›; ‹var› += kept; }"],
    }
}

const INTEGER: &[&str] = &[
    "‹T› + ‹T›",
    "‹T› + ‹T›",
    "‹T› * ‹T›",
    "‹T› / (‹T› | 1)",
    "‹T› % 5",
    "‹T› ^ ‹T›",
    "‹T› >> (‹int› & 3)",
    "‹T› << 1",
    "‹T›.saturating_sub(‹T›)",
    "‹T›.wrapping_sub(‹T›) % 100",
    "‹T›.checked_sub(‹T›).unwrap_or(‹T›)",
    "‹T›.min(‹T›)",
    "‹T›.abs_diff(‹T›) as TY",
    "‹T›.pow(2)",
    "‹int› as TY",
    "‹f64› as TY",
    "‹bool› as TY",
    "sample!(0..=‹T› & 7)",
];
const REAL: &[&str] =
    &["‹T› + ‹T›", "‹T› * ‹T›", "‹T› / 3.0", "-‹T›", "‹T›.max(‹T›)", "‹T›.floor()", "‹int› as f64"];
const BOOLEAN: &[&str] = &[
    "‹T› && ‹T›",
    "‹T› || ‹T›",
    "!‹T›",
    "‹T› == ‹T›",
    "‹i64› < ‹i64›",
    "‹u8› != ‹u8›",
    "‹f64› >= ‹f64›",
    "matches!(‹int›, 1 | 4..)",
    "prob!(((‹u8› % 5) as f64) / 4.0)",
];
const ASSIGNMENTS: &[&str] = &["‹var› = ‹T›;", "‹var› += ‹T›;", "(‹var›, ‹var›) = (‹T›, ‹T›);"];
/// The first cannot stand in a closure.
const BRANCHES: &[&str] = &[
    "if ‹bool› && prob!(0.2) { return (‹i64›, ‹bool›); }",
    "if ‹bool› { ‹stmt› }",
    "if ‹bool› { ‹stmt› } else if ‹bool› { ‹stmt› } else { ‹stmt› }",
    "if let 1..=4 = ‹int› && ‹bool› { ‹stmt› }",
    "if let Some(1..) = ‹Option<u8>› { ‹stmt› }",
];
const LOOPS: &[&str] = &[
    "while prob!(0.6) && ‹bool›",
    "while ‹bool› && prob!(0.6)",
    "for mut c in ‹T› % 3..‹T› % 5",
    "for mut c in (-1..=‹T› % 4).rev()",
    "for mut c in (‹T› % 3..6).step_by(2).rev()",
    "for mut c in Countdown(‹u8› % 5).map(i32::from)",
    "for mut c in Countdown(‹u8› % 7).skip(1).step_by(2).map(|kept| kept as i32 - 2)",
];

//! Writes random Rust functions, once with `#[probabilistic]` and once without.

use std::fmt::Write;
use std::path::Path;

const INTEGERS: [&str; 6] = ["i64", "i64", "i32", "u8", "usize", "u128"];
const SIGNATURE: &str = "(mut a: i64, mut b: u8, mut x: f64) -> (i64, bool)";

fn main() {
    println!("cargo::rerun-if-changed=build.rs\ncargo::rerun-if-env-changed=APPL_SEEDS");
    let seeds = std::env::var("APPL_SEEDS").unwrap_or("0..40".into());
    let parsed = seeds
        .split_once("..")
        .and_then(|(first, end)| Some(first.parse().ok()?..end.parse().ok()?));
    let seeds: std::ops::Range<u64> = parsed.expect("APPL_SEEDS is a range such as 0..500");
    let (mut annotated, mut plain, mut calls) = (String::new(), String::new(), String::new());
    for seed in seeds {
        let mut source = Source { state: seed, ..Source::default() };
        for name in [format!("callee{seed}"), format!("seed{seed}")] {
            let function = format!("pub fn {name}{SIGNATURE} {}\n", source.function());
            write!(annotated, "#[probabilistic]\n{function}").unwrap();
            plain.push_str(&function);
            source.callee = Some(name);
        }
        write!(calls, " seed{seed}").unwrap();
    }
    let directory = std::env::var("OUT_DIR").unwrap();
    for (file, text) in
        [("annotated.rs", annotated), ("plain.rs", plain), ("all.rs", format!("check!({calls})"))]
    {
        std::fs::write(Path::new(&directory).join(file), text).unwrap();
    }
}

#[derive(Default)]
struct Source {
    state: u64,
    /// The variables in scope, with their types.
    variables: Vec<(&'static str, &'static str)>,
    /// The labels of the loops around.
    loops: Vec<usize>,
    labels: usize,
    callee: Option<String>,
}

impl Source {
    /// SplitMix64.
    fn below(&mut self, count: usize) -> usize {
        self.state = self.state.wrapping_add(0x9E37_79B9_7F4A_7C15);
        let mixed = (self.state ^ self.state >> 30).wrapping_mul(0xBF58_476D_1CE4_E5B9);
        let mixed = (mixed ^ mixed >> 27).wrapping_mul(0x94D0_49BB_1331_11EB);
        (mixed ^ mixed >> 31) as usize % count
    }

    fn pick(&mut self, options: &[&'static str]) -> &'static str {
        options[self.below(options.len())]
    }

    fn function(&mut self) -> String {
        self.variables = vec![("a", "i64"), ("b", "u8"), ("x", "f64")];
        let statements: String = (0..3).map(|_| self.statement(3)).collect();
        format!("{{\n{statements}({}, {})\n}}", self.expr("i64", 2), self.expr("bool", 1))
    }

    /// Fills the holes of one of the `templates`: `‹T›` is an expression of the type `ty`, `‹bool›`
    /// one of that type, `‹int›` one of any integer type, `‹var›` a variable of the type `ty`, and
    /// `‹stmt›` a statement. `TY` is the type's name.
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
                (None, _) => format!("{}{ty}", self.below(7)),
            };
        }
        let templates = match (self.below(3), ty) {
            (0, _) => ANY,
            (_, "bool") => BOOLEAN,
            (_, "f64") => REAL,
            _ => INTEGER,
        };
        format!("({})", self.fill(templates, ty, depth - 1))
    }

    fn statement(&mut self, depth: usize) -> String {
        let ty =
            if self.below(3) == 0 { self.pick(&["f64", "bool"]) } else { self.pick(&INTEGERS) };
        let (kind, inner) = (self.below(if depth == 0 { 4 } else { 10 }), depth.saturating_sub(1));
        let statement = match (kind, self.variable(ty), self.callee.clone()) {
            (0, ..) => self.fill(&["tick!(‹int› as f64);", "tick!(‹f64› as f64);"], ty, depth),
            (1, Some(_), _) if ty == "bool" => {
                self.fill(&["‹var› = ‹T›;", "‹var› ^= ‹T›;"], ty, depth)
            }
            (1 | 2, Some(_), _) if ty != "bool" => self.fill(ASSIGNMENTS, ty, depth),
            (3, ..) if !self.loops.is_empty() => {
                let (jump, at) = (self.pick(&["break", "continue"]), self.below(self.loops.len()));
                let label = self.loops[at];
                format!("if {} {{ {jump} 'l{label}; }}", self.expr("bool", inner))
            }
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

const ANY: &[&str] = &[
    "if ‹bool› { ‹T› } else { ‹T› }",
    "{ { ‹stmt› } ‹T› }",
    "{ let kept = ‹T›; { ‹stmt› } kept }",
    "match ‹int› { 0 => ‹T›, 1..=3 | 2..6 if ‹bool› => ‹T›, _ => ‹T› }",
    "match (‹T›, ‹bool›) { (kept, true) if ‹bool› => kept, (kept, false) => kept, _ => ‹T› }",
    "(‹T›, ‹int›).0",
    "sample!(categorical(0.25 => ‹T›, 0.75 => ‹T›))",
];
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
const BRANCHES: &[&str] = &[
    "if ‹bool› { ‹stmt› }",
    "if ‹bool› { ‹stmt› } else if ‹bool› { ‹stmt› } else { ‹stmt› }",
    "if let 1..=4 = ‹int› && ‹bool› { ‹stmt› }",
    "if ‹bool› && prob!(0.2) { return (‹i64›, ‹bool›); }",
];
const LOOPS: &[&str] = &[
    "while prob!(0.6) && ‹bool›",
    "while ‹bool› && prob!(0.6)",
    "for mut c in ‹T› % 3..‹T› % 5",
    "for mut c in (-1..=‹T› % 4).rev()",
    "for mut c in (‹T› % 3..6).step_by(2).rev()",
];

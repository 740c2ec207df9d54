//! The language of `#[probabilistic]` functions: lowering, running and printing.

#[path = "../programs/mod.rs"]
mod programs;

#[test]
fn prints_in_the_papers_syntax() {
    let text = programs::known::walk::program().to_string();
    assert!(text.contains("while x < d do\n    t ~ uniform(-1, 2);"), "{text}");
}

//! The paper's two scaling families, as Rust source.

use std::fmt::Write;

/// One tail-recursive function for each number of coupons collected. The entry is `collected_0()`.
pub fn coupons(size: usize) -> String {
    let mut source = String::new();
    for have in 0..size {
        let (missing, more) = (size - have, have + 1);
        let next = if more < size { format!("collected_{more}();") } else { String::new() };
        let body = format!(
            "tick!(1); if prob!({missing} / {size}) {{ {next} }} else {{ collected_{have}(); }}"
        );
        writeln!(source, "#[probabilistic]\npub fn collected_{have}() {{ {body} }}").unwrap();
    }
    source
}

/// Walks that are not tail-recursive, each starting at the number of steps that the one before
/// took. The entry is `walks(x)`.
pub fn walks(size: usize) -> String {
    let (mut source, mut calls) = (String::new(), String::new());
    for walk in 0..size {
        let down = 0.997 + (walk * 8 % 21) as f64 / 10_000.0;
        let body = format!(
            "if x <= 0 {{ return 0; }}
             let steps = walk_{walk}(if prob!({down:.4}) {{ x - 1 }} else {{ x + 1 }});
             tick!(1);
             steps + 1"
        );
        writeln!(source, "#[probabilistic]\nfn walk_{walk}(x: i64) -> i64 {{ {body} }}").unwrap();
        writeln!(calls, "let x = walk_{walk}(x);").unwrap();
    }
    source
        + &format!(
            "#[probabilistic(requires = x >= 1)]\npub fn walks(x: i64) -> i64 {{ {calls} x }}"
        )
}

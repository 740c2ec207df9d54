use appl::prelude::*;
use serde_json::{Value, json};

use crate::{assert_mentions, dice};

#[probabilistic]
fn hostile(label: &str, n: u32) {
    opaque!(assert_ne!(label, "</script><b>&amp;\\"));
    assume!(n < 9 && n > 0);
    tick!(sample!(0..=n));
}

#[probabilistic]
fn unbounded(key: &str) {
    let length: i64 = opaque!(key.len() as i64);
    let mut rounds = 0;
    while nondet!() {
        rounds += 1;
        tick!(length * rounds);
    }
}

#[probabilistic]
fn fixed(cost: f64) {
    tick!(cost);
}

/// Checks that each element of a page or a plot is closed in order, and returns their names.
fn elements(markup: &str) -> Vec<&str> {
    let (mut open, mut all) = (Vec::new(), Vec::new());
    for tag in markup.split('<').skip(1).map(|rest| rest.split_once('>').unwrap().0) {
        let name = tag.split(' ').next().unwrap();
        if let Some(closed) = name.strip_prefix('/') {
            assert_eq!(open.pop(), Some(closed));
        } else if !tag.ends_with('/') && !["!DOCTYPE", "meta"].contains(&name) {
            open.push(name);
        }
        assert!(!tag.contains("NaN") && !tag.contains("inf"), "{tag}");
        all.push(name);
    }
    assert_eq!(open, [""; 0]);
    all
}

fn keys(value: &Value) -> Vec<&String> {
    match value {
        Value::Object(fields) => fields.keys().chain(fields.values().flat_map(keys)).collect(),
        Value::Array(items) => items.iter().flat_map(keys).collect(),
        _ => Vec::new(),
    }
}

#[test]
fn the_page_is_self_contained_and_source_stays_text() {
    let comparison = compare(hostile::with("<i>", 5)).runs(1000).run().unwrap();
    let page = comparison.to_html();
    let elements = elements(&page);
    assert_eq!(elements.iter().filter(|name| **name == "svg").count(), 2);
    assert!(!elements.iter().any(|name| ["script", "b", "i", "link", "img"].contains(name)));
    assert!(!page.contains("http") && !page.contains("url("));
    assert_mentions(
        page,
        &["&lt;/script&gt;&lt;b&gt;&amp;amp;", "n &lt; 9 &amp;&amp;", "<details>", "Cantelli"],
    );
    assert!(comparison.to_svg().starts_with("<svg xmlns="));
}

#[test]
fn odd_costs_are_plotted() {
    for cost in [0.0, -0.25, 1e-300, 1e18, -1e150] {
        let comparison = compare(fixed::with(cost)).runs(1).run().unwrap();
        assert!(comparison.agrees(), "{comparison}");
        assert!(elements(&comparison.to_html()).contains(&"path"));
    }
    let sweep = sweep("<x>", [1], |_| unbounded::with("key")).runs(100).run().unwrap();
    assert!(!elements(&sweep.to_html()).contains(&"x"));
}

#[test]
fn json_has_exact_rationals_and_spells_infinity() {
    let parsed = |text: String| serde_json::from_str::<Value>(&text).unwrap();
    let die = parsed(compare(dice::with(1, 6)).runs(600).seed(u64::MAX).run().unwrap().to_json());
    assert_eq!((&die["schema"], &die["version"]), (&json!("appl-comparison"), &json!(1)));
    assert_eq!(die["seed"], u64::MAX.to_string());
    assert_eq!(die["arguments"][1], json!({ "name": "sides", "exact": "6" }));
    assert_eq!(die["moments"][1]["name"], "variance");
    assert_eq!(die["moments"][1]["proven"]["upper"]["exact"], "35/12");
    let shares =
        die["histogram"].as_array().unwrap().iter().map(|bar| bar["share"].as_f64().unwrap());
    assert!((shares.sum::<f64>() - 1.0).abs() < 1e-12);

    let open =
        parsed(sweep("n", [1], |_| unbounded::with("\"")).runs(100).run().unwrap().to_json());
    let upper = &open["points"][0]["comparison"]["moments"][0]["proven"]["upper"];
    assert_eq!((&upper["value"], &upper["exact"]), (&json!("inf"), &Value::Null));
    assert!(upper["unproven"].is_string());

    for key in [&die, &open].into_iter().flat_map(keys) {
        assert_mentions(include_str!("../../docs/report.md"), &[&format!("`{key}`")]);
    }
}

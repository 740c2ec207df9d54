//! Everyday Rust around a model compiles, and computes what it does without the attribute.

use std::collections::{BTreeMap, VecDeque};
use std::fmt::Write;
use std::num::ParseIntError;
use std::time::Duration;

use appl::prelude::*;

#[derive(Clone, Copy, Debug, PartialEq)]
enum Side<T> {
    L(T),
    R { depth: u8 },
}

#[derive(Clone, Debug, Default)]
struct Stats {
    count: u32,
    waits: Vec<Duration>,
}

impl Stats {
    fn next(&mut self) -> u32 {
        self.count += 1;
        self.count
    }

    fn max(&self, floor: u32) -> u32 {
        self.count.max(floor)
    }
}

/// Compiles each body with and without the attribute.
macro_rules! unchanged {
    ($(fn $name:ident($text:ident) -> $T:ty { $($body:tt)* })*) => {$(
        #[test]
        fn $name() {
            fn plain($text: &str) -> $T { $($body)* }
            #[probabilistic]
            fn annotated($text: &str) -> $T { $($body)* }
            for text in ["", "3 1 2", "7 x"] {
                assert_eq!(annotated(text), plain(text));
            }
            assert!(annotated::program().to_string().starts_with("func annotated()"));
        }
    )*};
}

unchanged! {
    fn parsing(text) -> Result<Vec<i64>, ParseIntError> {
        let mut numbers = Vec::new();
        for word in text.split_whitespace() {
            let number: i64 = word.parse()?;
            numbers.push(number * 2 + numbers.len() as i64);
        }
        numbers.sort_by_key(|&number| std::cmp::Reverse(number));
        Ok(numbers.iter().map(|number| number - 1).collect())
    }
    fn strings(text) -> String {
        let mut joined = String::from("<") + text + &text.to_uppercase();
        joined += ">";
        for (at, letter) in text.chars().enumerate() {
            match letter {
                'a'..='z' | ' ' => continue,
                _ if text == "7 x" => write!(joined, "{at}").unwrap(),
                other => joined.push(other),
            }
        }
        format!("{joined:>width$}", width = text.len() + 1)
    }
    fn structs(text) -> (u32, Duration, bool) {
        let mut stats = Stats { count: text.len() as u32, ..Default::default() };
        let mut delay = Duration::from_millis(10);
        while stats.count < stats.next() && stats.count < 9 {
            delay = (2 * delay).min(Duration::from_secs(1)) + delay / 3;
            stats.waits.push(delay);
            stats.count += stats.max(1) % 2;
        }
        let Stats { count, waits } = stats;
        (count, waits.iter().sum(), waits.first() == Some(&delay))
    }
    fn enums(text) -> u8 {
        let side = if text.is_empty() { Side::L(1u8) } else { Side::R { depth: 2 } };
        match side {
            Side::L(depth) | Side::R { depth } if depth > 1 => depth,
            _ => u8::from(side != Side::L(0)),
        }
    }
    fn collections(text) -> Option<usize> {
        let (mut counts, mut queue) = (BTreeMap::new(), VecDeque::from([0usize]));
        for byte in text.bytes() {
            *counts.entry(byte).or_insert(0) += 1;
            queue.push_back(counts[&byte] + queue[queue.len() - 1]);
        }
        let mut grid = [[0; 3]; 2];
        while let Some(front) = queue.pop_front() {
            grid[front % 2][front % 3] += front.pow(2);
        }
        Some(grid[1][1].abs_diff(*counts.values().max()?))
    }
    fn inference(text) -> (f32, u64, usize) {
        let (mut small, mut wide, mut index) = (0.5, 1 << 40, 0);
        while index < text.len() && text.as_bytes()[index] != b'x' {
            small *= -1.5;
            wide += 1;
            index += 1;
        }
        (small, wide, index)
    }
    fn closures(text) -> usize {
        fn twice(action: &mut dyn FnMut(usize)) {
            (0..2).for_each(action);
        }
        let mut total = 0;
        let mut add = |amount: usize| {
            if amount == 0 {
                return;
            }
            total += amount + text.len();
        };
        add(1);
        let boxed: Box<dyn Fn(usize) -> usize> = Box::new(move |n| n + 1);
        let repeat = twice;
        repeat(&mut add);
        boxed(total)
    }
}

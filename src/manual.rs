//! Makes the code in the README and in `docs/` run as doctests.

macro_rules! pages {
    ($($name:ident $path:literal)*) => {$(
        #[doc = include_str!($path)]
        mod $name {}
    )*};
}

pages! {
    readme "../README.md"
    benchmarks "../docs/benchmarks.md"
    exact "../docs/exact.md"
    language "../docs/language.md"
    not_proven "../docs/not-proven.md"
    report "../docs/report.md"
    soundness "../docs/soundness.md"
    tails "../docs/tails.md"
    tutorial "../docs/tutorial.md"
}

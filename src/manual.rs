//! Makes the code in the README and in `docs/` run as doctests.

macro_rules! pages {
    ($($name:ident $path:literal)*) => {$(
        #[doc = include_str!($path)]
        mod $name {}
    )*};
}

pages! {
    readme "../README.md"
    exact "../docs/exact.md"
    language "../docs/language.md"
    report "../docs/report.md"
    tails "../docs/tails.md"
    tutorial "../docs/tutorial.md"
}

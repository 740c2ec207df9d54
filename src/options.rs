//! The options that several builders share. Each macro adds methods to the `impl` it stands in.

/// For a builder with a field `settings` of type `appl_runtime::Settings`.
macro_rules! simulation_options {
    () => {
        /// Sets how many runs to make. The default is 100,000.
        pub fn runs(mut self, runs: u64) -> Self {
            self.settings.runs = runs;
            self
        }

        /// Sets the seed, which alone decides the result. The default is 0.
        pub fn seed(mut self, seed: u64) -> Self {
            self.settings.seed = seed;
            self
        }

        /// Runs the model, which is the program that the analysis sees, in place of the native code.
        /// Nothing sleeps or sends, and each `actual = ..` is drawn from its claimed distribution.
        /// A run fails, with the line, where its cost depends on a value from untracked code.
        pub fn model(mut self) -> Self {
            self.settings.model = true;
            self
        }

        /// Sets how many threads share the runs. The default is one for each core.
        pub fn threads(mut self, threads: usize) -> Self {
            self.settings.threads = Some(threads);
            self
        }

        /// Sets the most loop rounds and calls in one run. The default is 100 million.
        pub fn max_steps(mut self, steps: u64) -> Self {
            self.settings.max_steps = steps;
            self
        }

        /// Sets the most bytes of stack that the calls of one run may take. The default is 1 GiB
        /// with debug assertions and 256 MiB without. Only a deep recursion reserves that much.
        pub fn max_stack(mut self, bytes: usize) -> Self {
            self.settings.max_stack = bytes;
            self
        }
    };
}

/// For a builder with a field `options` of type `appl_analysis::Options`.
#[cfg(feature = "analysis")]
macro_rules! analysis_options {
    () => {
        /// Sets the highest moment to bound, from 1 to 16. The default is 2.
        pub fn order(mut self, order: usize) -> Self {
            self.options.order = order;
            self
        }

        /// Chooses the cost of the ticks with this name, as in `tick!(name: 1)`. The default is the
        /// cost of the ticks without one.
        pub fn cost(mut self, name: &str) -> Self {
            self.options.cost = Some(name.to_owned());
            self
        }

        /// Fixes the degree of the mean's polynomial template, up to 8. By default it is searched for.
        pub fn degree(mut self, degree: usize) -> Self {
            self.options.degree = Some(degree);
            self
        }

        /// Chooses the engine. The default takes the tightest of what applies.
        pub fn method(mut self, method: crate::Method) -> Self {
            self.options.method = method;
            self
        }

        /// Lets runs panic or overflow, which is otherwise an error where it is proven to happen. A
        /// panic ends a run with its cost so far, and [`Bounds::panics`](crate::Bounds::panics)
        /// bounds its probability.
        pub fn allow_panics(mut self) -> Self {
            self.options.allow_panics = true;
            self
        }

        /// Narrows each interval until its width is at most this share of its value, or a limit is met:
        /// 0.01 asks for one per cent. A tail or a quantile is narrowed when it is asked for.
        /// It applies at concrete arguments.
        pub fn precision(mut self, share: f64) -> Self {
            self.options.precision = Some(share);
            self.options.abridgement = appl_analysis::Abridgement::SecondProof;
            self
        }

        /// Sets the most states that the exact engine enumerates. The work of refinement is in
        /// proportion to it. The default is a million.
        pub fn max_states(mut self, states: usize) -> Self {
            self.options.max_states = states;
            self
        }

        /// Sets the most variables in one linear program.
        pub fn max_lp_size(mut self, variables: usize) -> Self {
            self.options.max_lp_size = variables;
            self
        }

        /// Sets how long an analysis may take. Without this, no result depends on the machine's speed.
        pub fn time_limit(mut self, limit: std::time::Duration) -> Self {
            self.options.time_limit = Some(limit);
            self
        }
    };
}

#[cfg(feature = "analysis")]
pub(crate) use analysis_options;
pub(crate) use simulation_options;

//! Proven bounds on the cost of randomized functions.

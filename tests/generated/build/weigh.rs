// Turns the result of an example into a number. `part` chooses one member of a tuple, so that a
// large member does not hide a fault in a small one.

#[probabilistic]
pub trait Weigh {
    fn weigh(self, part: u8) -> f64;
}

#[probabilistic]
impl Weigh for bool {
    fn weigh(self, part: u8) -> f64 {
        self as u8 as f64
    }
}

#[probabilistic]
impl Weigh for Duration {
    fn weigh(self, part: u8) -> f64 {
        self.as_nanos() as f64
    }
}

#[probabilistic]
impl Weigh for Ordering {
    fn weigh(self, part: u8) -> f64 {
        match self {
            Ordering::Less => 1.0,
            Ordering::Equal => 2.0,
            Ordering::Greater => 3.0,
        }
    }
}

#[probabilistic]
impl<T: Weigh> Weigh for Option<T> {
    fn weigh(self, part: u8) -> f64 {
        match self {
            Some(value) => value.weigh(part),
            None => -0.375,
        }
    }
}

#[probabilistic]
impl<T: Weigh, E: Weigh> Weigh for Result<T, E> {
    fn weigh(self, part: u8) -> f64 {
        match self {
            Ok(value) => value.weigh(part),
            Err(error) => error.weigh(part) + 0.125,
        }
    }
}

#[probabilistic]
impl<A: Weigh, B: Weigh> Weigh for (A, B) {
    fn weigh(self, part: u8) -> f64 {
        match part % 2 {
            0 => self.0.weigh(part / 2),
            _ => self.1.weigh(part / 2),
        }
    }
}

#[probabilistic]
impl<A: Weigh, B: Weigh, C: Weigh> Weigh for (A, B, C) {
    fn weigh(self, part: u8) -> f64 {
        match part % 3 {
            0 => self.0.weigh(part / 3),
            1 => self.1.weigh(part / 3),
            _ => self.2.weigh(part / 3),
        }
    }
}

#[probabilistic]
impl<A: Weigh, B: Weigh, C: Weigh, D: Weigh> Weigh for (A, B, C, D) {
    fn weigh(self, part: u8) -> f64 {
        match part % 4 {
            0 => self.0.weigh(part / 4),
            1 => self.1.weigh(part / 4),
            2 => self.2.weigh(part / 4),
            _ => self.3.weigh(part / 4),
        }
    }
}

use appl::probabilistic;

mod writes {
    use appl::prelude::*;

    macro_rules! warn {
        ($list:ident) => {
            $list.push(1)
        };
    }

    #[probabilistic]
    pub fn logs() {
        let mut faults: Vec<u8> = Vec::new();
        warn!(faults);
        tick!(faults.len());
    }
}

#[probabilistic]
fn hidden_by_an_item() {
    let price = 1;
    {
        #[allow(non_upper_case_globals)]
        const price: i32 = 2;
        appl::tick!(price);
    }
    appl::tick!(price);
}

macro_rules! assert {
    ($condition:expr $(, $($message:tt)*)?) => {
        ()
    };
}

macro_rules! unreachable {
    () => {
        ()
    };
}

#[probabilistic]
fn goes_on(n: u32) {
    assert!(n == 0);
    unreachable!();
    appl::tick!(n);
}

fn main() {
    writes::logs();
    hidden_by_an_item();
    goes_on(1);
}

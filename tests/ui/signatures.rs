use appl::prelude::*;

struct Client;

impl Client {
    #[probabilistic]
    fn retry(&self, tries: u32) {
        tick!(tries);
    }

    #[probabilistic]
    fn toss() -> bool {
        prob!(0.5)
    }
}

#[probabilistic]
unsafe fn fetch() {}

#[probabilistic]
const fn toss() -> bool {
    prob!(0.5)
}

#[probabilistic]
#[allow(non_snake_case)]
fn Walk() {}

#[probabilistic(requires = true)]
struct Policy;

#[probabilistic]
impl Drop for Policy {
    fn drop(&mut self) {}
}

#[probabilistic]
impl Default for Client {
    fn default() -> Self {
        Self
    }
}

#[probabilistic]
static LIMIT: u8 = 1;

fn main() {
    Client.retry(1);
    Client::toss();
    let _ = (fetch::program(), toss(), Walk::program(), Policy, LIMIT);
}

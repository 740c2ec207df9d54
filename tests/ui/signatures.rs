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
async fn fetch() {
    tick!(1);
}

#[probabilistic]
fn rolls() -> impl Iterator<Item = u8> {
    0..sample!(1..=6)
}

#[probabilistic]
#[allow(non_snake_case)]
fn Walk() {}

#[probabilistic]
struct Policy;

fn main() {
    Client.retry(1);
    Client::toss();
    let _ = (fetch::program(), rolls::program(), Walk::program(), Policy);
}

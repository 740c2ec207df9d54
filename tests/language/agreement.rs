//! Native code and the machine agree, run for run, on every shared program.

use crate::check::agree;
use crate::programs::{absynth, algorithms, known, kura, traps, wang};

macro_rules! all_agree {
    ($($test:ident: $module:ident { $($function:ident($($argument:expr),*))* })*) => {$(
        #[test]
        fn $test() {
            $(assert_eq!(agree(&$module::$function::with($($argument),*)).len(), 40);)*
        }
    )*};
}

all_agree! {
    on_known: known {
        walk(10.0) walk_recursive(10.0) biased_walk(1) gamblers_ruin(3, 10) nested_walks(10)
        two_countdowns(5, 3) two_countdowns(-7, 3) heap_cells(30) noisy_retries() branching()
        walk_twice(4)
    }
    on_traps: traps {
        double_until_win() doubling_bystander(100.0) uncapped_backoff() truncation() scoping()
    }
    on_algorithms: algorithms {
        backoff_with_jitter(8, 3000) coupon_collector(50) skip_list_height(12)
        reservoir_replacements(10, 1000) morris_counter(40) quicksort_comparisons(100)
        quickselect_comparisons(60, 30)
    }
    on_kura: kura {
        kura_1_1() kura_1_2() kura_2_1(1) kura_2_2(2.0) kura_2_3(2) kura_2_4(2.0, 2.0)
        kura_2_5(3.0, 2.0)
    }
    on_wang: wang {
        bitcoin_mining(100) queueing_network(320) running_example(50) random_walk(4, 20)
        robot_2d(100, 80) pollutant_disposal(50) species_fight(12.0, 10.0)
    }
    on_absynth: absynth {
        rdwalk_2d(0, 0, 0, 50) c4b_t09(50) c4b_t15(100, 2) c4b_t19(150, 20) bayesian_network(50)
        ber(0, 50) bin(50) condand(50, 30) cooling(30, 20, 50) coupon() cowboy_duel()
        cowboy_duel_3way() fcall(0, 50) filling_vol(100) geo() linear01(50) prdwalk(0, 50)
        prnes(-20, 500) prseq(100, 20) race(0, 30) rdspeed(0, 0, 50, 20) rdwalk(0, 50)
        rejection_sampling(50) rfind_lv() robot(100) sprdwalk(0, 50) complex(10, 10, 10, 5)
        pol04(20) pol07(20) recursive(0, 20) trader(30, 10)
    }
}

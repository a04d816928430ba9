//! Six fuzz targets in one binary. `QUINTET_FUZZ` names a dialect's front end, or `vm`.
//!
//! An input for `vm` starts with two bytes: the dialect, and the strategy to exchange.

#![no_main]

// By path, since the whole `quintet` crate would bring in SQLite and the command line.
#[allow(dead_code)]
#[path = "../../src/report/mod.rs"]
mod report;
#[path = "../../tests/product/mutation/trial.rs"]
mod trial;

use std::sync::LazyLock;
use std::time::Duration;

use quintet_driver::Setup;
use quintet_frontend::Registry;
use quintet_runtime::semantics::{Axis, Strategy};

const DIALECTS: Registry = Registry(&[
    &quintet_nial::Nial,
    &quintet_dixty::Dixty,
    &quintet_nibla::Nibla,
    &quintet_dopo::Dopo,
    &quintet_vanilla::Vanilla,
]);

static TARGET: LazyLock<String> =
    LazyLock::new(|| std::env::var("QUINTET_FUZZ").expect("QUINTET_FUZZ names the target"));

static STRATEGIES: LazyLock<Vec<Strategy>> = LazyLock::new(|| {
    let axes = Axis::ALL.iter();
    axes.flat_map(|&axis| DIALECTS.all_choices(axis)).collect()
});

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    if *TARGET != "vm" {
        trial::compile(&Setup::new(DIALECTS.named(&TARGET).unwrap()), bytes);
    } else if let [dialect, exchange, program @ ..] = bytes {
        let mut setup = Setup::new(DIALECTS.0[usize::from(*dialect) % DIALECTS.0.len()]);
        if let Some(&strategy) = STRATEGIES.get(usize::from(exchange & 0x7f)) {
            setup.semantics.exchange(strategy);
        }
        setup.options.stress_collector = exchange & 0x80 != 0;
        trial::run_on_both_engines(&setup, program, Some(Duration::from_secs(1)));
    }
});

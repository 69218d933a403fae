//! One binary for all targets, so that the crates are instrumented and linked once.

#![no_main]

#[path = "../../tests/robustness/targets/mod.rs"]
mod targets;

use std::sync::LazyLock;

static TARGET: LazyLock<fn(&[u8]) -> String> =
    LazyLock::new(|| match std::env::var("PICERT_FUZZ").as_deref() {
        Ok("certificate") => targets::certificate::run,
        Ok("kernel") => targets::kernel::run,
        Ok("model") => targets::model::run,
        Ok("process") => targets::process::run,
        _ => panic!("PICERT_FUZZ must be certificate, kernel, model or process"),
    });

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    TARGET(bytes);
});

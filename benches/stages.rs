//! Each stage on a small, a medium and a large model: `cargo bench -p picert-benches [FILTER]`.

use criterion::{BatchSize, Criterion, SamplingMode, criterion_group, criterion_main};
use picert_certgen::{Cache, Options};
use picert_checker::{Certificate, check};
use std::path::Path;
use std::time::Duration;

const MODELS: [&str; 3] = ["basics/peterson", "csimpl/free_block", "zephyr/mempool"];

fn stages(criterion: &mut Criterion) {
    for name in MODELS {
        let path = Path::new(env!("CARGO_MANIFEST_DIR")).join(format!("../certificates/{name}.pic"));
        let parse = || picert_frontend::load(&path).expect("the model is well-formed");
        let folder = tempfile::tempdir().expect("there is a temporary folder");
        let (model, cache) = (parse(), Cache::new(folder.path().into(), u64::MAX));
        let prove = |cache| {
            let options = Options { threads: 1, cache, ..Options::default() };
            picert_certgen::prove(&model, &options).expect("the model is proved").bytes
        };
        let bytes = prove(Some(&cache));
        let decode = || Certificate::from_bytes(&bytes).expect("the bytes are a certificate");

        let mut group = criterion.benchmark_group(name);
        group.sampling_mode(SamplingMode::Flat);
        group.bench_function("parse", |bencher| bencher.iter(parse));
        group.bench_function("prove", |bencher| bencher.iter(|| prove(None)));
        group.bench_function("prove_cached", |bencher| bencher.iter(|| prove(Some(&cache))));
        group.bench_function("decode", |bencher| bencher.iter(decode));
        group.bench_function("check", |bencher| {
            bencher.iter_batched(
                decode,
                |decoded| check(decoded).expect("it is valid"),
                BatchSize::PerIteration,
            )
        });
        group.finish();
    }
}

criterion_group! {
    name = benches;
    config = Criterion::default()
        .sample_size(10)
        .warm_up_time(Duration::from_millis(300))
        .measurement_time(Duration::from_secs(2));
    targets = stages
}
criterion_main!(benches);

//! The theories are embedded, so a new file among them must rebuild this crate.

fn main() {
    println!("cargo::rerun-if-changed=theories");
}

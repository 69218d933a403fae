//! Packages of BPEL processes.

use crate::support::*;

const PROCESS: &str = "data/models/process/order.bpel";

/// Has the process in `shop`, and its certificate.
fn proved(location: &str) -> Scratch {
    let scratch = Scratch::new();
    tree(&root().join("tests/package/order"))
        .iter()
        .for_each(|(name, bytes)| scratch.put(&format!("shop/{name}"), bytes));
    scratch.edit("shop/process/order.bpel", "../shop.wsdl", location);
    scratch.run("prove shop/process/order.bpel").says(0, "");
    scratch
}

#[test]
fn a_process_is_packed_with_its_spec_and_all_that_it_imports() {
    let scratch = proved("../shop.wsdl");
    scratch.run("pack shop -o bag").says(0, PROCESS);
    assert!(tree(&scratch.path("bag/data/models")) == tree(&root().join("tests/package/order")));
    Scratch::copy_of(&scratch.path("bag")).run("audit bag").says(0, "passed");
    let report = scratch.text(&format!("bag/{REPORT}"));
    let [claims, derivation] = ["claims", "derivation"].map(|id| {
        report.split_once(&format!("<section id=\"{id}\">")).unwrap().1.split_once("</section>").unwrap().0
    });
    assert!(claims.contains("assume request.units &gt; 0;") && claims.contains(">order.spec:2<"));
    assert!(claims.contains("valid against their schemas"));
    assert!(derivation.contains(">order.bpel:12<"));
}

#[test]
fn an_import_may_climb_out_of_its_folder_and_back() {
    let scratch = proved("../../shop/shop.wsdl");
    scratch.run("pack shop -o bag").says(0, "data/models/shop/process/order.bpel");
    scratch.run("audit bag").says(0, "passed");
}

#[test]
fn no_part_of_a_process_can_be_edited_or_lie_outside() {
    let original = proved("../shop.wsdl");
    original.run("pack shop -o bag").says(0, "packed");
    let outside = original.path("shop/shop.wsdl");
    for (file, old, new, cause) in [
        (PROCESS, "<from>10", "<from>11", "states something else"),
        ("data/models/process/order.spec", "units > 0", "units > 1", "states something else"),
        ("data/models/shop.xsd", "\"int\"", "\"byte\"", "states something else"),
        (PROCESS, "../shop.wsdl", outside.to_str().unwrap(), "the path leaves the package"),
    ] {
        let scratch = Scratch::copy_of(&original.path("bag"));
        scratch.forge(file, scratch.text(&format!("bag/{file}")).replace(old, new));
        scratch.assert_refused(PROCESS, cause);
    }
}

#[test]
fn check_compares_a_certificate_with_a_process_and_its_spec() {
    let scratch = proved("../shop.wsdl");
    let check = "check shop/process/order.picert --model shop/process/order.bpel";
    scratch.run(check).says(0, "still states what is proved");
    scratch.edit("shop/process/order.spec", "0 < reply.units", "1 < reply.units");
    scratch.run(check).says(1, "is not about shop/process/order.bpel");
}

#[test]
fn a_spec_elsewhere_is_named() {
    let scratch = proved("../shop.wsdl");
    std::fs::rename(scratch.path("shop/process/order.spec"), scratch.path("shop/other.spec")).unwrap();
    scratch.run("pack shop -o bag").says(1, "name its spec with --spec");
    scratch.run("pack shop -o bag --spec shop/other.spec").says(0, "packed");
    scratch.run("audit bag").says(0, "passed");
    assert!(scratch.path("bag/data/models/other.spec").exists());
}

use crate::support::*;

const SIGNATURE: &str = "bag/tagmanifest-sha256.txt.minisig";

/// Writes `NAME.key` and `NAME.pub`, and gives the public key's line.
fn make_keys(scratch: &Scratch, name: &str) -> String {
    let pair = minisign::KeyPair::generate_unencrypted_keypair().unwrap();
    scratch.write(&format!("{name}.key"), pair.sk.to_box(None).unwrap().to_string());
    scratch.write(&format!("{name}.pub"), pair.pk.to_box().unwrap().into_string());
    pair.pk.to_base64()
}

#[test]
fn only_the_auditors_key_counts() {
    let scratch = Scratch::with_bag("");
    let (line, _) = (make_keys(&scratch, "sender"), make_keys(&scratch, "other"));
    scratch.run("audit bag --key sender.pub").says(1, "minisig: missing: the package is not signed");
    scratch.run("pack src -o bag --sign sender.key").says(0, "made with the key");
    scratch.run("audit bag --key sender.pub").says(0, "signature     verified");
    scratch.run(&format!("audit bag --key {line}")).says(0, "signature     verified");
    scratch.run("audit bag").says(0, "signature     NOT checked");
    scratch.run("audit bag --key other.pub").says(1, "minisig: made with the key");
    scratch.run("audit bag --key sender.key").says(2, "this is a secret key");
    scratch.run("audit bag --key table.csv").says(2, "not a minisign key");
    scratch.run("pack src -o bag --sign sender.pub").says(2, "this is a public key");
}

#[test]
fn a_signature_repeats_and_fits_one_package_alone() {
    let scratch = Scratch::with_lock();
    make_keys(&scratch, "sender");
    scratch.run("pack src -o first --sign sender.key").says(0, "");
    scratch.run("pack src -o bag --sign sender.key").says(0, "");
    assert!(tree(&scratch.path("first")) == tree(&scratch.path("bag")));
    let signature = scratch.read(SIGNATURE);
    scratch.edit(SIGNATURE, "\thashed", "\tapproved");
    scratch.run("audit bag --key sender.pub").says(1, "not the signature of this package");
    scratch.edit(SIGNATURE, "evidence package", "certified product");
    scratch.run("audit bag").says(1, "its untrusted comment was changed");
    scratch.run("pack src -o bag --requirements table.csv").says(0, "");
    scratch.write(SIGNATURE, signature);
    scratch.edit("bag/data/README.txt", "Audit", "Trust");
    scratch.rehash();
    scratch
        .run("audit bag --key sender.pub")
        .says(1, "not the signature of this package")
        .says(1, "data/README.txt: changed");
    scratch.write(SIGNATURE, "All is well.\n");
    scratch.run("audit bag").says(1, "not a minisign signature");
}

#[test]
fn a_damaged_key_signs_nothing() {
    let scratch = Scratch::with_lock();
    let mut bytes = minisign::KeyPair::generate_unencrypted_keypair().unwrap().sk.to_bytes();
    bytes[70] ^= 1;
    scratch.write(
        "sender.key",
        minisign::SecretKey::from_bytes(&bytes).unwrap().to_box(None).unwrap().to_string(),
    );
    scratch.run("pack src -o bag --sign sender.key").says(2, "the key is damaged");
}

#[test]
fn a_key_with_a_password_takes_it_from_standard_input() {
    // The library's keys unlock in a moment, where those of the program take a gigabyte.
    let scratch = Scratch::with_lock();
    let pair = minisign::KeyPair::generate_encrypted_keypair(Some("open sesame".into())).unwrap();
    scratch.write("sender.key", pair.sk.to_box(None).unwrap().to_string());
    let pack = |input| run(&mut scratch.command("picert", "pack src -o bag --sign sender.key"), input);
    pack("").says(2, "the key needs a password");
    pack("guess\n").says(2, "Wrong password");
    pack("open sesame\r\n").says(0, "packed");
    scratch.run(&format!("audit bag --key {}", pair.pk.to_base64())).says(0, "signature     verified");
}

//! Keys and signatures in minisign's format.

use crate::bag::read_file;
use crate::{Error, Result};
use blake2::{Blake2b512, Digest};
use ct_codecs::{Base64, Decoder, Encoder};
use std::io::{self, IsTerminal};
use std::path::Path;

const MAX_KEY_FILE_BYTES: u64 = 1 << 16;
const PUBLIC_KEY_BYTES: usize = 42;
const SECRET_KEY_BYTES: usize = 158;
/// Where a decoded secret key has its cipher, its id and its Ed25519 key.
const CIPHER: std::ops::Range<usize> = 2..4;
const ID: std::ops::Range<usize> = 54..62;
const ED25519: std::ops::Range<usize> = 62..126;

/// A signature does not cover its first comment, so only ours and minisign's own are admitted.
const UNTRUSTED_COMMENTS: [&str; 2] =
    ["signature of a picert evidence package", "signature from minisign secret key"];

pub struct PublicKey(minisign::PublicKey);

pub struct SecretKey {
    id: Vec<u8>,
    key: ed25519_compact::SecretKey,
}

/// As minisign prints it.
fn key_id(id: &[u8]) -> String {
    id.iter().rev().map(|byte| format!("{byte:02X}")).collect()
}

fn base64(bytes: &[u8]) -> String {
    Base64::encode_to_string(bytes).expect("a key or a signature is short")
}

fn decoded(line: &str) -> Option<Vec<u8>> {
    Base64::decode_to_vec(line.trim(), None).ok().filter(|bytes| bytes.starts_with(b"Ed"))
}

/// The key in a file, which has a comment and a line of Base64.
fn read_key(path: &Path, length: usize) -> Result<Vec<u8>> {
    let bytes = read_file(path, MAX_KEY_FILE_BYTES)
        .map_err(|cause| Error::unusable(path, format!("cannot read the key: {cause}")))?;
    let key = encoding_rs::UTF_8.decode(&bytes).0.split(['\n', '\r']).find_map(decoded).unwrap_or_default();
    match key.len() {
        found if found == length => Ok(key),
        PUBLIC_KEY_BYTES => Err(Error::unusable(path, "this is a public key; signing needs the secret one")),
        SECRET_KEY_BYTES => Err(Error::unusable(path, "this is a secret key; an audit needs the public one")),
        _ => Err(Error::unusable(path, "not a minisign key; `minisign -G` makes one")),
    }
}

impl PublicKey {
    /// From a file, or from the line of Base64 itself.
    pub fn read(given: &Path) -> Result<PublicKey> {
        let bytes = match given.to_str().and_then(decoded) {
            Some(bytes) if bytes.len() == PUBLIC_KEY_BYTES => bytes,
            _ => read_key(given, PUBLIC_KEY_BYTES)?,
        };
        minisign::PublicKey::from_bytes(&bytes).map(PublicKey).map_err(|cause| Error::unusable(given, cause))
    }

    pub fn id(&self) -> String {
        key_id(self.0.keynum())
    }

    pub(crate) fn verify(&self, message: &[u8], signature: &Signature) -> std::result::Result<(), String> {
        if signature.key_id() != self.id() {
            return Err(format!("made with the key {}, not with {}", signature.key_id(), self.id()));
        }
        let (quiet, echo, allow_legacy) = (true, false, false);
        minisign::verify(&self.0, &signature.0, io::Cursor::new(message), quiet, echo, allow_legacy)
            .map_err(|cause| format!("not the signature of this package by the key {} ({cause})", self.id()))
    }
}

pub(crate) struct Signature(minisign::SignatureBox);

impl Signature {
    pub fn parse(bytes: &[u8]) -> Option<Signature> {
        let text = std::str::from_utf8(bytes).ok().filter(|text| text.lines().count() == 4)?;
        let global = Base64::decode_to_vec(text.lines().last()?, None).ok()?;
        let parsed = minisign::SignatureBox::from_string(text).ok()?;
        let is_usual = UNTRUSTED_COMMENTS.contains(&&*parsed.untrusted_comment().ok()?);
        (is_usual && global.len() == ed25519_compact::Signature::BYTES).then_some(Signature(parsed))
    }

    pub fn key_id(&self) -> String {
        key_id(self.0.keynum())
    }
}

/// From the terminal, or else the first line of standard input, as minisign does.
fn ask_password(key: &Path) -> io::Result<String> {
    if io::stdin().is_terminal() {
        return rpassword::prompt_password(format!("Password for {}: ", key.display()));
    }
    io::stdin().lines().next().unwrap_or_else(|| Err(io::Error::other("standard input is empty")))
}

impl SecretKey {
    /// Asks for the password if the key has one.
    pub fn read(path: &Path) -> Result<SecretKey> {
        let mut bytes = read_key(path, SECRET_KEY_BYTES)?;
        if bytes[CIPHER] != [0, 0] {
            let password = ask_password(path)
                .map_err(|cause| Error::unusable(path, format!("the key needs a password: {cause}")))?;
            let locked = minisign::SecretKeyBox::from(format!("\n{}", base64(&bytes)));
            let unlocked = locked.into_secret_key(Some(password));
            bytes = unlocked.map_err(|cause| Error::unusable(path, cause))?.to_bytes();
        }
        // minisign writes no checksum for a key without a password, so compare the key's two halves.
        let key = ed25519_compact::SecretKey::from_slice(&bytes[ED25519]).ok().filter(|key| {
            ed25519_compact::KeyPair::try_from_seed(key.seed()).is_ok_and(|pair| pair.pk == key.public_key())
        });
        let key = key.ok_or_else(|| Error::unusable(path, "the key is damaged"))?;
        Ok(SecretKey { id: bytes[ID].into(), key })
    }

    pub fn id(&self) -> String {
        key_id(&self.id)
    }

    /// The `minisign` crate would add noise, and the same package is to have the same bytes.
    pub(crate) fn sign(&self, file: &str, message: &[u8]) -> String {
        let comment = format!("file:{file}\thashed");
        let signature = self.key.sign(Blake2b512::digest(message), None);
        let global = self.key.sign([&signature[..], comment.as_bytes()].concat(), None);
        format!(
            "untrusted comment: {}\n{}\ntrusted comment: {comment}\n{}\n",
            UNTRUSTED_COMMENTS[0],
            base64(&[b"ED", &self.id[..], &signature[..]].concat()),
            base64(&global[..])
        )
    }
}

//! The certificate as data, and its bytes. docs/certificate.md specifies both.

use crate::Result;
use bincode::config::{self, Config};
use bincode::error::DecodeError;
use serde::{Deserialize, Serialize};
use sha2::{Digest, Sha256};

/// Declares types of table positions.
macro_rules! index {
    ($($name:ident),+) => {$(
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
        pub struct $name(pub u32);

        impl $name {
            pub fn index(self) -> usize {
                self.0 as usize
            }
        }
    )+};
}

mod proof;
mod statement;
mod tables;

pub use proof::*;
pub use statement::*;
pub use tables::*;

pub const MAGIC: &[u8; 8] = b"PICERT\r\n";
pub const VERSION: u32 = 1;
pub const EXTENSION: &str = "picert";
pub const MAX_BYTES: usize = 64 << 20;
/// Bounds the memory of a decoded certificate, at twelve times this. bincode counts four bytes
/// for each number or alternative, eight for each list, and the bytes of each name.
const MAX_DECODED: usize = 1 << 26;

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Certificate {
    pub statement: Statement,
    pub proof: Proof,
}

fn encoding() -> impl Config {
    config::standard().with_limit::<MAX_DECODED>()
}

fn encode(value: &impl Serialize) -> Vec<u8> {
    bincode::serde::encode_to_vec(value, encoding()).expect("plain data encodes into memory")
}

impl Certificate {
    pub fn to_bytes(&self) -> Vec<u8> {
        [MAGIC.as_slice(), &VERSION.to_le_bytes(), &encode(self)].concat()
    }

    pub fn from_bytes(bytes: &[u8]) -> Result<Certificate> {
        require!(bytes.len() <= MAX_BYTES, Limit, "the file is larger than {MAX_BYTES} bytes");
        let header = bytes.strip_prefix(MAGIC).and_then(<[u8]>::split_first_chunk);
        let Some((version, body)) = header else {
            reject!(Encoding, "not a certificate, or one that was copied as text");
        };
        let version = u32::from_le_bytes(*version);
        let advice = if version > VERSION { "so it needs a newer picert" } else { "and no other exists" };
        require!(
            version == VERSION,
            Encoding,
            "format version {version}; this checker reads {VERSION}, {advice}"
        );
        let certificate: Certificate = match bincode::serde::decode_from_slice(body, encoding()) {
            Ok((certificate, _)) => certificate,
            // A shorter file gets there only by a false length.
            Err(DecodeError::LimitExceeded) if body.len() >= MAX_DECODED / 8 => {
                reject!(Limit, "the certificate has too many entries to hold in memory")
            }
            Err(_) => reject!(Encoding, "the certificate is cut short or damaged"),
        };
        // One encoding per certificate, so that the digest is also that of the bytes in the file.
        require!(encode(&certificate) == body, Encoding, "trailing bytes or a non-canonical encoding");
        Ok(certificate)
    }
}

impl Statement {
    /// The SHA-256 of the encoded statement, in lower-case hexadecimal.
    pub fn digest(&self) -> String {
        Sha256::digest(encode(self)).iter().map(|byte| format!("{byte:02x}")).collect()
    }
}

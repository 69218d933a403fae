//! Turns the bytes of an XML document into text. Nothing is guessed or replaced.

use encoding_rs::{DecoderResult, Encoding, UTF_8, UTF_16BE, UTF_16LE};

/// The text with `\n` for line ends; or the text up to where decoding failed, and the cause.
pub fn decode(bytes: &[u8]) -> Result<String, (String, String)> {
    let refuse = |cause: String| (String::new(), cause);
    let encoding = match bytes {
        [0xFF, 0xFE, 0, 0, ..] | [0, 0, ..] | [_, 0, 0, 0, ..] => {
            return Err(refuse("the file is UTF-32 or no text at all; save it as UTF-8".into()));
        }
        [0xEF, 0xBB, 0xBF, ..] => UTF_8,
        [0xFF, 0xFE, ..] | [1..0x80, 0, ..] => UTF_16LE,
        [0xFE, 0xFF, ..] | [0, 1..0x80, ..] => UTF_16BE,
        _ => match declared_encoding(bytes) {
            None => UTF_8,
            // The crate follows browsers, which read this one as windows-1252.
            Some(label) if ["iso-8859-1", "iso_8859-1", "latin1"].contains(&label.as_str()) => {
                return Ok(unify_line_ends(&encoding_rs::mem::decode_latin1(bytes)));
            }
            // An editor that converts a file leaves its declaration alone, and these bytes are not UTF-16.
            Some(label) if label.starts_with("utf-16") => UTF_8,
            Some(label) => Encoding::for_label_no_replacement(label.as_bytes()).ok_or_else(|| {
                refuse(format!("the encoding {label:?} is unknown; save the file as UTF-8"))
            })?,
        },
    };
    let mut decoder = encoding.new_decoder_with_bom_removal();
    let mut text = String::with_capacity(3 * bytes.len() + 16);
    let (result, _) = decoder.decode_to_string_without_replacement(bytes, &mut text, true);
    let text = unify_line_ends(&text);
    match result {
        DecoderResult::InputEmpty => Ok(text),
        _ => {
            let fix = "name the file's encoding in its XML declaration, or save it as UTF-8";
            Err((text, format!("the next bytes are not {}; {fix}", encoding.name())))
        }
    }
}

fn declared_encoding(bytes: &[u8]) -> Option<String> {
    let rest = bytes.strip_prefix(b"<?xml")?;
    let declaration = std::str::from_utf8(rest.split(|&byte| byte == b'>').next()?).ok()?;
    let label = declaration.split_once("encoding")?.1.split(['"', '\'']).nth(1)?;
    Some(label.to_ascii_lowercase())
}

fn unify_line_ends(text: &str) -> String {
    text.trim_end_matches('\u{1A}').replace("\r\n", "\n").replace('\r', "\n")
}

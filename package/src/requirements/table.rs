//! Reads a table of requirements as a spreadsheet saves it.

use super::{Requirement, words};
use crate::bag::read_file;
use crate::{Error, Result};
use encoding_rs::{DecoderResult, Encoding, UTF_8, UTF_16BE, UTF_16LE};
use std::collections::{HashMap, HashSet};
use std::path::Path;

const MAX_BYTES: u64 = 16 << 20;
const DELIMITERS: [u8; 4] = [b',', b';', b'\t', b'|'];
/// Stands after the last row, unless an open quote has swallowed it.
const END: &str = "\0";

// Headings in lower case, with only their letters. The earlier ones of a list are preferred.
const ID: &[&str] = &["requirementid", "reqid", "id", "identifier", "key", "sfr", "req", "requirement"];
const TEXT: &[&str] =
    &["requirementtext", "text", "description", "requirement", "statement", "title", "summary"];
const CLAIMS: &[&str] = &["claim", "claims", "claimid", "claimids", "provedby", "property", "properties"];
const MODEL: &[&str] = &["certificate", "model"];

struct Row {
    line: u64,
    cells: Vec<String>,
}

struct Columns {
    id: usize,
    text: Option<usize>,
    claims: Vec<usize>,
    model: Option<usize>,
}

/// `encoding` is that of a table without a byte-order mark; by default UTF-8.
pub fn read_table(path: &Path, encoding: Option<&str>) -> Result<Vec<Requirement>> {
    let bytes = read_file(path, MAX_BYTES).map_err(|cause| format!("cannot read it: {cause}"));
    bytes.and_then(|bytes| parse(&decode(&bytes, encoding)?)).map_err(|cause| Error::unusable(path, cause))
}

fn decode(bytes: &[u8], label: Option<&str>) -> std::result::Result<String, String> {
    let named = |label: &str| {
        Encoding::for_label_no_replacement(label.as_bytes())
            .ok_or_else(|| format!("there is no encoding `{label}`; one example is windows-1252"))
    };
    let encoding = match (bytes, label.map(named).transpose()?) {
        ([b'P', b'K', 3, 4, ..] | [0xD0, 0xCF, 0x11, 0xE0, ..], _) => {
            return Err("it is a workbook; save the sheet as CSV".into());
        }
        ([0xFF, 0xFE, 0, 0, ..] | [0, 0, 0xFE, 0xFF, ..], _) => {
            return Err("it is UTF-32; save it as UTF-8".into());
        }
        (_, Some(encoding)) => encoding,
        ([1..0x80, 0, ..], None) => UTF_16LE,
        ([0, 1..0x80, ..], None) => UTF_16BE,
        (_, None) => UTF_8,
    };
    // A byte-order mark overrides the encoding.
    let mut decoder = encoding.new_decoder();
    let mut text = String::with_capacity(decoder.max_utf8_buffer_length(bytes.len()).unwrap_or_default());
    let (result, _) = decoder.decode_to_string_without_replacement(bytes, &mut text, true);
    let text = text.replace("\r\n", "\n").replace('\r', "\n").replace('\u{FEFF}', "");
    if result != DecoderResult::InputEmpty {
        return Err(format!(
            "line {} is not {}. Save the table as \"CSV UTF-8\", or name its code page, as in --encoding windows-1252",
            text.split('\n').count(),
            decoder.encoding().name()
        ));
    }
    if let Some((before, _)) = text.split_once('\0') {
        return Err(format!(
            "line {} has a zero byte, so this is not a text file",
            before.split('\n').count()
        ));
    }
    Ok(text.trim_end_matches(['\u{1A}', '\n']).into())
}

fn rows(text: &str, delimiter: u8) -> impl Iterator<Item = Row> {
    let mut builder = csv::ReaderBuilder::new();
    let reader = builder.delimiter(delimiter).has_headers(false).flexible(true).from_reader(text.as_bytes());
    reader.into_records().flatten().map(|record| {
        // The reader's position is before any empty lines that it skipped.
        let (line, start) = record.position().map_or((0, 0), |at| (at.line(), at.byte() as usize));
        let skipped = text.as_bytes()[start..].iter().take_while(|&&byte| byte == b'\n').count();
        Row { line: line + skipped as u64, cells: record.iter().map(tidy).collect() }
    })
}

/// A space after the delimiter keeps the CSV reader from seeing the quotes.
fn tidy(cell: &str) -> String {
    let quoted = cell.trim().strip_prefix('"').and_then(|rest| rest.strip_suffix('"'));
    match quoted {
        Some(inner) if cell.starts_with(' ') => inner.trim().replace("\"\"", "\""),
        _ => cell.trim().into(),
    }
}

impl Columns {
    fn of(header: &Row) -> Option<Columns> {
        let letters = |cell: &String| cell.to_lowercase().replace(|c: char| !c.is_alphabetic(), "");
        let headings: Vec<String> = header.cells.iter().map(letters).collect();
        let find = |names: &[&str], taken: Option<usize>| {
            names
                .iter()
                .find_map(|name| (0..headings.len()).find(|&at| headings[at] == *name && Some(at) != taken))
        };
        let id = find(ID, None)?;
        let claims: Vec<usize> = (0..headings.len()).filter(|&at| CLAIMS.contains(&&*headings[at])).collect();
        (!claims.is_empty()).then(|| Columns {
            id,
            text: find(TEXT, Some(id)),
            claims,
            model: find(MODEL, None),
        })
    }

    fn requirement(&self, row: &Row) -> Requirement {
        let cell = |column: Option<usize>| column.and_then(|at| row.cells.get(at)).map_or("", String::as_str);
        let model = cell(self.model);
        let cited =
            self.claims.iter().flat_map(|&at| cell(Some(at)).split([',', ';', '|', '\n'])).map(str::trim);
        let qualified = |claim: &str| match (words(claim), words(model)) {
            (_, owner) if owner.is_empty() => claim.into(),
            (name, owner) if name.len() > owner.len() && name.starts_with(&owner) => claim.into(),
            _ => format!("{model}: {claim}"),
        };
        Requirement {
            id: cell(Some(self.id)).into(),
            text: cell(self.text).into(),
            claims: cited.filter(|claim| !claim.is_empty()).map(qualified).collect(),
        }
    }
}

fn parse(text: &str) -> std::result::Result<Vec<Requirement>, String> {
    let text = format!("{text}\n{END}");
    let header_with =
        |delimiter| rows(&text, delimiter).find_map(|row| Some((Columns::of(&row)?, row, delimiter)));
    let Some((columns, header, delimiter)) =
        DELIMITERS.into_iter().filter_map(header_with).min_by_key(|found| found.1.line)
    else {
        return Err("no row has the headings `id` and `claims`; a column `text` is optional".into());
    };
    let mut body: Vec<Row> = rows(&text, delimiter).filter(|row| row.line > header.line).collect();
    match body.pop() {
        Some(last) if last.cells == [END] => {}
        last => {
            return Err(format!(
                "line {}: a quote is never closed",
                last.map_or(header.line, |row| row.line)
            ));
        }
    }
    let (mut table, mut positions, mut previous) = (Vec::<Requirement>::new(), HashMap::new(), None);
    for row in body.iter().filter(|row| row.cells != header.cells) {
        let (line, next) = (row.line, columns.requirement(row));
        if row.cells.iter().skip(header.cells.len()).any(|cell| !cell.is_empty()) {
            let delimiter = delimiter as char;
            return Err(format!(
                "line {line} has more cells than the heading; quote a cell that holds {delimiter:?}"
            ));
        }
        let position = match previous {
            _ if next.id.is_empty() && next.text.is_empty() && next.claims.is_empty() => continue,
            // Merged cells are saved as one full row and then empty ones.
            Some(position) if next.id.is_empty() && next.text.is_empty() => position,
            _ if next.id.is_empty() => return Err(format!("line {line} has no requirement id")),
            _ if next.id.contains('\n') => {
                return Err(format!("line {line}: an id has a line break; is a quote missing?"));
            }
            _ => *positions.entry(next.id.clone()).or_insert(table.len()),
        };
        previous = Some(position);
        match table.get_mut(position) {
            None => table.push(next),
            Some(earlier) if earlier.text.is_empty() || next.text.is_empty() || earlier.text == next.text => {
                earlier.text = next.text.max(std::mem::take(&mut earlier.text));
                earlier.claims.extend(next.claims);
            }
            Some(_) => {
                return Err(format!(
                    "line {line}: `{}` stands in an earlier line with another text",
                    next.id
                ));
            }
        }
    }
    for requirement in &mut table {
        let mut seen = HashSet::new();
        requirement.claims.retain(|claim| seen.insert(claim.clone()));
    }
    if table.is_empty() { Err("it has no requirement below its heading".into()) } else { Ok(table) }
}

#[cfg(test)]
mod tests {
    use super::*;

    const CLEAN: &str = "id,text,claims\nR1,\"Größe, in €\",a; b\nR2,Open,\n";

    fn read(
        bytes: impl AsRef<[u8]>,
        encoding: Option<&str>,
    ) -> std::result::Result<Vec<Requirement>, String> {
        parse(&decode(bytes.as_ref(), encoding)?)
    }

    fn expected() -> std::result::Result<Vec<Requirement>, String> {
        Ok(vec![
            Requirement {
                id: "R1".into(), text: "Größe, in €".into(), claims: vec!["a".into(), "b".into()]
            },
            Requirement { id: "R2".into(), text: "Open".into(), claims: vec![] },
        ])
    }

    #[test]
    fn every_layout_gives_the_same_table() {
        for text in [
            CLEAN,
            "\u{FEFF}ID,Text,Claims\r\nR1,\"Größe, in €\",\"a\r\nb\"\r\nR2,Open\r\n\u{1A}",
            "sep=;\nRequirement ID;Requirement;Claim(s)\nR1;Größe, in €;a, b\n;;\nR2;Open;",
            "Our requirements, 2nd draft\r\rclaim\towner\trequirement\tdescription\ra\tme\tR1\tGröße, in €\rb\r\t\tR2\tOpen",
            "id,text,claim 1,claim 2\nR1,\"Größe, in €\",a,\nR2, \"Open\" ,,\nid,text,claim 1,claim 2\nR1,,a,b,,\n",
        ] {
            assert_eq!(read(text, None), expected(), "{text}");
        }
    }

    #[test]
    fn every_marked_or_named_encoding_gives_the_same_table() {
        for mark in ["", "\u{FEFF}"] {
            for order in [u16::to_le_bytes, u16::to_be_bytes] {
                let bytes: Vec<u8> = format!("{mark}{CLEAN}").encode_utf16().flat_map(order).collect();
                assert_eq!(read(bytes, None), expected());
            }
        }
        let legacy = encoding_rs::WINDOWS_1252.encode(CLEAN).0;
        assert_eq!(read(&legacy, Some("windows-1252")), expected());
        assert!(read(&legacy, None).unwrap_err().starts_with("line 2 is not UTF-8"));
        assert!(read(&legacy, Some("klingon")).unwrap_err().contains("no encoding `klingon`"));
    }

    #[test]
    fn a_model_column_says_whose_claims_they_are() {
        let table = read("id,model,claims\nR1,Lock,safe; Lock.live\n", None).unwrap();
        assert_eq!(table[0].claims, ["Lock: safe", "Lock.live"]);
    }

    #[test]
    fn what_could_be_misread_is_refused_with_its_line() {
        for (text, cause) in [
            ("", "no row has the headings"),
            ("R1,text,a\n", "no row has the headings"),
            ("id,claims\n", "no requirement below"),
            ("id,text,claims\n\nR1,\"open,a\nR2,lost,b\n", "line 3: a quote is never closed"),
            ("id,text,claims\nR1,one, two,a\n", "line 2 has more cells"),
            ("id,text,claims\n,text,a\n", "line 2 has no requirement id"),
            ("id,text,claims\nR1,one,a\nR1,two,b\n", "line 3: `R1` stands in an earlier line"),
            ("id,claims\nR1,\0", "line 2 has a zero byte"),
            ("PK\x03\x04", "a workbook"),
        ] {
            assert!(read(text, None).unwrap_err().contains(cause), "{text}: {:?}", read(text, None));
        }
    }
}

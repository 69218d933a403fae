//! `scaled FOLDER SIZE...` writes each family's model of each size, as `FAMILY.SIZE.pic`.

use picert_testkit::scaled::FAMILIES;
use std::error::Error;

fn main() -> Result<(), Box<dyn Error>> {
    let mut arguments = std::env::args().skip(1);
    let folder = arguments.next().ok_or("usage: scaled FOLDER SIZE...")?;
    for size in arguments {
        for (name, model) in FAMILIES {
            std::fs::write(format!("{folder}/{name}.{size}.pic"), model(size.parse()?))?;
        }
    }
    Ok(())
}

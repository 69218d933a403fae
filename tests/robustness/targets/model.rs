//! The bytes are a model, and after a form feed the file that any `include` names.

use picert_checker::{Outline, Reason};
use picert_frontend::Elaborated;
use std::path::Path;

pub fn run(bytes: &[u8]) -> String {
    let mut files = bytes.splitn(2, |&byte| byte == b'\x0C');
    let (root, included) = (files.next().unwrap_or_default(), files.next().unwrap_or_default());
    let read = |path: &Path| Ok(if path == Path::new("m.pic") { root } else { included }.to_vec());
    match picert_frontend::load_with(Path::new("m.pic"), &read) {
        Ok(model) => well_formed(&model),
        Err(rejection) => {
            assert!(rejection.render(false).starts_with("error: "));
            "refused".into()
        }
    }
}

/// What the front end accepts, the kernel must find well formed, or at worst too large.
pub fn well_formed(model: &Elaborated) -> String {
    for warning in &model.source.warnings {
        assert!(warning.render(&model.files, false).starts_with("warning: "));
    }
    match Outline::of(&model.logic, &model.model) {
        Err(error) => assert_eq!(error.reason, Reason::Limit, "{error}"),
        Ok(outline) => assert_eq!(outline.events.len(), model.model.components.len()),
    }
    "accepted".into()
}

//! The bytes are a BPEL process, its specification and the file that any import names, with form
//! feeds between them.

use std::path::Path;

pub fn run(bytes: &[u8]) -> String {
    let mut files = bytes.splitn(3, |&byte| byte == b'\x0C');
    let [process, spec, imported] = [(); 3].map(|()| files.next().unwrap_or_default());
    let read = |path: &Path| {
        let named =
            [("p.bpel", process), ("p.spec", spec)].into_iter().find(|file| path == Path::new(file.0));
        Ok(named.map_or(imported, |file| file.1).to_vec())
    };
    let spec = (!spec.is_empty()).then_some(Path::new("p.spec"));
    match picert_bpel::import_with(Path::new("p.bpel"), spec, &[], &read) {
        Err(error) => {
            assert!(!error.to_string().is_empty());
            assert!(picert_frontend::Rejection::from(error).render(false).starts_with("error: "));
            "refused".into()
        }
        Ok(imported) => match picert_frontend::load_text("imported.pic", &imported.printed.text) {
            Ok(model) => super::model::well_formed(&model),
            Err(rejection) => panic!("the imported model is refused: {rejection}"),
        },
    }
}

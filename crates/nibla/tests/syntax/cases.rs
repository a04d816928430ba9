//! The grammar against the conformance cases.

use std::fs;
use std::path::{Path, PathBuf};

use quintet_nibla::syntax::parse;

use crate::source;

pub fn programs() -> Vec<PathBuf> {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../conformance/dialects/nibla");
    let files = ["recorded", "ruled"].map(|folder| fs::read_dir(root.join(folder)).unwrap());
    let paths = files.into_iter().flatten().map(|file| file.unwrap().path());
    let mut paths: Vec<_> = paths
        .filter(|path| path.extension().unwrap() == "nibla")
        .collect();
    paths.sort();
    assert!(!paths.is_empty());
    paths
}

#[test]
fn every_case_parses_or_fails_on_its_line() {
    for path in programs() {
        // A stray `break` or `return` fits the grammar; lowering refuses it.
        let is_stray = path.to_string_lossy().contains("_outside_");
        let error = fs::read_to_string(path.with_extension("err")).unwrap_or_default();
        let wanted = error
            .trim()
            .strip_prefix("SyntaxError")
            .filter(|_| !is_stray);
        let source = source(&fs::read_to_string(&path).unwrap());
        match (parse(&source), wanted) {
            (Ok(_), None) => {}
            (Err(fault), Some(line)) => {
                let found = format!(":{}", source.line_of(fault.span.unwrap().start));
                assert_eq!(fault.kind, "SyntaxError");
                assert!(line.is_empty() || line == found, "{path:?}: {fault:?}");
            }
            (outcome, _) => panic!("{path:?}: {outcome:?}"),
        }
    }
}

//! `quintet show`: one algorithm in each dialect, as IR and as bytecode.

use quintet::SUITE_DIALECTS;

use crate::binary::{finish, project, quintet};

#[test]
fn each_dialect_lowers_and_compiles_the_sieve() {
    for dialect in SUITE_DIALECTS.iter() {
        let file = format!(
            "{}/examples/benchmarks/kernels/sieve/sieve.{}",
            project().display(),
            dialect.extension()
        );
        let show = |stage: &str| finish(&mut quintet(&["show", stage, &file]), "").output;
        assert!(show("tree").starts_with("program"));
        for stage in ["ir", "bytecode"] {
            insta::assert_snapshot!(format!("{}_{stage}", dialect.name()), show(stage));
        }
    }
}

//! Nial's databases under the limits of a run and of the system.

use crate::scratch::{Scratch, reports};

const CONNECT: &str = "db = create Database()\ncall db.connect(\"club\")\n";

/// Runs a program in a process that may have only so many files open.
#[cfg(unix)]
fn with_open_files(files: u32, program: &str) -> crate::binary::Finished {
    let scratch = Scratch::new().with("main.nial", program);
    let mut shell = std::process::Command::new("sh");
    let script = format!("ulimit -n {files} && exec \"$0\" main.nial");
    shell.args(["-c", &script, env!("CARGO_BIN_EXE_quintet")]);
    crate::binary::finish(shell.current_dir(scratch.path()), "")
}

#[cfg(unix)]
#[test]
fn connections_leave_files_for_the_rest_of_the_program() {
    let program = r#"
        kept = []
        count i from 1 to 40
          db = create Database()
          call db.connect("club" + call (i % 10).convert_to_text())
          call db.create_table("t", ["n"])
          call db.insert_into("t", [i])
          call kept.append(db)
        stop
        load "main.nial" into text
        display call kept[1].select("t")"#;
    let run = with_open_files(32, program);
    assert_eq!(
        run.output, "[{n : 1}, {n : 11}, {n : 21}, {n : 31}]\n",
        "{run:?}"
    );
}

#[cfg(unix)]
#[test]
fn running_out_of_files_is_named_as_the_cause() {
    // How many files the process needs for itself varies, so take the last limit that is too low.
    let program = format!("{CONNECT}call db.create_table(\"t\", [\"n\"])");
    let runs = (4..32).map(|files| with_open_files(files, &program));
    let last = runs.take_while(|run| run.status != Some(0)).last().unwrap();
    assert!(last.errors.contains("too many files are open"), "{last:?}");
}

#[test]
fn the_memory_limit_holds_in_rows_and_conditions() {
    let json = format!(r#"{{"t": [{}]}}"#, [r#"{"n": 1}"#; 15_000].join(","));
    let many = "big = 2 ^ 400000\ncells = []\nwanted = {}\n\
        count i from 1 to 100\ncall cells.append(big)\nwanted[i] = big\nstop\n";
    let mut scratch = Scratch::new().with("club.json", json);
    for statements in [
        "call db.select(\"t\")".to_owned(),
        format!("{many}call db.insert_into(\"t\", cells)"),
        format!("{many}call db.delete(\"t\", wanted)"),
    ] {
        scratch = scratch.with("main.nial", format!("{CONNECT}{statements}"));
        let run = scratch.quintet("run main.nial --max-memory 1M --error-format json");
        let report = reports(&run).pop().expect("an error");
        assert_eq!(report["kind"], "MemoryLimit", "{statements}");
    }
}

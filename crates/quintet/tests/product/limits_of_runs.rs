//! Steps, time, memory and output, and streams that end or fail.
//!
//! A program that is given `--timeout` here would never end by itself, so nothing is timed.

use std::io::{BufRead, BufReader};
use std::process::Stdio;

use crate::binary::finish;
use crate::scratch::{each, fails, prints, program, reports, run};

/// Each runs the statements at `@@` for `~` rounds, with the text `s` at hand.
const LOOPS: [&str; 5] = [
    "s = \"ab\"\ncount i from 1 to ~\n@@\nstop",
    "s = \"ab\"; i = 0; while (i < ~) { i++; @@ }",
    "s = \"ab\"\nloop(i = 1 upto ~) @@ endloop",
    "(\"ab\",s)@ (0,i)@ (i,~)<¤ { (1,i)+@ @@ }",
    "string s = \"ab\"\nfor int i = 0, i < ~, i += 1:\n@@\nendfor",
];
const IDLE: [&str; 5] = ["x = i", "x = i;", "x = i", "(i,x)@", "int x = i"];
const DOUBLE: [&str; 5] = ["s = s + s", "s = s + s;", "s = s + s", "(s,s)+@", "s += s"];
const PRINT: [&str; 5] = ["display 1", "print(1);", "print 1", "(1)p", "printn(1)"];
const FOR_EVER: u64 = 1 << 60;

fn loops(bodies: [&str; 5], rounds: u64) -> impl Iterator<Item = (&'static str, String)> {
    let text = |index: usize| LOOPS[index].replace("@@", bodies[index]);
    each(std::array::from_fn(|index| {
        text(index).replace('~', &rounds.to_string())
    }))
}

fn holds(bodies: [&str; 5], flags: &str, within: u64, beyond: u64, kind: &str) {
    for (extension, text) in loops(bodies, within) {
        let run = run(extension, &text, flags);
        assert_eq!(run.status, Some(0), "{text}: {run:?}");
    }
    for (extension, text) in loops(bodies, beyond) {
        fails(extension, &text, flags, kind);
    }
}

#[test]
fn steps_are_limited() {
    holds(IDLE, "--max-steps 1000", 990, 1_010, "StepLimit");
}

#[test]
fn memory_is_limited() {
    holds(DOUBLE, "--max-memory 8M", 19, 23, "MemoryLimit");
}

#[test]
fn output_is_limited() {
    holds(PRINT, "--max-output 1K", 512, 513, "OutputLimit");
}

#[test]
fn time_is_limited() {
    for (extension, text) in loops(IDLE, 1_000) {
        prints(extension, &text, "--timeout 1000", "");
    }
    for (extension, text) in loops(IDLE, FOR_EVER) {
        fails(extension, &text, "--timeout 0.05", "TimeLimit");
    }
}

fn caught(text: &str) -> String {
    format!("try\n{text}\nelse\ndisplay \"caught\"\nstop")
}

#[test]
fn no_try_catches_a_limit() {
    let forever = |body: &str| caught(&format!("s = \"ab\"\nwhile True\n{body}\nstop"));
    for (text, flags, kind) in [
        (forever("x = 1"), "--max-steps 1000", "StepLimit"),
        (forever("x = 1"), "--timeout 0.05", "TimeLimit"),
        (forever("s = s + s"), "--max-memory 8M", "MemoryLimit"),
        (forever("display s"), "--max-output 1K", "OutputLimit"),
        (
            caught("call SystemManager.wait(100000)"),
            "--timeout 0.05",
            "TimeLimit",
        ),
        (
            caught("x = \"ab\" * 10000000"),
            "--max-memory 8M",
            "MemoryLimit",
        ),
        (
            caught("display \"ab\" * 10000"),
            "--max-output 1K",
            "OutputLimit",
        ),
    ] {
        let run = fails("nial", &text, flags, kind);
        assert!(!run.output.contains("caught") && run.output.len() <= 1024);
    }
}

/// A list of sixty levels, each of which holds the one below twice, has no end in practice.
#[test]
fn limits_hold_inside_one_long_built_in() {
    let nial = "a = [1]\ncount i from 1 to 60\na = [a, a]\nstop\n";
    let dixty = "a = [1]; i = 0; while (i < 60) { a = [a, a]; i++; }";
    for (extension, text) in [
        ("nial", caught(&format!("{nial}display a"))),
        ("nial", caught(&format!("{nial}call a.copy()"))),
        ("dx", format!("{dixty} print(a);")),
        (
            "nibla",
            "a = [1]\nloop(i = 1 upto 60) a = [a, a] endloop\nprint a".into(),
        ),
        (
            "dopo",
            "([1],a)@ (0,i)@ (i,60)<¤ { ([a,a],a)@ (1,i)+@ } (a)p".into(),
        ),
    ] {
        fails(extension, &text, "--max-steps 1000", "StepLimit");
        fails(extension, &text, "--timeout 0.05", "TimeLimit");
        fails(extension, &text, "--max-memory 300K", "MemoryLimit");
    }
}

/// The error comes from the built-in itself, before the result is whole and the next line runs.
#[test]
fn a_built_in_stops_growing_at_the_memory_limit() {
    let nial = |work| format!("t = \"ab, \" * 400000\n{work}\ndisplay 1");
    for (extension, text, line) in [
        ("nial", nial(r#"call t.split("")"#), 2),
        ("nial", nial(r#"call t.split("[, ]")"#), 2),
        ("nial", nial(r#"call t.match("(..|,)*x")"#), 2),
        ("nial", nial(r#"call ("ŉ" * 2900000).upper()"#), 2),
        (
            "v",
            "string s = \"a\" * 1000000\nlist<string> parts = s.split()".into(),
            3,
        ),
    ] {
        let run = fails(extension, &text, "--max-memory 8M", "MemoryLimit");
        assert_eq!(reports(&run)[0]["line"], line, "{text}");
    }
}

#[test]
fn a_line_of_input_that_is_too_large_to_parse_meets_the_memory_limit() {
    for (extension, text, line) in [
        ("nibla", "input x", "1 + ".repeat(50_000) + "1"),
        ("dopo", "(x)g", format!("[{}1]", "1, ".repeat(50_000))),
    ] {
        let (_folder, mut command) = program(extension, text, "--max-memory 8M");
        let run = finish(&mut command, &line);
        assert_eq!(reports(&run)[0]["kind"], "MemoryLimit");
    }
}

#[test]
fn limits_hold_inside_a_regular_expression() {
    let search = |length| format!(r#"display call ("a" * {length}).match("(a|aa)*\1b")"#);
    prints("nial", &search(5), "--max-steps 1000", "Null\n");
    fails(
        "nial",
        &caught(&search(80)),
        "--max-steps 1000",
        "StepLimit",
    );
    let again = format!("while True\n{}\nstop", caught(&search(80)));
    fails("nial", &again, "--timeout 0.05", "TimeLimit");
    // Each look-ahead reads on to the digit at the end, so one search takes quadratic time.
    let quadratic = |words| format!(r#"call ("abc " * {words} + "1").sub("(?=.*\d)x", "")"#);
    fails("nial", &quadratic(2_000_000), "--timeout 0.2", "TimeLimit");
    fails("nial", &quadratic(1_000), "--max-steps 1000", "StepLimit");
    // Neither a plain scan nor a repeated choice of single characters needs steps or memory.
    let plain = r#"display call ("ab\n" * 200000).match("(.|\n)*").length()"#;
    prints("nial", plain, "--max-steps 100 --max-memory 4M", "600000\n");
    let stop_words = r#"display call "a word".sub("\bword\b|" * 2000 + "x", "")"#;
    prints("nial", stop_words, "", "a \n");
    let swell = r#"t = "a" * 5000
                   x = call t.sub(".", t)"#;
    fails("nial", &caught(swell), "--max-memory 8M", "MemoryLimit");
}

#[test]
fn a_closed_pipe_ends_the_program_quietly() {
    for (extension, text) in loops(PRINT, FOR_EVER) {
        let (_folder, mut command) = program(extension, &text, "");
        let piped = command.stdout(Stdio::piped()).stderr(Stdio::piped());
        let mut child = piped.spawn().unwrap();
        let first = BufReader::new(child.stdout.take().unwrap()).lines().next();
        assert_eq!(first.unwrap().unwrap(), "1");
        let ended = child.wait_with_output().unwrap();
        assert_eq!((ended.status.code(), ended.stderr), (Some(0), Vec::new()));
    }
}

#[test]
fn the_end_of_input_ends_a_loop_that_reads() {
    // Dixty cannot read.
    for (extension, text) in [
        ("nial", "while True\nlet user assign x\nstop"),
        (
            "nial",
            "while True\ntry\nlet user assign x\nelse\nstop\nstop",
        ),
        ("nibla", "loop(1 < 2) input x endloop"),
        ("dopo", "T¤ { (x)g }"),
        ("v", "while true:\nstring x = input()\nendwhile"),
    ] {
        let run = fails(extension, text, "--max-steps 1000000", "InputError");
        assert!(reports(&run)[0]["line"].is_u64());
    }
    let asks = |times| {
        format!(
            "count i from 1 to {times}\n{}\nstop",
            caught("let user assign x")
        )
    };
    prints("nial", &asks(1_000), "", &"=> caught\n".repeat(1_000));
    fails("nial", &asks(1_001), "", "InputError");
}

#[cfg(target_os = "linux")]
#[test]
fn a_full_disk_is_an_error() {
    for (extension, text) in loops(PRINT, 1).chain(loops(PRINT, FOR_EVER)) {
        let (_folder, mut command) = program(extension, &text, "");
        let full = std::fs::File::options().write(true).open("/dev/full");
        let ended = command.stdout(full.unwrap()).output().unwrap();
        let errors = String::from_utf8(ended.stderr).unwrap();
        assert_eq!(ended.status.code(), Some(1));
        assert!(errors.contains("OutputError"), "{errors}");
    }
    let write = r#"call FileManager.write("/dev/full", "x")"#;
    fails("nial", write, "", "FileError");
}

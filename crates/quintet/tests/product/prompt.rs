//! `quintet repl` with piped input.

use crate::binary::{Finished, finish, quintet};

fn session(dialect: &str, typed: &str) -> Finished {
    let run = finish(&mut quintet(&["repl", dialect]), typed);
    assert_eq!(run.status, Some(0), "{run:?}");
    run
}

/// The output of a session in which nothing goes wrong.
fn output(dialect: &str, typed: &str) -> String {
    let run = session(dialect, typed);
    assert_eq!(run.errors, "");
    run.output
}

#[test]
fn dopo_echoes_every_entry() {
    let typed = "(5,x)@\n(1)p\n\"a\"\n[\"a\"]\nF ¤ { }\n()@f { }\n\n(CIN)len\n3 <- 4\n";
    let echoed = "=> 5\n1\n=> 1\n=> a\n=> [\"a\"]\n=> 0\n=> \n=> \n=> 0\n=> 3\n";
    assert_eq!(output("dopo", typed), echoed);
}

#[test]
fn dopo_shares_nothing_between_entries() {
    let typed = "([1],a)@\n(a,b)@\n(2,b)append\n(c)@f { (9,[0]c)@ (7,a)+@ }\n(a)f\n[a,b]\n";
    assert!(output("dopo", typed).ends_with("=> [1, 7]\n=> [[1], [1, 2]]\n"));
    let typed = "(c)@len { 9 }\n([])len\ninclude \"stdlib\"\n([])len\n";
    assert_eq!(output("dopo", typed), "=> \n=> 9\n=> \n=> 0\n");
}

#[test]
fn nibla_echoes_nothing_and_says_goodbye() {
    let typed = "1 + 2\n\n# note\nloop(i = 1 upto 2)\nprint i\nendloop\nbye\nprint 3\n";
    assert_eq!(output("nibla", typed), "1\n2\nBye Bye\n");
}

#[test]
fn nibla_opens_a_file_in_the_session() {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("a.nibla"), "y = x + 1\nprint z\ny = 0\n").unwrap();
    let typed = "x = 1\nopen a.nibla\nopen b.nibla\nopen = 5\nprint (y, open)\n";
    let run = finish(quintet(&["repl", "nibla"]).current_dir(&folder), typed);
    assert_eq!(run.output, "2\n5\n");
    assert!(run.errors.contains("a.nibla:2:7"), "{run:?}");
    assert!(run.errors.contains("cannot read b.nibla"), "{run:?}");
}

#[test]
fn a_program_reads_the_line_after_its_entry() {
    assert_eq!(output("nibla", "input x\n20\nprint x + 1"), "21\n");
    assert_eq!(
        output("dopo", "\u{feff}()g\r\n[1]\r\n2\r\n"),
        "=> [1]\n=> 2\n"
    );
}

#[test]
fn an_error_keeps_the_globals_and_drops_the_calls() {
    let typed = "x = 1\nfun f(x) y = 2, print 1 / 0 endfun\ncall f(5)\nprint )\nprint x\nprint y\n";
    let run = session("nibla", typed);
    assert_eq!(run.output, "1\n");
    for part in [
        "error[DivisionByZero]",
        "<entry 2>:1:",
        "error[SyntaxError]",
        "error[NameError]",
    ] {
        assert!(run.errors.contains(part), "{run:?}");
    }
}

#[test]
fn an_entry_that_is_open_at_the_end_gets_its_error() {
    assert!(
        session("dopo", "T ? {\n(1)p\n")
            .errors
            .contains("has no '}'")
    );
}

#[test]
fn each_entry_has_the_limits_anew() {
    let typed = "(0,n)@\nT ¤ { (1,n)+@ }\n[1,2] ¤+ x { }\n(n,0)>\n";
    let run = finish(&mut quintet(&["repl", "dopo", "--max-steps", "100"]), typed);
    assert_eq!(run.output, "=> 0\n=> 0\n=> true\n");
    assert!(run.errors.starts_with("error[StepLimit]"), "{run:?}");
}

#[test]
fn ir_shows_code_without_running_it() {
    let shown = output("nibla", "x = 1\n:ir\n:ir if(x > 0)\nx = 2 endif\nprint x\n");
    assert!(shown.starts_with("x = 1\nif x > 0"), "{shown}");
    assert!(shown.ends_with("\n1\n"), "{shown}");
}

#[test]
fn with_reaches_functions_that_exist_already() {
    let typed = "x = 1\nfun show print x endfun\nfun f(x) call show endfun\nfun g print 0 endfun\ng = 7\n\
        call f(2)\n:with scope=lexical\ncall f(2)\n:with scope=nibla\ncall f(2)\nprint g\n";
    let shown = output("nibla", typed);
    let printed: Vec<&str> = shown
        .lines()
        .filter(|line| !line.starts_with("scope="))
        .collect();
    assert_eq!(printed, ["2", "1", "2", "7"]);
}

#[test]
fn with_applies_to_values_that_exist_already() {
    let typed = "([1],a)@\n(a,b)@\n:with assignment=share\n(a,c)@\n(2,c)append\n[a,b,c]\n";
    let shown = output("dopo", typed);
    assert!(shown.ends_with("=> [[1, 2], [1], [1, 2]]\n"), "{shown}");
}

#[test]
fn the_commands_work_in_every_dialect() {
    for dialect in quintet::SUITE_DIALECTS.iter() {
        let run = session(
            dialect.name(),
            ":help\n:with logic=short-circuit\n:with\n:with logic=x\n:wat\n:quit\n:help\n",
        );
        assert_eq!(run.output.matches(":ir CODE").count(), 1, "{run:?}");
        assert!(
            run.output
                .contains("logic=short-circuit  (instead of eager)"),
            "{run:?}"
        );
        assert!(
            run.errors.contains("the choices are eager, short-circuit"),
            "{run:?}"
        );
        assert!(run.errors.contains("there is no command ':wat'"), "{run:?}");
    }
}

#[test]
fn nial_dixty_and_vanilla_keep_their_functions_and_habits() {
    let nial = "define function f(n)\nreturn n / 2\nstop\n5\ndisplay call f(7)\nexit\ndisplay 1\n";
    assert_eq!(output("nial", nial), "3.5\n");
    for (dialect, half, call) in [
        ("dixty", "fun f(n) {\nreturn n / 2;\n}", "f(7)"),
        ("vanilla", "int f(int n):\nreturn n / 2\nend", "f(-7)"),
    ] {
        let (before, exchange, after) = match dialect {
            "dixty" => ("3\n", "exact", "\n3.5\n"),
            _ => ("-4\n", "truncate", "\n-3\n"),
        };
        let shown = output(
            dialect,
            &format!("{half}\n{call}\n:with division={exchange}\n{call}\n"),
        );
        assert!(
            shown.starts_with(before) && shown.ends_with(after),
            "{shown}"
        );
    }
}

/// Parsing anew after every line would take minutes over these.
#[test]
fn a_long_entry_runs_as_one() {
    for (dialect, opening, line, closing, last_output) in [
        (
            "nial",
            "x = 0\nif True then",
            "x += 1",
            "stop\ndisplay x",
            "3000",
        ),
        (
            "dixty",
            "x = 0;\nif (True) { <#\n}\n#>",
            "x++;",
            "}\nx",
            "3000",
        ),
        (
            "nibla",
            "x = 0\nif(1 < 2)",
            "x = x + 1,",
            "endif\nprint x",
            "3000",
        ),
        ("dopo", "([0", ", 1", "])len", "=> 3001"),
        (
            "vanilla",
            "int x = 0\nif true:",
            "x += 1",
            "endif\nx",
            "3000",
        ),
        ("dopo", "(\"", "}", "\")len", "=> 6001"),
    ] {
        let typed = format!(
            "{opening}\n{}{closing}\n",
            format!("{line}\n").repeat(3_000)
        );
        assert_eq!(
            output(dialect, &typed).lines().last(),
            Some(last_output),
            "{dialect}"
        );
    }
}

#[test]
fn a_long_entry_ends_at_the_line_of_its_mistake() {
    for length in [30, 31, 40, 61, 62, 63, 100] {
        let body = "x = 1,\n".repeat(length);
        let run = session(
            "nibla",
            &format!("fun f\n{body}x = )\ninput y\n20\nprint y + 1\n"),
        );
        assert_eq!(run.output, "21\n", "{length}");
        assert_eq!(run.errors.matches("error[").count(), 1, "{run:?}");
        assert!(
            run.errors.contains(&format!("<entry 1>:{}:5", length + 2)),
            "{run:?}"
        );
    }
}

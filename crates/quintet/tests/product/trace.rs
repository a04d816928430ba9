//! `quintet trace`. The page is also tried in a browser, by `.ci/browser/`.

use crate::binary::{finish, quintet};
use crate::explain::on_program;

fn table(name: &str, program: &str, options: &[&str]) -> String {
    let finished = on_program("trace", &[(name, program)], options, "");
    assert_eq!((finished.status, &*finished.errors), (Some(0), ""));
    finished.output
}

#[test]
fn an_alias_is_one_object_and_a_copy_is_another() {
    let program = "xs = [1, 2]\nys = xs\nys[1] = 9\nn = 1\nm = n\nm += 1\ndisplay xs\n";
    insta::assert_snapshot!(
        table("two.nial", program, &[])
            + "\n"
            + &table("two.nial", program, &["--with", "assignment=copy"])
    );
}

#[test]
fn each_call_has_its_own_variables_under_dynamic_scope() {
    let program =
        "x = 1\nfun show\n  print x\nendfun\nfun hide(x)\n  call show\nendfun\ncall hide(2)\n";
    let text = table("a.nibla", program, &[]);
    let row = text.lines().find(|row| row.contains("call show")).unwrap();
    assert!(
        row.contains(" x = 1, ") && row.ends_with("> hide(x = 2) > show()"),
        "{text}"
    );
}

#[test]
fn made_up_names_are_hidden() {
    let text = table(
        "a.dx",
        "d = {(1, 2)};\nprint(SELECT Key FROM d ORDER_BY Value);\n",
        &[],
    );
    assert!(
        text.contains("*Key = 1") && !text.contains("_rows") && !text.contains("_keys"),
        "{text}"
    );
}

#[test]
fn an_endless_run_stops_with_a_note_and_a_picture_has_a_bounded_size() {
    let program = "define function deeper(xs)\n  call xs.append(xs)\n  call deeper(xs)\nstop\ncall deeper([])\n";
    let text = table("a.nial", program, &["--max-steps", "120"]);
    assert!(
        text.contains("stops after 120 steps")
            && text.contains("> 51 more calls")
            && text.contains("… 51 more]"),
        "{text}"
    );
}

#[test]
fn a_new_object_never_gets_the_number_of_a_collected_one() {
    let program =
        "i = 0\nwhile i < 40\n  xs = [i + 0]\n  garbage = \"x\" * 500000\n  i += 1\nstop\n";
    assert!(table("a.nial", program, &[]).contains("*xs = #40 [39]"));
}

#[test]
fn an_error_ends_the_trace() {
    let text = table("a.dx", "x = 0;\nprint(1 / x);\n", &[]);
    assert!(
        text.lines()
            .last()
            .unwrap()
            .starts_with("The program stops with ")
            && text.contains(" on line 2: "),
        "{text}"
    );
}

#[test]
fn the_page_holds_no_markup_of_the_program_and_never_replaces_it() {
    let folder = tempfile::tempdir().unwrap();
    let program = "t = \"</script><img>\"\ndisplay t\n";
    let read = |name| std::fs::read_to_string(folder.path().join(name)).unwrap();
    let write_page = |name| {
        finish(
            quintet(&["trace", "a.nial", "--html", name]).current_dir(&folder),
            "",
        )
        .status
    };
    std::fs::write(folder.path().join("a.nial"), program).unwrap();
    assert_eq!(write_page("a.html"), Some(0));
    assert_eq!(
        (
            read("a.html").matches("</script>").count(),
            read("a.html").contains("<img")
        ),
        (2, false)
    );
    assert_eq!(
        (write_page("./a.nial"), write_page("no/a.html")),
        (Some(1), Some(1))
    );
    assert_eq!(read("a.nial"), program);
}

#[test]
fn a_large_value_shows_its_start_at_every_step() {
    let program = "n = 10 ^ 200000 - 1\nt = \"åb\" * 5000000\ncount i from 1 to 2000\nx = i\nstop";
    let shown = table("large.nial", program, &[]);
    for expected in ["n = 9999", "t = \"åbåb", "The trace stops after"] {
        assert!(shown.contains(expected), "{shown:.400}");
    }
}

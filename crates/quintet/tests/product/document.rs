//! `quintet document`.

use std::fs;

use tempfile::TempDir;

use crate::binary::{Finished, entries, finish, quintet};

const MAIN: &str = r#"display "never run"
use "ani" + "mal.nial"
define function later()
  use "animal.nial"
stop
define type Dog extends Animal $ <b> & 5% a_b \ { } 猫 $
  age = 0
  define method constructor(copy years, name) $ Makes one $ stop
stop
define utility Menu stop
"#;

const ANIMAL: &str = "use \"main.nial\"\ndefine type Animal\n  define method eat() stop\nstop\n";

struct Documented {
    folder: TempDir,
    finished: Finished,
}

fn document(files: &[(&str, &str)]) -> Documented {
    let folder = TempDir::new().unwrap();
    for (name, text) in files {
        fs::write(folder.path().join(name), text).unwrap();
    }
    let finished = finish(quintet(&["document", files[0].0]).current_dir(&folder), "");
    Documented { folder, finished }
}

fn kennel() -> Documented {
    let documented = document(&[("main.nial", MAIN), ("animal.nial", ANIMAL)]);
    let Finished {
        output,
        errors,
        status,
    } = &documented.finished;
    assert_eq!((&**output, &**errors, *status), ("", "", Some(0)));
    documented
}

impl Documented {
    fn page(&self, path: &str) -> String {
        fs::read_to_string(self.folder.path().join("docs").join(path)).unwrap()
    }
}

#[test]
fn the_xml_lists_each_definition_once_in_the_order_met() {
    insta::assert_snapshot!(kennel().page("xml/docs.xml"));
}

#[test]
fn doc_text_stays_text_in_latex() {
    insta::assert_snapshot!(kennel().page("latex/docs.tex"));
}

#[test]
fn the_pages_link_to_each_other_and_escape_doc_text() {
    let documented = kennel();
    let dog = documented.page("html/dog.html");
    assert!(dog.contains(r#"<a href="animal.html">Animal</a>"#), "{dog}");
    assert!(dog.contains(r" &lt;b&gt; &amp; 5% a_b \ { } 猫 "), "{dog}");
    assert!(
        dog.contains("<b>constructor(years (copy), name)</b>:  Makes one "),
        "{dog}"
    );
    assert!(!documented.page("html/animal.html").contains("Attributes:"));
    assert!(
        documented
            .page("html/index.html")
            .contains(r#"name="mainframe""#)
    );
}

#[test]
fn an_entry_called_menu_does_not_replace_the_menu() {
    let documented = kennel();
    assert!(
        documented
            .page("html/menu.html")
            .contains(r#"href="menu-2.html""#)
    );
    assert!(
        documented
            .page("html/menu-2.html")
            .contains("<h2>Menu</h2>")
    );
}

#[test]
fn nothing_is_written_for_a_program_with_a_fault() {
    let main = ("main.nial", "if False then use \"part.nial\" stop\n");
    for (files, kind, status) in [
        (&[main][..], "FileError", 1),
        (&[main, ("part.nial", "if\n")], "UnexpectedTokenError", 1),
        (&[("main.nibla", "print 1\n")], "UsageError", 2),
    ] {
        let Documented { folder, finished } = document(files);
        assert!(
            finished.errors.starts_with(&format!("error[{kind}]")),
            "{finished:?}"
        );
        assert_eq!(finished.status, Some(status));
        assert_eq!(entries(folder.path()).len(), files.len());
    }
}

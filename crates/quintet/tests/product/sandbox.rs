//! What `--sandbox` refuses, and that the same program works without it.

use crate::binary::entries;
use crate::scratch::{Scratch, fails, prints};

/// `work/` is the program's folder. Each file inside or outside it prints 1 when it is run.
fn folder(extension: &str, text: &str) -> Scratch {
    let included = match extension {
        "nial" => "display 1",
        _ => "(1)p",
    };
    let folder = Scratch::new()
        .with("work/below/inside", included)
        .with("outside", included)
        .with("work-too/outside", included);
    #[cfg(unix)]
    for (target, link) in [("../outside", "link"), ("..", "up"), ("below", "near")] {
        std::os::unix::fs::symlink(target, folder.path().join("work").join(link)).unwrap();
    }
    let text = text.replace("ROOT", &folder.path().to_string_lossy());
    folder.with(&format!("work/main.{extension}"), text)
}

/// Whether the sandbox allows a program that runs well without it.
fn is_allowed(extension: &str, text: &str) -> bool {
    let folder = folder(extension, text);
    let work = folder.path().join("work");
    let run = |flags| {
        let mut command = folder.command(&format!("run main.{extension} {flags}"));
        crate::binary::finish(command.current_dir(&work), "")
    };
    let before = entries(&work);
    let confined = run("--sandbox");
    assert_eq!(entries(&work), before, "{text}");
    let free = run("");
    assert_eq!(free.status, Some(0), "{text}: {free:?}");
    if confined.status == Some(0) {
        assert_eq!(confined.output, free.output);
        return true;
    }
    let is_told = confined.errors.contains("the sandbox does not allow");
    assert!(
        is_told && confined.output.is_empty(),
        "{text}: {confined:?}"
    );
    false
}

#[test]
fn only_the_programs_own_folder_can_be_read() {
    let mut paths = vec![
        ("below/inside", true),
        ("../work/below/inside", true),
        ("ROOT/work/below/inside", true),
        ("../outside", false),
        ("below/../../outside", false),
        ("../work-too/outside", false),
        ("ROOT/outside", false),
    ];
    if cfg!(unix) {
        paths.extend([
            ("near/inside", true),
            ("link", false),
            ("up/outside", false),
        ]);
    }
    for (extension, frame) in [
        ("nial", "use \"~\""),
        ("nial", "path = \"~\"\nuse path"),
        ("nial", "load \"~\" into text\ndisplay text"),
        ("nial", "display call FileManager.read(\"~\")"),
        ("dopo", "include \"~\""),
    ] {
        for (path, allowed) in &paths {
            let text = frame.replace('~', path);
            assert_eq!(is_allowed(extension, &text), *allowed, "{text}");
        }
    }
}

#[test]
fn the_shell_writing_and_databases_are_refused() {
    for text in [
        "call SystemManager.execute(\"echo 1 > made\")",
        "call FileManager.write(\"made\", \"1\")",
        "call FileManager.append(\"made\", \"1\")",
        "db = create Database()\ncall db.connect(\"made\")",
    ] {
        assert!(!is_allowed("nial", text), "{text}");
    }
}

#[test]
fn the_sandbox_sets_limits_that_flags_override() {
    let (text, output) = ("x = \"a\" * 300000000", "print \"a\" * 17000000");
    fails("nibla", text, "--sandbox", "MemoryLimit");
    fails("nibla", output, "--sandbox --timeout 1000", "OutputLimit");
    let raised = "--sandbox --timeout 1000 --max-output 17M";
    prints("nibla", output, raised, &("a".repeat(17_000_000) + "\n"));
}

use std::fs;
use std::io::ErrorKind;

use rand::Rng;
use tempfile::{TempDir, tempdir};

use super::*;

const SOON: Duration = Duration::from_millis(30);

fn host_in(folder: &TempDir, options: HostOptions) -> SystemHost {
    SystemHost::captured(
        "",
        HostOptions {
            working_folder: folder.path().into(),
            ..options
        },
    )
}

fn hurried() -> HostOptions {
    HostOptions {
        timeout: Some(SOON),
        ..HostOptions::default()
    }
}

fn assert_timed_out<T>(result: io::Result<T>) {
    let error = result.err().expect("a time-out");
    assert_eq!(
        Interruption::behind(&error),
        Some(Interruption::TimeLimit(SOON))
    );
}

#[test]
fn input_is_given_and_output_is_captured() {
    let mut host = SystemHost::captured("\u{feff}a\r\nb", HostOptions::default());
    host.write("=> ").unwrap();
    assert_eq!(host.poll_key().unwrap(), None);
    let lines = [(); 3].map(|()| host.read_line().unwrap());
    assert_eq!(lines, [Some("a".into()), Some("b".into()), None]);
    assert_eq!(host.take_output(), "=> ");
}

#[test]
fn files_are_relative_to_the_working_folder_and_of_bounded_size() {
    let folder = tempdir().unwrap();
    let mut host = host_in(
        &folder,
        HostOptions {
            max_read_bytes: 4,
            ..HostOptions::default()
        },
    );
    let path = Path::new("notes");
    host.append_file(path, b"old text").unwrap();
    host.write_file(path, b"ab").unwrap();
    host.append_file(path, b"\r\n").unwrap();
    assert_eq!(fs::read(folder.path().join(path)).unwrap(), b"ab\r\n");
    assert_eq!(host.read_file(path).unwrap(), b"ab\r\n");
    host.append_file(path, b"!").unwrap();
    assert_eq!(
        host.read_file(path).unwrap_err().kind(),
        ErrorKind::FileTooLarge
    );
}

#[test]
fn a_seed_repeats_the_random_numbers_and_no_seed_does_not() {
    let draw = |seed| {
        SystemHost::captured(
            "",
            HostOptions {
                seed,
                ..HostOptions::default()
            },
        )
        .rng()
        .next_u64()
    };
    assert_eq!(
        draw(Some(0)),
        quintet_runtime::host::MemoryHost::new().rng().next_u64()
    );
    assert_ne!(draw(None), draw(None));
}

#[test]
fn any_moment_has_an_offset() {
    let mut host = SystemHost::captured("", HostOptions::default());
    assert!(
        [i64::MIN, 0, i64::MAX]
            .iter()
            .all(|moment| host.utc_offset(*moment).abs() < 26 * 3600)
    );
}

#[test]
fn the_time_limit_ends_a_sleep() {
    let mut host = SystemHost::captured("", hurried());
    assert_timed_out(host.sleep(Duration::MAX));
    assert_eq!(host.interruption(), Some(Interruption::TimeLimit(SOON)));
}

#[cfg(unix)]
mod unix {
    use std::os::unix::fs::symlink;

    use super::*;

    #[test]
    fn the_shell_runs_in_the_working_folder_and_its_output_is_in_order() {
        let folder = tempdir().unwrap();
        fs::write(folder.path().join("f"), "2").unwrap();
        let mut host = host_in(&folder, HostOptions::default());
        host.write("1").unwrap();
        host.run_shell("cat f; exit 3").unwrap();
        host.write("3").unwrap();
        assert_eq!(host.take_output(), "123");
    }

    #[test]
    fn the_time_limit_ends_the_shell_and_a_silent_pipe() {
        let folder = tempdir().unwrap();
        host_in(&folder, HostOptions::default())
            .run_shell("mkfifo in out")
            .unwrap();
        assert_timed_out(host_in(&folder, hurried()).run_shell("sleep 600; true"));
        assert_timed_out(host_in(&folder, hurried()).read_file(Path::new("in")));
        assert_timed_out(host_in(&folder, hurried()).write_file(Path::new("out"), b"x"));
    }

    #[test]
    fn an_endless_device_is_too_large() {
        let mut host = SystemHost::captured(
            "",
            HostOptions {
                max_read_bytes: 100,
                timeout: Some(Duration::MAX),
                ..HostOptions::default()
            },
        );
        assert_eq!(
            host.read_file(Path::new("/dev/zero")).unwrap_err().kind(),
            ErrorKind::FileTooLarge
        );
    }

    #[test]
    fn the_sandbox_reads_its_own_folder_and_nothing_else() {
        let folder = tempdir().unwrap();
        let at = |path: &str| folder.path().join(path);
        fs::create_dir_all(at("own/sub")).unwrap();
        fs::create_dir(at("owner")).unwrap();
        for file in ["own/data", "owner/data", "outside"] {
            fs::write(at(file), file).unwrap();
        }
        for (link, target) in [
            ("own/in", "data"),
            ("own/out", "../outside"),
            ("own/up", ".."),
            ("own/broken", "../no"),
        ] {
            symlink(target, at(link)).unwrap();
        }
        let mut host = host_in(
            &folder,
            HostOptions {
                sandbox: Some("own".into()),
                ..HostOptions::default()
            },
        );

        for path in [
            "own/data".into(),
            "own/sub/../data".into(),
            "own/in".into(),
            at("own/data"),
        ] {
            assert_eq!(host.read_file(&path).unwrap(), b"own/data");
        }
        assert_eq!(
            host.read_file(Path::new("own/no/file")).unwrap_err().kind(),
            ErrorKind::NotFound
        );

        let mut refusals = vec![
            host.write_file(Path::new("own/data"), b"").err(),
            host.append_file(Path::new("own/new"), b"").err(),
            host.open_database(Path::new("own/scores")).err(),
            host.run_shell("true").err(),
        ];
        let escapes = [
            "outside",
            "owner/data",
            "own/../outside",
            "own/../no",
            "own/out",
            "own/up/outside",
            "own/broken",
        ];
        for path in escapes
            .map(PathBuf::from)
            .into_iter()
            .chain([at("outside")])
        {
            refusals.extend([
                host.read_file(&path).err(),
                host.canonical_path(&path).err(),
            ]);
        }
        for error in refusals.into_iter().map(Option::unwrap) {
            assert_eq!(error.kind(), ErrorKind::PermissionDenied);
            assert!(error.to_string().starts_with("the sandbox does not allow"));
        }
    }
}

//! Other ways to spell a command: without the word `run`, or as a dialect's original did.

use std::ffi::OsString;
use std::path::Path;

use clap::Subcommand;
use quintet_frontend::Dialect;

use super::Command;
use crate::DIALECTS;

/// The command line as clap is to read it.
pub fn in_full(mut words: Vec<OsString>) -> Vec<OsString> {
    let started_as = words
        .first()
        .and_then(|path| DIALECTS.named(Path::new(path).file_stem()?.to_str()?).ok());
    if let Some(dialect) = started_as {
        return as_original(dialect, &words[1..]);
    }
    if words
        .get(1)
        .is_some_and(|first| !first.to_str().is_some_and(is_meant_as_command))
    {
        words.insert(1, "run".into());
    }
    words
}

/// A bare word that names no file is left to clap, which suggests the nearest command.
fn is_meant_as_command(word: &str) -> bool {
    let is_bare_word = word.chars().all(|letter| letter.is_ascii_alphabetic());
    Command::has_subcommand(word)
        || ["help", "-h", "--help", "-V", "--version"].contains(&word)
        || (is_bare_word && !Path::new(word).exists())
}

fn as_original(dialect: &dyn Dialect, words: &[OsString]) -> Vec<OsString> {
    let fixed = |words: &[&str]| words.iter().map(OsString::from).collect::<Vec<_>>();
    let run = fixed(&["quintet", "run", "--dialect", dialect.name()]);
    // Where programs can see arguments, the originals have no flags: all after the file is theirs.
    let has_arguments = !dialect.semantics().language.library().globals.is_empty();
    match words {
        [] => fixed(&["quintet", "repl", dialect.name()]),
        [first, _] if first == "document" && dialect.name() == "nial" => {
            [fixed(&["quintet"]), words.to_vec()].concat()
        }
        [file, rest @ ..] if has_arguments && !file.as_encoded_bytes().starts_with(b"-") => {
            [&run, &[file.clone(), "--".into()][..], rest].concat()
        }
        _ => [&run, words].concat(),
    }
}

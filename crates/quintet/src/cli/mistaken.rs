//! A program that fails in its own dialect may simply be written in another.

use quintet_driver::{Prepared, Setup};
use quintet_frontend::{Class, Dialect, Highlight};
use quintet_ir::{SourceId, Sources};

use super::options::ProgramFile;
use crate::DIALECTS;

/// If the main file does not parse, adds a hint that names the dialects in which it does.
pub fn suggest_dialect(prepared: &mut Prepared, program: &ProgramFile, setup: &Setup) {
    let (Err(error), Some(main)) = (&mut prepared.program, prepared.sources.get(SourceId(0)))
    else {
        return;
    };
    if error.kind.ends_with("Limit") || program.dialect.syntax().check(main).is_ok() {
        return;
    }
    let fitting: Vec<_> = DIALECTS
        .iter()
        .filter(|other| other.name() != program.dialect.name() && parses(*other, program, setup))
        .collect();
    let Some(first) = fitting.first() else {
        return;
    };
    let titles: Vec<_> = fitting.iter().map(|dialect| dialect.title()).collect();
    let remedy = match program.path {
        Some(_) => format!(
            "end the file's name with .{} or add --dialect {}",
            first.extension(),
            first.name()
        ),
        None => format!("choose the dialect {}", first.name()),
    };
    error.hints.push(format!(
        "the whole program parses as {}; if you meant that, {remedy}",
        titles.join(" or ")
    ));
}

fn parses(dialect: &dyn Dialect, program: &ProgramFile, setup: &Setup) -> bool {
    let syntax = dialect.syntax();
    let Ok(decoded) = syntax.decode(&program.name, &program.bytes, setup.settings.encoding) else {
        return false;
    };
    let source = Sources::default().add("", None, decoded.text);
    if syntax.check(&source).is_err() {
        return false;
    }
    let tokens = syntax.highlight(&source);
    // Where statements need no separator, any row of words and lists parses, which shows nothing.
    let is_structure = |class| matches!(class, Class::Keyword | Class::Operator | Class::Function);
    let is_prose = |row: &[Highlight]| row.iter().all(|token| token.class == Class::Name);
    tokens.iter().any(|token| is_structure(token.class)) && !tokens.windows(4).any(is_prose)
}

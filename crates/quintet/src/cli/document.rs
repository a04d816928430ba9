//! `quintet document`, Nial's documentation generator.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use clap::Args;
use jiff::Timestamp;
use jiff::tz::TimeZone;
use quintet_frontend::{Context, Dialect, Encoding, Settings};
use quintet_ir::{Diagnostic, Sources};
use quintet_nial::Nial;
use quintet_nial::documentation::{self, Page};
use quintet_runtime::host::reason;

use super::console::{ErrorFormat, Usage};
use super::options::{self, Reading};
use crate::DIALECTS;
use crate::host::{HostOptions, SystemHost};

#[derive(Args)]
#[command(after_help = "Example:\n  quintet document examples/nial/bank/main.nial")]
pub struct Document {
    /// The main file; the pages go into `docs` beside it
    file: PathBuf,
    /// The encoding of source files, such as windows-1250
    #[arg(long, value_name = "NAME", value_parser = options::encoding)]
    encoding: Option<Encoding>,
}

pub fn run(arguments: &Document) -> Result<ExitCode, Usage> {
    let (file, format) = (&arguments.file, ErrorFormat::Text);
    if let Some(other) = DIALECTS
        .for_path(file)
        .filter(|dialect| dialect.name() != Nial.name())
    {
        let message = format!(
            "only Nial has doc comments, and {} is {}",
            file.display(),
            other.title()
        );
        return Err(Usage(Diagnostic::error("UsageError", message), format));
    }
    let mut reading = Reading::default();
    reading.dialect = Some(&Nial);
    let program = reading.open(file)?;

    let settings = Settings {
        encoding: arguments.encoding,
        ..Settings::default()
    };
    let (mut sources, mut host) = (
        Sources::default(),
        SystemHost::captured("", HostOptions::default()),
    );
    let mut context = Context::new(&settings, &mut sources, &mut host);
    let time = Timestamp::now()
        .to_zoned_datetime(TimeZone::system())
        .strftime("%d/%m/%Y %H:%M")
        .to_string();
    let outcome = context
        .add_file(Nial.syntax(), &program.name, program.path, &program.bytes)
        .and_then(|source| documentation::pages(&source, &mut context, &time))
        .and_then(|pages| write(&file.with_file_name("docs"), &pages));
    for diagnostic in context.warnings.iter().chain(outcome.as_ref().err()) {
        format.report(diagnostic, context.sources);
    }
    Ok(ExitCode::from(u8::from(outcome.is_err())))
}

fn write(folder: &Path, pages: &[Page]) -> Result<(), Diagnostic> {
    pages.iter().try_for_each(|page| {
        let path = folder.join(&page.path);
        let written = fs::create_dir_all(path.parent().unwrap_or(folder))
            .and_then(|()| fs::write(&path, &page.text));
        written.map_err(|error| {
            Diagnostic::error(
                "FileError",
                format!("cannot write {}: {}", path.display(), reason(&error)),
            )
        })
    })
}

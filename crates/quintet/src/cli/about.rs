//! The commands that describe quintet itself: `dialects`, `completions` and `man`.

use std::process::ExitCode;

use clap::{Args, CommandFactory};
use clap_complete::Shell;

use super::{CommandLine, console};
use crate::DIALECTS;

#[derive(Args)]
#[command(
    after_help = "Example:\n  quintet completions bash > ~/.local/share/bash-completion/completions/quintet"
)]
pub struct Completions {
    shell: Shell,
}

pub fn dialects() -> ExitCode {
    let lines = DIALECTS.iter().map(|dialect| {
        format!(
            "{:<9}.{:<7}{}\n",
            dialect.name(),
            dialect.extension(),
            dialect.summary()
        )
    });
    console::print(&lines.collect::<String>())
}

pub fn completions(arguments: &Completions) -> ExitCode {
    let mut script = Vec::new();
    clap_complete::generate(
        arguments.shell,
        &mut CommandLine::command(),
        "quintet",
        &mut script,
    );
    console::print(&String::from_utf8_lossy(&script))
}

/// One page, with a section for each command.
pub fn manual_page() -> ExitCode {
    let mut command = CommandLine::command().disable_help_subcommand(true);
    command.build();
    let mut page = Vec::new();
    // Writing to a vector cannot fail.
    let _ = clap_mangen::Man::new(command.clone()).render(&mut page);
    let mut text = String::from_utf8_lossy(&page).into_owned();
    for subcommand in command.get_subcommands() {
        let (manual, mut section) = (clap_mangen::Man::new(subcommand.clone()), Vec::new());
        let _ = (manual.render_synopsis_section(&mut section))
            .and_then(|()| manual.render_description_section(&mut section))
            .and_then(|()| manual.render_options_section(&mut section));
        text += &format!(".SH \"QUINTET {}\"\n", subcommand.get_name().to_uppercase());
        text += &String::from_utf8_lossy(&section).replace("\n.SH ", "\n.SS ");
    }
    console::print(&text)
}

//! Turns the options that the dialects declare into flags.

use std::collections::BTreeMap;

use clap::ArgAction::Set;
use clap::{Arg, ArgMatches, Args, Command, FromArgMatches};
use quintet_frontend::{Dialect, DialectOption, OptionKind};

use crate::DIALECTS;

pub const HEADING: &str = "Dialects' own options";

/// The values that were given, by name.
#[derive(Clone, Default)]
pub struct DialectOptions(pub BTreeMap<&'static str, String>);

/// Every dialect's options, each with its dialect and its line of help.
pub fn declared() -> impl Iterator<Item = (&'static dyn Dialect, &'static DialectOption, String)> {
    DIALECTS.iter().flat_map(|dialect| {
        let help = move |option: &DialectOption| format!("{}: {}", dialect.title(), option.help);
        (dialect.options().iter()).map(move |option| (dialect, option, help(option)))
    })
}

impl Args for DialectOptions {
    fn augment_args(command: Command) -> Command {
        command.args(declared().filter_map(|(_, option, help)| {
            let flag = Arg::new(option.name).long(option.name).action(Set);
            let flag = match option.kind {
                OptionKind::Switch => flag.num_args(0).default_missing_value(""),
                OptionKind::Number(parse) => flag.value_name("N").value_parser(parse),
                OptionKind::SourceType => return None,
            };
            Some(flag.help(help).help_heading(HEADING))
        }))
    }

    fn augment_args_for_update(command: Command) -> Command {
        Self::augment_args(command)
    }
}

impl FromArgMatches for DialectOptions {
    fn from_arg_matches(matches: &ArgMatches) -> Result<Self, clap::Error> {
        let given = |name| Some((name, matches.try_get_one::<String>(name).ok()??.clone()));
        let values = declared().filter_map(|(_, option, _)| given(option.name));
        Ok(DialectOptions(values.collect()))
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), clap::Error> {
        Self::from_arg_matches(matches).map(|given| self.0.extend(given.0))
    }
}

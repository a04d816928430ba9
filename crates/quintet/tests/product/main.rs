//! The real binary, used as a person or an editor would use it.
//!
//! These are modules of one test program, because linking each apart is slow.

mod analyses;
mod binary;
mod check;
#[cfg(unix)]
mod colour;
mod command_line;
mod compare;
mod databases;
mod document;
mod explain;
mod extra_choices;
mod files;
mod gallery;
#[cfg(unix)]
mod game;
mod generated;
mod help;
mod limits_of_runs;
mod limits_of_source;
mod limits_of_values;
mod lsp;
mod manual;
mod marking;
mod mutation;
mod plans;
mod prompt;
#[cfg(unix)]
mod prompt_in_terminal;
mod recovery;
mod sandbox;
mod scratch;
#[cfg(unix)]
mod signals;
mod stages;
mod standard_input;
mod strategies;
#[cfg(unix)]
mod terminal;
mod trace;
mod translate;

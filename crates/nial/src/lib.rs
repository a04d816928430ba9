//! The Nial dialect. Internal to quintet, with no stable API.

mod advice;
pub mod documentation;
mod errors;
mod library;
mod lower;
mod render;
mod semantics;
pub mod syntax;

use quintet_frontend::render::Renderer;
use quintet_frontend::{Context, Dialect, Help, Lowered, Prompt, Syntax, Trap};
use quintet_ir::{Program, Source, Span};
use quintet_runtime::Outcome;
use quintet_runtime::semantics::Semantics;

pub struct Nial;

impl Dialect for Nial {
    fn name(&self) -> &'static str {
        "nial"
    }

    fn title(&self) -> &'static str {
        "Nial"
    }

    fn extension(&self) -> &'static str {
        "nial"
    }

    fn summary(&self) -> &'static str {
        "wordy and object-oriented, where even a number is an object that can change"
    }

    fn syntax(&self) -> &'static dyn Syntax {
        &syntax::NialSyntax
    }

    fn semantics(&self) -> Semantics {
        semantics::SEMANTICS
    }

    fn help(&self) -> Help {
        Help(include_str!("help.txt"))
    }

    fn lower(&self, source: &Source, context: &mut Context) -> Lowered<Program> {
        lower::program(source, context, lower::Purpose::Running)
    }

    fn load(&self, path: &str, at: Span, context: &mut Context) -> Outcome<Program> {
        lower::loaded(path, at, context)
    }

    fn advise(&self, trap: Trap) -> Option<String> {
        advice::advise(trap)
    }

    fn renderer(&self) -> Option<&'static dyn Renderer> {
        Some(&Nial)
    }

    fn prompt(&self) -> &'static Prompt {
        &Prompt {
            first: "=> ",
            continuation: ".. ",
            leave: Some(("exit", "")),
            open: None,
            echo: |_, _| Ok(None),
        }
    }
}

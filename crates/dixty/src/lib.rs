//! The Dixty dialect. Internal to quintet, with no stable API.

mod errors;
mod library;
mod lower;
mod render;
mod semantics;
pub mod syntax;

use quintet_frontend::render::Renderer;
use quintet_frontend::{Context, Dialect, DialectOption, Help, Lowered, Prompt, Syntax};
use quintet_ir::{Program, Source};
use quintet_runtime::semantics::{Axis, Semantics};

pub struct Dixty;

impl Dialect for Dixty {
    fn name(&self) -> &'static str {
        "dixty"
    }

    fn title(&self) -> &'static str {
        "Dixty"
    }

    fn extension(&self) -> &'static str {
        "dx"
    }

    fn summary(&self) -> &'static str {
        "strictly typed scripts with queries over dicts, and functions that work on copies"
    }

    fn syntax(&self) -> &'static dyn Syntax {
        &syntax::DixtySyntax
    }

    fn semantics(&self) -> Semantics {
        semantics::SEMANTICS
    }

    fn unanswered(&self) -> &'static [Axis] {
        semantics::UNANSWERED
    }

    fn options(&self) -> &'static [DialectOption] {
        syntax::OPTIONS
    }

    fn help(&self) -> Help {
        Help(include_str!("help.txt"))
    }

    fn lower(&self, source: &Source, context: &mut Context) -> Lowered<Program> {
        let settings = context.settings;
        lower::program(&syntax::parse(source, settings)?, settings)
    }

    fn renderer(&self) -> Option<&'static dyn Renderer> {
        Some(&Dixty)
    }

    fn prompt(&self) -> &'static Prompt {
        &Prompt {
            first: "dixty> ",
            continuation: "  ...> ",
            ..Prompt::USUAL
        }
    }
}

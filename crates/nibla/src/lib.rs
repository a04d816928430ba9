//! The Nibla dialect. Internal to quintet, with no stable API.

mod advice;
mod errors;
mod library;
mod lower;
mod render;
mod semantics;
pub mod syntax;

use quintet_frontend::render::Renderer;
use quintet_frontend::{Context, Dialect, Help, Lowered, Prompt, Syntax, Trap};
use quintet_ir::{Program, Source};
use quintet_runtime::semantics::{Axis, Semantics};

pub struct Nibla;

impl Dialect for Nibla {
    fn name(&self) -> &'static str {
        "nibla"
    }

    fn title(&self) -> &'static str {
        "Nibla"
    }

    fn extension(&self) -> &'static str {
        "nibla"
    }

    fn summary(&self) -> &'static str {
        "small and untyped, with dynamic scope and one keyword for three loops"
    }

    fn syntax(&self) -> &'static dyn Syntax {
        &syntax::NiblaSyntax
    }

    fn semantics(&self) -> Semantics {
        semantics::SEMANTICS
    }

    fn unanswered(&self) -> &'static [Axis] {
        semantics::UNANSWERED
    }

    fn help(&self) -> Help {
        Help(include_str!("help.txt"))
    }

    fn lower(&self, source: &Source, _context: &mut Context) -> Lowered<Program> {
        lower::program(&syntax::parse(source)?)
    }

    fn advise(&self, trap: Trap) -> Option<String> {
        advice::advise(trap)
    }

    fn renderer(&self) -> Option<&'static dyn Renderer> {
        Some(&Nibla)
    }

    fn prompt(&self) -> &'static Prompt {
        &Prompt {
            first: "Nibla <> ",
            continuation: "      .. ",
            leave: Some(("bye", "Bye Bye\n")),
            open: Some("open"),
            echo: |_, _| Ok(None),
        }
    }
}

//! The Vanilla dialect. Internal to quintet, with no stable API.

mod advice;
mod errors;
mod hints;
mod library;
mod lower;
mod render;
mod semantics;
pub mod syntax;

use quintet_frontend::render::Renderer;
use quintet_frontend::{
    Context, Dialect, DialectOption, Help, Lowered, OptionKind, Prompt, Syntax, Trap,
};
use quintet_ir::{Program, Source};
use quintet_runtime::semantics::{Axis, Semantics};

pub struct Vanilla;

impl Dialect for Vanilla {
    fn name(&self) -> &'static str {
        "vanilla"
    }

    fn title(&self) -> &'static str {
        "Vanilla"
    }

    fn extension(&self) -> &'static str {
        "v"
    }

    fn summary(&self) -> &'static str {
        "functions and lambdas with declared types, checked as the program runs"
    }

    fn syntax(&self) -> &'static dyn Syntax {
        &syntax::VanillaSyntax
    }

    fn semantics(&self) -> Semantics {
        semantics::SEMANTICS
    }

    fn unanswered(&self) -> &'static [Axis] {
        semantics::UNANSWERED
    }

    fn options(&self) -> &'static [DialectOption] {
        &[DialectOption {
            name: lower::PRINT_RESULT,
            help: "print what `chief` returns",
            kind: OptionKind::Switch,
        }]
    }

    fn help(&self) -> Help {
        Help(include_str!("help.txt"))
    }

    fn lower(&self, source: &Source, context: &mut Context) -> Lowered<Program> {
        if context.settings.interactive {
            lower::entry(&syntax::parse_entry(source)?, context)
        } else {
            lower::program(&syntax::parse(source)?, context)
        }
    }

    fn advise(&self, trap: Trap) -> Option<String> {
        advice::advise(trap)
    }

    fn renderer(&self) -> Option<&'static dyn Renderer> {
        Some(&Vanilla)
    }

    fn prompt(&self) -> &'static Prompt {
        &Prompt {
            first: "vanilla> ",
            continuation: "...> ",
            ..Prompt::USUAL
        }
    }
}

//! The Dopo dialect. Internal to quintet, with no stable API.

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
use quintet_runtime::semantics::Semantics;
use quintet_runtime::{Machine, Outcome, Value};

pub struct Dopo;

impl Dialect for Dopo {
    fn name(&self) -> &'static str {
        "dopo"
    }

    fn title(&self) -> &'static str {
        "Dopo"
    }

    fn extension(&self) -> &'static str {
        "dopo"
    }

    fn summary(&self) -> &'static str {
        "operands first and the operator last, with dynamic scope and nothing ever shared"
    }

    fn syntax(&self) -> &'static dyn Syntax {
        &syntax::DopoSyntax
    }

    fn semantics(&self) -> Semantics {
        semantics::SEMANTICS
    }

    fn help(&self) -> Help {
        Help(include_str!("help.txt"))
    }

    fn lower(&self, source: &Source, context: &mut Context) -> Lowered<Program> {
        lower::program(&syntax::parse(source)?, context)
    }

    fn advise(&self, trap: Trap) -> Option<String> {
        advice::advise(trap)
    }

    fn renderer(&self) -> Option<&'static dyn Renderer> {
        Some(&Dopo)
    }

    fn prompt(&self) -> &'static Prompt {
        &Prompt {
            first: "",
            continuation: "",
            echo,
            ..Prompt::USUAL
        }
    }
}

fn echo(machine: &mut Machine, value: Value) -> Outcome<Option<String>> {
    let shown = match value {
        Value::Nothing => String::new(),
        Value::Text(text) => machine.heap.text(text).to_owned(),
        _ => machine.text_of(value)?,
    };
    Ok(Some(format!("=> {shown}")))
}

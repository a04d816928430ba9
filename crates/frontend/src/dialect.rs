//! What a language gives to be run: a syntax, a lowering, and a choice on each axis.

use quintet_ir::{Diagnostic, Program, Source, Span};
use quintet_runtime::semantics::{Axis, Semantics};
use quintet_runtime::{Fault, Machine, Outcome, Value};

use crate::render::Renderer;
use crate::{Context, DialectOption, Help, Syntax, Trap};

pub trait Dialect: Sync {
    /// In lower case, as users type it.
    fn name(&self) -> &'static str;

    /// As prose spells it.
    fn title(&self) -> &'static str;

    /// Without the dot.
    fn extension(&self) -> &'static str;

    /// One line on what sets the language apart.
    fn summary(&self) -> &'static str;

    fn syntax(&self) -> &'static dyn Syntax;

    fn semantics(&self) -> Semantics;

    /// The axes that no program in this dialect can observe, such as `mixing` without floats. Its
    /// semantics still needs a choice for them, since `--with` may make them observable.
    fn unanswered(&self) -> &'static [Axis] {
        &[]
    }

    fn options(&self) -> &'static [DialectOption] {
        &[]
    }

    /// A line on each keyword and built-in, for an editor to show.
    fn help(&self) -> Help {
        Help::default()
    }

    /// Parses and desugars. It must settle no axis: that is the compiler's job.
    fn lower(&self, source: &Source, context: &mut Context) -> Result<Program, Diagnostic>;

    /// Lowers the file that a `Load` statement at `at` asks for.
    fn load(&self, path: &str, _at: Span, _context: &mut Context) -> Outcome<Program> {
        Fault::other("FileError", format!("cannot load \"{path}\"")).raise()
    }

    /// Without one, nothing can be translated into this dialect or generated in it.
    fn renderer(&self) -> Option<&'static dyn Renderer> {
        None
    }

    /// What to write instead of a trap, in this syntax. With none, the checker gives general advice.
    fn advise(&self, _trap: Trap) -> Option<String> {
        None
    }

    fn prompt(&self) -> &'static Prompt {
        &Prompt::USUAL
    }
}

/// How a dialect behaves at the interactive prompt.
pub struct Prompt {
    pub first: &'static str,
    /// Shown while an entry is still open.
    pub continuation: &'static str,
    /// The line that ends the session, and what is printed then.
    pub leave: Option<(&'static str, &'static str)>,
    /// The word that, before a file's name, runs that file.
    pub open: Option<&'static str>,
    /// The line to show for the value that an entry ended with.
    pub echo: fn(&mut Machine, Value) -> Outcome<Option<String>>,
}

impl Prompt {
    pub const USUAL: Prompt = Prompt {
        first: "> ",
        continuation: ". ",
        leave: None,
        open: None,
        echo: |machine, value| match value {
            Value::Nothing | Value::Unset => Ok(None),
            _ => machine.nested_text_of(value).map(Some),
        },
    };
}

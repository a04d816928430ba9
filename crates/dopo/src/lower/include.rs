//! `include`: files are read now, but a missing one is an error only when it is reached.

use std::collections::BTreeSet;
use std::io;
use std::path::Path;

use quintet_frontend::{Included, Lowered, MAX_NESTING};
use quintet_ir::{
    Binder, Block, Diagnostic, Expression, Function, Name, Span, Statement, StatementKind,
};
use quintet_runtime::host::reason;
use quintet_runtime::language::Native;

use super::{Lowering, Within};
use crate::library::{ELEMENT_TO_POP, LIBRARY};
use crate::syntax::{self, DopoSyntax, Node};

/// The name that stands for the built-in library.
pub(super) const STDLIB: &str = "stdlib";

impl Lowering<'_, '_> {
    pub(super) fn include(
        &mut self,
        file: &Node,
        within: Within,
        block: &mut Block,
    ) -> Lowered<()> {
        let (name, span) = (file.string(), file.span());
        let pasted = |body| {
            let file = name.as_str().into();
            Statement::new(
                StatementKind::Include {
                    file,
                    once: false,
                    body,
                },
                span,
            )
        };
        if name == STDLIB {
            // It undoes redefinitions: earlier ones, or in a function or loop also later ones.
            let may_matter = within.function || within.a_loop || !self.replaced.is_empty();
            block.extend(may_matter.then(|| pasted(Vec::new())));
            return Ok(());
        }
        if within.depth > MAX_NESTING {
            let message =
                format!("blocks and included files are nested more than {MAX_NESTING} deep");
            return Err(Diagnostic::error("NestingLimit", message).at(span));
        }
        block.push(match self.read(Path::new(&name), span)? {
            Err(error) => self.refusal(format!("cannot read \"{name}\": {}", reason(&error)), span),
            Ok(file) if self.including.contains(&file.identity) => {
                self.refusal(format!("\"{name}\" is already being included"), span)
            }
            Ok(file) => {
                self.including.push(file.identity);
                let body = self.block(&syntax::parse(&file.source)?, within)?;
                self.including.pop();
                pasted(body)
            }
        });
        Ok(())
    }

    fn refusal(&mut self, problem: String, at: Span) -> Statement {
        let error = Diagnostic::error("FileError", &problem).at(at);
        self.context.warn_of_deferred_error(error);
        Expression::fail("FileError", problem, at).into()
    }

    /// From the working folder, or else from the folder of the file that asks.
    fn read(&mut self, path: &Path, at: Span) -> Lowered<io::Result<Included>> {
        let beside = self.context.folder_of(at).join(path);
        match self.context.include(&DopoSyntax, path, at)? {
            Err(first) if beside != path => {
                let second = self.context.include(&DopoSyntax, &beside, at)?;
                let is_absent = |error: &io::Error| error.kind() == io::ErrorKind::NotFound;
                Ok(second.map_err(|second| if is_absent(&second) { first } else { second }))
            }
            found => Ok(found),
        }
    }
}

/// Makes each `include "stdlib"` of this block define anew what the program has `replaced`.
pub fn fill_library(block: &mut Block, replaced: &BTreeSet<Name>) {
    block.retain_mut(|statement| match &mut statement.kind {
        StatementKind::Include { file, body, .. } if &**file == STDLIB => {
            let natives = LIBRARY
                .functions
                .iter()
                .filter(|native| replaced.contains(native.name));
            // With no text of their own, these have their errors reported at the call.
            let nowhere = Span {
                end: statement.span.start,
                ..statement.span
            };
            body.extend(natives.map(|native| definition(native, nowhere)));
            !body.is_empty()
        }
        _ => true,
    });
}

/// A function that hands its arguments to the built-in of the same name.
fn definition(native: &Native, span: Span) -> Statement {
    let names = &["a", "b", "c", "d"][..native.arity.0];
    let variable = |name: &str| Expression::variable(name, span);
    let call =
        |builtin| Expression::builtin(builtin, names.iter().copied().map(variable).collect(), span);
    let assign = |name, value| Statement::from(Expression::assign(variable(name), value));
    let give = |value| Statement::new(StatementKind::Return(Some(value)), span);
    let body = match (
        native.name,
        native.writes_back.map(|position| names[position]),
    ) {
        (_, None) => vec![give(call(native.name))],
        // `pop` returns the removed element; all the others return the new collection.
        ("pop", Some(changed)) => {
            let mut kept = Binder::new("removed", span);
            kept.value = Some(call(ELEMENT_TO_POP));
            vec![
                Statement::new(StatementKind::Declare(Box::new(kept)), span),
                assign(changed, call("del_index")),
                give(variable("removed")),
            ]
        }
        (_, Some(changed)) => vec![assign(changed, call(native.name)), give(variable(changed))],
    };
    let parameters = names.iter().map(|&name| Binder::new(name, span)).collect();
    let function = Function {
        writes_back: native.writes_back.is_some(),
        ..Function::new(Some(native.name.into()), parameters, body, span)
    };
    Statement::new(StatementKind::Function(Box::new(function)), span)
}

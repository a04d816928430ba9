//! `use`. A path that is written out is read now, so that the compiler sees the whole program.
//!
//! At run time, the IR's `Include` skips a file that is already in scope. A file that is certain to
//! be skipped is not read again here, which also ends cycles.

use std::path::PathBuf;

use quintet_frontend::{Context, Included, Lowered, MAX_NESTING};
use quintet_ir::{
    Arithmetic, Diagnostic, Expression, ExpressionKind, Literal, Operator, Span, StatementKind,
    with_stack,
};
use quintet_runtime::host::reason;

use super::{Lowering, Purpose, Routine, Within};
use crate::library::REFUSE_FILE;
use crate::syntax;

pub(super) struct Files {
    /// The main file, then each file that is being lowered inside it.
    open: Vec<PathBuf>,
    /// The files that have surely been started when the program gets here.
    started: Vec<Started>,
}

struct Started {
    identity: PathBuf,
    global: bool,
}

impl Files {
    pub fn new(context: &mut Context) -> Self {
        let main = context
            .sources
            .iter()
            .next()
            .and_then(|main| main.path.clone());
        let open = main.and_then(|path| context.identity(&path).ok());
        Files {
            open: open.into_iter().collect(),
            started: Vec::new(),
        }
    }

    pub fn mark(&self) -> usize {
        self.started.len()
    }

    pub fn forget_since(&mut self, mark: usize) {
        self.started.truncate(mark);
    }

    fn skips(&self, identity: &PathBuf, within: Within) -> bool {
        let is_in_scope = |(position, file): (usize, &Started)| {
            (file.global || position >= within.files_outside) && file.identity == *identity
        };
        self.open.contains(identity) || self.started.iter().enumerate().any(is_in_scope)
    }
}

impl Lowering<'_, '_> {
    pub(super) fn use_statement(
        &mut self,
        path: Expression,
        at: Span,
        within: Within,
    ) -> Lowered<StatementKind> {
        let may_compute = within.global || self.purpose == Purpose::Documenting;
        let is_literal = matches!(path.kind, ExpressionKind::Literal(_));
        let mut written = String::new();
        if (may_compute || is_literal) && join_literals(&path, &mut written) {
            self.file(&written, at, within)
        } else if within.global {
            Ok(StatementKind::Load(path))
        } else {
            let message =
                "inside a block or a function, 'use' needs a path that is written out as one text";
            Ok(StatementKind::Evaluate(Expression::fail(
                "InvalidDatatype",
                message,
                path.span,
            )))
        }
    }

    /// What a `use` of this path at `at` runs.
    pub(super) fn file(
        &mut self,
        written: &str,
        at: Span,
        within: Within,
    ) -> Lowered<StatementKind> {
        let path = self.context.folder_of(at).join(written);
        let include = |identity: &PathBuf, once, body| StatementKind::Include {
            file: identity.to_string_lossy().into(),
            once,
            body,
        };
        if let Ok(identity) = self.context.identity(&path)
            && self.files.skips(&identity, within)
        {
            return Ok(include(&identity, false, Vec::new()));
        }
        if self.files.open.len() > MAX_NESTING {
            let message = format!("files use each other more than {MAX_NESTING} levels deep");
            return Err(Diagnostic::error("NestingLimit", message).at(at));
        }
        let Included { source, identity } =
            match self.context.include(&syntax::NialSyntax, &path, at)? {
                Ok(file) => file,
                Err(error) => {
                    let message = format!("cannot read \"{}\": {}", path.display(), reason(&error));
                    let error = Diagnostic::error("FileError", &message).at(at);
                    if self.purpose == Purpose::Documenting {
                        return Err(error);
                    }
                    self.context.warn_of_deferred_error(error);
                    let failure = Expression::fail("FileError", message, at);
                    return Ok(StatementKind::Evaluate(failure));
                }
            };
        let body = match syntax::parse(&source) {
            Ok(root) => {
                self.files.started.push(Started {
                    identity: identity.clone(),
                    global: within.global,
                });
                self.files.open.push(identity.clone());
                let body = self.statements(
                    &root,
                    Within {
                        fenced: within.routine == Routine::None,
                        ..within
                    },
                );
                self.files.open.pop();
                body?
            }
            Err(error) if self.purpose == Purpose::Documenting => return Err(error),
            Err(error) => {
                self.context
                    .warn_of_deferred_error(error.note(at, "the file is used here"));
                let number = Expression::literal(Literal::Integer(source.id.0.into()), at);
                vec![Expression::builtin(REFUSE_FILE, vec![number], at).into()]
            }
        };
        Ok(include(&identity, true, body))
    }
}

/// Adds to `text` the value of a text literal or a sum of them. False for anything else.
fn join_literals(path: &Expression, text: &mut String) -> bool {
    match &path.kind {
        ExpressionKind::Literal(Literal::Text(piece)) => {
            text.push_str(piece);
            true
        }
        ExpressionKind::Binary {
            operator: Operator::Arithmetic(Arithmetic::Add),
            left,
            right,
        } => with_stack(|| join_literals(left, text) && join_literals(right, text)),
        _ => false,
    }
}

//! From Dopo's parse tree to the core IR.
//!
//! What Dopo leaves unsaid is spelt out: a function's last value becomes a `Return`, an abort
//! becomes whatever its surroundings make of it, and the program's value a call that shows it.

mod expression;
mod include;
mod results;

use std::collections::BTreeSet;
use std::path::PathBuf;

use quintet_frontend::{Context, Lowered};
use quintet_ir::{
    Binder, Block, Branch, Expression, Function, Literal, Name, Program, Statement, StatementKind,
    with_stack,
};

use crate::library::{self, PRINT, READ};
use crate::syntax::{Node, Rule};
use expression::assignment;
pub use expression::expression;

pub fn program(root: &Node, context: &mut Context) -> Lowered<Program> {
    let (interactive, path) = (context.settings.interactive, root.source().path.as_deref());
    let mut lowering = Lowering {
        including: path
            .and_then(|path| context.identity(path).ok())
            .into_iter()
            .collect(),
        context,
        // An earlier entry may have replaced any of them.
        replaced: library::function_names()
            .filter(|_| interactive)
            .map(Name::from)
            .collect(),
        leaves_ifs: false,
    };
    let mut body = lowering.block(root, Within::default())?;
    if interactive {
        results::return_last_value(&mut body);
    } else if root
        .children()
        .last()
        .is_some_and(|last| is_plain_expression(&last))
    {
        results::show_last_value(&mut body);
    }
    let drops_results = !interactive && !lowering.context.settings.unoptimised;
    let wanted = drops_results.then(|| results::wanted(&body));
    each_block(&mut body, &mut |block| {
        results::complete_functions(block, wanted.as_ref())
    });
    each_block(&mut body, &mut |block| {
        include::fill_library(block, &lowering.replaced)
    });
    Ok(Program::new(body))
}

struct Lowering<'l, 'c> {
    context: &'l mut Context<'c>,
    /// The files whose statements are being lowered, outermost first.
    including: Vec<PathBuf>,
    /// The library's functions that the program has defined for itself so far.
    replaced: BTreeSet<Name>,
    /// An abort or continue leaves the outermost `if` that is being lowered.
    leaves_ifs: bool,
}

/// What encloses a statement within its function, which decides what `!¤` and `¤+` do.
#[derive(Clone, Copy, Default)]
struct Within {
    function: bool,
    a_loop: bool,
    an_if: bool,
    /// How many blocks and included files, in all functions.
    depth: usize,
}

impl Lowering<'_, '_> {
    fn block(&mut self, node: &Node, within: Within) -> Lowered<Block> {
        let mut block = Vec::new();
        let within = Within {
            depth: within.depth + 1,
            ..within
        };
        for child in node.children() {
            with_stack(|| self.statement(&child, within, &mut block))?;
        }
        Ok(block)
    }

    fn statement(&mut self, node: &Node, within: Within, block: &mut Block) -> Lowered<()> {
        let mut parts = node.children();
        let kind = match node.rule() {
            Rule::include_statement => {
                return parts.try_for_each(|file| self.include(&file, within, block));
            }
            Rule::next_round if within.a_loop => StatementKind::Continue,
            Rule::abort if within.a_loop => StatementKind::Break,
            Rule::abort | Rule::next_round if within.an_if => {
                self.leaves_ifs = true;
                StatementKind::Break
            }
            Rule::abort | Rule::next_round | Rule::bare_return => StatementKind::Return(None),
            Rule::function_definition => self.definition(node, within)?,
            Rule::assignment => StatementKind::Evaluate(assignment(node)?),
            Rule::assignment_statement => {
                self.returning(assignment(&parts.required()?)?, within, block)
            }
            Rule::expression_statement => {
                let (head, tail) = (expression(parts.required()?)?, parts.required()?);
                match tail.rule() {
                    Rule::return_tail => self.returning(head, within, block),
                    Rule::if_tail => self.conditional(head, &tail, within)?,
                    _ => self.a_loop(head, &tail, within)?,
                }
            }
            _ => StatementKind::Evaluate(expression(node.clone())?),
        };
        block.push(Statement::new(kind, node.span()));
        Ok(())
    }

    fn returning(&self, value: Expression, within: Within, block: &mut Block) -> StatementKind {
        if within.function || self.context.settings.interactive {
            return results::returning(value, block);
        }
        block.push(results::shown(value).into());
        StatementKind::Return(None)
    }

    fn definition(&mut self, node: &Node, within: Within) -> Lowered<StatementKind> {
        let mut parts = node.children();
        let parameters = parts.expect(Rule::parameters)?.children();
        let parameters = parameters.map(|name| Binder::new(name.name(), name.span()));
        let word = parts.expect(Rule::function_name)?;
        let (name, writes_back) = (
            Name::from(word.name()),
            parts.optional(Rule::reference_mark),
        );
        let inside = Within {
            function: true,
            depth: within.depth,
            ..Within::default()
        };
        let body = self.block(&parts.required()?, inside)?;
        if [PRINT, READ].contains(&&*name) {
            let message = format!("'{name}' is built in and cannot be redefined");
            return Ok(StatementKind::Evaluate(Expression::fail(
                "NameError",
                message,
                word.span(),
            )));
        }
        if library::function_names().any(|known| *known == *name) {
            self.replaced.insert(name.clone());
        }
        Ok(StatementKind::Function(Box::new(Function {
            primary_span: word.span(),
            writes_back: writes_back.is_some(),
            ..Function::new(Some(name), parameters.collect(), body, node.span())
        })))
    }

    fn a_loop(&mut self, head: Expression, tail: &Node, within: Within) -> Lowered<StatementKind> {
        let mut parts = tail.children();
        let variable = parts.optional(Rule::name);
        let body = self.block(
            &parts.required()?,
            Within {
                a_loop: true,
                ..within
            },
        )?;
        Ok(match variable {
            Some(name) => StatementKind::ForEach {
                variable: Box::new(Binder::assigning(name.name(), name.span())),
                value: None,
                collection: Box::new(head),
                body,
            },
            None => StatementKind::While {
                condition: Box::new(head),
                body,
                step: Vec::new(),
            },
        })
    }

    /// An `if` that an abort can leave becomes a one-iteration loop, so the abort is a `Break`.
    fn conditional(
        &mut self,
        condition: Expression,
        tail: &Node,
        within: Within,
    ) -> Lowered<StatementKind> {
        let span = condition.span.to(tail.span());
        if within.an_if {
            return self.branches(condition, tail, within);
        }
        let outer = std::mem::take(&mut self.leaves_ifs);
        let kind = self.branches(
            condition,
            tail,
            Within {
                an_if: true,
                ..within
            },
        )?;
        if !std::mem::replace(&mut self.leaves_ifs, outer) {
            return Ok(kind);
        }
        Ok(StatementKind::While {
            condition: Box::new(Expression::literal(Literal::Bool(true), span)),
            body: vec![
                Statement::new(kind, span),
                Statement::new(StatementKind::Break, span),
            ],
            step: Vec::new(),
        })
    }

    fn branches(
        &mut self,
        condition: Expression,
        tail: &Node,
        within: Within,
    ) -> Lowered<StatementKind> {
        let mut parts = tail.children();
        let body = self.block(&parts.required()?, within)?;
        let mut branches = vec![Branch { condition, body }];
        for further in parts.repeated(Rule::else_if) {
            let mut parts = further.children();
            branches.push(Branch {
                condition: expression(parts.required()?)?,
                body: self.block(&parts.required()?, within)?,
            });
        }
        let otherwise = parts
            .next()
            .map(|body| self.block(&body, within))
            .transpose()?;
        Ok(StatementKind::If {
            branches,
            otherwise,
        })
    }
}

fn is_plain_expression(node: &Node) -> bool {
    use Rule::*;
    matches!(
        node.rule(),
        operation | bracketed | float | integer | string | boolean | nil | name
    )
}

/// Visits this block and every one inside it, the inner ones first.
fn each_block(block: &mut Block, visit: &mut dyn FnMut(&mut Block)) {
    for statement in block.iter_mut() {
        let mut inner = |block: &mut Block| with_stack(|| each_block(block, visit));
        match &mut statement.kind {
            StatementKind::If {
                branches,
                otherwise,
            } => {
                let bodies = branches.iter_mut().map(|branch| &mut branch.body);
                bodies.chain(otherwise).for_each(inner);
            }
            StatementKind::While { body, .. }
            | StatementKind::ForEach { body, .. }
            | StatementKind::Include { body, .. } => inner(body),
            StatementKind::Function(function) => inner(&mut function.body),
            _ => {}
        }
    }
    visit(block);
}

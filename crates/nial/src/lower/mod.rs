//! From Nial's parse tree to the core IR.
//!
//! `x@a` becomes a copy of the attribute, a utility a type with one instance, `let user assign`
//! and `load` built-ins, and `use` the other file's statements.

mod expression;
mod files;

use quintet_frontend::{Children, Context, Lowered};
use quintet_ir::{
    Attribute, Binder, Block, Branch, Direction, Expression, Function, Handler, Program, Source,
    Span, Statement, StatementKind, TypeDefinition, with_stack,
};
use quintet_runtime::{Outcome, Stop};

use crate::errors;
use crate::library::{INPUT, READ_FILE};
use crate::syntax::{self, Node, Rule};
use expression::expression;

#[derive(Clone, Copy, PartialEq)]
pub enum Purpose {
    /// A fault in a used file waits until its `use` is reached.
    Running,
    /// Nothing will run, so every used file must be sound now.
    Documenting,
}

pub fn program(source: &Source, context: &mut Context, purpose: Purpose) -> Lowered<Program> {
    let body = Lowering::new(context, purpose).statements(&syntax::parse(source)?, Within::TOP)?;
    Ok(Program::new(body))
}

/// The file of a `use` whose path has just been computed.
pub fn loaded(path: &str, at: Span, context: &mut Context) -> Outcome<Program> {
    let kind = Lowering::new(context, Purpose::Running).file(path, at, Within::TOP);
    let kind = kind.map_err(|error| Box::new(Stop::Fatal(error)))?;
    Ok(Program::new(vec![Statement::new(kind, at)]))
}

struct Lowering<'l, 'c> {
    context: &'l mut Context<'c>,
    purpose: Purpose,
    files: files::Files,
}

/// What encloses a statement.
#[derive(Clone, Copy)]
struct Within {
    routine: Routine,
    /// No block or call has opened a scope.
    global: bool,
    /// This is the top level of a used file, so a loop around its `use` is out of reach.
    fenced: bool,
    /// How many files had been started when the enclosing routine began.
    files_outside: usize,
}

#[derive(Clone, Copy, PartialEq)]
enum Routine {
    None,
    Function,
    Method,
}

impl Within {
    const TOP: Within = Within {
        routine: Routine::None,
        global: true,
        fenced: false,
        files_outside: 0,
    };
}

impl<'l, 'c> Lowering<'l, 'c> {
    fn new(context: &'l mut Context<'c>, purpose: Purpose) -> Self {
        let files = files::Files::new(context);
        Lowering {
            context,
            purpose,
            files,
        }
    }

    fn statements(&mut self, node: &Node, within: Within) -> Lowered<Block> {
        let block = if node.rule() == Rule::program {
            node.first_child()?
        } else {
            node.clone()
        };
        let lower = |child: Node| {
            Ok(Statement::new(
                with_stack(|| self.statement(&child, within))?,
                child.span(),
            ))
        };
        block.children().map(lower).collect()
    }

    /// Lowers statements that may not run, so later code cannot assume that their `use`s did.
    fn uncertain(&mut self, node: &Node, within: Within) -> Lowered<Block> {
        let mark = self.files.mark();
        let block = self.statements(node, within);
        self.files.forget_since(mark);
        block
    }

    fn scope(&mut self, node: &Node, within: Within) -> Lowered<Block> {
        self.uncertain(
            node,
            Within {
                global: false,
                ..within
            },
        )
    }

    fn loop_body(&mut self, node: &Node, within: Within) -> Lowered<Block> {
        self.scope(
            node,
            Within {
                fenced: false,
                ..within
            },
        )
    }

    fn statement(&mut self, node: &Node, within: Within) -> Lowered<StatementKind> {
        use StatementKind::*;
        let (span, mut parts) = (node.span(), node.children());
        let value = |node: Lowered<Node>| expression(node?, within.routine);
        let stray = |kind, message| Evaluate(Expression::fail(kind, message, span));
        Ok(match node.rule() {
            Rule::display_statement => {
                Evaluate(Expression::print(value(parts.required())?, true, span))
            }
            Rule::input_statement => {
                let line = Expression::builtin(INPUT, Vec::new(), span);
                Evaluate(Expression::assign(value(parts.required())?, line))
            }
            Rule::load_statement => {
                let text = Expression::builtin(READ_FILE, vec![value(parts.required())?], span);
                Evaluate(Expression::assign(value(parts.required())?, text))
            }
            Rule::use_statement => self.use_statement(value(parts.required())?, span, within)?,
            Rule::return_statement if within.routine == Routine::None => stray(
                "ReturnError",
                "'return' is only allowed in a function or method".to_owned(),
            ),
            Rule::return_statement => Return(parts.next().map(|node| value(Ok(node))).transpose()?),
            Rule::break_statement | Rule::next_statement if within.fenced => {
                let (kind, message) = errors::outside_loop(node.rule() == Rule::break_statement);
                stray(kind, message)
            }
            Rule::break_statement => Break,
            Rule::next_statement => Continue,
            Rule::if_statement => {
                let mut branches = Vec::new();
                for branch in parts.repeated(Rule::branch) {
                    let mut parts = branch.children();
                    let condition = value(parts.required())?;
                    branches.push(Branch {
                        condition,
                        body: self.scope(&parts.required()?, within)?,
                    });
                }
                let otherwise = parts
                    .next()
                    .map(|body| self.scope(&body, within))
                    .transpose()?;
                If {
                    branches,
                    otherwise,
                }
            }
            Rule::while_statement => While {
                condition: Box::new(value(parts.required())?),
                body: self.loop_body(&parts.required()?, within)?,
                step: Vec::new(),
            },
            Rule::count_statement => {
                let name = parts.required()?;
                Count {
                    variable: Box::new(Binder::assigning(name.name(), name.span())),
                    from: Box::new(value(parts.required())?),
                    to: Box::new(value(parts.required())?),
                    direction: Direction::Either,
                    body: self.loop_body(&parts.required()?, within)?,
                }
            }
            Rule::for_statement => ForEach {
                variable: Box::new(Binder {
                    assigns: true,
                    ..binder(parts.required()?)?
                }),
                value: None,
                collection: Box::new(value(parts.required())?),
                body: self.loop_body(&parts.required()?, within)?,
            },
            Rule::try_statement => self.try_statement(parts, within)?,
            Rule::function_definition => Function(Box::new(self.routine(node, Routine::Function)?)),
            Rule::type_definition | Rule::utility_definition => {
                Type(Box::new(self.type_definition(node, within)?))
            }
            _ => Evaluate(value(Ok(node.clone()))?),
        })
    }

    fn try_statement(
        &mut self,
        mut parts: Children<Rule>,
        within: Within,
    ) -> Lowered<StatementKind> {
        let body = self.uncertain(&parts.required()?, within)?;
        let mut handlers = parts
            .map(|handler| self.handler(&handler, within))
            .collect::<Lowered<Vec<_>>>()?;
        // With no handler at all, it ignores every error, as it would with an empty `else`.
        if handlers.is_empty() {
            handlers.push(Handler {
                kind: None,
                span: Span::default(),
                body: Vec::new(),
            });
        }
        Ok(StatementKind::Try { body, handlers })
    }

    /// A `catch`, or the block after `else`.
    fn handler(&mut self, node: &Node, within: Within) -> Lowered<Handler> {
        if node.rule() == Rule::block {
            return Ok(Handler {
                kind: None,
                span: Span::default(),
                body: self.uncertain(node, within)?,
            });
        }
        let mut parts = node.children();
        let name = parts.required()?;
        Ok(Handler {
            kind: errors::caught_by(name.text()).map(Into::into),
            span: name.span(),
            body: self.uncertain(&parts.required()?, within)?,
        })
    }

    fn routine(&mut self, node: &Node, routine: Routine) -> Lowered<Function> {
        let mut parts = node.children();
        let name = parts.required()?;
        let parameters = parameters(&parts.required()?)?;
        let documentation = documentation(&mut parts);
        let within = Within {
            routine,
            files_outside: self.files.mark(),
            ..Within::TOP
        };
        let body = self.scope(&parts.required()?, within)?;
        Ok(Function {
            primary_span: name.span(),
            documentation,
            ..Function::new(Some(name.name().into()), parameters, body, node.span())
        })
    }

    fn type_definition(&mut self, node: &Node, within: Within) -> Lowered<TypeDefinition> {
        let mut parts = node.children();
        let name = parts.required()?;
        let mut definition = TypeDefinition {
            name: name.name().into(),
            primary_span: name.span(),
            base: parts
                .optional(Rule::type_name)
                .map(|base| base.name().into()),
            singleton: node.rule() == Rule::utility_definition,
            documentation: documentation(&mut parts),
            attributes: Vec::new(),
            methods: Vec::new(),
        };
        for member in parts {
            match member.rule() {
                Rule::method_definition => definition
                    .methods
                    .push(self.routine(&member, Routine::Method)?),
                _ => definition.attributes.push(attribute(&member, within)?),
            }
        }
        Ok(definition)
    }
}

fn attribute(node: &Node, within: Within) -> Lowered<Attribute> {
    let mut parts = node.children();
    let name = parts.required()?;
    Ok(Attribute {
        name: name.name().into(),
        span: name.span(),
        constant: name.rule() == Rule::constant,
        value: expression(parts.required()?, within.routine)?,
        documentation: documentation(&mut parts),
    })
}

fn documentation(parts: &mut Children<Rule>) -> Option<String> {
    parts
        .optional(Rule::documentation)
        .map(|comment| comment.string())
}

fn parameters(node: &Node) -> Lowered<Vec<Binder>> {
    node.children().map(binder).collect()
}

fn binder(node: Node) -> Lowered<Binder> {
    let mut parts = node.children();
    let copied = parts.optional(Rule::kw_copy).is_some();
    let name = parts.required()?;
    Ok(Binder {
        copied,
        ..Binder::new(name.name(), name.span())
    })
}

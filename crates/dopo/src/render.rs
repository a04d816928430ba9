//! The core IR, written as Dopo.

use quintet_frontend::render::PortableBuiltin::*;
use quintet_frontend::render::*;
use quintet_ir::Arithmetic::*;
use quintet_ir::{
    Arithmetic, Comparison, Expression, ExpressionKind, Literal, Logic, Operator, Statement,
    StatementKind, Unary,
};

use crate::Dopo;
use crate::library::SHOW_RESULT;

const OPERATORS: &[Arithmetic] = &[Add, Subtract, Multiply, Divide, Remainder, Power];

const CAPABILITIES: Capabilities = Capabilities {
    reads: &[("len", Length), ("append", Extend), (SHOW_RESULT, Outcome)],
    writes: &[Length, Extend, Concatenate],
    operators: OPERATORS,
    updates: OPERATORS,
    floats: true,
    booleans: true,
    breaks: true,
    continues: true,
    writes_back: true,
    walks_entries: true,
    negates_emptiness: true,
    reserved: &["p", "g", "e", "len", "append", "CIN"],
    spell: |name| {
        let letters = name.trim_start_matches('_').chars();
        letters
            .map(|letter| {
                if "åäöÅÄÖ".contains(letter) {
                    letter.into()
                } else {
                    ascii_name(&letter.to_string())
                }
            })
            .collect()
    },
    comment: ["# ", " #"],
    ..Capabilities::NONE
};

fn symbol(operator: Operator) -> &'static str {
    match operator {
        Operator::Comparison(Comparison::Equal) => "=",
        Operator::Logic(Logic::And) => "&",
        Operator::Logic(Logic::Or) => "|",
        other => other.symbol(),
    }
}

impl Dopo {
    fn applied(&self, out: &mut CodeWriter, operands: [&Expression; 2], operator: &str) -> Written {
        self.between(out, "(", operands[0], ", ")?;
        self.between(out, "", operands[1], ")")?;
        out.end(operator)
    }
}

impl Renderer for Dopo {
    fn capabilities(&self) -> &'static Capabilities {
        &CAPABILITIES
    }

    fn program(&self, out: &mut CodeWriter, body: &[Statement]) -> Written {
        self.statements(out, body, "")?;
        // The value of a last expression would be printed.
        if let Some(StatementKind::Evaluate(last)) = body.last().map(|last| &last.kind)
            && matches!(
                last.kind,
                ExpressionKind::Call { .. } | ExpressionKind::Builtin { .. }
            )
        {
            out.line("nil");
        }
        Ok(())
    }

    fn block(&self, out: &mut CodeWriter, block: &[Statement]) -> Written {
        out.put(" {")
            .indented(|out| self.statements(out, block, ""))?;
        out.line("").end("}")
    }

    fn statement(&self, out: &mut CodeWriter, statement: &Statement) -> Written {
        use StatementKind::*;
        match &statement.kind {
            Evaluate(expression) => self.value(out, expression),
            Break => out.end("!¤"),
            Continue => out.end("¤+"),
            // A bare `<-` would take the statement before it as its value.
            Return(None) => out.end("nil <-"),
            Return(Some(value)) => self.between(out, "", value, " <-"),
            If {
                branches,
                otherwise,
            } => {
                for (position, branch) in branches.iter().enumerate() {
                    match position {
                        0 => self.between(out, "", &branch.condition, " ?")?,
                        _ => self.between(out.line(""), "", &branch.condition, " e?")?,
                    }
                    self.block(out, &branch.body)?;
                }
                otherwise
                    .iter()
                    .try_for_each(|body| self.block(out.line("e>"), body))
            }
            While {
                condition, body, ..
            } => {
                self.between(out, "", condition, " ¤")?;
                self.block(out, body)
            }
            ForEach {
                variable,
                collection,
                body,
                ..
            } => {
                self.between(out, "", collection, " ¤+ ")?;
                self.block(out.put(&variable.name), body)
            }
            Function(function) => {
                out.put("(")
                    .put(&names(&function.parameters, ", "))
                    .put(")@")
                    .put(function.name.as_deref().unwrap_or_default());
                self.block(
                    out.put(if function.writes_back { "*" } else { "" }),
                    &function.body,
                )
            }
            _ => unwritable(statement.span),
        }
    }

    fn expression(&self, out: &mut CodeWriter, expression: &Expression) -> Written {
        use ExpressionKind::*;
        match (&expression.kind, PortableBuiltin::of(expression)) {
            (_, Some((Length, [container]))) => self.between(out, "(", container, ")len"),
            (_, Some((Concatenate, [left, right]))) => self.applied(out, [left, right], "+"),
            (_, Some((Extend, [variable, value]))) => self.applied(
                out,
                [value, variable],
                if matches!(value.kind, Dictionary(_)) {
                    "+@"
                } else {
                    "append"
                },
            ),
            (Literal(self::Literal::Nothing), _) => out.end("nil"),
            (Literal(self::Literal::Bool(truth)), _) => out.end(if *truth { "T" } else { "F" }),
            (List(elements), _) => self.listed(out, "[", elements, "]"),
            (Dictionary(entries), _) if entries.is_empty() => out.end("[@]"),
            (Dictionary(entries), _) => {
                for (position, (key, value)) in entries.iter().enumerate() {
                    self.between(out, if position == 0 { "[" } else { ", " }, value, " @ ")?;
                    self.value(out, key)?;
                }
                out.end("]")
            }
            (
                Unary {
                    operator: self::Unary::Not,
                    operand,
                },
                _,
            ) => self.between(out, "(", operand, ")!"),
            (Unary { operand, .. }, _) => self.between(out, "(0, ", operand, ")-"),
            (
                Binary {
                    operator,
                    left,
                    right,
                },
                _,
            ) => self.applied(out, [left, right], symbol(*operator)),
            (Index { container, index }, _) => {
                self.between(out, "[", index, "]")?;
                self.value(out, container)
            }
            (Assign { target, value }, _) => self.applied(out, [value, target], "@"),
            (
                Update {
                    operator,
                    target,
                    value,
                },
                _,
            ) => self.applied(
                out,
                [value, target],
                &format!("{}@", symbol((*operator).into())),
            ),
            (Call { callee, arguments }, _) => {
                self.listed(out, "(", arguments, ")")?;
                self.value(out, callee)
            }
            (Print { value, .. }, _) => self.between(out, "(", value, ")p"),
            _ => self.leaf(out, expression),
        }
    }

    fn text_literal(&self, text: &str) -> Option<String> {
        (!text.contains(['"', '\r'])).then(|| format!("\"{text}\""))
    }
}

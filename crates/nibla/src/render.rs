//! The core IR, written as Nibla.

use quintet_frontend::render::PortableBuiltin::*;
use quintet_frontend::render::*;
use quintet_ir::Arithmetic::*;
use quintet_ir::{
    Direction, Expression, ExpressionKind, Literal, Operator, Statement, StatementKind, Unary,
};

use crate::Nibla;
use crate::library::ADD;

const CAPABILITIES: Capabilities = Capabilities {
    reads: &[(ADD, Append)],
    writes: &[Append, Concatenate, Repeat],
    operators: &[Add, Subtract, Multiply, Divide, Remainder],
    breaks: true,
    counts: &[Direction::Up, Direction::Down],
    ..Capabilities::NONE
};

impl Renderer for Nibla {
    fn capabilities(&self) -> &'static Capabilities {
        &CAPABILITIES
    }

    fn block(&self, out: &mut CodeWriter, block: &[Statement]) -> Written {
        // A block may not be empty.
        out.indented(|out| {
            if block.is_empty() {
                out.line("").end("0")
            } else {
                self.statements(out, block, ",")
            }
        })
    }

    fn statement(&self, out: &mut CodeWriter, statement: &Statement) -> Written {
        use StatementKind::*;
        let (body, closing) = match &statement.kind {
            Evaluate(expression) => return self.value(out, expression),
            Break => return out.end("break"),
            Return(None) => return out.end("return"),
            Return(Some(value)) => return self.between(out, "return ", value, ""),
            If {
                branches,
                otherwise,
            } => {
                self.arms(
                    out,
                    branches,
                    otherwise.as_deref(),
                    ["if(", "elseif(", "else"],
                    ")",
                )?;
                return out.line("").end("endif");
            }
            While {
                condition, body, ..
            } => {
                self.between(out, "loop(", condition, ")")?;
                (body, "endloop")
            }
            Count {
                variable,
                from,
                to,
                direction,
                body,
            } => {
                self.between(out.put("loop(").put(&variable.name), " = ", from, "")?;
                self.between(
                    out,
                    if *direction == Direction::Up {
                        " upto "
                    } else {
                        " downto "
                    },
                    to,
                    ")",
                )?;
                (body, "endloop")
            }
            ForEach {
                variable,
                collection,
                body,
                ..
            } => {
                self.between(
                    out.put("loop(").put(&variable.name),
                    " in ",
                    collection,
                    ")",
                )?;
                (body, "endloop")
            }
            Function(function) => {
                out.put("fun ")
                    .put(function.name.as_deref().unwrap_or_default());
                if !function.parameters.is_empty() {
                    out.put("(")
                        .put(&names(&function.parameters, ", "))
                        .put(")");
                }
                (&function.body, "endfun")
            }
            _ => return unwritable(statement.span),
        };
        self.block(out, body)?;
        out.line("").end(closing)
    }

    fn expression(&self, out: &mut CodeWriter, expression: &Expression) -> Written {
        use ExpressionKind::*;
        if let Some((builtin, [left, right])) = PortableBuiltin::of(expression) {
            let (sign, least) = match builtin {
                Append => (" add ", Precedence::Lowest),
                Concatenate => (" + ", Precedence::Product),
                _ => (" * ", Precedence::Primary),
            };
            self.operand(out, left, self.precedence(expression))?;
            return self.operand(out.put(sign), right, least);
        }
        match &expression.kind {
            // Nothing has no literal, but it is what a missing element gives.
            Literal(self::Literal::Nothing) => out.end("[][0]"),
            Literal(self::Literal::Integer(integer @ ..0)) => {
                out.end(&format!("0 - {}", integer.unsigned_abs()))
            }
            Literal(self::Literal::BigInteger(integer)) if is_negative_literal(expression) => {
                out.end(&format!("0 - {}", integer.magnitude()))
            }
            Unary {
                operator: self::Unary::Negate,
                operand,
            } => self.operand(out.put("0 - "), operand, Precedence::Product),
            Print { value, .. } => self.between(out, "print ", value, ""),
            Dictionary(entries) => self.entries(out, entries, ["", " => ", ""]),
            Call { callee, arguments } if arguments.is_empty() => {
                self.between(out, "call ", callee, "")
            }
            Call { .. } => self.infix(out.put("call "), expression, Operator::symbol),
            _ => self.infix(out, expression, Operator::symbol),
        }
    }

    fn precedence(&self, expression: &Expression) -> Precedence {
        match (
            &expression.kind,
            PortableBuiltin::of(expression),
            usual_precedence(expression),
        ) {
            (
                ExpressionKind::Binary {
                    operator: Operator::Arithmetic(Remainder),
                    ..
                },
                ..,
            ) => Precedence::Sign,
            (_, Some((Repeat, _)), _) => Precedence::Product,
            (_, Some(_), _) | (_, _, Precedence::Sign) => Precedence::Sum,
            (_, _, usual) => usual,
        }
    }

    fn text_literal(&self, text: &str) -> Option<String> {
        (!text.contains(['"', '\n', '\r'])).then(|| format!("\"{text}\""))
    }
}

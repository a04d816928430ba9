//! Writing the core IR back as source.
//!
//! A renderer is only a pretty-printer. The translator has already adapted the program to the
//! dialect's [`Capabilities`] and semantics, so each node has one obvious way to be written.

pub mod build;
mod capabilities;
mod writer;

pub use capabilities::{Capabilities, PortableBuiltin, ascii_name, lower_case_name};
use quintet_ir::{
    Arithmetic, Binder, Branch, Diagnostic, Expression, ExpressionKind, Literal, Logic, Operator,
    Span, Statement, StatementKind, Unary,
};
pub use writer::{CodeWriter, Rendered, Trivia, Written};

/// Operator precedence, lowest first. A `Primary`, such as a name, never needs parentheses.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Precedence {
    Lowest,
    Or,
    And,
    Not,
    Comparison,
    Sum,
    Product,
    Sign,
    Power,
    Primary,
}

pub trait Renderer: Sync {
    fn capabilities(&self) -> &'static Capabilities;

    /// Writes a statement on the line that the caller has started.
    fn statement(&self, out: &mut CodeWriter, statement: &Statement) -> Written;

    fn expression(&self, out: &mut CodeWriter, expression: &Expression) -> Written;

    fn text_literal(&self, text: &str) -> Option<String>;

    fn program(&self, out: &mut CodeWriter, body: &[Statement]) -> Written {
        self.statements(out, body, "")
    }

    fn precedence(&self, expression: &Expression) -> Precedence {
        usual_precedence(expression)
    }

    /// One a line, with `separator` between them and a blank line around each function.
    fn statements(&self, out: &mut CodeWriter, block: &[Statement], separator: &str) -> Written {
        let is_function =
            |statement: &Statement| matches!(statement.kind, StatementKind::Function(_));
        for (position, statement) in block.iter().enumerate() {
            if let Some(previous) = position.checked_sub(1) {
                out.put(separator);
                if is_function(statement) || is_function(&block[previous]) {
                    out.blank_line();
                }
            }
            out.statement(statement.span, |out| self.statement(out, statement))?;
        }
        Ok(())
    }

    fn block(&self, out: &mut CodeWriter, block: &[Statement]) -> Written {
        out.indented(|out| self.statements(out, block, ""))
    }

    /// An `if` whose arms each start a line: `keywords` open the first, a later and the last arm,
    /// and `closing` follows a condition.
    fn arms(
        &self,
        out: &mut CodeWriter,
        branches: &[Branch],
        otherwise: Option<&[Statement]>,
        keywords: [&str; 3],
        closing: &str,
    ) -> Written {
        for (position, branch) in branches.iter().enumerate() {
            let out = if position == 0 {
                out.put(keywords[0])
            } else {
                out.line(keywords[1])
            };
            self.between(out, "", &branch.condition, closing)?;
            self.block(out, &branch.body)?;
        }
        otherwise.map_or(Ok(()), |body| self.block(out.line(keywords[2]), body))
    }

    fn value(&self, out: &mut CodeWriter, expression: &Expression) -> Written {
        out.marked(expression.span, |out| self.expression(out, expression))
    }

    /// `before`, the value, `after`.
    fn between(
        &self,
        out: &mut CodeWriter,
        before: &str,
        expression: &Expression,
        after: &str,
    ) -> Written {
        self.value(out.put(before), expression)?;
        out.end(after)
    }

    /// `before`, the values with commas between them, `after`.
    fn listed(
        &self,
        out: &mut CodeWriter,
        before: &str,
        expressions: &[Expression],
        after: &str,
    ) -> Written {
        out.put(before);
        for (position, expression) in expressions.iter().enumerate() {
            self.between(out, if position == 0 { "" } else { ", " }, expression, "")?;
        }
        out.end(after)
    }

    /// Each entry as `marks[0] key marks[1] value marks[2]`, in braces.
    fn entries(
        &self,
        out: &mut CodeWriter,
        entries: &[(Expression, Expression)],
        marks: [&str; 3],
    ) -> Written {
        out.put("{");
        for (position, (key, value)) in entries.iter().enumerate() {
            self.between(
                out.put(if position == 0 { "" } else { ", " }),
                marks[0],
                key,
                marks[1],
            )?;
            self.between(out, "", value, marks[2])?;
        }
        out.end("}")
    }

    /// Writes an operand, in parentheses if its precedence is below `least`.
    fn operand(&self, out: &mut CodeWriter, expression: &Expression, least: Precedence) -> Written {
        match self.precedence(expression) >= least {
            true => self.value(out, expression),
            false => self.between(out, "(", expression, ")"),
        }
    }

    /// The right side of an assignment, in parentheses if it is one too.
    fn assigned(&self, out: &mut CodeWriter, value: &Expression) -> Written {
        match value.kind {
            ExpressionKind::Assign { .. } | ExpressionKind::Update { .. } => {
                self.between(out, "(", value, ")")
            }
            _ => self.value(out, value),
        }
    }

    /// The nodes that the dialects with infix operators write alike. `symbol` spells an operator.
    fn infix(
        &self,
        out: &mut CodeWriter,
        expression: &Expression,
        symbol: fn(Operator) -> &'static str,
    ) -> Written {
        match &expression.kind {
            ExpressionKind::Binary {
                operator,
                left,
                right,
            } => {
                let own = self.precedence(expression);
                let groups_left = !matches!(own, Precedence::Comparison | Precedence::Power);
                // Dialects disagree on `a or b and c` and on `-a ^ b`, so those get parentheses.
                let holds = |side: &Expression, is_left: bool| match (own, self.precedence(side)) {
                    (Precedence::Or, Precedence::And) | (Precedence::Power, Precedence::Sign) => {
                        false
                    }
                    (_, other) => other > own || (other == own && is_left && groups_left),
                };
                let least = |holds| {
                    if holds {
                        Precedence::Lowest
                    } else {
                        Precedence::Primary
                    }
                };
                self.operand(out, left, least(holds(left, true)))?;
                self.operand(
                    out.put(" ").put(symbol(*operator)).put(" "),
                    right,
                    least(holds(right, false)),
                )
            }
            ExpressionKind::Index { container, index } => {
                self.operand(out, container, Precedence::Primary)?;
                self.between(out, "[", index, "]")
            }
            ExpressionKind::Assign { target, value } => {
                self.value(out, target)?;
                self.assigned(out.put(" = "), value)
            }
            ExpressionKind::Update {
                operator,
                target,
                value,
            } => {
                self.value(out, target)?;
                self.assigned(
                    out.put(" ").put(symbol((*operator).into())).put("= "),
                    value,
                )
            }
            ExpressionKind::Call { callee, arguments } => {
                self.value(out, callee)?;
                self.listed(out, "(", arguments, ")")
            }
            ExpressionKind::List(elements) => self.listed(out, "[", elements, "]"),
            _ => self.leaf(out, expression),
        }
    }

    /// A variable, a number or a text.
    fn leaf(&self, out: &mut CodeWriter, expression: &Expression) -> Written {
        let text = match &expression.kind {
            ExpressionKind::Variable(name) => Some(name.to_string()),
            ExpressionKind::Literal(Literal::Integer(integer)) => Some(integer.to_string()),
            ExpressionKind::Literal(Literal::BigInteger(integer)) => Some(integer.to_string()),
            ExpressionKind::Literal(Literal::Float(float)) if float.is_finite() => Some(format!(
                "{float}{}",
                if float.fract() == 0.0 { ".0" } else { "" }
            )),
            ExpressionKind::Literal(Literal::Text(text)) => match self.text_literal(text) {
                None => {
                    return Err(refusal(
                        expression.span,
                        "this text",
                        "its literals cannot hold these characters",
                    ));
                }
                written => written,
            },
            _ => None,
        };
        text.map_or_else(|| unwritable(expression.span), |text| out.end(&text))
    }
}

pub fn usual_precedence(expression: &Expression) -> Precedence {
    match &expression.kind {
        ExpressionKind::Binary { operator, .. } => match operator {
            Operator::Logic(Logic::Or) => Precedence::Or,
            Operator::Logic(Logic::And) => Precedence::And,
            Operator::Comparison(_) => Precedence::Comparison,
            Operator::Arithmetic(Arithmetic::Add | Arithmetic::Subtract) => Precedence::Sum,
            Operator::Arithmetic(Arithmetic::Power) => Precedence::Power,
            Operator::Arithmetic(_) => Precedence::Product,
        },
        ExpressionKind::Unary {
            operator: Unary::Not,
            ..
        } => Precedence::Not,
        ExpressionKind::Unary { .. } => Precedence::Sign,
        ExpressionKind::Assign { .. } | ExpressionKind::Update { .. } => Precedence::Lowest,
        _ if is_negative_literal(expression) => Precedence::Sign,
        _ => Precedence::Primary,
    }
}

pub fn is_negative_literal(expression: &Expression) -> bool {
    match &expression.kind {
        ExpressionKind::Literal(Literal::Integer(integer)) => *integer < 0,
        ExpressionKind::Literal(Literal::BigInteger(integer)) => **integer < 0.into(),
        ExpressionKind::Literal(Literal::Float(float)) => float.is_sign_negative(),
        _ => false,
    }
}

/// The binders' names with `separator` between them.
pub fn names(binders: &[Binder], separator: &str) -> String {
    binders
        .iter()
        .map(|binder| &*binder.name)
        .collect::<Vec<_>>()
        .join(separator)
}

/// Why a translation stops: `construct` is such as "a float".
pub fn refusal(span: Span, construct: &str, reason: &str) -> Diagnostic {
    Diagnostic::error(
        "CannotTranslate",
        format!("cannot translate {construct}: {reason}"),
    )
    .at(span)
}

/// For a node that a renderer has no spelling for.
pub fn unwritable(span: Span) -> Written {
    Err(refusal(
        span,
        "this",
        "the other dialect has no way to write it",
    ))
}

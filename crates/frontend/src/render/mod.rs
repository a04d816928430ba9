//! Writing the core IR back as source.
//!
//! A renderer only spells. What reaches it has been adapted to its [`Vocabulary`] and to its
//! dialect's semantics already, so each node has one plain way to be written.

pub mod build;
mod page;
mod vocabulary;

pub use page::{Page, Remarks, Rendered, Written};
use quintet_ir::{
    Arithmetic, Binder, Branch, Diagnostic, Expression, ExpressionKind, Literal, Logic, Operator,
    Span, Statement, StatementKind, Unary,
};
pub use vocabulary::{Vocabulary, Word, ascii_name, lower_case_name};

/// How tightly a piece of text holds together, loosest first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Tightness {
    Loosest,
    Or,
    And,
    Not,
    Comparison,
    Sum,
    Product,
    Sign,
    Power,
    Whole,
}

pub trait Renderer: Sync {
    fn vocabulary(&self) -> &'static Vocabulary;

    /// Writes on the line that is begun.
    fn statement(&self, page: &mut Page, statement: &Statement) -> Written;

    fn expression(&self, page: &mut Page, expression: &Expression) -> Written;

    fn text_literal(&self, text: &str) -> Option<String>;

    fn program(&self, page: &mut Page, body: &[Statement]) -> Written {
        self.statements(page, body, "")
    }

    fn tightness(&self, expression: &Expression) -> Tightness {
        usual_tightness(expression)
    }

    /// One a line, with `separator` between them and a blank line around each function.
    fn statements(&self, page: &mut Page, block: &[Statement], separator: &str) -> Written {
        let is_function =
            |statement: &Statement| matches!(statement.kind, StatementKind::Function(_));
        for (position, statement) in block.iter().enumerate() {
            if let Some(previous) = position.checked_sub(1) {
                page.put(separator);
                if is_function(statement) || is_function(&block[previous]) {
                    page.blank_line();
                }
            }
            page.statement(statement.span, |page| self.statement(page, statement))?;
        }
        Ok(())
    }

    fn block(&self, page: &mut Page, block: &[Statement]) -> Written {
        page.indented(|page| self.statements(page, block, ""))
    }

    /// An `if` whose arms each start a line: `words` open the first, a later and the last arm,
    /// and `closing` follows a condition.
    fn arms(
        &self,
        page: &mut Page,
        branches: &[Branch],
        otherwise: Option<&[Statement]>,
        words: [&str; 3],
        closing: &str,
    ) -> Written {
        for (position, branch) in branches.iter().enumerate() {
            let page = if position == 0 {
                page.put(words[0])
            } else {
                page.line(words[1])
            };
            self.between(page, "", &branch.condition, closing)?;
            self.block(page, &branch.body)?;
        }
        otherwise.map_or(Ok(()), |body| self.block(page.line(words[2]), body))
    }

    fn value(&self, page: &mut Page, expression: &Expression) -> Written {
        page.marked(expression.span, |page| self.expression(page, expression))
    }

    /// `before`, the value, `after`.
    fn between(
        &self,
        page: &mut Page,
        before: &str,
        expression: &Expression,
        after: &str,
    ) -> Written {
        self.value(page.put(before), expression)?;
        page.end(after)
    }

    /// `before`, the values with commas between them, `after`.
    fn listed(
        &self,
        page: &mut Page,
        before: &str,
        expressions: &[Expression],
        after: &str,
    ) -> Written {
        page.put(before);
        for (position, expression) in expressions.iter().enumerate() {
            self.between(page, if position == 0 { "" } else { ", " }, expression, "")?;
        }
        page.end(after)
    }

    /// Each entry as `marks[0] key marks[1] value marks[2]`, in braces.
    fn entries(
        &self,
        page: &mut Page,
        entries: &[(Expression, Expression)],
        marks: [&str; 3],
    ) -> Written {
        page.put("{");
        for (position, (key, value)) in entries.iter().enumerate() {
            self.between(
                page.put(if position == 0 { "" } else { ", " }),
                marks[0],
                key,
                marks[1],
            )?;
            self.between(page, "", value, marks[2])?;
        }
        page.end("}")
    }

    /// In parentheses unless it holds together at least this tightly.
    fn operand(&self, page: &mut Page, expression: &Expression, least: Tightness) -> Written {
        match self.tightness(expression) >= least {
            true => self.value(page, expression),
            false => self.between(page, "(", expression, ")"),
        }
    }

    /// The right side of an assignment, in parentheses if it is one too.
    fn assigned(&self, page: &mut Page, value: &Expression) -> Written {
        match value.kind {
            ExpressionKind::Assign { .. } | ExpressionKind::Update { .. } => {
                self.between(page, "(", value, ")")
            }
            _ => self.value(page, value),
        }
    }

    /// The nodes that the dialects with infix operators write alike. `symbol` spells an operator.
    fn infix(
        &self,
        page: &mut Page,
        expression: &Expression,
        symbol: fn(Operator) -> &'static str,
    ) -> Written {
        match &expression.kind {
            ExpressionKind::Binary {
                operator,
                left,
                right,
            } => {
                let own = self.tightness(expression);
                let groups_left = !matches!(own, Tightness::Comparison | Tightness::Power);
                // Dialects disagree on `and` beside `or`, and on a sign before a power, as do readers.
                let holds = |side: &Expression, is_left: bool| match (own, self.tightness(side)) {
                    (Tightness::Or, Tightness::And) | (Tightness::Power, Tightness::Sign) => false,
                    (_, other) => other > own || (other == own && is_left && groups_left),
                };
                let least = |holds| {
                    if holds {
                        Tightness::Loosest
                    } else {
                        Tightness::Whole
                    }
                };
                self.operand(page, left, least(holds(left, true)))?;
                self.operand(
                    page.put(" ").put(symbol(*operator)).put(" "),
                    right,
                    least(holds(right, false)),
                )
            }
            ExpressionKind::Index { container, index } => {
                self.operand(page, container, Tightness::Whole)?;
                self.between(page, "[", index, "]")
            }
            ExpressionKind::Assign { target, value } => {
                self.value(page, target)?;
                self.assigned(page.put(" = "), value)
            }
            ExpressionKind::Update {
                operator,
                target,
                value,
            } => {
                self.value(page, target)?;
                self.assigned(
                    page.put(" ").put(symbol((*operator).into())).put("= "),
                    value,
                )
            }
            ExpressionKind::Call { callee, arguments } => {
                self.value(page, callee)?;
                self.listed(page, "(", arguments, ")")
            }
            ExpressionKind::List(elements) => self.listed(page, "[", elements, "]"),
            _ => self.leaf(page, expression),
        }
    }

    /// A variable, a number or a text.
    fn leaf(&self, page: &mut Page, expression: &Expression) -> Written {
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
        text.map_or_else(|| unwritable(expression.span), |text| page.end(&text))
    }
}

pub fn usual_tightness(expression: &Expression) -> Tightness {
    match &expression.kind {
        ExpressionKind::Binary { operator, .. } => match operator {
            Operator::Logic(Logic::Or) => Tightness::Or,
            Operator::Logic(Logic::And) => Tightness::And,
            Operator::Comparison(_) => Tightness::Comparison,
            Operator::Arithmetic(Arithmetic::Add | Arithmetic::Subtract) => Tightness::Sum,
            Operator::Arithmetic(Arithmetic::Power) => Tightness::Power,
            Operator::Arithmetic(_) => Tightness::Product,
        },
        ExpressionKind::Unary {
            operator: Unary::Not,
            ..
        } => Tightness::Not,
        ExpressionKind::Unary { .. } => Tightness::Sign,
        ExpressionKind::Assign { .. } | ExpressionKind::Update { .. } => Tightness::Loosest,
        _ if is_negative_literal(expression) => Tightness::Sign,
        _ => Tightness::Whole,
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

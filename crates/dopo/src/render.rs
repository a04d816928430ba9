//! The core IR, written as Dopo.

use quintet_frontend::render::*;
use quintet_ir::{
    Arithmetic, Comparison, Expression, ExpressionKind, Literal, Logic, Operator, Statement,
    StatementKind, Unary,
};

use crate::Dopo;
use crate::library::SHOW_RESULT;

const OPERATORS: &[Arithmetic] = &[
    Arithmetic::Add,
    Arithmetic::Subtract,
    Arithmetic::Multiply,
    Arithmetic::Divide,
    Arithmetic::Remainder,
    Arithmetic::Power,
];

const VOCABULARY: Vocabulary = Vocabulary {
    reads: &[
        ("len", Word::Length),
        ("append", Word::Extend),
        (SHOW_RESULT, Word::Outcome),
    ],
    writes: &[Word::Length, Word::Extend, Word::Concatenate],
    operators: OPERATORS,
    updates: OPERATORS,
    floats: true,
    booleans: true,
    breaks: true,
    continues: true,
    counts: &[],
    steps: false,
    writes_back: true,
    walks_entries: true,
    negates_emptiness: true,
    main: None,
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
    indent: "  ",
    comment: ["# ", " #"],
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
    fn applied(&self, page: &mut Page, operands: [&Expression; 2], operator: &str) -> Written {
        self.between(page, "(", operands[0], ", ")?;
        self.between(page, "", operands[1], ")")?;
        page.end(operator)
    }
}

impl Renderer for Dopo {
    fn vocabulary(&self) -> &'static Vocabulary {
        &VOCABULARY
    }

    fn program(&self, page: &mut Page, body: &[Statement]) -> Written {
        self.statements(page, body, "")?;
        // The value of a last expression would be printed.
        if let Some(StatementKind::Evaluate(last)) = body.last().map(|last| &last.kind)
            && matches!(
                last.kind,
                ExpressionKind::Call { .. } | ExpressionKind::Builtin { .. }
            )
        {
            page.line("nil");
        }
        Ok(())
    }

    fn block(&self, page: &mut Page, block: &[Statement]) -> Written {
        page.put(" {")
            .indented(|page| self.statements(page, block, ""))?;
        page.line("").end("}")
    }

    fn statement(&self, page: &mut Page, statement: &Statement) -> Written {
        use StatementKind::*;
        match &statement.kind {
            Evaluate(expression) => self.value(page, expression),
            Break => page.end("!¤"),
            Continue => page.end("¤+"),
            // A bare `<-` would take the statement before it as its value.
            Return(None) => page.end("nil <-"),
            Return(Some(value)) => self.between(page, "", value, " <-"),
            If {
                branches,
                otherwise,
            } => {
                for (position, branch) in branches.iter().enumerate() {
                    match position {
                        0 => self.between(page, "", &branch.condition, " ?")?,
                        _ => self.between(page.line(""), "", &branch.condition, " e?")?,
                    }
                    self.block(page, &branch.body)?;
                }
                otherwise
                    .iter()
                    .try_for_each(|body| self.block(page.line("e>"), body))
            }
            While {
                condition, body, ..
            } => {
                self.between(page, "", condition, " ¤")?;
                self.block(page, body)
            }
            ForEach {
                variable,
                collection,
                body,
                ..
            } => {
                self.between(page, "", collection, " ¤+ ")?;
                self.block(page.put(&variable.name), body)
            }
            Function(function) => {
                page.put("(")
                    .put(&names(&function.parameters, ", "))
                    .put(")@")
                    .put(function.name.as_deref().unwrap_or_default());
                self.block(
                    page.put(if function.writes_back { "*" } else { "" }),
                    &function.body,
                )
            }
            _ => unwritable(statement.span),
        }
    }

    fn expression(&self, page: &mut Page, expression: &Expression) -> Written {
        use ExpressionKind::*;
        match (&expression.kind, Word::of(expression)) {
            (_, Some((Word::Length, [container]))) => self.between(page, "(", container, ")len"),
            (_, Some((Word::Concatenate, [left, right]))) => self.applied(page, [left, right], "+"),
            (_, Some((Word::Extend, [variable, value]))) => self.applied(
                page,
                [value, variable],
                if matches!(value.kind, Dictionary(_)) {
                    "+@"
                } else {
                    "append"
                },
            ),
            (Literal(self::Literal::Nothing), _) => page.end("nil"),
            (Literal(self::Literal::Bool(truth)), _) => page.end(if *truth { "T" } else { "F" }),
            (List(elements), _) => self.listed(page, "[", elements, "]"),
            (Dictionary(entries), _) if entries.is_empty() => page.end("[@]"),
            (Dictionary(entries), _) => {
                for (position, (key, value)) in entries.iter().enumerate() {
                    self.between(page, if position == 0 { "[" } else { ", " }, value, " @ ")?;
                    self.value(page, key)?;
                }
                page.end("]")
            }
            (
                Unary {
                    operator: self::Unary::Not,
                    operand,
                },
                _,
            ) => self.between(page, "(", operand, ")!"),
            (Unary { operand, .. }, _) => self.between(page, "(0, ", operand, ")-"),
            (
                Binary {
                    operator,
                    left,
                    right,
                },
                _,
            ) => self.applied(page, [left, right], symbol(*operator)),
            (Index { container, index }, _) => {
                self.between(page, "[", index, "]")?;
                self.value(page, container)
            }
            (Assign { target, value }, _) => self.applied(page, [value, target], "@"),
            (
                Update {
                    operator,
                    target,
                    value,
                },
                _,
            ) => self.applied(
                page,
                [value, target],
                &format!("{}@", symbol((*operator).into())),
            ),
            (Call { callee, arguments }, _) => {
                self.listed(page, "(", arguments, ")")?;
                self.value(page, callee)
            }
            (Print { value, .. }, _) => self.between(page, "(", value, ")p"),
            _ => self.leaf(page, expression),
        }
    }

    fn text_literal(&self, text: &str) -> Option<String> {
        (!text.contains(['"', '\r'])).then(|| format!("\"{text}\""))
    }
}

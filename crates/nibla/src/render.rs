//! The core IR, written as Nibla.

use quintet_frontend::render::*;
use quintet_ir::{
    Arithmetic, Direction, Expression, ExpressionKind, Literal, Operator, Statement, StatementKind,
    Unary,
};

use crate::Nibla;
use crate::library::ADD;

const VOCABULARY: Vocabulary = Vocabulary {
    reads: &[(ADD, Word::Append)],
    writes: &[Word::Append, Word::Concatenate, Word::Repeat],
    operators: &[
        Arithmetic::Add,
        Arithmetic::Subtract,
        Arithmetic::Multiply,
        Arithmetic::Divide,
        Arithmetic::Remainder,
    ],
    updates: &[],
    floats: false,
    booleans: false,
    breaks: true,
    continues: false,
    counts: &[Direction::Up, Direction::Down],
    steps: false,
    writes_back: false,
    walks_entries: false,
    negates_emptiness: false,
    main: None,
    reserved: &[],
    spell: ascii_name,
    indent: "  ",
    comment: ["# ", ""],
};

impl Renderer for Nibla {
    fn vocabulary(&self) -> &'static Vocabulary {
        &VOCABULARY
    }

    fn block(&self, page: &mut Page, block: &[Statement]) -> Written {
        // A block may not be empty.
        page.indented(|page| {
            if block.is_empty() {
                page.line("").end("0")
            } else {
                self.statements(page, block, ",")
            }
        })
    }

    fn statement(&self, page: &mut Page, statement: &Statement) -> Written {
        use StatementKind::*;
        let (body, closing) = match &statement.kind {
            Evaluate(expression) => return self.value(page, expression),
            Break => return page.end("break"),
            Return(None) => return page.end("return"),
            Return(Some(value)) => return self.between(page, "return ", value, ""),
            If {
                branches,
                otherwise,
            } => {
                self.arms(
                    page,
                    branches,
                    otherwise.as_deref(),
                    ["if(", "elseif(", "else"],
                    ")",
                )?;
                return page.line("").end("endif");
            }
            While {
                condition, body, ..
            } => {
                self.between(page, "loop(", condition, ")")?;
                (body, "endloop")
            }
            Count {
                variable,
                from,
                to,
                direction,
                body,
            } => {
                self.between(page.put("loop(").put(&variable.name), " = ", from, "")?;
                self.between(
                    page,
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
                    page.put("loop(").put(&variable.name),
                    " in ",
                    collection,
                    ")",
                )?;
                (body, "endloop")
            }
            Function(function) => {
                page.put("fun ")
                    .put(function.name.as_deref().unwrap_or_default());
                if !function.parameters.is_empty() {
                    page.put("(")
                        .put(&names(&function.parameters, ", "))
                        .put(")");
                }
                (&function.body, "endfun")
            }
            _ => return unwritable(statement.span),
        };
        self.block(page, body)?;
        page.line("").end(closing)
    }

    fn expression(&self, page: &mut Page, expression: &Expression) -> Written {
        use ExpressionKind::*;
        if let Some((word, [left, right])) = Word::of(expression) {
            let (sign, least) = match word {
                Word::Append => (" add ", Tightness::Loosest),
                Word::Concatenate => (" + ", Tightness::Product),
                _ => (" * ", Tightness::Whole),
            };
            self.operand(page, left, self.tightness(expression))?;
            return self.operand(page.put(sign), right, least);
        }
        match &expression.kind {
            // Nothing has no literal, but it is what a missing element gives.
            Literal(self::Literal::Nothing) => page.end("[][0]"),
            Literal(self::Literal::Integer(integer @ ..0)) => {
                page.end(&format!("0 - {}", integer.unsigned_abs()))
            }
            Literal(self::Literal::BigInteger(integer)) if is_negative_literal(expression) => {
                page.end(&format!("0 - {}", integer.magnitude()))
            }
            Unary {
                operator: self::Unary::Negate,
                operand,
            } => self.operand(page.put("0 - "), operand, Tightness::Product),
            Print { value, .. } => self.between(page, "print ", value, ""),
            Dictionary(entries) => self.entries(page, entries, ["", " => ", ""]),
            Call { callee, arguments } if arguments.is_empty() => {
                self.between(page, "call ", callee, "")
            }
            Call { .. } => self.infix(page.put("call "), expression, Operator::symbol),
            _ => self.infix(page, expression, Operator::symbol),
        }
    }

    fn tightness(&self, expression: &Expression) -> Tightness {
        match (
            &expression.kind,
            Word::of(expression),
            usual_tightness(expression),
        ) {
            (
                ExpressionKind::Binary {
                    operator: Operator::Arithmetic(Arithmetic::Remainder),
                    ..
                },
                ..,
            ) => Tightness::Sign,
            (_, Some((Word::Repeat, _)), _) => Tightness::Product,
            (_, Some(_), _) | (_, _, Tightness::Sign) => Tightness::Sum,
            (_, _, usual) => usual,
        }
    }

    fn text_literal(&self, text: &str) -> Option<String> {
        (!text.contains(['"', '\n', '\r'])).then(|| format!("\"{text}\""))
    }
}

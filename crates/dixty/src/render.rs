//! The core IR, written as Dixty.

use quintet_frontend::render::*;
use quintet_ir::{
    Arithmetic, Expression, ExpressionKind, Literal, Logic, Operator, Statement, StatementKind,
    Unary,
};

use crate::Dixty;

const VOCABULARY: Vocabulary = Vocabulary {
    reads: &[
        ("len", Word::Length),
        ("Len", Word::Length),
        ("Length", Word::Length),
        ("append", Word::Append),
        ("add_item", Word::AddEntry),
        ("add", Word::AddEntry),
        ("contains_key", Word::HasKey),
        ("ToString", Word::ToText),
        ("ToFloat", Word::ToFloat),
        ("ToInt", Word::ToInteger),
    ],
    writes: &[
        Word::Length,
        Word::Append,
        Word::AddEntry,
        Word::HasKey,
        Word::Keys,
        Word::ToText,
        Word::ToFloat,
        Word::ToInteger,
    ],
    operators: &[
        Arithmetic::Add,
        Arithmetic::Subtract,
        Arithmetic::Multiply,
        Arithmetic::Divide,
    ],
    updates: &[],
    floats: true,
    booleans: true,
    breaks: false,
    continues: false,
    counts: &[],
    steps: false,
    writes_back: false,
    walks_entries: false,
    negates_emptiness: false,
    main: None,
    reserved: &["print", "Key", "Value"],
    spell: |name| {
        name.trim_start_matches('_').replace(
            |letter: char| !letter.is_alphanumeric() && letter != '_',
            "",
        )
    },
    indent: "    ",
    comment: ["# ", ""],
};

impl Renderer for Dixty {
    fn vocabulary(&self) -> &'static Vocabulary {
        &VOCABULARY
    }

    fn block(&self, page: &mut Page, block: &[Statement]) -> Written {
        page.put(" {")
            .indented(|page| self.statements(page, block, ""))?;
        page.line("").end("}")
    }

    fn statement(&self, page: &mut Page, statement: &Statement) -> Written {
        use StatementKind::*;
        match &statement.kind {
            Evaluate(expression) => self.between(page, "", expression, ";"),
            Return(None) => page.end("return;"),
            Return(Some(value)) => self.between(page, "return ", value, ";"),
            If {
                branches,
                otherwise,
            } => {
                for (position, branch) in branches.iter().enumerate() {
                    self.between(
                        page,
                        if position == 0 { "if (" } else { " else_if (" },
                        &branch.condition,
                        ")",
                    )?;
                    self.block(page, &branch.body)?;
                }
                otherwise
                    .iter()
                    .try_for_each(|body| self.block(page.put(" else"), body))
            }
            While {
                condition, body, ..
            } => {
                self.between(page, "while (", condition, ")")?;
                self.block(page, body)
            }
            ForEach {
                variable,
                collection,
                body,
                ..
            } => {
                // A loop over a dict walks its keys by itself.
                let walked = match Word::of(collection) {
                    Some((Word::Keys, [dictionary])) => dictionary,
                    _ => collection,
                };
                self.between(page.put("for ").put(&variable.name), " in ", walked, "")?;
                self.block(page, body)
            }
            Function(function) => {
                page.put("fun ")
                    .put(function.name.as_deref().unwrap_or_default());
                self.block(
                    page.put("(")
                        .put(&names(&function.parameters, ", "))
                        .put(")"),
                    &function.body,
                )
            }
            _ => unwritable(statement.span),
        }
    }

    fn expression(&self, page: &mut Page, expression: &Expression) -> Written {
        use ExpressionKind::*;
        if let Some((word, [receiver, arguments @ ..])) = Word::of(expression) {
            let Some(method) = VOCABULARY.spelling(word) else {
                return self.between(page, "(SELECT Key FROM ", receiver, ")");
            };
            // After a number, the dot would be a decimal point.
            match receiver.kind {
                Literal(self::Literal::Integer(_)) => self.between(page, "(", receiver, ")")?,
                _ => self.operand(page, receiver, Tightness::Whole)?,
            }
            return self.listed(page.put(".").put(method), "(", arguments, ")");
        }
        match &expression.kind {
            Literal(self::Literal::Bool(truth)) => page.end(if *truth { "True" } else { "False" }),
            Literal(self::Literal::Nothing) => Err(refusal(
                expression.span,
                "nothing as a value",
                "Dixty has no such value",
            )),
            Unary {
                operator: self::Unary::Not,
                operand,
            } => self.operand(page.put("Not "), operand, Tightness::Sum),
            Unary { operand, .. } => self.operand(page.put("-"), operand, Tightness::Whole),
            Print { value, .. } => self.between(page, "print(", value, ")"),
            Method {
                receiver,
                name,
                arguments,
            } if receiver.root_variable().is_some() => {
                self.between(page, "", receiver, ".")?;
                self.listed(page.put(name), "(", arguments, ")")
            }
            Dictionary(entries) => self.entries(page, entries, ["(", ", ", ")"]),
            _ => self.infix(page, expression, |operator| match operator {
                Operator::Logic(Logic::And) => "And",
                Operator::Logic(Logic::Or) => "Or",
                other => other.symbol(),
            }),
        }
    }

    fn text_literal(&self, text: &str) -> Option<String> {
        let escapes = [
            ('\\', "\\\\"),
            ('"', "\\\""),
            ('\n', "\\n"),
            ('\r', "\\r"),
            ('\t', "\\t"),
        ];
        Some(format!(
            "\"{}\"",
            escapes
                .iter()
                .fold(text.to_owned(), |text, (plain, escaped)| text
                    .replace(*plain, escaped))
        ))
    }
}

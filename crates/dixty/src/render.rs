//! The core IR, written as Dixty.

use quintet_frontend::render::PortableBuiltin::*;
use quintet_frontend::render::*;
use quintet_ir::Arithmetic::*;
use quintet_ir::{
    Expression, ExpressionKind, Literal, Logic, Operator, Statement, StatementKind, Unary,
};

use crate::Dixty;

const CAPABILITIES: Capabilities = Capabilities {
    reads: &[
        ("len", Length),
        ("Len", Length),
        ("Length", Length),
        ("append", Append),
        ("add_item", AddEntry),
        ("add", AddEntry),
        ("contains_key", HasKey),
        ("ToString", ToText),
        ("ToFloat", ToFloat),
        ("ToInt", ToInteger),
    ],
    writes: &[
        Length, Append, AddEntry, HasKey, Keys, ToText, ToFloat, ToInteger,
    ],
    operators: &[Add, Subtract, Multiply, Divide],
    floats: true,
    booleans: true,
    reserved: &["print", "Key", "Value"],
    spell: |name| {
        name.trim_start_matches('_').replace(
            |letter: char| !letter.is_alphanumeric() && letter != '_',
            "",
        )
    },
    indent: "    ",
    ..Capabilities::NONE
};

impl Renderer for Dixty {
    fn capabilities(&self) -> &'static Capabilities {
        &CAPABILITIES
    }

    fn block(&self, out: &mut CodeWriter, block: &[Statement]) -> Written {
        out.put(" {")
            .indented(|out| self.statements(out, block, ""))?;
        out.line("").end("}")
    }

    fn statement(&self, out: &mut CodeWriter, statement: &Statement) -> Written {
        use StatementKind::*;
        match &statement.kind {
            Evaluate(expression) => self.between(out, "", expression, ";"),
            Return(None) => out.end("return;"),
            Return(Some(value)) => self.between(out, "return ", value, ";"),
            If {
                branches,
                otherwise,
            } => {
                for (position, branch) in branches.iter().enumerate() {
                    self.between(
                        out,
                        if position == 0 { "if (" } else { " else_if (" },
                        &branch.condition,
                        ")",
                    )?;
                    self.block(out, &branch.body)?;
                }
                otherwise
                    .iter()
                    .try_for_each(|body| self.block(out.put(" else"), body))
            }
            While {
                condition, body, ..
            } => {
                self.between(out, "while (", condition, ")")?;
                self.block(out, body)
            }
            ForEach {
                variable,
                collection,
                body,
                ..
            } => {
                // A loop over a dict walks its keys by itself.
                let walked = match PortableBuiltin::of(collection) {
                    Some((Keys, [dictionary])) => dictionary,
                    _ => collection,
                };
                self.between(out.put("for ").put(&variable.name), " in ", walked, "")?;
                self.block(out, body)
            }
            Function(function) => {
                out.put("fun ")
                    .put(function.name.as_deref().unwrap_or_default());
                self.block(
                    out.put("(")
                        .put(&names(&function.parameters, ", "))
                        .put(")"),
                    &function.body,
                )
            }
            _ => unwritable(statement.span),
        }
    }

    fn expression(&self, out: &mut CodeWriter, expression: &Expression) -> Written {
        use ExpressionKind::*;
        if let Some((builtin, [receiver, arguments @ ..])) = PortableBuiltin::of(expression) {
            let Some(method) = CAPABILITIES.spelling(builtin) else {
                return self.between(out, "(SELECT Key FROM ", receiver, ")");
            };
            // After a number, the dot would be a decimal point.
            match receiver.kind {
                Literal(self::Literal::Integer(_)) => self.between(out, "(", receiver, ")")?,
                _ => self.operand(out, receiver, Precedence::Primary)?,
            }
            return self.listed(out.put(".").put(method), "(", arguments, ")");
        }
        match &expression.kind {
            Literal(self::Literal::Bool(truth)) => out.end(if *truth { "True" } else { "False" }),
            Literal(self::Literal::Nothing) => Err(refusal(
                expression.span,
                "nothing as a value",
                "Dixty has no such value",
            )),
            Unary {
                operator: self::Unary::Not,
                operand,
            } => self.operand(out.put("Not "), operand, Precedence::Sum),
            Unary { operand, .. } => self.operand(out.put("-"), operand, Precedence::Primary),
            Print { value, .. } => self.between(out, "print(", value, ")"),
            Method {
                receiver,
                name,
                arguments,
            } if receiver.root_variable().is_some() => {
                self.between(out, "", receiver, ".")?;
                self.listed(out.put(name), "(", arguments, ")")
            }
            Dictionary(entries) => self.entries(out, entries, ["(", ", ", ")"]),
            _ => self.infix(out, expression, |operator| match operator {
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

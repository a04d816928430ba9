//! The core IR, written as Nial.

use quintet_frontend::render::*;
use quintet_ir::{
    Arithmetic, Direction, Expression, ExpressionKind, Literal, Operator, Statement, StatementKind,
    Unary,
};

use crate::Nial;

const VOCABULARY: Vocabulary = Vocabulary {
    reads: &[
        ("length", Word::Length),
        ("append", Word::Append),
        ("has_key", Word::HasKey),
        ("get_keys", Word::Keys),
        ("convert_to_text", Word::ToText),
        ("copy", Word::Copy),
    ],
    writes: &[
        Word::Length,
        Word::Append,
        Word::HasKey,
        Word::Keys,
        Word::ToText,
        Word::Copy,
    ],
    operators: &[
        Arithmetic::Add,
        Arithmetic::Subtract,
        Arithmetic::Multiply,
        Arithmetic::Divide,
        Arithmetic::Remainder,
        Arithmetic::Power,
    ],
    updates: &[Arithmetic::Add, Arithmetic::Subtract, Arithmetic::Multiply],
    floats: true,
    booleans: true,
    breaks: true,
    continues: true,
    counts: &[Direction::Either],
    steps: false,
    writes_back: false,
    walks_entries: true,
    negates_emptiness: false,
    main: None,
    reserved: &["copy", "create", "display", "into", "load", "to"],
    spell: lower_case_name,
    indent: "  ",
    comment: ["# ", ""],
};

impl Renderer for Nial {
    fn vocabulary(&self) -> &'static Vocabulary {
        &VOCABULARY
    }

    fn statement(&self, page: &mut Page, statement: &Statement) -> Written {
        use StatementKind::*;
        match &statement.kind {
            Evaluate(expression) => return self.value(page, expression),
            Break => return page.end("break"),
            Continue => return page.end("next"),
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
                    ["if ", "else if ", "else"],
                    " then",
                )?;
            }
            While {
                condition, body, ..
            } => {
                self.between(page, "while ", condition, "")?;
                self.block(page, body)?;
            }
            Count {
                variable,
                from,
                to,
                body,
                ..
            } => {
                self.between(page.put("count ").put(&variable.name), " from ", from, "")?;
                self.between(page, " to ", to, "")?;
                self.block(page, body)?;
            }
            ForEach {
                variable,
                collection,
                body,
                ..
            } => {
                self.between(
                    page.put("for every ").put(&variable.name),
                    " in ",
                    collection,
                    "",
                )?;
                self.block(page, body)?;
            }
            Function(function) => {
                page.put("define function ")
                    .put(function.name.as_deref().unwrap_or_default());
                self.block(
                    page.put("(")
                        .put(&names(&function.parameters, ", "))
                        .put(")"),
                    &function.body,
                )?;
            }
            Try { body, handlers } => {
                self.block(page.put("try"), body)?;
                for handler in handlers {
                    match &handler.kind {
                        Some(kind) => page.line("catch ").put(kind),
                        None => page.line("else"),
                    };
                    self.block(page, &handler.body)?;
                }
            }
            Type(definition) if !definition.singleton => {
                page.put("define type ").put(&definition.name);
                if let Some(base) = &definition.base {
                    page.put(" extends ").put(base);
                }
                page.indented(|page| {
                    for attribute in &definition.attributes {
                        self.between(page.line(&attribute.name), " = ", &attribute.value, "")?;
                    }
                    definition.methods.iter().try_for_each(|method| {
                        let name = method.name.as_deref().unwrap_or_default();
                        let parameters = names(&method.parameters, ", ");
                        page.line(&format!("define method {name}({parameters})"));
                        self.block(page, &method.body)?;
                        page.line("").end("stop")
                    })
                })?;
            }
            _ => return unwritable(statement.span),
        }
        page.line("").end("stop")
    }

    fn expression(&self, page: &mut Page, expression: &Expression) -> Written {
        use ExpressionKind::*;
        if let Some((word, [receiver, arguments @ ..])) = Word::of(expression) {
            let Some(method) = VOCABULARY.spelling(word) else {
                return unwritable(expression.span);
            };
            // `call` takes all that follows as its head, so anything but a place gets parentheses.
            match receiver.root_variable().is_some()
                || matches!(receiver.kind, Literal(_) | List(_))
            {
                true => self.between(page, "call ", receiver, ".")?,
                false => self.between(page, "call (", receiver, ").")?,
            }
            return self.listed(page.put(method), "(", arguments, ")");
        }
        match &expression.kind {
            Literal(self::Literal::Nothing) => page.end("Null"),
            Literal(self::Literal::Bool(truth)) => page.end(if *truth { "True" } else { "False" }),
            Unary {
                operator: self::Unary::Not,
                operand,
            } => self.operand(page.put("not "), operand, Tightness::Sum),
            Unary { operand, .. } => self.operand(page.put("-"), operand, Tightness::Whole),
            Print { value, .. } => self.between(page, "display ", value, ""),
            Constant { name, value } => self.between(page.put(name), " = ", value, ""),
            Attribute { object, name } => self.between(page, "(", object, &format!(")@{name}")),
            SuperCall(arguments) => self.listed(page, "call parent(", arguments, ")"),
            New {
                type_name,
                arguments,
            } => self.listed(page.put("create ").put(type_name), "(", arguments, ")"),
            Method {
                receiver,
                name,
                arguments,
            } => {
                self.between(page, "call (", receiver, ").")?;
                self.listed(page.put(name), "(", arguments, ")")
            }
            Lambda(function)
                if let [only] = &function.body[..]
                    && let StatementKind::Return(Some(result)) = &only.kind =>
            {
                let parameters = names(&function.parameters, ", ");
                self.between(page, &format!("|{parameters}| "), result, " |")
            }
            Dictionary(entries) => self.entries(page, entries, ["", ": ", ""]),
            Call { .. } => self.infix(page.put("call "), expression, Operator::symbol),
            _ => self.infix(page, expression, Operator::symbol),
        }
    }

    fn tightness(&self, expression: &Expression) -> Tightness {
        match usual_tightness(expression) {
            // `not` takes everything to its right.
            Tightness::Not => Tightness::Loosest,
            usual => usual,
        }
    }

    fn text_literal(&self, text: &str) -> Option<String> {
        // A backslash stays as it is only together with a character that makes no escape.
        let mut rest = text.chars();
        while let Some(character) = rest.next() {
            if character == '\r'
                || (character == '\\'
                    && matches!(rest.next(), None | Some('n' | 't' | '"' | '\n' | '\r')))
            {
                return None;
            }
        }
        Some(format!(
            "\"{}\"",
            text.replace('"', "\\\"").replace('\n', "\\n")
        ))
    }
}

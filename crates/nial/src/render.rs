//! The core IR, written as Nial.

use quintet_frontend::render::PortableBuiltin::*;
use quintet_frontend::render::*;
use quintet_ir::Arithmetic::*;
use quintet_ir::{
    Direction, Expression, ExpressionKind, Literal, Operator, Statement, StatementKind, Unary,
};

use crate::Nial;

const CAPABILITIES: Capabilities = Capabilities {
    reads: &[
        ("length", Length),
        ("append", Append),
        ("has_key", HasKey),
        ("get_keys", Keys),
        ("convert_to_text", ToText),
        ("copy", Copy),
    ],
    writes: &[Length, Append, HasKey, Keys, ToText, Copy],
    operators: &[Add, Subtract, Multiply, Divide, Remainder, Power],
    updates: &[Add, Subtract, Multiply],
    floats: true,
    booleans: true,
    breaks: true,
    continues: true,
    counts: &[Direction::Either],
    walks_entries: true,
    reserved: &["copy", "create", "display", "into", "load", "to"],
    spell: lower_case_name,
    ..Capabilities::NONE
};

impl Renderer for Nial {
    fn capabilities(&self) -> &'static Capabilities {
        &CAPABILITIES
    }

    fn statement(&self, out: &mut CodeWriter, statement: &Statement) -> Written {
        use StatementKind::*;
        match &statement.kind {
            Evaluate(expression) => return self.value(out, expression),
            Break => return out.end("break"),
            Continue => return out.end("next"),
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
                    ["if ", "else if ", "else"],
                    " then",
                )?;
            }
            While {
                condition, body, ..
            } => {
                self.between(out, "while ", condition, "")?;
                self.block(out, body)?;
            }
            Count {
                variable,
                from,
                to,
                body,
                ..
            } => {
                self.between(out.put("count ").put(&variable.name), " from ", from, "")?;
                self.between(out, " to ", to, "")?;
                self.block(out, body)?;
            }
            ForEach {
                variable,
                collection,
                body,
                ..
            } => {
                self.between(
                    out.put("for every ").put(&variable.name),
                    " in ",
                    collection,
                    "",
                )?;
                self.block(out, body)?;
            }
            Function(function) => {
                out.put("define function ")
                    .put(function.name.as_deref().unwrap_or_default());
                self.block(
                    out.put("(")
                        .put(&names(&function.parameters, ", "))
                        .put(")"),
                    &function.body,
                )?;
            }
            Try { body, handlers } => {
                self.block(out.put("try"), body)?;
                for handler in handlers {
                    match &handler.kind {
                        Some(kind) => out.line("catch ").put(kind),
                        None => out.line("else"),
                    };
                    self.block(out, &handler.body)?;
                }
            }
            Type(definition) if !definition.singleton => {
                out.put("define type ").put(&definition.name);
                if let Some(base) = &definition.base {
                    out.put(" extends ").put(base);
                }
                out.indented(|out| {
                    for attribute in &definition.attributes {
                        self.between(out.line(&attribute.name), " = ", &attribute.value, "")?;
                    }
                    definition.methods.iter().try_for_each(|method| {
                        let name = method.name.as_deref().unwrap_or_default();
                        let parameters = names(&method.parameters, ", ");
                        out.line(&format!("define method {name}({parameters})"));
                        self.block(out, &method.body)?;
                        out.line("").end("stop")
                    })
                })?;
            }
            _ => return unwritable(statement.span),
        }
        out.line("").end("stop")
    }

    fn expression(&self, out: &mut CodeWriter, expression: &Expression) -> Written {
        use ExpressionKind::*;
        if let Some((builtin, [receiver, arguments @ ..])) = PortableBuiltin::of(expression) {
            let Some(method) = CAPABILITIES.spelling(builtin) else {
                return unwritable(expression.span);
            };
            // `call` would misread a compound receiver, so such a receiver gets parentheses.
            match receiver.root_variable().is_some()
                || matches!(receiver.kind, Literal(_) | List(_))
            {
                true => self.between(out, "call ", receiver, ".")?,
                false => self.between(out, "call (", receiver, ").")?,
            }
            return self.listed(out.put(method), "(", arguments, ")");
        }
        match &expression.kind {
            Literal(self::Literal::Nothing) => out.end("Null"),
            Literal(self::Literal::Bool(truth)) => out.end(if *truth { "True" } else { "False" }),
            Unary {
                operator: self::Unary::Not,
                operand,
            } => self.operand(out.put("not "), operand, Precedence::Sum),
            Unary { operand, .. } => self.operand(out.put("-"), operand, Precedence::Primary),
            Print { value, .. } => self.between(out, "display ", value, ""),
            Constant { name, value } => self.between(out.put(name), " = ", value, ""),
            Attribute { object, name } => self.between(out, "(", object, &format!(")@{name}")),
            SuperCall(arguments) => self.listed(out, "call parent(", arguments, ")"),
            New {
                type_name,
                arguments,
            } => self.listed(out.put("create ").put(type_name), "(", arguments, ")"),
            Method {
                receiver,
                name,
                arguments,
            } => {
                self.between(out, "call (", receiver, ").")?;
                self.listed(out.put(name), "(", arguments, ")")
            }
            Lambda(function)
                if let [only] = &function.body[..]
                    && let StatementKind::Return(Some(result)) = &only.kind =>
            {
                let parameters = names(&function.parameters, ", ");
                self.between(out, &format!("|{parameters}| "), result, " |")
            }
            Dictionary(entries) => self.entries(out, entries, ["", ": ", ""]),
            Call { .. } => self.infix(out.put("call "), expression, Operator::symbol),
            _ => self.infix(out, expression, Operator::symbol),
        }
    }

    fn precedence(&self, expression: &Expression) -> Precedence {
        match usual_precedence(expression) {
            // `not` takes everything to its right.
            Precedence::Not => Precedence::Lowest,
            usual => usual,
        }
    }

    fn text_literal(&self, text: &str) -> Option<String> {
        // A backslash cannot be escaped, so refuse one that would start an escape sequence.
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

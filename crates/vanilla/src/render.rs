//! The core IR, written as Vanilla.

use quintet_frontend::render::PortableBuiltin::*;
use quintet_frontend::render::*;
use quintet_ir::Arithmetic::*;
use quintet_ir::{
    Arithmetic, Binder, Expression, ExpressionKind, Literal, Operator, Statement, StatementKind,
    Type, Unary,
};

use crate::Vanilla;
use crate::library::{CHECK_PRINTED, CHECK_WALKED};

const OPERATORS: &[Arithmetic] = &[Add, Subtract, Multiply, Divide, Remainder, Power];

const CAPABILITIES: Capabilities = Capabilities {
    reads: &[
        ("length", Length),
        ("add_to_back", Append),
        ("get_keys", Keys),
        ("string", ToText),
        ("float", ToFloat),
        ("int", ToInteger),
        (CHECK_PRINTED, Unchanged),
        (CHECK_WALKED, Unchanged),
    ],
    writes: &[Length, Append, Keys, ToText, ToFloat, ToInteger],
    operators: OPERATORS,
    updates: OPERATORS,
    floats: true,
    booleans: true,
    breaks: true,
    continues: true,
    steps: true,
    main: Some("chief"),
    reserved: &[
        "int", "float", "string", "bool", "nothing", "lambda", "list", "map", "auto", "in",
        "break", "next",
    ],
    spell: lower_case_name,
    indent: "    ",
    ..Capabilities::NONE
};

fn type_name(declared: &Type) -> String {
    match declared {
        Type::Nothing => "nothing".into(),
        Type::Bool => "bool".into(),
        Type::Integer => "int".into(),
        Type::Float => "float".into(),
        Type::Text => "string".into(),
        Type::Function => "lambda".into(),
        Type::List(element) => format!("list<{}>", type_name(element)),
        Type::Dictionary(key, value) => format!("map<{}, {}>", type_name(key), type_name(value)),
        Type::Inferred => "auto".into(),
    }
}

fn declared(binder: &Binder) -> String {
    format!(
        "{} {}",
        type_name(binder.declared.as_ref().unwrap_or(&Type::Inferred)),
        binder.name
    )
}

impl Renderer for Vanilla {
    fn capabilities(&self) -> &'static Capabilities {
        &CAPABILITIES
    }

    fn block(&self, out: &mut CodeWriter, block: &[Statement]) -> Written {
        out.put(":").indented(|out| self.statements(out, block, ""))
    }

    fn statement(&self, out: &mut CodeWriter, statement: &Statement) -> Written {
        use StatementKind::*;
        let (body, closing) = match &statement.kind {
            Evaluate(expression) => return self.value(out, expression),
            Declare(binder) => {
                out.put(&declared(binder));
                return binder
                    .value
                    .iter()
                    .try_for_each(|value| self.between(out, " = ", value, ""));
            }
            Break => return out.end("break"),
            Continue => return out.end("next"),
            Return(Some(value)) => return self.between(out, "return ", value, ""),
            If {
                branches,
                otherwise,
            } => {
                self.arms(
                    out,
                    branches,
                    otherwise.as_deref(),
                    ["if ", "elseif ", "else"],
                    "",
                )?;
                return out.line("").end("endif");
            }
            While {
                condition, body, ..
            } => {
                self.between(out, "while ", condition, "")?;
                (body, "endwhile")
            }
            Scope(parts)
                if let [
                    start,
                    Statement {
                        kind:
                            While {
                                condition,
                                body,
                                step,
                            },
                        ..
                    },
                ] = &parts[..] =>
            {
                self.statement(out.put("for "), start)?;
                self.between(out, ", ", condition, ", ")?;
                step.iter().try_for_each(|step| self.statement(out, step))?;
                (body, "endfor")
            }
            ForEach {
                variable,
                collection,
                body,
                ..
            } => {
                self.between(
                    out.put("for ").put(&declared(variable)),
                    " in ",
                    collection,
                    "",
                )?;
                (body, "endfor")
            }
            Function(function) => {
                let (result, name) = (
                    type_name(function.result.as_ref().unwrap_or(&self::Type::Nothing)),
                    function.name.as_deref(),
                );
                let parameters: Vec<String> = function.parameters.iter().map(declared).collect();
                out.put(&format!(
                    "{result} {}({})",
                    name.unwrap_or_default(),
                    parameters.join(", ")
                ));
                (&function.body, "end")
            }
            _ => return unwritable(statement.span),
        };
        self.block(out, body)?;
        out.line("").end(closing)
    }

    fn expression(&self, out: &mut CodeWriter, expression: &Expression) -> Written {
        use ExpressionKind::*;
        if let Some((builtin, [receiver, arguments @ ..])) = PortableBuiltin::of(expression) {
            let Some(method) = CAPABILITIES.spelling(builtin) else {
                return unwritable(expression.span);
            };
            self.operand(out, receiver, Precedence::Primary)?;
            return self.listed(out.put(".").put(method), "(", arguments, ")");
        }
        match &expression.kind {
            Literal(self::Literal::Bool(truth)) => out.end(&truth.to_string()),
            Literal(self::Literal::Nothing) => Err(refusal(
                expression.span,
                "nothing as a value",
                "Vanilla has no literal for it",
            )),
            Unary {
                operator: self::Unary::Not,
                operand,
            } => self.operand(out.put("not "), operand, Precedence::Sum),
            Unary { operand, .. } => self.operand(out.put("0 - "), operand, Precedence::Product),
            Print { value, newline } => {
                self.between(out, if *newline { "printn(" } else { "print(" }, value, ")")
            }
            Method {
                receiver,
                name,
                arguments,
            } => {
                self.between(out, "(", receiver, ").")?;
                self.listed(out.put(name), "(", arguments, ")")
            }
            Lambda(function)
                if let [only] = &function.body[..]
                    && let StatementKind::Return(Some(result)) = &only.kind =>
            {
                let captures = names(&function.captures, ", ");
                let parameters: Vec<String> = function.parameters.iter().map(declared).collect();
                let head = format!("[{captures}]({}): ", parameters.join(", "));
                self.between(out, &head, result, " end")
            }
            Dictionary(entries) => self.entries(out, entries, ["", ": ", ""]),
            _ => self.infix(out, expression, Operator::symbol),
        }
    }

    fn precedence(&self, expression: &Expression) -> Precedence {
        match expression.kind {
            ExpressionKind::Unary {
                operator: Unary::Negate,
                ..
            } => Precedence::Sum,
            _ => usual_precedence(expression),
        }
    }

    fn text_literal(&self, text: &str) -> Option<String> {
        let quote = ['"', '\'']
            .into_iter()
            .find(|&quote| !text.contains([quote, '\r']))?;
        Some(format!("{quote}{text}{quote}"))
    }
}

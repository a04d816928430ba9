//! The core IR, written as Vanilla.

use quintet_frontend::render::*;
use quintet_ir::{
    Arithmetic, Binder, Expression, ExpressionKind, Literal, Operator, Statement, StatementKind,
    Type, Unary,
};

use crate::Vanilla;
use crate::library::{CHECK_PRINTED, CHECK_WALKED};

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
        ("length", Word::Length),
        ("add_to_back", Word::Append),
        ("get_keys", Word::Keys),
        ("string", Word::ToText),
        ("float", Word::ToFloat),
        ("int", Word::ToInteger),
        (CHECK_PRINTED, Word::Unchanged),
        (CHECK_WALKED, Word::Unchanged),
    ],
    writes: &[
        Word::Length,
        Word::Append,
        Word::Keys,
        Word::ToText,
        Word::ToFloat,
        Word::ToInteger,
    ],
    operators: OPERATORS,
    updates: OPERATORS,
    floats: true,
    booleans: true,
    breaks: true,
    continues: true,
    counts: &[],
    steps: true,
    writes_back: false,
    walks_entries: false,
    negates_emptiness: false,
    main: Some("chief"),
    reserved: &[
        "int", "float", "string", "bool", "nothing", "lambda", "list", "map", "auto", "in",
        "break", "next",
    ],
    spell: lower_case_name,
    indent: "    ",
    comment: ["# ", ""],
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
    fn vocabulary(&self) -> &'static Vocabulary {
        &VOCABULARY
    }

    fn block(&self, page: &mut Page, block: &[Statement]) -> Written {
        page.put(":")
            .indented(|page| self.statements(page, block, ""))
    }

    fn statement(&self, page: &mut Page, statement: &Statement) -> Written {
        use StatementKind::*;
        let (body, closing) = match &statement.kind {
            Evaluate(expression) => return self.value(page, expression),
            Declare(binder) => {
                page.put(&declared(binder));
                return binder
                    .value
                    .iter()
                    .try_for_each(|value| self.between(page, " = ", value, ""));
            }
            Break => return page.end("break"),
            Continue => return page.end("next"),
            Return(Some(value)) => return self.between(page, "return ", value, ""),
            If {
                branches,
                otherwise,
            } => {
                self.arms(
                    page,
                    branches,
                    otherwise.as_deref(),
                    ["if ", "elseif ", "else"],
                    "",
                )?;
                return page.line("").end("endif");
            }
            While {
                condition, body, ..
            } => {
                self.between(page, "while ", condition, "")?;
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
                self.statement(page.put("for "), start)?;
                self.between(page, ", ", condition, ", ")?;
                step.iter()
                    .try_for_each(|step| self.statement(page, step))?;
                (body, "endfor")
            }
            ForEach {
                variable,
                collection,
                body,
                ..
            } => {
                self.between(
                    page.put("for ").put(&declared(variable)),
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
                page.put(&format!(
                    "{result} {}({})",
                    name.unwrap_or_default(),
                    parameters.join(", ")
                ));
                (&function.body, "end")
            }
            _ => return unwritable(statement.span),
        };
        self.block(page, body)?;
        page.line("").end(closing)
    }

    fn expression(&self, page: &mut Page, expression: &Expression) -> Written {
        use ExpressionKind::*;
        if let Some((word, [receiver, arguments @ ..])) = Word::of(expression) {
            let Some(method) = VOCABULARY.spelling(word) else {
                return unwritable(expression.span);
            };
            self.operand(page, receiver, Tightness::Whole)?;
            return self.listed(page.put(".").put(method), "(", arguments, ")");
        }
        match &expression.kind {
            Literal(self::Literal::Bool(truth)) => page.end(&truth.to_string()),
            Literal(self::Literal::Nothing) => Err(refusal(
                expression.span,
                "nothing as a value",
                "Vanilla has no literal for it",
            )),
            Unary {
                operator: self::Unary::Not,
                operand,
            } => self.operand(page.put("not "), operand, Tightness::Sum),
            Unary { operand, .. } => self.operand(page.put("0 - "), operand, Tightness::Product),
            Print { value, newline } => self.between(
                page,
                if *newline { "printn(" } else { "print(" },
                value,
                ")",
            ),
            Method {
                receiver,
                name,
                arguments,
            } => {
                self.between(page, "(", receiver, ").")?;
                self.listed(page.put(name), "(", arguments, ")")
            }
            Lambda(function)
                if let [only] = &function.body[..]
                    && let StatementKind::Return(Some(result)) = &only.kind =>
            {
                let captures = names(&function.captures, ", ");
                let parameters: Vec<String> = function.parameters.iter().map(declared).collect();
                let head = format!("[{captures}]({}): ", parameters.join(", "));
                self.between(page, &head, result, " end")
            }
            Dictionary(entries) => self.entries(page, entries, ["", ": ", ""]),
            _ => self.infix(page, expression, Operator::symbol),
        }
    }

    fn tightness(&self, expression: &Expression) -> Tightness {
        match expression.kind {
            ExpressionKind::Unary {
                operator: Unary::Negate,
                ..
            } => Tightness::Sum,
            _ => usual_tightness(expression),
        }
    }

    fn text_literal(&self, text: &str) -> Option<String> {
        let quote = ['"', '\'']
            .into_iter()
            .find(|&quote| !text.contains([quote, '\r']))?;
        Some(format!("{quote}{text}{quote}"))
    }
}

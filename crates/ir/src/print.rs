//! The IR as text: one statement a line, blocks indented, every operation in parentheses.

use std::fmt::{self, Display, Write};

use crate::{
    Binder, Direction, Expression, ExpressionKind, Function, Literal, Operator, Program, Span,
    Statement, StatementKind, Type, TypeDefinition, with_stack,
};

impl Program {
    /// The printed form, with the part of it that each node produced and that node's span.
    pub fn listing(&self) -> (String, Vec<(std::ops::Range<usize>, Span)>) {
        let mut printer = Printer::default();
        self.body.iter().for_each(|line| printer.statement(line));
        if !printer.text.is_empty() {
            printer.text.push('\n');
        }
        (printer.text, printer.origins)
    }
}

impl Display for Program {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(&self.listing().0)
    }
}

impl Display for Type {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Type::List(element) => write!(formatter, "list<{element}>"),
            Type::Dictionary(key, value) => write!(formatter, "dictionary<{key}, {value}>"),
            plain => formatter.write_str(&format!("{plain:?}").to_lowercase()),
        }
    }
}

#[derive(Default)]
struct Printer {
    text: String,
    depth: usize,
    origins: Vec<(std::ops::Range<usize>, Span)>,
}

impl Printer {
    fn put(&mut self, piece: impl Display) -> &mut Self {
        // Writing to a `String` cannot fail.
        let _ = write!(self.text, "{piece}");
        self
    }

    fn line(&mut self, start: impl Display) -> &mut Self {
        if !self.text.is_empty() {
            self.text.push('\n');
        }
        self.text.extend(std::iter::repeat_n("  ", self.depth));
        self.put(start)
    }

    fn block(&mut self, block: &[Statement]) -> &mut Self {
        self.depth += 1;
        block.iter().for_each(|line| self.statement(line));
        self.depth -= 1;
        self
    }

    fn statement(&mut self, statement: &Statement) {
        let start = self.line("").text.len();
        with_stack(|| {
            self.statement_kind(&statement.kind);
        });
        self.origins.push((start..self.text.len(), statement.span));
    }

    fn statement_kind(&mut self, kind: &StatementKind) -> &mut Self {
        use StatementKind::*;
        match kind {
            Evaluate(value) => self.bare(value),
            Declare(binder) => self.put("declare ").binder(binder),
            If {
                branches,
                otherwise,
            } => {
                for (position, branch) in branches.iter().enumerate() {
                    match position {
                        0 => self.put("if "),
                        _ => self.line("else if "),
                    };
                    self.bare(&branch.condition).block(&branch.body);
                }
                match otherwise {
                    Some(body) => self.line("else").block(body),
                    None => self,
                }
            }
            While {
                condition,
                body,
                step,
            } => {
                self.put("while ").bare(condition).block(body);
                match step.is_empty() {
                    true => self,
                    false => self.line("step").block(step),
                }
            }
            Count {
                variable,
                from,
                to,
                direction,
                body,
            } => {
                let way = match direction {
                    Direction::Up => " up to ",
                    Direction::Down => " down to ",
                    Direction::Either => " towards ",
                };
                self.put("count ").binder(variable).put(" from ");
                self.expression(from).put(way).expression(to).block(body)
            }
            ForEach {
                variable,
                value,
                collection,
                body,
            } => {
                self.put("for each ").binder(variable);
                if let Some(value) = value {
                    self.put(", ").binder(value);
                }
                self.put(" in ").bare(collection).block(body)
            }
            Break => self.put("break"),
            Continue => self.put("continue"),
            Return(None) => self.put("return"),
            Return(Some(value)) => self.put("return ").bare(value),
            Scope(body) => self.put("scope").block(body),
            Function(function) => self.function("function", function),
            Type(definition) => self.type_definition(definition),
            Try { body, handlers } => {
                self.put("try").block(body);
                for handler in handlers {
                    let kind = handler.kind.as_deref().unwrap_or("anything");
                    self.line("catch ").put(kind).block(&handler.body);
                }
                self
            }
            Include { file, once, body } => {
                let name = std::path::Path::new(&**file).file_name();
                self.put(if *once { "include once " } else { "include " });
                self.put(name.unwrap_or_default().display()).block(body)
            }
            Load(path) => self.put("load ").bare(path),
        }
    }

    fn type_definition(&mut self, definition: &TypeDefinition) -> &mut Self {
        self.put(if definition.singleton {
            "object "
        } else {
            "type "
        });
        self.put(&definition.name);
        if let Some(base) = &definition.base {
            self.put(" extends ").put(base);
        }
        self.depth += 1;
        for attribute in &definition.attributes {
            self.line(if attribute.constant {
                "constant "
            } else {
                "attribute "
            });
            self.put(&attribute.name).put(" = ").bare(&attribute.value);
        }
        for method in &definition.methods {
            self.line("").function("method", method);
        }
        self.depth -= 1;
        self
    }

    fn function(&mut self, word: &str, function: &Function) -> &mut Self {
        self.put(word);
        if let Some(name) = &function.name {
            self.put(" ").put(name);
        }
        self.put("(")
            .separated(&function.parameters, Self::binder)
            .put(")");
        if let Some(result) = &function.result {
            self.put(": ").put(result);
        }
        if !function.captures.is_empty() {
            self.put(" capturing ")
                .separated(&function.captures, Self::binder);
        }
        if function.writes_back {
            self.put(" writing back");
        }
        self.block(&function.body)
    }

    fn binder(&mut self, binder: &Binder) -> &mut Self {
        self.put(if binder.copied { "copy " } else { "" })
            .put(&binder.name);
        if let Some(declared) = &binder.declared {
            self.put(": ").put(declared);
        }
        match &binder.value {
            Some(value) => self.put(" = ").bare(value),
            None => self,
        }
    }

    fn separated<T>(
        &mut self,
        items: &[T],
        mut print: impl for<'p> FnMut(&'p mut Self, &T) -> &'p mut Self,
    ) -> &mut Self {
        for (position, item) in items.iter().enumerate() {
            print(self.put(if position == 0 { "" } else { ", " }), item);
        }
        self
    }

    fn arguments(&mut self, arguments: &[Expression]) -> &mut Self {
        self.put("(").separated(arguments, Self::bare).put(")")
    }

    /// An operand: in parentheses unless it is one piece.
    fn expression(&mut self, expression: &Expression) -> &mut Self {
        use ExpressionKind::*;
        match expression.kind {
            Unary { .. } | Binary { .. } | Assign { .. } | Update { .. } | Constant { .. } => {
                self.put("(").bare(expression).put(")")
            }
            _ => self.bare(expression),
        }
    }

    fn bare(&mut self, expression: &Expression) -> &mut Self {
        let start = self.text.len();
        with_stack(|| {
            self.expression_kind(&expression.kind);
        });
        self.origins.push((start..self.text.len(), expression.span));
        self
    }

    fn expression_kind(&mut self, kind: &ExpressionKind) -> &mut Self {
        use ExpressionKind::*;
        match kind {
            Literal(literal) => self.literal(literal),
            Variable(name) => self.put(name),
            List(elements) => self.put("[").separated(elements, Self::bare).put("]"),
            Pair(first, second) => self
                .put("pair(")
                .bare(first)
                .put(", ")
                .bare(second)
                .put(")"),
            Dictionary(entries) => {
                self.put("{").separated(entries, |printer, (key, value)| {
                    printer.expression(key).put(": ").bare(value)
                });
                self.put("}")
            }
            Lambda(function) => self.function("lambda", function).line("end"),
            Unary { operator, operand } => self.put(operator.symbol()).put(" ").expression(operand),
            Binary {
                operator,
                left,
                right,
            } => {
                let symbol = operator.symbol();
                self.expression(left)
                    .put(format_args!(" {symbol} "))
                    .expression(right)
            }
            Chain { operator, operands } => self.put(operator.symbol()).arguments(operands),
            Index { container, index } => self.expression(container).put("[").bare(index).put("]"),
            Attribute { object, name } => self.expression(object).put(".").put(name),
            Assign { target, value } => self.bare(target).put(" = ").bare(value),
            Update {
                operator,
                target,
                value,
            } => {
                let symbol = Operator::from(*operator).symbol();
                self.expression(target)
                    .put(format_args!(" {symbol}= "))
                    .bare(value)
            }
            Constant { name, value } => self.put("constant ").put(name).put(" = ").bare(value),
            Call { callee, arguments } => self.expression(callee).arguments(arguments),
            Method {
                receiver,
                name,
                arguments,
            } => self
                .expression(receiver)
                .put(".")
                .put(name)
                .arguments(arguments),
            Builtin { name, arguments } => self.put("@").put(name).arguments(arguments),
            SuperCall(arguments) => self.put("parent").arguments(arguments),
            New {
                type_name,
                arguments,
            } => self.put("new ").put(type_name).arguments(arguments),
            Copy(value) => self.put("copy(").bare(value).put(")"),
            Print { value, newline } => self
                .put(if *newline { "print(" } else { "write(" })
                .bare(value)
                .put(")"),
            Block { body, value } => self.put("do").block(body).line("giving ").expression(value),
            Fail { kind, message } => self.put(format_args!("fail({kind}, {message:?})")),
        }
    }

    fn literal(&mut self, literal: &Literal) -> &mut Self {
        match literal {
            Literal::Nothing => self.put("nothing"),
            Literal::Bool(value) => self.put(value),
            Literal::Integer(value) => self.put(value),
            Literal::BigInteger(value) => self.put(value),
            Literal::Float(value) => self.put(format_args!("{value:?}")),
            Literal::Text(text) => self.put(format_args!("{text:?}")),
        }
    }
}

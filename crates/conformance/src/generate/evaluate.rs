//! What a program of the common core prints, by walking its tree.
//!
//! It shares nothing with the compiler or the VM, so that they cannot agree on a mistake.
//! `None` means a program that is no use: invalid after shrinking, too long, or too large.

use std::collections::HashMap;

use num_integer::Integer;
use quintet_frontend::render::PortableBuiltin;
use quintet_ir::*;

const MOST_STEPS: usize = 20_000;
/// Dixty allows 200, and a translation may add a few.
const MOST_CALLS: usize = 100;

pub fn printed(program: &Program) -> Option<String> {
    let mut evaluator = Evaluator {
        program,
        frames: vec![HashMap::new()],
        output: String::new(),
        steps: 0,
    };
    evaluator.block(&program.body)?;
    Some(evaluator.output)
}

#[derive(Clone)]
enum Value {
    Number(i128),
    List(Vec<i128>),
}

enum Exit {
    Normal,
    Break,
    Continue,
    Return(Value),
}

struct Evaluator<'p> {
    program: &'p Program,
    /// The globals, then each call's variables.
    frames: Vec<HashMap<Name, Value>>,
    output: String,
    steps: usize,
}

impl Evaluator<'_> {
    fn block(&mut self, block: &[Statement]) -> Option<Exit> {
        self.steps = Some(self.steps + 1 + block.len()).filter(|&steps| steps < MOST_STEPS)?;
        for statement in block {
            match self.statement(statement)? {
                Exit::Normal => {}
                other => return Some(other),
            }
        }
        Some(Exit::Normal)
    }

    fn statement(&mut self, statement: &Statement) -> Option<Exit> {
        match &statement.kind {
            StatementKind::Evaluate(expression) => self.effect(expression).map(|()| Exit::Normal),
            StatementKind::Function(_) => Some(Exit::Normal),
            StatementKind::Break => Some(Exit::Break),
            StatementKind::Continue => Some(Exit::Continue),
            StatementKind::Return(value) => Some(Exit::Return(self.value(value.as_ref()?)?)),
            StatementKind::If {
                branches,
                otherwise,
            } => {
                for branch in branches {
                    if self.holds(&branch.condition)? {
                        return self.block(&branch.body);
                    }
                }
                self.block(otherwise.as_deref().unwrap_or_default())
            }
            StatementKind::While {
                condition, body, ..
            } => self.repeat(body, |this| this.holds(condition)),
            StatementKind::Count {
                variable,
                from,
                to,
                direction,
                body,
            } => {
                let (from, to) = (self.number(from)?, self.number(to)?);
                match *direction == Direction::Up || (*direction == Direction::Either && to > from)
                {
                    true => self.walk(variable, from..=to, body),
                    false => self.walk(variable, (to..=from).rev(), body),
                }
            }
            StatementKind::ForEach {
                variable,
                collection,
                body,
                ..
            } => {
                let items = self.list(collection)?;
                self.walk(variable, items.into_iter(), body)
            }
            _ => None,
        }
    }

    fn walk(
        &mut self,
        variable: &Binder,
        mut items: impl Iterator<Item = i128>,
        body: &[Statement],
    ) -> Option<Exit> {
        self.repeat(body, |this| {
            let Some(item) = items.next() else {
                return Some(false);
            };
            this.frames
                .last_mut()?
                .insert(variable.name.clone(), Value::Number(item));
            Some(true)
        })
    }

    fn repeat(
        &mut self,
        body: &[Statement],
        mut goes_on: impl FnMut(&mut Self) -> Option<bool>,
    ) -> Option<Exit> {
        while goes_on(self)? {
            match self.block(body)? {
                Exit::Break => break,
                Exit::Normal | Exit::Continue => {}
                result => return Some(result),
            }
        }
        Some(Exit::Normal)
    }

    fn effect(&mut self, expression: &Expression) -> Option<()> {
        match (&expression.kind, PortableBuiltin::of(expression)) {
            (ExpressionKind::Print { value, .. }, _) => {
                let number = self.number(value)?;
                self.output += &format!("{number}\n");
            }
            (ExpressionKind::Assign { target, value }, _)
                if let ExpressionKind::Index { container, index } = &target.kind =>
            {
                let (position, number) = (
                    usize::try_from(self.number(index)?).ok()?,
                    self.number(value)?,
                );
                *self.own_list(container)?.get_mut(position)? = number;
            }
            (ExpressionKind::Assign { target, value }, _) => {
                let value = self.value(value)?;
                self.frames
                    .last_mut()?
                    .insert(target.as_variable()?.clone(), value);
            }
            (_, Some((PortableBuiltin::Append, [list, value]))) => {
                let number = self.number(value)?;
                self.own_list(list)?.push(number);
            }
            _ => return None,
        }
        Some(())
    }

    fn own_list(&mut self, list: &Expression) -> Option<&mut Vec<i128>> {
        match self.frames.last_mut()?.get_mut(list.as_variable()?)? {
            Value::List(items) => Some(items),
            Value::Number(_) => None,
        }
    }

    fn holds(&mut self, condition: &Expression) -> Option<bool> {
        match &condition.kind {
            ExpressionKind::Unary { operand, .. } => Some(!self.holds(operand)?),
            ExpressionKind::Binary {
                operator: Operator::Logic(Logic::And),
                left,
                right,
            } => Some(self.holds(left)? & self.holds(right)?),
            ExpressionKind::Binary {
                operator: Operator::Logic(Logic::Or),
                left,
                right,
            } => Some(self.holds(left)? | self.holds(right)?),
            ExpressionKind::Binary {
                operator,
                left,
                right,
            } => {
                let (a, b) = (self.number(left)?, self.number(right)?);
                let answers = [
                    ("==", a == b),
                    ("!=", a != b),
                    ("<", a < b),
                    ("<=", a <= b),
                    (">", a > b),
                    (">=", a >= b),
                ];
                answers
                    .into_iter()
                    .find_map(|(symbol, answer)| (symbol == operator.symbol()).then_some(answer))
            }
            _ => None,
        }
    }

    fn number(&mut self, expression: &Expression) -> Option<i128> {
        match self.value(expression)? {
            Value::Number(number) => Some(number),
            Value::List(_) => None,
        }
    }

    fn list(&mut self, expression: &Expression) -> Option<Vec<i128>> {
        match self.value(expression)? {
            Value::List(items) => Some(items),
            Value::Number(_) => None,
        }
    }

    fn value(&mut self, expression: &Expression) -> Option<Value> {
        Some(Value::Number(match &expression.kind {
            ExpressionKind::Literal(Literal::Integer(integer)) => (*integer).into(),
            ExpressionKind::Variable(name) => {
                return self
                    .frames
                    .last()?
                    .get(name)
                    .or(self.frames[0].get(name))
                    .cloned();
            }
            ExpressionKind::List(items) => {
                return items
                    .iter()
                    .map(|item| self.number(item))
                    .collect::<Option<_>>()
                    .map(Value::List);
            }
            ExpressionKind::Index { container, index } => *self
                .list(container)?
                .get(usize::try_from(self.number(index)?).ok()?)?,
            ExpressionKind::Builtin { arguments, .. } => {
                self.list(arguments.first()?)?.len() as i128
            }
            ExpressionKind::Call { callee, arguments } => {
                return self.call(callee.as_variable()?, arguments);
            }
            ExpressionKind::Binary {
                operator: Operator::Arithmetic(operator),
                left,
                right,
            } => {
                let (a, b) = (self.number(left)?, self.number(right)?);
                match operator {
                    Arithmetic::Add => a.checked_add(b)?,
                    Arithmetic::Subtract => a.checked_sub(b)?,
                    Arithmetic::Multiply => a.checked_mul(b)?,
                    Arithmetic::Divide => a.checked_div(b).map(|_| Integer::div_floor(&a, &b))?,
                    Arithmetic::Remainder => a.checked_rem(b).map(|_| a.mod_floor(&b))?,
                    Arithmetic::Power => return None,
                }
            }
            _ => return None,
        }))
    }

    fn call(&mut self, name: &Name, arguments: &[Expression]) -> Option<Value> {
        let function = self
            .program
            .body
            .iter()
            .find_map(|statement| match &statement.kind {
                StatementKind::Function(function) if function.name.as_ref() == Some(name) => {
                    Some(function)
                }
                _ => None,
            })?;
        let bound = function
            .parameters
            .iter()
            .zip(arguments)
            .map(|(parameter, argument)| Some((parameter.name.clone(), self.value(argument)?)));
        let frame = bound
            .collect::<Option<_>>()
            .filter(|_| self.frames.len() < MOST_CALLS)?;
        self.frames.push(frame);
        let exit = self.block(&function.body)?;
        self.frames.pop();
        if let Exit::Return(value) = exit {
            Some(value)
        } else {
            None
        }
    }
}

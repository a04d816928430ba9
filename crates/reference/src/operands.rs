//! Evaluating operands from left to right.
//!
//! An operand is *pending* while the later ones are evaluated, as `a` is in `a + f(b)`. It is the
//! object itself, so it shows whatever they do to it. There is one exception. Where assignment
//! copies, a pending operand does not show a change that is written in the same expression: in
//! Dopo's `(xs, (0, xs)pop)+` the first `xs` still has all its elements.

use std::cell::OnceCell;

use quintet_ir::{Expression, Operator};
use quintet_runtime::semantics::Operands;
use quintet_runtime::{Outcome, Value};

use crate::Interpreter;

struct OperandList<'l, 'i, 'p, 'h> {
    interpreter: &'l mut Interpreter<'i, 'p, 'h>,
    operator: Option<Operator>,
    operands: Vec<&'p Expression>,
    evaluated: usize,
    /// The position of the last operand that visibly changes something, once that is needed.
    last_write: OnceCell<Option<usize>>,
}

impl Operands for OperandList<'_, '_, '_, '_> {
    fn next(&mut self) -> Outcome<Option<Value>> {
        let Some(&operand) = self.operands.get(self.evaluated) else {
            return Ok(None);
        };
        self.evaluated += 1;
        let object = self.interpreter.evaluate(operand)?;
        let assignment = self.interpreter.runtime.semantics().assignment;
        let can_change = object.is_container() || matches!(object, Value::Boxed(_));
        match assignment.isolates() && can_change && self.is_followed_by_write() {
            true => self.interpreter.bind(assignment, object).map(Some),
            false => Ok(Some(object)),
        }
    }

    fn remaining(&self) -> usize {
        self.operands.len() - self.evaluated
    }

    fn is_true(&mut self, value: Value) -> Outcome<bool> {
        self.interpreter.machine().is_true(value)
    }

    fn combine(&mut self, values: &[Value]) -> Outcome<Value> {
        let operator = self
            .operator
            .expect("only an operator's operands are combined");
        let machine = &mut self.interpreter.machine();
        let result = match *values {
            [left, right] => machine.operate(operator, left, right)?,
            _ => machine.chain(operator, values)?,
        };
        Ok(machine.root(result))
    }
}

impl OperandList<'_, '_, '_, '_> {
    fn is_followed_by_write(&self) -> bool {
        let library = self.interpreter.runtime.language().library();
        let last_write = self.last_write.get_or_init(|| {
            let mut later = (self.evaluated..self.operands.len()).rev();
            later.find(|&position| library.writes_visibly(self.operands[position]))
        });
        last_write.is_some_and(|position| position >= self.evaluated)
    }
}

impl<'i, 'p, 'h> Interpreter<'i, 'p, 'h> {
    fn operand_list(
        &mut self,
        operator: Option<Operator>,
        operands: Vec<&'p Expression>,
    ) -> OperandList<'_, 'i, 'p, 'h> {
        OperandList {
            interpreter: self,
            operator,
            operands,
            evaluated: 0,
            last_write: OnceCell::new(),
        }
    }

    pub(crate) fn operation(
        &mut self,
        operator: Operator,
        operands: Vec<&'p Expression>,
    ) -> Outcome<Value> {
        let logic = self.runtime.semantics().logic;
        let operands = &mut self.operand_list(Some(operator), operands);
        if let Operator::Logic(operator) = operator {
            return logic.evaluate(operator, operands);
        }
        let values = operands.evaluate_all()?;
        operands.combine(&values)
    }

    pub(crate) fn operands(&mut self, operands: Vec<&'p Expression>) -> Outcome<Vec<Value>> {
        self.operand_list(None, operands).evaluate_all()
    }

    /// Evaluates one operand, after which the caller will evaluate the `later` ones.
    pub(crate) fn pending(
        &mut self,
        operand: &'p Expression,
        later: &[&'p Expression],
    ) -> Outcome<Value> {
        let first = self
            .operand_list(None, [&[operand], later].concat())
            .next()?;
        Ok(first.expect("there is an operand"))
    }

    /// A container that is about to be indexed. If what is found in it may then be shared, or
    /// changed where it is as in `grid[y][x] = 1`, no copy may stand in for it.
    pub(crate) fn pending_container(
        &mut self,
        container: &'p Expression,
        later: &[&'p Expression],
    ) -> Outcome<Value> {
        let (runtime, semantics) = (&*self.runtime, self.runtime.semantics());
        let bindings = [
            semantics.assignment,
            runtime.argument_binding(),
            semantics.storing,
        ];
        let shares_nothing = bindings.iter().all(|binding| binding.isolates());
        match shares_nothing && runtime.rules().element_assignment_rebinds {
            true => self.pending(container, later),
            false => self.evaluate(container),
        }
    }
}

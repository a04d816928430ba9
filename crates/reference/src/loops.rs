//! The three kinds of loop.

use quintet_ir::{Arithmetic, Binder, Direction, Expression, Statement, Type};
use quintet_runtime::heap::Content;
use quintet_runtime::number::Number;
use quintet_runtime::semantics::Construct;
use quintet_runtime::types::TypeId;
use quintet_runtime::{Check, Fault, Outcome, Value};

use crate::Interpreter;
use crate::statement::Completion;

/// A loop's variable, with the type that its values must fit once that is known.
struct LoopVariable<'p> {
    binder: &'p Binder,
    declared: Option<TypeId>,
}

impl<'p> Interpreter<'_, 'p, '_> {
    pub(crate) fn while_loop(
        &mut self,
        condition: &'p Expression,
        body: &'p [Statement],
        step: &'p [Statement],
    ) -> Outcome<Completion> {
        let (environment, mut is_first) = (self.statement_environment(Construct::While), true);
        self.within(environment, |this| {
            this.repeat(Construct::While, &[], body, |this| {
                if !std::mem::take(&mut is_first) {
                    this.statements(step)?;
                }
                this.step(condition.span)?;
                Ok(this.holds(condition)?.then(Vec::new))
            })
        })
    }

    pub(crate) fn count(
        &mut self,
        variable: &'p Binder,
        [from, to]: [&'p Expression; 2],
        direction: Direction,
        body: &'p [Statement],
    ) -> Outcome<Completion> {
        let from = self.evaluate(from)?;
        let from = self.runtime.root(self.runtime.heap.unbox(from));
        self.in_for_statement(&[variable], from, |this| {
            let to = this.evaluate(to)?;
            let (mut from, mut to) = (this.machine().bound(from)?, this.machine().bound(to)?);
            if from.is_float() || to.is_float() {
                (from, to) = (Number::Float(from.to_float()), Number::Float(to.to_float()));
            }
            let upwards = match direction {
                Direction::Up => true,
                Direction::Down => false,
                Direction::Either => to.compare(&from).is_some_and(|order| order.is_gt()),
            };
            let (stride, mut next) = (Number::Small(if upwards { 1 } else { -1 }), Some(from));
            let is_in_range = |counter: &Number| {
                let order = counter.compare(&to);
                order.is_some_and(|order| {
                    if upwards {
                        order.is_le()
                    } else {
                        order.is_ge()
                    }
                })
            };
            this.repeat(Construct::For, &[variable], body, |this| {
                let Some(counter) = next.take().filter(is_in_range) else {
                    return Ok(None);
                };
                // A float can be too large for a step of one to move it.
                let after = this.runtime.calculate(Arithmetic::Add, &counter, &stride)?;
                next = (after != counter).then_some(after);
                Ok(Some(vec![this.runtime.heap.new_number(counter)]))
            })
        })
    }

    pub(crate) fn for_each(
        &mut self,
        variable: &'p Binder,
        value: Option<&'p Binder>,
        collection: &'p Expression,
        body: &'p [Statement],
    ) -> Outcome<Completion> {
        let given = self.evaluate(collection)?;
        let (walked, limit) = self.at(collection.primary_span, |this| {
            let container = match (value, given) {
                (None, _) => this.machine().sequence(given)?,
                (Some(_), Value::Dictionary(_)) => given,
                (Some(_), value) => {
                    return Fault::NotIterable {
                        value,
                        variables: 2,
                    }
                    .raise();
                }
            };
            this.runtime
                .semantics()
                .iteration
                .begin(this.runtime, container)
        })?;
        self.runtime.root(walked);
        // A dictionary's keys are those that it has now, but each value is read in its turn.
        let keys = match walked {
            Value::Dictionary(dictionary) => self.runtime.keys(dictionary)?,
            _ => Vec::new(),
        };
        self.runtime.temporary_roots.extend(&keys);
        let binders: Vec<&Binder> = std::iter::once(variable).chain(value).collect();
        let (mut positions, mut entries_passed) = (0..limit.unwrap_or(usize::MAX), 0);
        self.in_for_statement(&binders, Value::Nothing, |this| {
            this.repeat(Construct::For, &binders, body, |this| {
                let Some(position) = positions.next() else {
                    return Ok(None);
                };
                let (boxing, runtime) = (this.runtime.identity(), &mut *this.runtime);
                let items = match walked {
                    Value::List(list) | Value::Pair(list) => (position
                        < runtime.heap.items(list).len())
                    .then(|| vec![runtime.alias_item(list, position, boxing)]),
                    Value::Text(text) => (runtime.heap.character_at(text, position))
                        .map(|character| vec![runtime.heap.new_character(character)]),
                    Value::Dictionary(dictionary) => keys.get(position).map(|&key| {
                        vec![
                            key,
                            runtime.next_value(dictionary, &mut entries_passed, boxing),
                        ]
                    }),
                    _ => None,
                };
                let bind = |(item, binder): (Value, &&Binder)| match binder.copied {
                    true => this.copy(item),
                    false => this.bind(this.runtime.semantics().assignment, item),
                };
                items
                    .map(|items| items.into_iter().zip(&binders).map(bind).collect())
                    .transpose()
            })
        })
    }

    /// Does `work` in the environment of a counted loop or a for-each. Where the statement has an
    /// environment of its own, the variables that it declares are there from the start.
    fn in_for_statement<T>(
        &mut self,
        binders: &[&Binder],
        initial: Value,
        work: impl FnOnce(&mut Self) -> T,
    ) -> T {
        let (outer, environment) = (
            self.frame().environment,
            self.statement_environment(Construct::For),
        );
        self.within(environment, |this| {
            for binder in binders
                .iter()
                .filter(|binder| !binder.assigns && environment != outer)
            {
                this.declare(&binder.name, Content::Value(initial), None);
            }
            work(this)
        })
    }

    /// Runs `body` for as long as `next` gives values for the loop's variables.
    fn repeat(
        &mut self,
        construct: Construct,
        binders: &[&'p Binder],
        body: &'p [Statement],
        mut next: impl FnMut(&mut Self) -> Outcome<Option<Vec<Value>>>,
    ) -> Outcome<Completion> {
        let mut variables: Vec<LoopVariable> = (binders.iter())
            .map(|&binder| LoopVariable {
                binder,
                declared: self.declared_type(binder),
            })
            .collect();
        let roots = self.runtime.temporary_roots.len();
        while let Some(values) = next(self)? {
            self.runtime.charge_step()?;
            let environment = self.body_environment(construct);
            self.frame_mut().loops += 1;
            let completion = self.within(environment, |this| {
                for (variable, value) in variables.iter_mut().zip(values) {
                    this.at(variable.binder.span, |this| {
                        this.set_loop_variable(variable, value)
                    })?;
                }
                this.statements(body)
            });
            self.frame_mut().loops -= 1;
            match completion? {
                Completion::Break => break,
                Completion::Normal | Completion::Continue => {}
                returned @ Completion::Return(_) => return Ok(returned),
            }
            self.runtime.temporary_roots.truncate(roots);
            self.collect_if_due()?;
            if construct == Construct::For {
                self.step(self.frame().span)?;
            }
        }
        Ok(Completion::Normal)
    }

    fn set_loop_variable(&mut self, variable: &mut LoopVariable, value: Value) -> Outcome<()> {
        let LoopVariable { binder, declared } = variable;
        if binder.declared == Some(Type::Inferred) && declared.is_none() {
            *declared = Some(self.runtime.shape_of(value));
        }
        self.check(value, *declared, Check::LoopVariable)?;
        let value = self.runtime.identify(value);
        if binder.assigns {
            self.assign_name(&binder.name, value)?;
        } else {
            self.refuse_redeclaration(binder)?;
            self.declare(&binder.name, Content::Value(value), *declared);
        }
        self.observe(binder.span, value)
    }
}

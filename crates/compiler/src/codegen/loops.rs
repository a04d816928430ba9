//! Loops. Each tests at the bottom, so that an iteration costs one jump.

use quintet_ir::{
    Binder, Direction, Expression, ExpressionKind, IdSlot, Literal, Node, Operator, Statement,
    StatementKind, Type,
};

use super::Compiler;
use crate::bytecode::{Declared, Instruction, Slot, SlowPathOperand, Target};
use crate::resolve::{Extent, Membership, Role};
use quintet_runtime::semantics::Construct;
use quintet_runtime::value::Boxing;
use quintet_runtime::{Check, Fault, Map};

/// A preloaded literal costs a load whenever its loop starts, and a register.
const MOST_PRELOADED: usize = 16;

#[derive(Clone, Copy)]
pub(super) struct Loop {
    next_iteration: Target,
    exit: Target,
    /// The level of the scopes that end with an iteration.
    level: u16,
    tries: usize,
}

/// A loop variable, with the register in which each iteration's value arrives.
struct Item<'b> {
    binder: &'b Binder,
    register: Slot,
    declared: Declared,
    /// The variable may simply be that register.
    may_stay: bool,
}

impl Compiler<'_, '_> {
    /// Puts the literal operands of an outermost loop in registers before it starts.
    pub(super) fn looping(&mut self, statement: &Statement, compile: impl FnOnce(&mut Self)) {
        let outermost = self.loops.is_empty() && self.preloaded.is_empty();
        if outermost && self.semantics.optimise {
            let mut literals: Vec<Literal> = Vec::new();
            Node::from(statement).walk(&mut |node| {
                if let Node::Expression(expression) = node {
                    for operand in self.register_operands(expression).into_iter().flatten() {
                        if let ExpressionKind::Literal(literal) = &operand.kind
                            && literals.len() < MOST_PRELOADED
                            && !literals.contains(literal)
                        {
                            literals.push(literal.clone());
                        }
                    }
                }
                !matches!(node, Node::Function(_))
            });
            for literal in literals {
                let register = self.register();
                self.load_literal(register, &literal);
                self.preloaded.push((literal, register));
            }
        }
        compile(self);
        if outermost {
            self.preloaded.clear();
        }
    }

    fn register_operands<'e>(&self, expression: &'e Expression) -> [Option<&'e Expression>; 2] {
        let unless_immediate = |operator: Operator, right: &'e Expression| {
            self.immediate(operator, right).is_none().then_some(right)
        };
        match &expression.kind {
            ExpressionKind::Binary {
                operator,
                left,
                right,
            } => [Some(left), unless_immediate(*operator, right)],
            ExpressionKind::Update {
                operator, value, ..
            } => [None, unless_immediate((*operator).into(), value)],
            ExpressionKind::Index { index, .. } => [None, Some(index)],
            ExpressionKind::Assign { target, value } if target.as_variable().is_none() => {
                [None, Some(value)]
            }
            _ => [None, None],
        }
    }

    pub(super) fn leave_iteration(&mut self, breaking: bool) {
        let Some(&innermost) = self.loops.last() else {
            return self.fail(Fault::OutsideLoop { breaking });
        };
        (innermost.tries..self.tries).for_each(|_| self.emit(Instruction::TryLeave {}));
        self.unwind(innermost.level);
        self.jump(if breaking {
            innermost.exit
        } else {
            innermost.next_iteration
        });
    }

    /// Compiles what runs once an iteration, up to where `continue` lands.
    fn iteration(&mut self, exit: Target, work: impl FnOnce(&mut Self)) {
        let next_iteration = self.label();
        self.loops.push(Loop {
            next_iteration,
            exit,
            level: self.scopes.level() + 1,
            tries: self.tries,
        });
        work(self);
        self.loops.pop();
        self.place(next_iteration);
    }

    pub(super) fn while_loop(
        &mut self,
        node: &IdSlot,
        condition: &Expression,
        body: &[Statement],
        step: &[Statement],
    ) {
        let spans = self.semantics.spans(Construct::While);
        if spans {
            self.open_scope(node.get(), Extent::Statement, &Map::default());
        }
        let (top, test, exit) = (self.label(), self.label(), self.label());
        self.jump(test);
        self.place(top);
        self.iteration(exit, |this| {
            if spans {
                this.statements(body)
            } else {
                this.scoped(node, body)
            }
        });
        self.statements(step);
        self.place(test);
        self.branch(condition, true, top);
        self.place(exit);
        if spans {
            self.close_scope();
        }
    }

    pub(super) fn count(
        &mut self,
        node: &IdSlot,
        variable: &Binder,
        [from, to]: [&Expression; 2],
        direction: Direction,
        body: &[Statement],
    ) {
        let spans = self.semantics.spans(Construct::For);
        let counter = self.registers(3);
        let (limit, step) = (counter.plus(1), counter.plus(2));
        self.value(from, counter, Boxing::NONE);
        if self.semantics.identity == Boxing::ALL {
            self.emit(Instruction::Unbox {
                value: self.near(counter),
                boxing: Boxing::ALL,
            });
        }
        let untouched = !body.iter().any(|line| {
            self.program
                .may_assign(self.body_id, line.into(), Some(&variable.name))
        }) && self
            .boxing
            .of_variable(self.body_id, &variable.name)
            .and(Boxing::NUMBERS)
            .is_none();
        let items = [self.item(variable, counter, untouched)];
        if spans {
            self.open_loop_scope(node, &items);
        }
        self.value(to, limit, Boxing::NONE);
        let stride = match direction {
            Direction::Up => 1,
            Direction::Down => -1,
            Direction::Either => 0,
        };
        self.load_literal(step, &Literal::Integer(stride));
        let (top, exit) = (self.label(), self.label());
        let registers = |this: &Self| (this.near(counter), this.near(limit), this.near(step));
        let (counter, limit, step) = registers(self);
        self.emit(Instruction::CountStart {
            counter,
            limit,
            step,
            target: exit,
        });
        self.place(top);
        self.iteration(exit, |this| this.loop_body(node, &items, spans, body));
        let (counter, limit, step) = registers(self);
        self.emit(Instruction::CountNext {
            counter,
            limit,
            step,
            target: top,
        });
        self.place(exit);
        if spans {
            self.close_scope();
        }
    }

    pub(super) fn for_each(
        &mut self,
        node: &IdSlot,
        variable: &Binder,
        value: Option<&Binder>,
        collection: &Expression,
        body: &[Statement],
    ) {
        let spans = self.semantics.spans(Construct::For);
        let sequence = self.registers(3);
        let (cursor, element) = (sequence.plus(1), sequence.plus(2));
        self.value(collection, sequence, Boxing::NONE);
        self.detach_sequence(collection, sequence, body);
        let mut items = vec![self.item(variable, element, true)];
        let entries = value.map(|binder| {
            let dictionary = self.registers(3);
            self.copy_register(dictionary, sequence);
            self.at(collection.primary_span, |this| {
                this.emit(Instruction::ListKeys {
                    keys: this.near(sequence),
                    dictionary: this.near(dictionary),
                })
            });
            self.load_literal(dictionary.plus(1), &Literal::Integer(0));
            items.push(self.item(binder, dictionary.plus(2), true));
            dictionary
        });
        self.at(collection.primary_span, |this| {
            this.emit(Instruction::EachStart {
                sequence: this.near(sequence),
                once: this.semantics.optimise && has_one_iteration(body),
                cursor: this.near(cursor),
            })
        });
        if spans {
            self.load_literal(element, &Literal::Nothing);
            self.open_loop_scope(node, &items);
        }
        let (top, test, exit) = (self.label(), self.label(), self.label());
        self.jump(test);
        self.place(top);
        self.iteration(exit, |this| {
            let boxing = this
                .semantics
                .kept_by(this.semantics.plan.assignment)
                .and(this.boxing.of_elements());
            if let Some(dictionary) = entries {
                let (to, cursor) = (this.near(dictionary.plus(2)), this.near(dictionary.plus(1)));
                this.emit(Instruction::NextValue {
                    to,
                    dictionary: this.near(dictionary),
                    cursor,
                    boxing,
                });
            } else if !boxing.is_none() && !variable.copied {
                this.emit(Instruction::ShareCurrent {
                    to: this.near(element),
                    sequence: this.near(sequence),
                    cursor: this.near(cursor),
                    boxing,
                });
            }
            for item in &items {
                if item.binder.copied {
                    this.emit(Instruction::CopyTree {
                        value: this.near(item.register),
                    });
                } else if !this.borrows(&item.binder.name, collection.root_variable()) {
                    this.finish_transfer(item.register, this.semantics.plan.assignment);
                }
            }
            this.loop_body(node, &items, spans, body);
        });
        self.place(test);
        self.emit(Instruction::EachNext {
            to: self.near(element),
            sequence: self.near(sequence),
            cursor: self.near(cursor),
            target: top,
        });
        self.place(exit);
        if spans {
            self.close_scope();
        }
    }

    /// Keeps changes made in the loop out of the walk, where the strategy asks for that.
    fn detach_sequence(&mut self, collection: &Expression, sequence: Slot, body: &[Statement]) {
        let snapshots = !self.semantics.plan.iteration.sees_replaced_elements();
        if self.semantics.copy_on_write {
            let root = collection.root_variable();
            let changed = body
                .iter()
                .any(|line| self.program.may_assign(self.body_id, line.into(), root));
            if changed && snapshots {
                self.snapshot(sequence);
            }
        } else if snapshots {
            match self.semantics.plan.assignment.copies() {
                true => self.snapshot(sequence),
                false => self.emit(Instruction::CopyShallow {
                    value: self.near(sequence),
                }),
            }
        }
    }

    fn item<'b>(&mut self, binder: &'b Binder, register: Slot, may_stay: bool) -> Item<'b> {
        let declared = match binder.declared {
            Some(Type::Inferred) => {
                let shape = self.register();
                self.emit(Instruction::Clear {
                    to: self.near(shape),
                });
                Declared::InRegister(shape)
            }
            _ => self.binder_type(binder),
        };
        Item {
            binder,
            register,
            declared,
            may_stay: may_stay && self.semantics.optimise,
        }
    }

    /// Opens the scope of the loop variables, with those that can stay where they arrive.
    fn open_item_scope(&mut self, node: &IdSlot, extent: Extent, items: &[Item]) {
        let mut placed = Map::default();
        for item in items.iter().filter(|item| item.may_stay) {
            let role = if item.binder.assigns {
                Role::Assign
            } else {
                Role::Declare
            };
            let name = self.names.of(&item.binder.id, role);
            let is_alone = name.variables.len() == 1
                && !(name.outer && self.outer_place(name.symbol).is_some());
            if name.creates && is_alone && name.member != Membership::Possibly {
                placed.insert(name.variables[0], item.register);
            }
        }
        self.open_scope(node.get(), extent, &placed);
    }

    /// One scope for all iterations. A variable that the loop declares is bound here already.
    fn open_loop_scope(&mut self, node: &IdSlot, items: &[Item]) {
        self.open_item_scope(node, Extent::Statement, items);
        for item in items.iter().filter(|item| !item.binder.assigns) {
            let name = self.names.of(&item.binder.id, Role::Declare);
            self.declare(name, item.register, item.declared, false);
        }
    }

    fn loop_body(&mut self, node: &IdSlot, items: &[Item], spans: bool, body: &[Statement]) {
        if !spans {
            self.open_item_scope(node, Extent::Body, items);
        }
        for &Item {
            binder,
            register,
            declared,
            ..
        } in items
        {
            self.at(binder.span, |this| {
                if let Declared::InRegister(shape) = declared {
                    this.emit(Instruction::InferType {
                        to: this.near(shape),
                        value: this.near(register),
                    });
                }
                this.check(
                    register,
                    declared,
                    None,
                    SlowPathOperand::Check(Check::LoopVariable),
                );
                if binder.assigns {
                    this.store(&binder.id, register);
                } else {
                    this.refuse_redeclaration(binder);
                    this.declare(
                        this.names.of(&binder.id, Role::Declare),
                        register,
                        declared,
                        spans,
                    );
                }
            });
        }
        self.statements(body);
        if !spans {
            self.close_scope();
        }
    }
}

/// A loop that always leaves in its first iteration needs only a dictionary's first entry.
fn has_one_iteration(body: &[Statement]) -> bool {
    let continues = |node| {
        matches!(
            node,
            Node::Statement(Statement {
                kind: StatementKind::Continue,
                ..
            })
        )
    };
    body.last()
        .is_some_and(|last| matches!(last.kind, StatementKind::Break | StatementKind::Return(_)))
        && !body
            .iter()
            .any(|statement| Node::from(statement).any(&mut { continues }))
}

//! Passing arguments: which are aliased, shared or copied, and which can be moved uncopied.

use quintet_ir::{Expression, ExpressionKind, Node};

use super::Compiler;
use super::evaluation_order::Hazard;
use super::variables::Location;
use crate::resolve::{BodyId, Role, WriteBack};
use quintet_runtime::language::{Change, Native, Receivers};
use quintet_runtime::value::Boxing;

/// Saving a box or a copy compares each argument with every other, so long calls go without.
const MOST_COMPARED_ARGUMENTS: usize = 16;

type Natives = Vec<(Receivers, &'static Native)>;

/// What a call may reach, which decides how its arguments are passed.
#[derive(Default)]
pub(super) struct Targets<'c> {
    pub bodies: &'c [BodyId],
    pub natives: Natives,
    /// It may also reach functions that are not listed.
    pub unknown: bool,
}

impl Compiler<'_, '_> {
    /// Evaluates the arguments into new registers. A callee that takes copies makes them itself.
    pub(super) fn arguments(
        &mut self,
        callee: Option<&Expression>,
        arguments: &[Expression],
        targets: &Targets,
    ) {
        let hazards = self.hazards(&arguments.iter().collect::<Vec<_>>());
        let write_back = callee.map_or(WriteBack::Never, |callee| {
            self.program.write_back(self.body_id, callee)
        });
        let to_program = targets.unknown || !targets.bodies.is_empty();
        // The callee's copy comes too late if a later argument has changed the original by then.
        let last_change = (self.semantics.plan.arguments.copies() && to_program)
            .then(|| {
                arguments
                    .iter()
                    .skip(1)
                    .rposition(|later| self.may_change_objects(later))
            })
            .flatten();
        for (position, (argument, hazard)) in arguments.iter().zip(hazards).enumerate() {
            let register = self.register();
            let natives = || targets.natives.iter().map(|(_, native)| native);
            let stored = position + 1 == arguments.len() && natives().any(|native| native.keeps);
            let mut alias = match stored {
                // `y = xs.append(x)` makes `y` an alias of `x`, even if the list stores a copy.
                true if natives().any(|native| native.exposes) => self.semantics.identity,
                true => self.semantics.kept_by(self.semantics.plan.storing),
                false => Boxing::NONE,
            };
            // A built-in may hand what it takes on to an overloaded operator.
            if to_program || (stored && self.program.has_methods()) {
                alias = alias.or(self.semantics.kept_by(self.semantics.plan.arguments));
            }
            let is_changed =
                position == 0 && natives().any(|native| native.changes != Change::None);
            let hazard = match self.semantics.plan.arguments.copies() && !is_changed {
                true => hazard,
                false => hazard.to_object(),
            };
            match self
                .private_argument_boxing(arguments, position, targets)
                .filter(|_| !stored && !self.is_copied_while_pending(hazard))
            {
                Some(boxing) => self.value(argument, register, alias.and(boxing)),
                None => self.pending_value(argument, register, alias, hazard),
            }
            let changed_in_place = natives().any(|native| native.writes_back == Some(position));
            let moved = self.semantics.copy_on_write && write_back != WriteBack::Never;
            if (changed_in_place || moved)
                && !self.is_fresh(argument)
                && !self.can_move(arguments, position, write_back, targets)
            {
                self.snapshot(register);
            } else if to_program
                && !stored
                && !self.semantics.plan.arguments.copies()
                && !self.is_fresh(argument)
            {
                self.finish_transfer(register, self.semantics.plan.arguments);
            } else if targets.natives.is_empty() && last_change.is_some_and(|last| position <= last)
            {
                self.snapshot(register);
            }
        }
    }

    /// Whether evaluating this may change a container or a box where it is.
    fn may_change_objects(&self, expression: &Expression) -> bool {
        let library = self.semantics.language.library();
        let is_change = |native: &Native| native.changes != Change::None;
        // A function that gets copies of all outer values can change nothing of its caller's.
        let worst_safe_hazard = match self.semantics.outer_copied && !self.program.has_methods() {
            true => Hazard::Call,
            false => Hazard::None,
        };
        let mut changes = |node: Node| match node {
            Node::Expression(part) => match &part.kind {
                ExpressionKind::Method { name, .. } => library
                    .methods_named(name)
                    .any(|(_, native)| is_change(native)),
                ExpressionKind::Builtin { name, .. } => {
                    library.builtin(name).is_some_and(is_change)
                }
                _ => false,
            },
            Node::Statement(_) | Node::Function(_) => false,
        };
        self.hazard([expression]) > worst_safe_hazard || Node::from(expression).any(&mut changes)
    }

    /// Whether a callee that writes back may change this argument's own container.
    fn can_move(
        &mut self,
        arguments: &[Expression],
        position: usize,
        write_back: WriteBack,
        targets: &Targets,
    ) -> bool {
        let Some(name) = arguments[position].as_variable() else {
            return false;
        };
        let to_native = matches!(write_back, WriteBack::Never | WriteBack::Only(_));
        let alone = arguments.len() <= MOST_COMPARED_ARGUMENTS
            && arguments
                .iter()
                .filter(|other| other.as_variable() == Some(name))
                .count()
                == 1;
        // While a function runs, its callees may still read the old value under the caller's name.
        alone
            && (to_native
                || !self.semantics.copy_on_write
                || self.is_in_register(&arguments[position])
                || !(targets.unknown || self.may_read(targets.bodies, name)))
    }

    fn is_in_register(&mut self, variable: &Expression) -> bool {
        let location = self.location(self.names.of(&variable.id, Role::Read));
        matches!(location, Some(Location::Register(_)))
    }

    /// The boxing that an argument needs if it is a variable that nothing else can reach during
    /// the call. Then only the callee matters: in `f(n)`, `n` needs a box if `f` may do `+=` on it.
    fn private_argument_boxing(
        &mut self,
        arguments: &[Expression],
        position: usize,
        targets: &Targets,
    ) -> Option<Boxing> {
        let name = arguments[position].as_variable()?;
        if self.semantics.identity.is_none()
            || targets.unknown
            || arguments.len() > MOST_COMPARED_ARGUMENTS
        {
            return None;
        }
        let needed = |position: usize| {
            let each = targets
                .bodies
                .iter()
                .map(|&body_id| self.boxing.of_parameter(body_id, position));
            each.fold(Boxing::NONE, Boxing::or)
        };
        let mentions = |other: &Expression| {
            Node::from(other).any(&mut |node| matches!(node, Node::Expression(inner) if inner.as_variable() == Some(name)))
        };
        let disturbed = arguments
            .iter()
            .enumerate()
            .skip(position + 1)
            .any(|(at, other)| match other.as_variable() {
                Some(other) => other == name && needed(at) != needed(position),
                None => self.hazard([other]) != Hazard::None && mentions(other),
            });
        let needed = needed(position);
        (!disturbed && self.is_in_register(&arguments[position])).then_some(needed)
    }
}

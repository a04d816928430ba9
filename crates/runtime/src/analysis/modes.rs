//! The strategies' answers about names and values, and what follows from them together.

use quintet_ir::Arithmetic;

use crate::language::{Change, Rules, TextWrites};
use crate::semantics::{Construct, Semantics, Transfer};
use crate::value::Boxing;

#[derive(Clone, Copy)]
pub(crate) struct Modes {
    pub semantics: Semantics,
    pub rules: &'static Rules,
    pub optimise: bool,
    pub promotes: bool,
    pub walks_appended: bool,
    pub dynamic: bool,
    pub writes_through: bool,
    pub outer_copied: bool,
    pub assignment: Transfer,
    pub arguments: Transfer,
    pub storing: Transfer,
    /// No two places hold one object, and every change is an assignment to a variable.
    pub values_only: bool,
    /// Nothing is ever shared, so a copy can wait until one side changes.
    pub copy_on_write: bool,
    /// The scalars that can have an identity at all.
    pub identity: Boxing,
}

impl Modes {
    pub fn new(semantics: Semantics, optimise: bool) -> Self {
        let rules = semantics.language.rules();
        let writes_through = semantics.outer_assignment.writes_through();
        let outer_copied = semantics.outer_values.copied() && !writes_through;
        let transfers @ [assignment, arguments, storing] =
            [semantics.assignment, semantics.arguments, semantics.storing]
                .map(|axis| axis.transfer());
        // A copy made on a write must find its way back to the variable that is written.
        let mut methods = semantics
            .language
            .library()
            .methods
            .iter()
            .flat_map(|table| table.natives);
        let values_only = transfers == [Transfer::Copy; 3]
            && rules.text_writes == TextWrites::Replace
            && methods.all(|native| native.changes == Change::None);
        let mut modes = Modes {
            semantics,
            rules,
            optimise,
            walks_appended: semantics.iteration.sees_appended_elements(),
            promotes: semantics.mixing.promotes(),
            dynamic: semantics.scope.sees_callers(),
            writes_through,
            outer_copied,
            assignment,
            arguments,
            storing,
            values_only,
            copy_on_write: optimise
                && outer_copied
                && values_only
                // A live walk follows one container, which a put-off copy would swap for another.
                && !semantics.iteration.sees_replaced_elements(),
            identity: Boxing::NONE,
        };
        for transfer in transfers.into_iter().chain([Transfer::Share]) {
            modes.identity = modes.identity.or(modes.kept_by(transfer));
        }
        modes
    }

    /// The scalars that keep their identity through a transfer.
    pub fn kept_by(&self, transfer: Transfer) -> Boxing {
        match transfer {
            Transfer::Alias => Boxing::ALL,
            Transfer::Share if self.rules.text_writes == TextWrites::InPlace => Boxing::TEXTS,
            Transfer::Share | Transfer::Copy => Boxing::NONE,
        }
    }

    /// The scalars that may be in a cell and must leave it when they are shared.
    pub fn lost_by_sharing(&self) -> Boxing {
        match (self.identity, self.kept_by(Transfer::Share)) {
            (Boxing::ALL, Boxing::TEXTS) => Boxing::NUMBERS,
            (Boxing::ALL, _) => Boxing::ALL,
            _ => Boxing::NONE,
        }
    }

    /// A dialect with overloading has updates only for what it lists; others update anything.
    pub fn restricts_updates(&self, operator: Arithmetic) -> bool {
        !self
            .semantics
            .language
            .overloads(operator.into(), true)
            .is_empty()
    }

    pub fn spans(&self, construct: Construct) -> bool {
        // A declaration ends with its block, whatever becomes of undeclared variables.
        !self.rules.declarations && self.semantics.block_scope.spans_statement(construct)
    }
}

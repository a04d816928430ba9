//! The strategies' answers about names and values, and what follows from them together.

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
        let changes_go_through_variables = rules.text_writes == TextWrites::Replace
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
            copy_on_write: false,
            identity: Boxing::NONE,
        };
        modes.copy_on_write = optimise
            && outer_copied
            && modes.copies_always()
            && changes_go_through_variables
            // A live walk follows one container, which a put-off copy would swap for another.
            && !semantics.iteration.sees_replaced_elements();
        for transfer in transfers.into_iter().chain([Transfer::Share]) {
            modes.identity = modes.identity.or(modes.kept_by(transfer));
        }
        modes
    }

    /// No two places ever hold one object.
    pub fn copies_always(&self) -> bool {
        [self.assignment, self.arguments, self.storing] == [Transfer::Copy; 3]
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

    pub fn spans(&self, construct: Construct) -> bool {
        // A declaration ends with its block, whatever becomes of undeclared variables.
        !self.rules.declarations && self.semantics.block_scope.spans_statement(construct)
    }
}

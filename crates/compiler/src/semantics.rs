//! The strategies' plans, and what follows from them together.

use quintet_runtime::language::{Change, Language, Rules, TextWrites};
use quintet_runtime::semantics::{
    BindingPlan, BlockScopePlan, Construct, Plan, Semantics, Strategy,
};
use quintet_runtime::value::Boxing;

#[derive(Clone, Copy)]
pub struct ResolvedSemantics {
    pub plan: Plan,
    pub language: &'static dyn Language,
    pub rules: &'static Rules,
    /// If false, each analysis gives its most cautious answer. Results must not change.
    pub optimise: bool,
    pub dynamic: bool,
    pub writes_through: bool,
    /// A call gets copies of the outer values that it reads.
    pub outer_copied: bool,
    /// No two places hold one object, and every change is an assignment to a variable.
    pub values_only: bool,
    /// No program can tell a shared container from a copy, so a copy can wait for a change.
    pub copy_on_write: bool,
    /// The scalars that can have an identity at all.
    pub identity: Boxing,
}

impl ResolvedSemantics {
    /// The error is a choice that the compiler has no code for.
    pub fn new(semantics: &Semantics, optimise: bool) -> Result<Self, Strategy> {
        let (plan, language) = (semantics.plan()?, semantics.language);
        let writes_through = plan.outer_assignment.writes_through();
        let outer_copied = plan.outer_values.copies() && !writes_through;
        let bindings = [plan.assignment, plan.arguments, plan.storing];
        // The copy that a change makes must be stored back. That is possible only if every
        // change is an assignment to a variable, and none is made by a method.
        let mut methods = (language.library().methods.iter()).flat_map(|table| table.natives);
        let changes_are_assignments = language.rules().element_assignment_rebinds
            && methods.all(|native| native.changes == Change::None);
        let values_only = changes_are_assignments && bindings.iter().all(|plan| plan.copies());
        let mut resolved = ResolvedSemantics {
            plan,
            language,
            rules: language.rules(),
            optimise,
            dynamic: plan.scope.sees_callers(),
            writes_through,
            outer_copied,
            values_only,
            copy_on_write: optimise
                && outer_copied
                && values_only
                // A loop that sees changes to its list would go on walking the old container
                // after a change had replaced it by a copy.
                && !plan.iteration.sees_replaced_elements(),
            identity: Boxing::NONE,
        };
        for binding in bindings.into_iter().chain([BindingPlan::Share]) {
            resolved.identity = resolved.identity.or(resolved.kept_by(binding));
        }
        Ok(resolved)
    }

    /// The scalars that stay one object when they are bound in this way.
    pub fn kept_by(&self, binding: BindingPlan) -> Boxing {
        match binding {
            BindingPlan::Alias => Boxing::ALL,
            BindingPlan::Share if self.rules.text_writes == TextWrites::InPlace => Boxing::TEXTS,
            BindingPlan::Share | BindingPlan::Copy => Boxing::NONE,
        }
    }

    /// The scalars that may be in a box and must leave it when they are shared.
    pub fn lost_by_sharing(&self) -> Boxing {
        match (self.identity, self.kept_by(BindingPlan::Share)) {
            (Boxing::ALL, Boxing::TEXTS) => Boxing::NUMBERS,
            (Boxing::ALL, _) => Boxing::ALL,
            _ => Boxing::NONE,
        }
    }

    /// Whether one scope covers the whole statement, with its conditions and all its iterations.
    pub fn spans(&self, construct: Construct) -> bool {
        match self.plan.block_scope {
            _ if self.rules.fixed_block_scope => false,
            BlockScopePlan::NoLoops => false,
            BlockScopePlan::AllLoops => true,
            BlockScopePlan::WhileLoops => construct == Construct::While,
        }
    }
}

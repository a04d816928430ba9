//! Translation between any two dialects, through the core IR.
//! Internal to quintet, with no stable API.
//!
//! ```text
//! IR -> normalise -> operators, sharing, builtins, loops, booleans -> finish, names -> renderer
//! ```
//!
//! No pass knows a dialect: each compares the two sides' strategies and capabilities. Where a pass
//! cannot prove that the meaning is kept, it records an obligation. A translatable program
//! reads no input, so running both versions checks them all; if they differ, we refuse.

mod booleans;
mod builtins;
mod finish;
mod graph;
mod helpers;
mod loops;
mod names;
mod normalise;
mod operators;
mod results;
mod sharing;
mod signs;
mod trivia;
mod types;
mod unit;
mod verify;

use std::collections::BTreeSet;

use quintet_compiler::ResolvedSemantics;
use quintet_driver::Setup;
use quintet_frontend::Dialect;
use quintet_frontend::render::{
    Capabilities, CodeWriter, PortableBuiltin, Rendered, Renderer, refusal,
};
use quintet_ir::{Arithmetic, Diagnostic, Name, Program, Source, SourceId, Sources, Span};
use quintet_runtime::language::Rules;
use quintet_runtime::semantics::{Axis, Plan, Semantics};
pub use verify::{Agreement, StepBudget, is_resource_limit};

const NOT_SHARED: &str = "the dialects have no common form for it";

pub struct Translation {
    pub rendered: Rendered,
    pub agreement: Agreement,
}

/// Translates a lowered program, whose main text is the first of `sources`.
pub fn translate(
    from: &Setup,
    sources: &Sources,
    program: &Program,
    to: &'static dyn Dialect,
    budget: StepBudget,
) -> Result<Translation, Diagnostic> {
    let (mut original, mut first_refusal) = (None, None);
    let sides = Side::both(from, to)?;
    for assumptions in Assumptions::all_for(&sides[0]) {
        let mut translator = Translator::new(sides, assumptions);
        let attempt = translator
            .render(program, Some(&sources[SourceId(0)]))
            .and_then(|rendered| {
                let original = original
                    .get_or_insert_with(|| verify::Original::run(from, sources, program, budget));
                Ok(Translation {
                    agreement: original.compare(&translator, &rendered)?,
                    rendered,
                })
            });
        match attempt {
            Ok(translation) => return Ok(translation),
            Err(refusal) => _ = first_refusal.get_or_insert(refusal),
        }
    }
    let mut refusal = first_refusal
        .unwrap_or_else(|| refusal(Span::default(), "this program", "no reading of it fits"));
    refusal.message = refusal
        .message
        .replacen(':', &format!(" into {}:", to.title()), 1);
    Err(refusal)
}

/// Writes a generated program without running it. Such a program uses [`PortableBuiltin`]s
/// directly, and assumes that indexes start at 0, division rounds down and scope is lexical.
pub fn write_common(program: &Program, to: &'static dyn Dialect) -> Result<String, Diagnostic> {
    use PortableBuiltin::{Append, Length};
    use quintet_runtime::semantics::*;
    let mut from = Setup::new(to);
    from.semantics = Semantics {
        division: &Floor,
        remainder: &SignOfDivisor,
        first_index: &FromZero,
        scope: &Lexical,
        outer_assignment: &Local,
        ..from.semantics
    };
    let mut translator = Translator::new(Side::both(&from, to)?, Assumptions::default());
    translator.from.capabilities.reads = &[("length", Length), ("append", Append)];
    translator.from.capabilities.main = None;
    translator.from.resolved.rules = &Rules::USUAL;
    Ok(translator.render(program, None)?.text)
}

/// Facts about the program that its text does not show. Each set is tried until one verifies.
#[derive(Clone, Copy, Default)]
struct Assumptions {
    /// Dividing integers gives fractions, and is not always exact.
    fractions: bool,
    /// A function that assigns to a global's name means the global, not a variable of its own.
    assigns_globals: bool,
}

impl Assumptions {
    fn all_for(from: &Side) -> impl Iterator<Item = Assumptions> {
        let other = Assumptions {
            fractions: !from.plan.division.gives_integers(),
            assigns_globals: from.assigns_to_callers(),
        };
        std::iter::once(Assumptions::default())
            .chain((other.fractions || other.assigns_globals).then_some(other))
    }
}

#[derive(Clone, Copy)]
struct Side {
    dialect: &'static dyn Dialect,
    title: &'static str,
    /// Only to tell whether two choices are the same one. What a choice does is in `plan`.
    semantics: Semantics,
    plan: Plan,
    rules: &'static Rules,
    /// The same, in the form that name resolution takes.
    resolved: ResolvedSemantics,
    capabilities: Capabilities,
}

impl Side {
    /// The source and the target. A choice that has no plan cannot be translated.
    fn both(from: &Setup, to: &'static dyn Dialect) -> Result<[Side; 2], Diagnostic> {
        let side = |dialect: &'static dyn Dialect, semantics: Semantics| {
            let resolved = ResolvedSemantics::new(&semantics, true).map_err(|choice| {
                let reason = format!("the translator does not know what {choice:?} does");
                let construct = format!("this program into {}", to.title());
                refusal(Span::default(), &construct, &reason)
            })?;
            Ok::<_, Diagnostic>(Side {
                dialect,
                title: dialect.title(),
                semantics,
                plan: resolved.plan,
                rules: resolved.rules,
                resolved,
                capabilities: *dialect
                    .renderer()
                    .map_or(&Capabilities::NONE, Renderer::capabilities),
            })
        };
        Ok([
            side(from.dialect, from.semantics)?,
            side(to, to.semantics())?,
        ])
    }

    fn has_operator(&self, operator: Arithmetic) -> bool {
        self.capabilities.operators.contains(&operator)
    }

    /// Whether an assignment in a function can overwrite a variable of its caller.
    fn assigns_to_callers(&self) -> bool {
        self.plan.scope.sees_callers() && self.plan.outer_assignment.writes_through()
    }
}

/// A proof obligation: a construct that may behave differently in the target, such as `xs[i]` when
/// `i` may be negative. `refusal` is reported if running both programs shows that it does.
struct Obligation {
    axis: Axis,
    refusal: Diagnostic,
    /// It could change the output without causing an error, so only a complete run discharges it.
    serious: bool,
}

struct Translator {
    from: Side,
    to: Side,
    assumptions: Assumptions,
    obligations: Vec<Obligation>,
    /// The function that was the main code, if there was one.
    main_span: Span,
    /// Parameters that stand for globals which functions change.
    passed_globals: BTreeSet<Name>,
}

impl Translator {
    fn new([from, to]: [Side; 2], assumptions: Assumptions) -> Self {
        Translator {
            from,
            to,
            assumptions,
            obligations: Vec::new(),
            main_span: Span::default(),
            passed_globals: BTreeSet::new(),
        }
    }

    fn render(
        &mut self,
        program: &Program,
        source: Option<&Source>,
    ) -> Result<Rendered, Diagnostic> {
        let Some(renderer) = self.to.dialect.renderer() else {
            let reason = format!(
                "{} cannot be written yet, as it has no renderer",
                self.to.title
            );
            return Err(refusal(Span::default(), "this program", &reason));
        };
        let declares = self.to.rules.typed_variables;
        let mut helpers = helpers::Helpers::new(declares);
        let mut unit = normalise::normalise(self, program)?;
        operators::adapt(self, &mut unit, &mut helpers)?;
        sharing::adapt(self, &mut unit)?;
        builtins::adapt(self, &mut unit, &mut helpers)?;
        loops::adapt(self, &mut unit)?;
        booleans::adapt(self, &mut unit, &mut helpers)?;
        names::protect_from_recursion(self, &mut unit)?;
        if declares {
            let types = types::Types::infer(&unit, false, false);
            finish::declare(self, &mut unit, types)?;
        }
        finish::shorten_updates(self, &mut unit)?;
        names::restore(self, &mut unit)?;
        let program = finish::assemble(self, unit)?;

        let trivia =
            source.map(|source| trivia::attach(self.from.dialect.syntax(), source, &program));
        let mut out = CodeWriter::new(renderer.capabilities(), trivia.unwrap_or_default());
        renderer.program(&mut out, &program.body)?;
        Ok(out.finish())
    }

    fn types(&self, unit: &unit::Unit) -> types::Types {
        let walks_entries = self.from.capabilities.walks_entries;
        types::Types::infer(unit, self.assumptions.fractions, walks_entries)
    }

    fn differs(&self, axis: Axis) -> bool {
        self.from.semantics.strategy(axis) != self.to.semantics.strategy(axis)
    }

    fn obligation_if(
        &mut self,
        applies: bool,
        axis: Axis,
        span: Span,
        construct: &str,
        reason: &str,
    ) {
        let covers = |known: &Obligation| known.axis == axis && known.serious;
        if applies && !self.obligations.iter().any(covers) {
            self.obligations.push(Obligation {
                axis,
                refusal: refusal(span, construct, reason),
                serious: true,
            });
        }
    }

    fn obligation_if_differs(&mut self, axis: Axis, span: Span, construct: &str, reason: &str) {
        self.obligation_if(self.differs(axis), axis, span, construct, reason);
    }

    /// Records an obligation that matters only if one of the two programs stops with an error.
    fn minor_obligation(&mut self, axis: Axis, span: Span, construct: &str, reason: &str) {
        if self.differs(axis) && !self.obligations.iter().any(|known| known.axis == axis) {
            self.obligations.push(Obligation {
                axis,
                refusal: refusal(span, construct, reason),
                serious: false,
            });
        }
    }
}

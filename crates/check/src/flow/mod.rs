//! Control flow: the program as one list of steps, in the order in which a run takes them.
//!
//! Each body has a stretch of the list, and an operand comes before its operation. A *region* is
//! a stretch that may be skipped or repeated, such as a branch. The IR has no `goto`, so the
//! nesting of regions answers what would otherwise need a graph: whether one step always comes
//! before another, and which steps may follow it.

mod builder;

use std::ops::Range;

use quintet_compiler::resolve::BodyId;
use quintet_ir::{
    Attribute, Binder, Expression, Function, Handler, Literal, NodeId, Span, Statement,
    StatementKind,
};
use quintet_runtime::Map;

/// A position in [`Flow::steps`].
pub type StepId = usize;
/// A position in [`Flow::regions`].
pub type RegionId = usize;

#[derive(Default)]
pub struct Flow<'p> {
    pub steps: Vec<Step<'p>>,
    pub regions: Vec<Region<'p>>,
    /// One for each body.
    pub bodies: Vec<BodyFlow<'p>>,
    /// Each statement that cannot be reached, with the one before it that never completes.
    pub unreachable: Vec<(&'p Statement, &'p Statement)>,
    step_numbers: Map<NodeId, StepId>,
}

#[derive(Clone, Copy)]
pub struct Step<'p> {
    pub event: Event<'p>,
    pub body: BodyId,
    pub region: RegionId,
}

#[derive(Clone, Copy)]
pub enum Event<'p> {
    Expression(&'p Expression, Usage),
    /// A jump, a type's definition or a `Load`, after the expressions that it holds.
    Statement(&'p Statement),
    Bind(&'p Binder, BinderKind<'p>),
    /// A lambda reads a variable that it takes along.
    Capture(&'p Binder),
    /// A named function or a method gets its name.
    Define(&'p Function),
    Attribute(&'p Attribute),
}

/// What becomes of an expression's value.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Usage {
    Value,
    Condition,
    Returned,
    Discarded,
    /// It is called.
    Callee,
    /// It is the left side of `=`, so it is not read.
    Target,
}

/// Where a binder gets its value.
#[derive(Clone, Copy)]
pub enum BinderKind<'p> {
    Parameter,
    Capture,
    Declaration,
    /// A counted loop from and to these.
    Counter(&'p Expression, &'p Expression),
    /// A loop over this collection with one variable.
    Item(&'p Expression),
    /// The two variables of a loop over this dictionary.
    Key(&'p Expression),
    Value(&'p Expression),
}

pub struct Region<'p> {
    pub parent: Option<RegionId>,
    pub steps: Range<StepId>,
    pub kind: RegionKind<'p>,
    /// The innermost region, perhaps this one, whose variables end with it.
    pub scope: RegionId,
}

#[derive(Clone, Copy)]
pub enum RegionKind<'p> {
    /// A body or a block, with its text.
    Scope(Span),
    /// A loop with its condition. Its body is a region inside it.
    Loop,
    /// The body of a `try`.
    Try(&'p [Handler]),
    Conditional,
}

pub struct BodyFlow<'p> {
    pub steps: Range<StepId>,
    pub region: RegionId,
    /// Its statements as they are written, without a `return` that the front end has added.
    pub statements: &'p [Statement],
    /// The value of that added `return`.
    pub implicit_result: Option<&'p Literal>,
    pub reaches_end: bool,
    pub returns_value: bool,
}

impl<'p> Flow<'p> {
    pub fn step_of(&self, expression: &Expression) -> StepId {
        self.step_numbers[&expression.id.get()]
    }

    pub fn step_of_binder(&self, binder: &Binder) -> StepId {
        self.step_numbers[&binder.id.get()]
    }

    pub fn expressions(&self) -> impl DoubleEndedIterator<Item = (StepId, &'p Expression, Usage)> {
        let steps = self.steps.iter().enumerate();
        steps.filter_map(|(at, step)| match step.event {
            Event::Expression(expression, usage) => Some((at, expression, usage)),
            _ => None,
        })
    }

    /// The regions that hold a step, innermost first.
    pub fn regions_around(&self, step: StepId) -> impl Iterator<Item = &Region<'p>> {
        let innermost = &self.regions[self.steps[step].region];
        std::iter::successors(Some(innermost), |inner| Some(&self.regions[inner.parent?]))
    }

    /// Whether `inner` is in the region of `outer`, or in one inside that.
    pub fn encloses(&self, outer: StepId, inner: StepId) -> bool {
        self.regions[self.steps[outer].region]
            .steps
            .contains(&inner)
    }

    /// Whether every way to `later` leads through `earlier`.
    pub fn dominates(&self, earlier: StepId, later: StepId) -> bool {
        earlier < later && self.encloses(earlier, later)
    }

    /// The steps of the outermost loop that repeats `step` without repeating `since`.
    pub fn loop_since(&self, since: Option<StepId>, step: StepId) -> Option<Range<StepId>> {
        let around = self.regions_around(step);
        around
            .take_while(|region| since.is_none_or(|since| since < region.steps.start))
            .filter(|region| matches!(region.kind, RegionKind::Loop))
            .last()
            .map(|region| region.steps.clone())
    }

    /// The steps that may run after `step` in the same call, before `since` runs again.
    pub fn following(&self, since: Option<StepId>, step: StepId) -> Range<StepId> {
        let repeated = self.loop_since(since, step);
        let first = repeated.map_or(step + 1, |repeated| repeated.start);
        first..self.bodies[self.steps[step].body].steps.end
    }

    /// Where a run goes on once it has left the block of `step` by `break` or `return`.
    pub fn after_jump(&self, step: StepId) -> Option<StepId> {
        let (own, region) = (self.steps[step], &self.regions[self.steps[step].region]);
        let last = self.steps[region.steps.end - 1];
        let Event::Statement(jump) = last.event else {
            return None;
        };
        let mut around = self.regions_around(step);
        match jump.kind {
            _ if last.region != own.region => None,
            StatementKind::Return(_) => Some(self.bodies[own.body].steps.end),
            StatementKind::Break => Some(
                around
                    .find(|own| matches!(own.kind, RegionKind::Loop))?
                    .steps
                    .end,
            ),
            _ => None,
        }
    }

    /// The handlers that are active at a step, within its own call.
    pub fn handlers(&self, step: StepId) -> impl Iterator<Item = &'p Handler> {
        self.regions_around(step).flat_map(Region::handlers)
    }
}

impl<'p> Region<'p> {
    /// The handlers of a `try`. Any other region has none.
    pub fn handlers(&self) -> &'p [Handler] {
        match self.kind {
            RegionKind::Try(handlers) => handlers,
            _ => &[],
        }
    }
}

/// The part of a sorted list of steps that lies in `range`.
pub fn within(steps: &[StepId], range: Range<StepId>) -> &[StepId] {
    let steps = &steps[steps.partition_point(|&step| step < range.start)..];
    &steps[..steps.partition_point(|&step| step < range.end)]
}

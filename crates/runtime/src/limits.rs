//! Steps, time, memory and output: what a run may use, and collecting to stay within it.

use quintet_ir::Diagnostic;

use crate::host::Interruption;
use crate::value::Value;
use crate::{Fault, Outcome, Runtime, Stop};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Limits {
    /// A step is a call or an iteration of a loop, or a like amount of work in built-in code.
    pub steps: Option<u64>,
    /// Bytes that the program can still reach, with its call stack.
    pub memory: usize,
    pub output: Option<u64>,
    /// Active calls; the dialect's own number if `None`.
    pub recursion: Option<usize>,
}

impl Limits {
    /// Far beyond what a course exercise needs, and safe on a student's laptop.
    pub const DEFAULT_MEMORY: usize = 1 << 30;
    /// No single text or list may be larger, whatever the limit: a text's length has 32 bits.
    pub const LARGEST_VALUE: usize = 2 << 30;
}

impl Default for Limits {
    fn default() -> Self {
        Limits {
            steps: None,
            memory: Limits::DEFAULT_MEMORY,
            output: None,
            recursion: None,
        }
    }
}

/// Steps between two looks at the clock: about a tenth of a millisecond.
const STEPS_PER_CHECK: u64 = 8192;
/// Elements or bytes that built-in code may handle between two looks at the clock.
const WORK_PER_CHECK: usize = 1 << 20;
/// Elements that built-in code handles in one step.
const WORK_PER_STEP: usize = 64;
/// A heap this small is not worth collecting, and fits the processor's cache.
const SMALLEST_THRESHOLD: usize = 256 << 10;

/// What a run has used so far.
#[derive(Default)]
pub struct Meter {
    /// Steps left until the limits are next checked. An engine may count it down itself, and
    /// must call [`Runtime::refuel`] once it is negative.
    pub fuel: i64,
    /// Steps taken, counting all the fuel that has been handed out.
    granted: u64,
    /// Built-in work since the last look at the clock.
    work: usize,
    pub(crate) output: u64,
    pub(crate) prints: u64,
    /// Reads in a row that found no line.
    pub(crate) ends_of_input: u32,
    /// Calls from built-in code into the program that have not returned.
    pub(crate) reentries: usize,
    /// Memory that no collection can free.
    permanent_bytes: usize,
}

impl Runtime<'_> {
    /// How many calls may be active.
    pub fn recursion_limit(&self) -> usize {
        (self.options.limits.recursion).unwrap_or(self.rules.recursion_limit)
    }

    /// Counts a call or an iteration of a loop.
    #[inline]
    pub fn charge_step(&mut self) -> Outcome<()> {
        self.meter.fuel -= 1;
        self.refuel()
    }

    /// Checks the limits on steps and time if the fuel has run out.
    pub fn refuel(&mut self) -> Outcome<()> {
        if self.meter.fuel >= 0 {
            return Ok(());
        }
        let taken = self.meter.granted + self.meter.fuel.unsigned_abs();
        let limit = self.options.limits.steps.unwrap_or(u64::MAX);
        if taken > limit {
            let message = format!("the program took more than {limit} steps");
            return fatal(
                "StepLimit",
                message,
                "look for a loop that never ends, or raise --max-steps",
            );
        }
        let fuel = STEPS_PER_CHECK.min(limit - taken);
        (self.meter.granted, self.meter.fuel) = (taken + fuel, fuel as i64);
        self.check_interrupt()
    }

    /// Stops the program if its time is up, after work whose size built-in code cannot know.
    pub fn check_interrupt(&mut self) -> Outcome<()> {
        self.meter.work = 0;
        self.host
            .interruption()
            .map_or(Ok(()), |interruption| Err(interruption.into()))
    }

    /// Notes that built-in code may handle this many elements, so that a time limit holds.
    #[inline]
    pub fn poll_interrupt(&mut self, work: usize) -> Outcome<()> {
        self.meter.work = self.meter.work.saturating_add(work);
        if self.meter.work < WORK_PER_CHECK {
            Ok(())
        } else {
            self.check_interrupt()
        }
    }

    /// Notes the work of reading a value once, without what is nested in it.
    #[inline]
    pub(crate) fn poll_reading(&mut self, value: Value) -> Outcome<()> {
        let size = match self.heap.unbox(value) {
            big @ Value::BigInteger(_) => self
                .heap
                .number(big)
                .map_or(0, |big| big.bits() as usize / 8),
            other => self.heap.length(other).unwrap_or(0),
        };
        self.poll_interrupt(1 + size)
    }

    /// Counts work of built-in code that the size of its operands does not bound, such as
    /// a regular expression's backtracking, against every limit.
    pub fn charge_fuel(&mut self, work: usize) -> Outcome<()> {
        let steps = (self.meter.work % WORK_PER_STEP + work) / WORK_PER_STEP;
        self.meter.fuel = self
            .meter
            .fuel
            .saturating_sub(steps.min(i64::MAX as usize / 2) as i64);
        self.refuel()?;
        self.poll_interrupt(work)?;
        self.check_size(0, "this value")
    }

    /// Asks before allocating and filling: `what` is such as "this repeat".
    pub fn reserve(&mut self, bytes: usize, what: &'static str) -> Outcome<()> {
        self.check_size(bytes, what)?;
        self.poll_interrupt(bytes / size_of::<Value>())
    }

    /// Whether something that is being built may be this large.
    pub fn check_size(&self, bytes: usize, what: &'static str) -> Outcome<()> {
        if bytes > Limits::LARGEST_VALUE {
            return Fault::TooLarge { what }.raise();
        }
        // All up to the collector's threshold may be garbage. What lies above it is new.
        let new_bytes = (self.heap.bytes() + bytes).saturating_sub(self.heap.threshold);
        self.check_live(bytes.max(new_bytes))
    }

    /// Holds memory that is known not to be garbage to the limit.
    pub fn check_live(&self, bytes: usize) -> Outcome<()> {
        if bytes > self.options.limits.memory {
            return self.out_of_memory();
        }
        Ok(())
    }

    /// Asks before making a list of this many elements.
    pub fn reserve_items(&mut self, count: usize, what: &'static str) -> Outcome<()> {
        self.reserve(count.saturating_mul(size_of::<Value>()), what)
    }

    pub fn charge_permanent_bytes(&mut self, bytes: usize) -> Outcome<()> {
        self.meter.permanent_bytes += bytes;
        self.check_live(self.meter.permanent_bytes)
    }

    fn out_of_memory<T>(&self) -> Outcome<T> {
        let message = format!(
            "the program needs more than {} of memory",
            size_text(self.options.limits.memory as u64)
        );
        fatal(
            "MemoryLimit",
            message,
            "look for something that grows without end, or raise --max-memory",
        )
    }

    /// Asks before an engine's call stack grows to this size.
    pub fn check_stack(&self, bytes: usize) -> Outcome<()> {
        let limit = (self.options.limits.memory).clamp(SMALLEST_THRESHOLD, Limits::LARGEST_VALUE);
        // Up to half of the heap may be garbage.
        if self.heap.bytes() / 2 + bytes > limit {
            return self.out_of_memory();
        }
        Ok(())
    }

    /// Frees all that neither the engine's `roots` nor the runtime's own can reach, and then
    /// holds the rest, with the engine's `stack_bytes`, to the memory limit.
    pub fn collect(
        &mut self,
        roots: impl Iterator<Item = Value>,
        stack_bytes: usize,
    ) -> Outcome<()> {
        let own = self
            .temporary_roots
            .iter()
            .copied()
            .chain(self.objects.prototypes());
        let (mut count, allocated) = (0, self.heap.bytes());
        let live = self.heap.collect(roots.chain(own).inspect(|_| count += 1));
        self.plan_collection(live, count);
        // This also covers the work of filling all that was allocated, whoever did it.
        self.poll_interrupt(self.heap.slots() + allocated / size_of::<Value>())?;
        self.check_live(live + stack_bytes + self.meter.permanent_bytes)
    }

    /// Waits until the work of a collection is small beside that of the allocations before it.
    pub(crate) fn plan_collection(&mut self, live: usize, roots: usize) {
        let limit = self.options.limits.memory;
        let room = live
            .max(self.heap.slots().max(roots) * size_of::<Value>())
            .max(SMALLEST_THRESHOLD);
        let within_limit = room.min(limit.saturating_sub(live).max(limit / 8));
        // Under stress a large heap is spared a little, or deep recursion would take hours.
        self.heap.threshold = live
            + if self.options.stress_collector {
                room.saturating_sub(SMALLEST_THRESHOLD) / 8
            } else {
                within_limit
            };
    }
}

pub(crate) fn fatal<T>(kind: &str, message: String, hint: &str) -> Outcome<T> {
    Err(Box::new(Stop::Fatal(
        Diagnostic::error(kind, message).hint(hint),
    )))
}

pub(crate) fn size_text(bytes: u64) -> String {
    let unit = [(30, "GiB"), (20, "MiB"), (10, "KiB")]
        .into_iter()
        .find(|(shift, _)| bytes > 0 && bytes.is_multiple_of(1 << shift));
    unit.map_or(format!("{bytes} bytes"), |(shift, name)| {
        format!("{} {name}", bytes >> shift)
    })
}

impl From<Interruption> for Box<Stop> {
    fn from(interruption: Interruption) -> Self {
        Box::new(Stop::Fatal(interruption.into()))
    }
}

impl From<Interruption> for Diagnostic {
    fn from(interruption: Interruption) -> Self {
        match interruption {
            Interruption::TimeLimit(limit) => Diagnostic::error(
                "TimeLimit",
                format!("the program ran for more than {limit:?}"),
            )
            .hint("look for a loop that never ends, or raise --timeout"),
            Interruption::Cancelled => Diagnostic::error(Stop::CANCELLED, "stopped by Ctrl-C"),
        }
    }
}

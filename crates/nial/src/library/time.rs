//! TimeManager and TimeStamp.

use std::rc::Rc;

use jiff::Timestamp;
use jiff::tz::{Offset, TimeZone};
use quintet_runtime::heap::Foreign;
use quintet_runtime::language::Native;
use quintet_runtime::number::Number;
use quintet_runtime::{Machine, Outcome, Value};

use super::unusable;

pub const METHODS: &[Native] = &[Native::new("now", 0, |machine, _| {
    let now = machine.host.now();
    Ok(stamp(machine, Number::Float(now)))
})];

pub const CONSTRUCTOR: Native = Native::new("TimeStamp", 1, |machine, arguments| {
    let seconds = machine
        .heap
        .number(arguments[0])
        .unwrap_or(Number::Small(0));
    Ok(stamp(machine, seconds))
});

pub struct TimeStamp {
    /// Since the start of 1970 in UTC.
    pub seconds: Number,
}

impl Foreign for TimeStamp {
    fn type_name(&self) -> &'static str {
        "TimeStamp"
    }

    fn bytes(&self) -> usize {
        self.seconds.bits() as usize / 8
    }
}

impl TimeStamp {
    pub fn local_time(&self, machine: &mut Machine) -> Outcome<String> {
        let second = Number::Float(self.seconds.to_float().floor()).to_clamped();
        let zoned = second.and_then(|second| {
            let moment = Timestamp::from_second(second).ok()?;
            let offset = Offset::from_seconds(machine.host.utc_offset(second)).ok()?;
            Some(moment.to_zoned_datetime(TimeZone::fixed(offset)))
        });
        let Some(zoned) = zoned else {
            return unusable("this TimeStamp lies outside the years -9999 to 9999");
        };
        // As in Ruby, a year has four digits after any sign, and an offset loses its seconds.
        let (year, offset) = (zoned.year(), zoned.offset().seconds());
        Ok(format!(
            "{}{:04}-{} {}{:02}{:02}",
            if year < 0 { "-" } else { "" },
            year.abs(),
            zoned.strftime("%m-%d %H:%M:%S"),
            if offset < 0 { '-' } else { '+' },
            offset.abs() / 3600,
            offset.abs() / 60 % 60,
        ))
    }
}

fn stamp(machine: &mut Machine, seconds: Number) -> Value {
    machine.heap.new_foreign(Rc::new(TimeStamp { seconds }))
}

/// `left - right`, if that is a TimeStamp less a TimeStamp or a Number.
pub fn difference(machine: &mut Machine, left: Value, right: Value) -> Option<Value> {
    let seconds = |value| {
        machine
            .heap
            .foreign::<TimeStamp>(value)
            .map(|stamp| stamp.seconds.clone())
    };
    let (later, earlier) = (
        seconds(left)?,
        seconds(right).or_else(|| machine.heap.number(right))?,
    );
    Some(stamp(
        machine,
        Number::Float(later.to_float() - earlier.to_float()),
    ))
}

//! The types of instructions' operands, and how a listing shows each.

use quintet_ir::{Comparison, Logic, Operator, Unary};

use super::Symbol;
use super::listing::Listing;
use quintet_runtime::objects::{DefinitionId, MemberId};
use quintet_runtime::types::TypeId;
use quintet_runtime::value::{Boxing, Kind};

/// One of the registers within the window.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Register(pub u8);

/// Any register of a frame.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Slot(pub u32);

impl Slot {
    pub fn plus(self, count: usize) -> Slot {
        Slot(self.0 + count as u32)
    }
}

/// An instruction's address. Until its code is linked, the number of a label.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Target(pub u32);

#[derive(Clone, Copy, Debug)]
pub struct ConstantId(pub u32);

#[derive(Clone, Copy, Debug)]
pub struct InvocationId(pub u32);

#[derive(Clone, Copy, Debug)]
pub struct HandlersId(pub u32);

/// Where arithmetic leaves its result when the left operand is an object.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Store {
    /// In a new value.
    Fresh,
    /// In the left object, for all its aliases to see.
    InPlace,
    /// In the left container, unless that is marked as shared.
    Owned,
}

pub trait Operand {
    /// Empty for an operand that has its usual value.
    fn show(&self, listing: &Listing) -> String;

    fn as_target(&mut self) -> Option<&mut Target> {
        None
    }
}

impl Operand for Target {
    fn show(&self, _listing: &Listing) -> String {
        format!("-> {}", self.0)
    }

    fn as_target(&mut self) -> Option<&mut Target> {
        Some(self)
    }
}

macro_rules! operands {
    ($($type:ty => |$value:ident, $listing:pat_param| $text:expr;)*) => {$(
        impl Operand for $type {
            fn show(&self, $listing: &Listing) -> String {
                let $value = *self;
                $text.to_string()
            }
        }
    )*};
}

operands! {
    Register => |register, _| format!("r{}", register.0);
    Slot => |slot, _| format!("r{}", slot.0);
    u8 => |number, _| number;
    u16 => |number, _| number;
    u32 => |number, _| number;
    i16 => |number, _| number;
    i32 => |number, _| number;
    bool => |flag, _| flag;
    Symbol => |symbol, listing| listing.image.symbols.name(symbol);
    ConstantId => |constant, listing| listing.image.constant_texts[constant.0 as usize];
    MemberId => |member, listing| listing.runtime.objects.member_name(member);
    DefinitionId => |definition, listing| listing.runtime.objects.name(definition);
    TypeId => |expected, listing| listing.runtime.types.describe(expected);
    Kind => |kind, _| format!("{kind:?}").to_lowercase();
    Option<Kind> => |kind, listing| kind.map_or(String::new(), |kind| kind.show(listing));
    Comparison => |operator, _| Operator::from(operator).symbol();
    Logic => |operator, _| Operator::from(operator).symbol();
    Unary => |operator, _| operator.symbol();
    Store => |store, _| match store {
        Store::Fresh => "",
        Store::InPlace => "in place",
        Store::Owned => "in place unless shared",
    };
    Boxing => |boxing, _| match boxing {
        Boxing::NONE => "",
        Boxing::NUMBERS => "numbers",
        Boxing::TEXTS => "texts",
        _ => "numbers and texts",
    };
    InvocationId => |invocation, listing| {
        let invocation = &listing.image.invocations[invocation.0 as usize];
        format!("r{}, {}, {}", invocation.frame.0, invocation.name, invocation.count)
    };
    HandlersId => |handlers, listing| {
        let handlers = listing.image.handlers[handlers.0 as usize].iter().map(|(kind, target)| {
            format!("{} -> {}", kind.as_deref().unwrap_or("anything"), target.0)
        });
        handlers.collect::<Vec<_>>().join(", ")
    };
}

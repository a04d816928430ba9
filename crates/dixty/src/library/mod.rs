//! Dixty's methods, and the built-ins behind its queries and `x.name`.
//! A method's receiver is its operand 0, and one that gives no value gives `Unset`.

mod collections;
mod conversions;
pub mod members;
pub mod queries;

use quintet_runtime::Kind;
use quintet_runtime::language::{Change, Intrinsic, Library, Methods, Native, Receivers};

pub const LIBRARY: Library = Library {
    builtins: &[
        Native::new(queries::FROM, 1, queries::from).exposing(),
        Native::new(queries::ADD_ROW, 2, queries::add_row).changing(Change::Container),
        Native::new(queries::SORT_ROWS, 3, queries::sort_rows).exposing(),
        Native::new(members::KEY, 1, members::key)
            .up_to(3)
            .exposing(),
        Native::new(members::VALUE, 1, members::value)
            .up_to(3)
            .exposing(),
        Native::new(members::IS_ENTRY, 1, members::is_entry).up_to(3),
        Native::new(members::REFUSE_ENTRY, 1, members::refuse_entry)
            .up_to(3)
            .exposing(),
        Native::new(members::CURRENT_KEY, 2, members::current_key),
        Native::new(members::OWNER, 2, members::owner).exposing(),
        Native::new(members::FIELD, 2, members::field).exposing(),
    ],
    methods: &[
        Methods {
            receivers: Receivers::Kinds(&[Kind::Text, Kind::List, Kind::Dictionary]),
            natives: &[length("len"), length("Len"), length("Length")],
        },
        Methods {
            receivers: Receivers::Kinds(&[Kind::List]),
            natives: collections::LIST,
        },
        Methods {
            receivers: Receivers::Kinds(&[Kind::Dictionary]),
            natives: collections::DICT,
        },
        Methods {
            receivers: Receivers::All,
            natives: conversions::CONVERSIONS,
        },
    ],
    ..Library::EMPTY
};

const fn length(name: &'static str) -> Native {
    Native::new(name, 0, |machine, arguments| {
        Ok(machine.heap.length(arguments[0]).unwrap_or(0).into())
    })
    .intrinsic(Intrinsic::Length)
}

/// Methods of one name all take the same number of arguments.
pub fn method_arity(name: &str) -> Option<usize> {
    LIBRARY
        .methods_named(name)
        .next()
        .map(|(_, native)| native.arity.0)
}

/// Whether a method mutates its receiver. Exactly these methods return no value.
pub fn changes_receiver(name: &str) -> bool {
    LIBRARY
        .methods_named(name)
        .any(|(_, native)| native.changes != Change::None)
}

pub fn is_conversion(name: &str) -> bool {
    conversions::CONVERSIONS
        .iter()
        .any(|native| native.name == name)
}

//! What a dialect can express, so that a translation can be adapted before it is rendered.

use quintet_ir::{Arithmetic, Direction, Expression, ExpressionKind, Span};

macro_rules! builtins {
    ($($(#[doc = $meaning:literal])+ $builtin:ident = $name:literal,)*) => {
        /// An operation that each dialect spells its own way, such as `len(xs)` or `xs.length()`.
        /// During translation it is a `Builtin` node with the container as its first operand.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        pub enum PortableBuiltin {
            $($(#[doc = $meaning])+ $builtin,)*
        }

        impl PortableBuiltin {
            pub fn name(self) -> &'static str {
                match self {
                    $(PortableBuiltin::$builtin => $name,)*
                }
            }

            /// If the expression is a portable built-in, returns which one, and its operands.
            pub fn of(expression: &Expression) -> Option<(PortableBuiltin, &[Expression])> {
                match &expression.kind {
                    $(ExpressionKind::Builtin { name: $name, arguments } => Some((PortableBuiltin::$builtin, arguments)),)*
                    _ => None,
                }
            }
        }
    };
}

builtins! {
    /// Of a list, a text or a dictionary.
    Length = "length",
    /// Adds one element to a list.
    Append = "append",
    /// Gives a key a value, whether or not it has one.
    Put = "put",
    /// Gives a value to a key that has none.
    AddEntry = "add_entry",
    /// Whether a dictionary has a key.
    HasKey = "has_key",
    /// A dictionary's keys as a list.
    Keys = "keys",
    /// A number as it prints.
    ToText = "to_text",
    /// An integer as a float.
    ToFloat = "to_float",
    /// A float cut towards zero.
    ToInteger = "to_integer",
    /// A deep copy.
    Copy = "copy",
    /// A new list with the elements of two.
    Concatenate = "concatenate",
    /// A text or a list, so many times over.
    Repeat = "repeat",
    /// `variable = variable + value`, however the dialect's `+` joins the two.
    Extend = "extend",
    /// Prints its last operand, the program's value, unless evaluating that has printed.
    Outcome = "outcome",
    /// Its first operand, after a check that a translation can do without.
    Unchanged = "unchanged",
}

impl PortableBuiltin {
    pub fn on(self, operands: impl Into<Vec<Expression>>, span: Span) -> Expression {
        Expression::builtin(self.name(), operands.into(), span)
    }
}

#[derive(Clone, Copy)]
pub struct Capabilities {
    /// Methods, built-ins and library functions, each with what it means. The operands of
    /// a library function are taken in reverse, since those put the container last.
    pub reads: &'static [(&'static str, PortableBuiltin)],
    /// The built-ins that the renderer can write.
    pub writes: &'static [PortableBuiltin],
    pub operators: &'static [Arithmetic],
    /// The operators that have an update form, such as `+=`.
    pub updates: &'static [Arithmetic],
    pub floats: bool,
    /// Booleans are values, with `and`, `or` and `not`. If not, a condition is one comparison.
    pub booleans: bool,
    pub breaks: bool,
    pub continues: bool,
    pub counts: &'static [Direction],
    /// It writes `Scope[declaration, While { step }]` as one loop.
    pub steps: bool,
    /// A function can write its parameters back.
    pub writes_back: bool,
    /// A for-each over a dictionary gives `[key, value]` lists, and not keys.
    pub walks_entries: bool,
    /// `not` of a list or dictionary asks whether it is empty.
    pub negates_emptiness: bool,
    /// The function that holds a program's main code, if it needs one.
    pub main: Option<&'static str>,
    /// Words that no variable or function may have, beyond the keywords.
    pub reserved: &'static [&'static str],
    /// Turns any name into a similar one that is valid in the dialect.
    pub spell: fn(&str) -> String,
    pub indent: &'static str,
    /// What stands before and after a comment of one line.
    pub comment: [&'static str; 2],
}

impl Capabilities {
    /// Write a dialect's as `Capabilities { floats: true, ..Capabilities::NONE }`.
    pub const NONE: Capabilities = Capabilities {
        reads: &[],
        writes: &[],
        operators: &[],
        updates: &[],
        floats: false,
        booleans: false,
        breaks: false,
        continues: false,
        counts: &[],
        steps: false,
        writes_back: false,
        walks_entries: false,
        negates_emptiness: false,
        main: None,
        reserved: &[],
        spell: ascii_name,
        indent: "  ",
        comment: ["# ", ""],
    };

    /// The first spelling that is read as this built-in.
    pub fn spelling(&self, builtin: PortableBuiltin) -> Option<&'static str> {
        self.reads
            .iter()
            .find_map(|&(spelling, meaning)| (meaning == builtin).then_some(spelling))
    }
}

/// A name in ASCII letters, digits and `_`, without accents.
pub fn ascii_name(name: &str) -> String {
    use unicode_normalization::UnicodeNormalization;
    let plain = name
        .nfd()
        .map(|letter| if letter == 'ł' { 'l' } else { letter });
    plain
        .filter(|letter| letter.is_ascii_alphanumeric() || *letter == '_')
        .collect()
}

/// An ASCII name that starts with no capital.
pub fn lower_case_name(name: &str) -> String {
    let mut name = ascii_name(name);
    let shouts = !name.contains(|letter: char| letter.is_ascii_lowercase());
    let end = if shouts {
        name.len()
    } else {
        name.len().min(1)
    };
    name[..end].make_ascii_lowercase();
    name
}

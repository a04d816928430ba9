//! Single facts about a dialect that `--with` does not exchange.

use crate::Namespace;

/// Each field is one fact, and stands for no other. Many belong to a construct that only some
/// syntaxes have, such as a declaration, and so would make no sense as an axis.
pub struct Rules {
    /// Functions have a namespace of their own, and are not values.
    pub separate_functions: bool,
    /// With separate functions: a name that is no function may be a variable holding one.
    pub calls_variables: bool,
    /// The callee is found, and may fail, before the arguments are evaluated.
    pub callee_first: bool,
    /// Assigning to a name that is not bound makes a variable. If not, it is an error.
    pub assignment_declares: bool,
    /// A scope may declare a name only once. The global scope of a prompt is exempt.
    pub unique_declarations: bool,
    /// Variables have declared types, which every value that they get must fit.
    pub typed_variables: bool,
    /// A new element must fit its container's type, and a key that is read must fit the others.
    pub typed_containers: bool,
    /// Every block is a scope of its own, whatever the axis `block-scope` says.
    pub fixed_block_scope: bool,
    /// The variables of the top level are globals, which functions can see.
    pub has_globals: bool,
    /// Each evaluation of a lambda makes a new function, which is not equal to the others.
    pub distinct_lambdas: bool,
    /// A program can define functions that write their parameters back.
    pub reference_functions: bool,
    /// A program can define types, so an operator or a condition may run one of its methods.
    pub defines_types: bool,
    /// `+=` on an object is an error unless that object can become the result.
    pub strict_updates: bool,
    /// Whether a name is spelt as a constant, which `+=` must not give a new value.
    pub is_constant: fn(&str) -> bool,
    /// `xs[i] = v` evaluates `v` first, and counts as an assignment to the variable `xs`.
    pub element_assignment_rebinds: bool,
    /// A call without `return` gives no value. `return f()` passes that on, and any other use of
    /// it is an error.
    pub valueless_calls: bool,
    /// In a dictionary literal, each value is evaluated before its key.
    pub value_first: bool,
    /// Of two equal keys in a literal, the first keeps its value.
    pub first_key_wins: bool,
    /// Assigning to the first element of an empty list or text makes that element.
    pub fills_empty: bool,
    /// An element assignment gives the container, not the value.
    pub assignment_gives_container: bool,
    /// An operator can give one of its operands, or a container of their elements.
    pub operators_keep_operands: bool,
    /// An operator with nothing as an operand gives nothing, even a comparison or `or`.
    pub nothing_spreads: bool,
    pub text_writes: TextWrites,
    pub objects: ObjectWords,
    /// How a hint writes a call, given the callee and the arguments.
    pub spell_call: fn(&str, &str) -> String,
    /// How many calls may be active, unless the user says otherwise.
    pub recursion_limit: usize,
}

/// What `text[i] = piece` does.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TextWrites {
    Refused,
    /// The text is an object, and changes for all who hold it.
    InPlace,
    /// The place that held the text gets a new one. It needs `element_assignment_rebinds`.
    Replace,
}

/// The names that have a meaning in a type's definition.
pub struct ObjectWords {
    pub this: &'static str,
    pub constructor: &'static str,
    pub copy: &'static str,
}

impl Rules {
    /// What a dialect has unless it says otherwise.
    pub const USUAL: Rules = Rules {
        separate_functions: false,
        calls_variables: false,
        callee_first: false,
        assignment_declares: true,
        unique_declarations: false,
        typed_variables: false,
        typed_containers: false,
        fixed_block_scope: false,
        has_globals: true,
        distinct_lambdas: false,
        reference_functions: false,
        defines_types: false,
        strict_updates: false,
        is_constant: |_| false,
        element_assignment_rebinds: false,
        valueless_calls: false,
        value_first: false,
        first_key_wins: false,
        fills_empty: false,
        assignment_gives_container: false,
        operators_keep_operands: false,
        nothing_spreads: false,
        text_writes: TextWrites::Refused,
        objects: ObjectWords {
            this: "self",
            constructor: "constructor",
            copy: "copy",
        },
        spell_call: |callee, arguments| format!("{callee}({arguments})"),
        // Twice the depth that is promised, and a few megabytes when a program runs away.
        recursion_limit: 200_000,
    };

    /// Where a function's definition binds its name.
    pub fn function_namespace(&self) -> Namespace {
        match self.separate_functions {
            true => Namespace::Function,
            false => Namespace::Variable,
        }
    }
}

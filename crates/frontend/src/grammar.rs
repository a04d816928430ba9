//! What a dialect says about its pest grammar, so that the rest can be written once.
//!
//! A grammar keeps to three rules:
//!
//! - It skips only `" "`, since the scanner has blanked everything else.
//! - Every token is a named rule, because pest reports only failed rules.
//! - Alternatives share no prefix that can nest, because pest does not memoise.

use pest::{Parser, RuleType};
use quintet_ir::Diagnostic;

use crate::{Class, Failure, Lexicon, SyntaxHint};

/// A pest grammar with its tables. Every `Grammar` is a [`Syntax`](crate::Syntax).
pub trait Grammar: Send + Sync + 'static {
    type Rule: RuleType;
    type Parser: Parser<Self::Rule>;

    /// The dialect's name as messages write it.
    const NAME: &'static str;
    const LEXICON: &'static Lexicon;
    /// The rule for a whole file. It is not silent, and it ends with `EOI`.
    const PROGRAM: Self::Rule;
    /// The rule for a whole prompt entry.
    const ENTRY: Self::Rule = Self::PROGRAM;
    /// Hints for mistakes. The first that fits is given.
    const HINTS: &'static [SyntaxHint] = &[];
    /// Whether a lexical error is reported even if a syntax error comes before it.
    const TOKENISES_FIRST: bool = false;

    fn role(rule: Self::Rule) -> Role;

    /// Words a failure. A dialect may choose its own kind, place or message here.
    fn explain(failure: &Failure<'_, Self::Rule>) -> Diagnostic {
        failure.diagnostic()
    }
}

/// How a grammar rule appears in the parse tree, in highlighting and in "expected …" messages.
#[derive(Clone, Copy, Debug)]
pub struct Role {
    pub(crate) class: Option<Class>,
    pub(crate) wording: Option<Wording>,
    pub(crate) shape: Shape,
    pub(crate) is_quiet: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Wording {
    Spelling(&'static str),
    Phrase(&'static str),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Shape {
    Kept,
    Dropped,
    /// The node is replaced by its child if it has only one.
    Level,
}

impl Role {
    /// A node that messages never ask for.
    pub const NODE: Role = Role {
        class: None,
        wording: None,
        shape: Shape::Kept,
        is_quiet: false,
    };

    /// Left out of the tree and of messages, as `EOI` is.
    pub const HIDDEN: Role = Role {
        shape: Shape::Dropped,
        ..Role::NODE
    };

    /// A line end, which is left out of the tree.
    pub const LINE_END: Role = Role::HIDDEN.described("the end of the line");

    /// An operator that may continue an expression.
    pub const OPERATOR: Role = Role::token(Class::Operator, "an operator").quiet();

    /// A fixed word, which is left out of the tree.
    pub const fn keyword(spelling: &'static str) -> Role {
        Role::mark(Class::Keyword, spelling)
    }

    /// A bracket or separator, which is left out of the tree.
    pub const fn punctuation(spelling: &'static str) -> Role {
        Role::mark(Class::Punctuation, spelling)
    }

    /// A fixed token of any class, which is left out of the tree.
    pub const fn mark(class: Class, spelling: &'static str) -> Role {
        Role {
            class: Some(class),
            wording: Some(Wording::Spelling(spelling)),
            ..Role::HIDDEN
        }
    }

    /// A token whose text matters, such as "a name".
    pub const fn token(class: Class, description: &'static str) -> Role {
        Role {
            class: Some(class),
            ..Role::node(description)
        }
    }

    /// A node that a message may ask for, such as "a statement".
    ///
    /// When a rule fails at its first token in several ways, pest reports that rule
    /// and not the tokens, so every rule that begins with a choice needs a description.
    pub const fn node(description: &'static str) -> Role {
        Role::NODE.described(description)
    }

    /// A level of precedence, which is in the tree only when it matched several parts.
    pub const fn level(description: &'static str) -> Role {
        Role {
            shape: Shape::Level,
            ..Role::node(description)
        }
    }

    /// Keeps a keyword or mark in the tree, for a lowering that needs its place.
    pub const fn kept(mut self) -> Role {
        self.shape = Shape::Kept;
        self
    }

    /// For a token that could follow almost anywhere: messages list it only if nothing else fits.
    pub const fn quiet(mut self) -> Role {
        self.is_quiet = true;
        self
    }

    pub const fn described(mut self, description: &'static str) -> Role {
        self.wording = Some(Wording::Phrase(description));
        self
    }
}

//! Statements and definitions of the core IR.
//!
//! Names, blocks and the kinds of loop survive lowering, because scope is decided
//! later and because the IR is rendered back into source.

use crate::{Expression, IdSlot, Name, Node, Span};

#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Program {
    pub body: Block,
}

impl Program {
    /// Gives each node its id.
    pub fn new(body: Block) -> Self {
        crate::id::number(&body);
        Program { body }
    }
}

pub type Block = Vec<Statement>;

#[derive(Clone, Debug)]
pub struct Statement {
    pub id: IdSlot,
    pub kind: StatementKind,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub enum StatementKind {
    Evaluate(Expression),
    /// Makes a variable in the innermost scope, from the binder's value or its type's zero.
    Declare(Box<Binder>),
    If {
        branches: Vec<Branch>,
        otherwise: Option<Block>,
    },
    /// `step` runs after each iteration, also after a `Continue`.
    While {
        condition: Box<Expression>,
        body: Block,
        step: Block,
    },
    /// Counts by one, with both ends included.
    Count {
        variable: Box<Binder>,
        from: Box<Expression>,
        to: Box<Expression>,
        direction: Direction,
        body: Block,
    },
    /// With `value`, walks a dictionary's keys and values.
    ForEach {
        variable: Box<Binder>,
        value: Option<Box<Binder>>,
        collection: Box<Expression>,
        body: Block,
    },
    Break,
    Continue,
    /// Outside a function, ends the program with this value.
    Return(Option<Expression>),
    Scope(Block),
    Function(Box<Function>),
    Type(Box<TypeDefinition>),
    /// Neither the body nor a handler opens a scope.
    Try {
        body: Block,
        handlers: Vec<Handler>,
    },
    /// Another file's statements, run in this scope.
    /// With `once`, they are skipped wherever an include of `file` is already in scope.
    Include {
        file: Name,
        once: bool,
        body: Block,
    },
    /// Includes a file whose path is only known when the program runs. Global scope only.
    Load(Expression),
}

#[derive(Clone, Debug)]
pub struct Branch {
    pub condition: Expression,
    pub body: Block,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Direction {
    Up,
    Down,
    /// Up if the end is above the start and otherwise down, so there is always an iteration.
    Either,
}

#[derive(Clone, Debug)]
pub struct Handler {
    /// The kind of error that it catches; `None` catches all.
    pub kind: Option<Name>,
    /// Where that kind is named.
    pub span: Span,
    pub body: Block,
}

impl Handler {
    pub fn catches(&self, kind: &str) -> bool {
        self.kind.as_deref().is_none_or(|caught| caught == kind)
    }
}

/// A name at the place where it gets a value: a parameter, a declaration or a loop variable.
#[derive(Clone, Debug)]
pub struct Binder {
    pub id: IdSlot,
    pub name: Name,
    pub span: Span,
    pub declared: Option<Type>,
    /// A declaration's value, or a parameter's default.
    pub value: Option<Expression>,
    /// The program asks for a `Copy` of whatever is bound.
    pub copied: bool,
    /// A loop variable that is set by ordinary assignment, and so hides nothing.
    pub assigns: bool,
}

impl Binder {
    pub fn new(name: impl Into<Name>, span: Span) -> Self {
        Binder {
            id: IdSlot::default(),
            name: name.into(),
            span,
            declared: None,
            value: None,
            copied: false,
            assigns: false,
        }
    }

    pub fn assigning(name: impl Into<Name>, span: Span) -> Self {
        let mut binder = Binder::new(name, span);
        binder.assigns = true;
        binder
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Type {
    Nothing,
    Bool,
    Integer,
    Float,
    Text,
    Function,
    List(Box<Type>),
    Dictionary(Box<Type>, Box<Type>),
    /// For a loop variable: the shape of the first item.
    Inferred,
}

#[derive(Clone, Debug)]
pub struct Function {
    pub id: IdSlot,
    /// `None` for a lambda.
    pub name: Option<Name>,
    /// The name, or the start of a lambda.
    pub primary_span: Span,
    pub span: Span,
    pub parameters: Vec<Binder>,
    /// Variables whose values a lambda takes along when it is made.
    pub captures: Vec<Binder>,
    pub result: Option<Type>,
    /// Arguments that are bare variables get their parameters' final values.
    pub writes_back: bool,
    pub documentation: Option<String>,
    pub body: Block,
}

impl Function {
    /// The functions that statements define, at any depth, in the order they are written.
    pub fn defined_in(block: &[Statement]) -> Vec<&Function> {
        let mut functions = Vec::new();
        for statement in block {
            Node::from(statement).walk(&mut |node| {
                if let Node::Statement(statement) = node
                    && let StatementKind::Function(function) = &statement.kind
                {
                    functions.push(&**function);
                }
                true
            });
        }
        functions
    }

    pub fn new(name: Option<Name>, parameters: Vec<Binder>, body: Block, span: Span) -> Self {
        Function {
            id: IdSlot::default(),
            name,
            primary_span: span,
            span,
            parameters,
            captures: Vec::new(),
            result: None,
            writes_back: false,
            documentation: None,
            body,
        }
    }
}

#[derive(Clone, Debug)]
pub struct TypeDefinition {
    pub name: Name,
    /// The name.
    pub primary_span: Span,
    pub base: Option<Name>,
    /// Defines no type, but one instance in the variable `name`.
    pub singleton: bool,
    pub documentation: Option<String>,
    pub attributes: Vec<Attribute>,
    pub methods: Vec<Function>,
}

#[derive(Clone, Debug)]
pub struct Attribute {
    pub name: Name,
    pub span: Span,
    pub constant: bool,
    pub value: Expression,
    pub documentation: Option<String>,
}

impl Statement {
    pub fn new(kind: StatementKind, span: Span) -> Self {
        Statement {
            id: IdSlot::default(),
            kind,
            span,
        }
    }
}

impl From<Expression> for Statement {
    fn from(expression: Expression) -> Self {
        let span = expression.span;
        Statement::new(StatementKind::Evaluate(expression), span)
    }
}

/// Whether a block ends in a `return`, or in an `if` with an `else` whose branches all do.
pub fn always_returns(block: &[Statement]) -> bool {
    match block.last().map(|last| &last.kind) {
        Some(StatementKind::Return(_)) => true,
        Some(StatementKind::If {
            branches,
            otherwise: Some(otherwise),
        }) => crate::with_stack(|| {
            always_returns(otherwise) && branches.iter().all(|branch| always_returns(&branch.body))
        }),
        _ => false,
    }
}

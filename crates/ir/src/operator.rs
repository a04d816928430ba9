//! The operators of the core IR. What each does to which values is up to the strategies.

use std::cmp::Ordering;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Operator {
    Arithmetic(Arithmetic),
    Comparison(Comparison),
    Logic(Logic),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Arithmetic {
    Add,
    Subtract,
    Multiply,
    Divide,
    Remainder,
    Power,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Comparison {
    Equal,
    NotEqual,
    Less,
    LessOrEqual,
    Greater,
    GreaterOrEqual,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Logic {
    And,
    Or,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Unary {
    Negate,
    Plus,
    Not,
}

impl Operator {
    /// The operator with this [`symbol`](Self::symbol), which most dialects share.
    pub fn from_symbol(symbol: &str) -> Option<Operator> {
        Operator::all().find(|operator| operator.symbol() == symbol)
    }

    pub fn all() -> impl Iterator<Item = Operator> {
        use {Arithmetic::*, Comparison::*, Logic::*};
        let arithmetic = [Add, Subtract, Multiply, Divide, Remainder, Power].map(Operator::from);
        let comparisons =
            [Equal, NotEqual, Less, LessOrEqual, Greater, GreaterOrEqual].map(Operator::from);
        (arithmetic.into_iter().chain(comparisons)).chain([And.into(), Or.into()])
    }

    pub fn symbol(self) -> &'static str {
        match self {
            Operator::Arithmetic(Arithmetic::Add) => "+",
            Operator::Arithmetic(Arithmetic::Subtract) => "-",
            Operator::Arithmetic(Arithmetic::Multiply) => "*",
            Operator::Arithmetic(Arithmetic::Divide) => "/",
            Operator::Arithmetic(Arithmetic::Remainder) => "%",
            Operator::Arithmetic(Arithmetic::Power) => "^",
            Operator::Comparison(Comparison::Equal) => "==",
            Operator::Comparison(Comparison::NotEqual) => "!=",
            Operator::Comparison(Comparison::Less) => "<",
            Operator::Comparison(Comparison::LessOrEqual) => "<=",
            Operator::Comparison(Comparison::Greater) => ">",
            Operator::Comparison(Comparison::GreaterOrEqual) => ">=",
            Operator::Logic(Logic::And) => "and",
            Operator::Logic(Logic::Or) => "or",
        }
    }
}

impl Comparison {
    /// Whether two values in this order pass. `None` is unordered, as NaN is with everything.
    pub fn holds(self, order: Option<Ordering>) -> bool {
        let Some(order) = order else {
            return self == Comparison::NotEqual;
        };
        match self {
            Comparison::Equal => order.is_eq(),
            Comparison::NotEqual => order.is_ne(),
            Comparison::Less => order.is_lt(),
            Comparison::LessOrEqual => order.is_le(),
            Comparison::Greater => order.is_gt(),
            Comparison::GreaterOrEqual => order.is_ge(),
        }
    }

    /// The comparison that ordered values pass exactly when they fail this one.
    pub fn opposite(self) -> Comparison {
        match self {
            Comparison::Equal => Comparison::NotEqual,
            Comparison::NotEqual => Comparison::Equal,
            Comparison::Less => Comparison::GreaterOrEqual,
            Comparison::LessOrEqual => Comparison::Greater,
            Comparison::Greater => Comparison::LessOrEqual,
            Comparison::GreaterOrEqual => Comparison::Less,
        }
    }

    pub fn is_equality(self) -> bool {
        matches!(self, Comparison::Equal | Comparison::NotEqual)
    }
}

impl Unary {
    pub fn symbol(self) -> &'static str {
        match self {
            Unary::Negate => "-",
            Unary::Plus => "+",
            Unary::Not => "not",
        }
    }
}

impl From<Arithmetic> for Operator {
    fn from(operator: Arithmetic) -> Self {
        Operator::Arithmetic(operator)
    }
}

impl From<Comparison> for Operator {
    fn from(operator: Comparison) -> Self {
        Operator::Comparison(operator)
    }
}

impl From<Logic> for Operator {
    fn from(operator: Logic) -> Self {
        Operator::Logic(operator)
    }
}

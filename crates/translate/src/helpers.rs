//! Small functions that a translation brings along for what its target lacks.

use std::collections::BTreeMap;

use quintet_frontend::render::PortableBuiltin;
use quintet_frontend::render::PortableBuiltin::*;
use quintet_ir::Arithmetic::*;
use quintet_ir::Comparison::{self, *};
use quintet_ir::{
    Binder, Block, Expression, ExpressionKind, Function, Literal, Name, Span, Statement,
};

use super::types::{Kinds, Shape, Types};
use super::unit::*;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Rounding {
    Down,
    TowardsZero,
}

#[derive(Default)]
pub struct Helpers {
    /// The target declares types, so each type of operand needs its own version of a helper.
    typed: bool,
    /// The helpers that have not been added to the unit yet.
    pub made: Vec<Function>,
    known: BTreeMap<String, Name>,
    count: usize,
}

impl Helpers {
    pub fn new(typed: bool) -> Self {
        Helpers {
            typed,
            ..Helpers::default()
        }
    }

    /// Calls a helper, making it first if need be. The first of its `variables` are its parameters.
    fn call<const N: usize>(
        &mut self,
        types: &mut Types,
        name: &str,
        arguments: Vec<Expression>,
        result: Shape,
        variables: [&str; N],
        body: impl FnOnce(&[Name; N]) -> Block,
    ) -> Expression {
        let shapes: Vec<Shape> = arguments
            .iter()
            .map(|argument| types.of(argument))
            .collect();
        let signature = shapes
            .iter()
            .map(|&shape| (shape.kinds, self.typed.then(|| types.declared(shape))));
        let key = format!(
            "{name}{:?}",
            signature
                .filter(|_| self.typed || !matches!(name, "length" | "equal" | "unequal"))
                .collect::<Vec<_>>()
        );
        let known = self.known.entry(key).or_insert_with(|| {
            self.count += 1;
            let unique = |name: &str| Name::from(format!("{name}#h{}", self.count));
            let variables = variables.map(unique);
            let parameters = variables[..arguments.len()]
                .iter()
                .map(|name| Binder::new(name.clone(), Span::default()));
            self.made.push(Function::new(
                Some(unique(name)),
                parameters.collect(),
                body(&variables),
                Span::default(),
            ));
            unique(name)
        });
        types.assume(known, result);
        call(known, arguments)
    }

    /// `native` is how the target's `/` rounds, if it does.
    pub fn quotient(
        &mut self,
        types: &mut Types,
        wanted: Rounding,
        native: Option<Rounding>,
        left: Expression,
        right: Expression,
    ) -> Expression {
        let name = if wanted == Rounding::Down {
            "divide_down"
        } else {
            "divide_towards_zero"
        };
        self.call(
            types,
            name,
            vec![left, right],
            Kinds::INTEGER.into(),
            ["a", "b", "quotient"],
            |[a, b, quotient]| {
                let dividend = if native.is_some() {
                    variable(a)
                } else {
                    binary(
                        variable(a),
                        Subtract,
                        binary(variable(a), Remainder, variable(b)),
                    )
                };
                let rounded = binary(dividend, Divide, variable(b));
                if native.unwrap_or(Rounding::Down) == wanted {
                    return vec![give(rounded)];
                }
                let corrected = shifted(
                    variable(quotient),
                    if wanted == Rounding::Down { -1 } else { 1 },
                );
                let inexact = when(
                    binary(
                        binary(variable(quotient), Multiply, variable(b)),
                        NotEqual,
                        variable(a),
                    ),
                    vec![give(corrected)],
                    None,
                );
                vec![
                    set(quotient, rounded),
                    when(unlike_signs(a, b), vec![inexact], None),
                    give(variable(quotient)),
                ]
            },
        )
    }

    /// `adjusts` is the rounding that is wanted, if the target's own is the other.
    pub fn remainder(
        &mut self,
        types: &mut Types,
        adjusts: Option<Rounding>,
        has_operator: bool,
        left: Expression,
        right: Expression,
    ) -> Expression {
        let name = if adjusts == Some(Rounding::Down) {
            "modulo"
        } else {
            "remainder"
        };
        self.call(
            types,
            name,
            vec![left, right],
            Kinds::INTEGER.into(),
            ["a", "b", "rest"],
            |[a, b, rest]| {
                let own = match has_operator {
                    true => binary(variable(a), Remainder, variable(b)),
                    false => binary(
                        variable(a),
                        Subtract,
                        binary(
                            binary(variable(a), Divide, variable(b)),
                            Multiply,
                            variable(b),
                        ),
                    ),
                };
                let Some(wanted) = adjusts else {
                    return vec![give(own)];
                };
                let corrected = binary(
                    variable(rest),
                    if wanted == Rounding::Down {
                        Add
                    } else {
                        Subtract
                    },
                    variable(b),
                );
                let inexact = when(
                    binary(variable(rest), NotEqual, integer(0)),
                    vec![give(corrected)],
                    None,
                );
                vec![
                    set(rest, own),
                    when(unlike_signs(a, b), vec![inexact], None),
                    give(variable(rest)),
                ]
            },
        )
    }

    pub fn power(
        &mut self,
        types: &mut Types,
        result: Shape,
        base: Expression,
        exponent: Expression,
    ) -> Expression {
        let one = if result.kinds == Kinds::INTEGER {
            integer(1)
        } else {
            literal(Literal::Float(1.0))
        };
        self.call(
            types,
            "power",
            vec![base, exponent],
            result,
            ["base", "exponent", "result"],
            |[base, exponent, result]| {
                vec![
                    set(result, one),
                    counting_down(
                        exponent,
                        set(result, binary(variable(result), Multiply, variable(base))),
                    ),
                    give(variable(result)),
                ]
            },
        )
    }

    /// `first` is the target's first index.
    pub fn same_items(
        &mut self,
        types: &mut Types,
        first: i64,
        left: Expression,
        right: Expression,
    ) -> Expression {
        self.call(
            types,
            "same_items",
            vec![left, right],
            Kinds::BOOL.into(),
            ["a", "b", "item", "position"],
            |[a, b, item, position]| {
                let differ = |left, right| {
                    when(
                        binary(left, NotEqual, right),
                        vec![give(literal(Literal::Bool(false)))],
                        None,
                    )
                };
                let iteration = vec![
                    differ(variable(item), index(variable(b), variable(position))),
                    set(position, shifted(variable(position), 1)),
                ];
                vec![
                    differ(
                        builtin(Length, [variable(a)]),
                        builtin(Length, [variable(b)]),
                    ),
                    set(position, integer(first)),
                    for_each(binder(item), variable(a), iteration),
                    give(literal(Literal::Bool(true))),
                ]
            },
        )
    }

    /// 1 if the comparison holds, and 0 if not.
    pub fn comparison(
        &mut self,
        types: &mut Types,
        test: Comparison,
        left: Expression,
        right: Expression,
    ) -> Expression {
        let name = match test {
            Equal => "equal",
            NotEqual => "unequal",
            Less => "less",
            LessOrEqual => "at_most",
            Greater => "greater",
            GreaterOrEqual => "at_least",
        };
        self.call(
            types,
            name,
            vec![left, right],
            Kinds::INTEGER.into(),
            ["a", "b"],
            |[a, b]| {
                vec![
                    when(
                        binary(variable(a), test, variable(b)),
                        vec![give(integer(1))],
                        None,
                    ),
                    give(integer(0)),
                ]
            },
        )
    }

    /// Implements a built-in by a helper that uses simpler ones, if that is possible.
    pub fn builtin(
        &mut self,
        types: &mut Types,
        wanted: PortableBuiltin,
        operands: Vec<Expression>,
        walks_entries: bool,
    ) -> Option<Expression> {
        let first = types.of(operands.first()?);
        let empty = || made(ExpressionKind::List(Vec::new()));
        let append =
            |list: &Name, element: Expression| builtin(Append, [variable(list), element]).into();
        Some(match (wanted, first.kinds) {
            (Length, Kinds::DICTIONARY) => return None,
            (Length, _) => self.call(
                types,
                "length",
                operands,
                Kinds::INTEGER.into(),
                ["items", "item", "so_far"],
                |[items, item, count]| {
                    vec![
                        set(count, integer(0)),
                        for_each(
                            binder(item),
                            variable(items),
                            vec![set(count, shifted(variable(count), 1))],
                        ),
                        give(variable(count)),
                    ]
                },
            ),
            (HasKey, _) => self.call(
                types,
                "has_key",
                operands,
                Kinds::BOOL.into(),
                ["entries", "wanted", "key"],
                |[entries, wanted, key]| {
                    let found = when(
                        binary(variable(key), Equal, variable(wanted)),
                        vec![give(literal(Literal::Bool(true)))],
                        None,
                    );
                    vec![
                        for_each(binder(key), builtin(Keys, [variable(entries)]), vec![found]),
                        give(literal(Literal::Bool(false))),
                    ]
                },
            ),
            (Keys, _) if walks_entries => {
                let result = types.of(&builtin(Keys, operands.clone()));
                self.call(
                    types,
                    "keys",
                    operands,
                    result,
                    ["entries", "entry", "found"],
                    |[entries, entry, found]| {
                        vec![
                            set(found, empty()),
                            for_each(
                                binder(entry),
                                variable(entries),
                                vec![append(found, index(variable(entry), integer(0)))],
                            ),
                            give(variable(found)),
                        ]
                    },
                )
            }
            (Concatenate, _) => self.call(
                types,
                "joined",
                operands,
                first,
                ["front", "back", "item", "result"],
                |[front, back, item, result]| {
                    let all = |list| {
                        for_each(
                            binder(item),
                            variable(list),
                            vec![append(result, variable(item))],
                        )
                    };
                    vec![
                        set(result, empty()),
                        all(front),
                        all(back),
                        give(variable(result)),
                    ]
                },
            ),
            (Repeat, kinds) => self.call(
                types,
                "repeated",
                operands,
                first,
                ["part", "times", "item", "result"],
                |[part, times, item, result]| {
                    let (start, once) = match kinds {
                        Kinds::TEXT => (
                            literal(Literal::Text("".into())),
                            set(result, binary(variable(result), Add, variable(part))),
                        ),
                        _ => (
                            empty(),
                            for_each(
                                binder(item),
                                variable(part),
                                vec![append(result, variable(item))],
                            ),
                        ),
                    };
                    vec![
                        set(result, start),
                        counting_down(times, once),
                        give(variable(result)),
                    ]
                },
            ),
            (Copy, Kinds::LIST) if types.declared(first).is_some() => {
                // The depth is in the name, as lists of lists need a helper apart from lists.
                let name = if types.element(first).kinds.may_be(Kinds::CONTAINER) {
                    "copy_of_rows"
                } else {
                    "copy_of"
                };
                self.call(
                    types,
                    name,
                    operands,
                    first,
                    ["items", "item", "result"],
                    |[items, item, result]| {
                        vec![
                            set(result, empty()),
                            for_each(
                                binder(item),
                                variable(items),
                                vec![append(result, builtin(Copy, [variable(item)]))],
                            ),
                            give(variable(result)),
                        ]
                    },
                )
            }
            (Copy, Kinds::DICTIONARY) => self.call(
                types,
                "copy_of_entries",
                operands,
                first,
                ["entries", "key", "result"],
                |[entries, key, result]| {
                    let entry = builtin(
                        AddEntry,
                        [
                            variable(result),
                            variable(key),
                            builtin(Copy, [index(variable(entries), variable(key))]),
                        ],
                    );
                    vec![
                        set(result, made(ExpressionKind::Dictionary(Vec::new()))),
                        for_each(
                            binder(key),
                            builtin(Keys, [variable(entries)]),
                            vec![entry.into()],
                        ),
                        give(variable(result)),
                    ]
                },
            ),
            // Only dialects that divide downwards and count from 0 lack this built-in.
            (ToText, Kinds::INTEGER) => {
                let own = Name::from(format!("text_of#h{}", self.count + 1));
                self.call(
                    types,
                    "text_of",
                    operands,
                    Kinds::TEXT.into(),
                    ["number"],
                    |[number]| {
                        let text = |text: &str| literal(Literal::Text(text.into()));
                        let digit = || {
                            index(
                                text("0123456789"),
                                binary(variable(number), Remainder, integer(10)),
                            )
                        };
                        vec![
                            when(
                                binary(variable(number), Less, integer(0)),
                                vec![give(binary(
                                    text("-"),
                                    Add,
                                    call(&own, [binary(integer(0), Subtract, variable(number))]),
                                ))],
                                None,
                            ),
                            when(
                                binary(variable(number), Less, integer(10)),
                                vec![give(digit())],
                                None,
                            ),
                            give(binary(
                                call(&own, [binary(variable(number), Divide, integer(10))]),
                                Add,
                                digit(),
                            )),
                        ]
                    },
                )
            }
            _ => return None,
        })
    }
}

fn unlike_signs(a: &Name, b: &Name) -> Expression {
    binary(binary(variable(a), Multiply, variable(b)), Less, integer(0))
}

fn counting_down(times: &Name, iteration: Statement) -> Statement {
    repeat_while(
        binary(variable(times), Greater, integer(0)),
        vec![iteration, set(times, shifted(variable(times), -1))],
    )
}

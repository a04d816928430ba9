//! Replacing the built-ins that the target cannot write by ones that it can.

use quintet_frontend::render::PortableBuiltin::*;
use quintet_frontend::render::{PortableBuiltin, refusal};
use quintet_ir::{
    Arithmetic, Block, Comparison, Expression, ExpressionKind, Literal, Statement, StatementKind,
};

use super::Translator;
use super::helpers::Helpers;
use super::types::{Kinds, Types};
use super::unit::*;

/// A helper may need another, as copying a matrix needs copying a row. This bounds the chain.
const MOST_PASSES: usize = 16;

pub fn adapt(translator: &Translator, unit: &mut Unit, helpers: &mut Helpers) -> Adapted<()> {
    for _ in 0..MOST_PASSES {
        unit.functions.splice(0..0, helpers.made.drain(..));
        let mut pass = Builtins {
            translator,
            types: translator.types(unit),
            names: unit.names.clone(),
            helpers,
        };
        for body in unit.bodies_mut() {
            rewrite_expressions(body, &mut |expression| pass.expression(expression))?;
            rewrite_statements(body, &mut |statement| Ok(pass.statement(statement)))?;
        }
        unit.names = pass.names;
        if helpers.made.is_empty() {
            break;
        }
    }
    Ok(())
}

struct Builtins<'a> {
    translator: &'a Translator,
    types: Types,
    names: Names,
    helpers: &'a mut Helpers,
}

impl Builtins<'_> {
    fn writes(&self, builtin: PortableBuiltin) -> bool {
        self.translator.to.capabilities.writes.contains(&builtin)
    }

    fn expression(&mut self, expression: Expression) -> Adapted<Expression> {
        let Some((wanted, operands @ [first, ..])) = PortableBuiltin::of(&expression) else {
            return Ok(expression);
        };
        let (kinds, to) = (self.types.kinds(first), &self.translator.to);
        let replacement = match (wanted, operands) {
            (Copy, _) if !kinds.may_be(Kinds::CONTAINER) => Some(first.clone()),
            (ToText, _) if kinds == Kinds::TEXT => Some(first.clone()),
            (ToFloat | ToInteger, _) if kinds.may_be(Kinds::TEXT) && !self.writes(wanted) => None,
            (Append | Put | AddEntry | Extend, _) => return Ok(expression),
            _ if self.writes(wanted) => return Ok(expression),
            (Copy, _) if to.plan.assignment.copies() => Some(first.clone()),
            (ToFloat, _) if to.capabilities.floats => Some(binary(
                first.clone(),
                Arithmetic::Multiply,
                literal(Literal::Float(1.0)),
            )),
            (HasKey, [dictionary, key]) if to.plan.missing.gives_nothing() => Some(binary(
                index(dictionary.clone(), key.clone()),
                Comparison::NotEqual,
                literal(Literal::Nothing),
            )),
            _ => self.helpers.builtin(
                &mut self.types,
                wanted,
                operands.to_vec(),
                to.capabilities.walks_entries,
            ),
        };
        let construct = match wanted {
            Length => "the length of a dictionary",
            Keys => "walking a dictionary",
            Copy => "this copy",
            _ => "this conversion",
        };
        let refuse = || {
            refusal(
                expression.span,
                construct,
                &format!("{} has no way to do it", to.title),
            )
        };
        replacement
            .map(|replacement| placed(replacement, expression.span))
            .ok_or_else(refuse)
    }

    fn statement(&mut self, statement: Statement) -> Block {
        let StatementKind::Evaluate(expression) = &statement.kind else {
            return vec![statement];
        };
        let replacement = match PortableBuiltin::of(expression) {
            Some((wanted, _)) if self.writes(wanted) => None,
            Some((Append, [list, element])) => {
                // `xs + ys` adds the elements of `ys`, so appending a list is written `xs + [ys]`.
                let splices = matches!(self.types.kinds(element), kinds if kinds.may_be(Kinds::LIST) || kinds == Kinds::UNKNOWN);
                Some(extend(
                    list,
                    if splices {
                        made(ExpressionKind::List(vec![element.clone()]))
                    } else {
                        element.clone()
                    },
                ))
            }
            Some((Put | AddEntry, [dictionary, key, value])) => {
                Some(self.put(dictionary, key, value))
            }
            _ => None,
        };
        replacement.map_or_else(
            || vec![statement.clone()],
            |block| standing_for(block, statement.span),
        )
    }

    fn put(&mut self, dictionary: &Expression, key: &Expression, value: &Expression) -> Block {
        if self.translator.to.plan.new_key.inserts() {
            return vec![assign(
                index(dictionary.clone(), key.clone()),
                value.clone(),
            )];
        }
        // A call may add keys itself, so it runs before the dictionary is read.
        let mut block = Vec::new();
        let mut once = |part: &Expression, like: &str| {
            if is_pure(part) {
                return part.clone();
            }
            let name = self.names.fresh(like);
            block.push(set(&name, part.clone()));
            variable(&name)
        };
        let (key, value) = (once(key, "key"), once(value, "value"));
        if self.writes(Extend) {
            block.extend(extend(
                dictionary,
                made(ExpressionKind::Dictionary(vec![(key, value)])),
            ));
            return block;
        }
        let replace = assign(index(dictionary.clone(), key.clone()), value.clone());
        let add = builtin(AddEntry, [dictionary.clone(), key.clone(), value]);
        block.push(when(
            builtin(HasKey, [dictionary.clone(), key]),
            vec![replace],
            Some(vec![add.into()]),
        ));
        block
    }
}

fn extend(container: &Expression, more: Expression) -> Block {
    vec![match container.as_variable() {
        Some(_) => builtin(Extend, [container.clone(), more]).into(),
        None => assign(
            container.clone(),
            builtin(Concatenate, [container.clone(), more]),
        ),
    }]
}

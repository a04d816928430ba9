//! Replacing the words that the target cannot write by ones that it can.

use quintet_frontend::render::{Word, refusal};
use quintet_ir::{
    Arithmetic, Block, Comparison, Expression, ExpressionKind, Literal, Statement, StatementKind,
};

use super::Job;
use super::helpers::Helpers;
use super::types::{Kinds, Types};
use super::unit::*;

/// A helper may need another, as copying rows needs copying a row, but not without end.
const MOST_ROUNDS: usize = 16;

pub fn adapt(job: &Job, unit: &mut Unit, helpers: &mut Helpers) -> Adapted<()> {
    for _ in 0..MOST_ROUNDS {
        unit.functions.splice(0..0, helpers.made.drain(..));
        let mut pass = Words {
            job,
            types: job.types(unit),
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

struct Words<'a> {
    job: &'a Job,
    types: Types,
    names: Names,
    helpers: &'a mut Helpers,
}

impl Words<'_> {
    fn writes(&self, word: Word) -> bool {
        self.job.to.words.writes.contains(&word)
    }

    fn expression(&mut self, expression: Expression) -> Adapted<Expression> {
        let Some((job, operands @ [first, ..])) = Word::of(&expression) else {
            return Ok(expression);
        };
        let (kinds, to) = (self.types.kinds(first), &self.job.to);
        let replacement = match (job, operands) {
            (Word::Copy, _) if !kinds.may_be(Kinds::CONTAINER) => Some(first.clone()),
            (Word::ToText, _) if kinds == Kinds::TEXT => Some(first.clone()),
            (Word::ToFloat | Word::ToInteger, _)
                if kinds.may_be(Kinds::TEXT) && !self.writes(job) =>
            {
                None
            }
            (Word::Append | Word::Put | Word::AddEntry | Word::Extend, _) => return Ok(expression),
            _ if self.writes(job) => return Ok(expression),
            (Word::Copy, _) if to.copies_on_assignment() => Some(first.clone()),
            (Word::ToFloat, _) if to.words.floats => Some(binary(
                first.clone(),
                Arithmetic::Multiply,
                literal(Literal::Float(1.0)),
            )),
            (Word::HasKey, [dictionary, key]) if to.plan.missing.gives_nothing() => Some(binary(
                index(dictionary.clone(), key.clone()),
                Comparison::NotEqual,
                literal(Literal::Nothing),
            )),
            _ => self.helpers.word(
                &mut self.types,
                job,
                operands.to_vec(),
                to.words.walks_entries,
            ),
        };
        let construct = match job {
            Word::Length => "the length of a dictionary",
            Word::Keys => "walking a dictionary",
            Word::Copy => "this copy",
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
        let replacement = match Word::of(expression) {
            Some((job, _)) if self.writes(job) => None,
            Some((Word::Append, [list, element])) => {
                // Where `+` splices a list in, one that is to be an element needs another around it.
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
            Some((Word::Put | Word::AddEntry, [dictionary, key, value])) => {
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
        if self.job.to.plan.new_key.inserts() {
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
        if self.writes(Word::Extend) {
            block.extend(extend(
                dictionary,
                made(ExpressionKind::Dictionary(vec![(key, value)])),
            ));
            return block;
        }
        let replace = assign(index(dictionary.clone(), key.clone()), value.clone());
        let add = word(Word::AddEntry, [dictionary.clone(), key.clone(), value]);
        block.push(when(
            word(Word::HasKey, [dictionary.clone(), key]),
            vec![replace],
            Some(vec![add.into()]),
        ));
        block
    }
}

fn extend(container: &Expression, more: Expression) -> Block {
    vec![match container.as_variable() {
        Some(_) => word(Word::Extend, [container.clone(), more]).into(),
        None => assign(
            container.clone(),
            word(Word::Concatenate, [container.clone(), more]),
        ),
    }]
}

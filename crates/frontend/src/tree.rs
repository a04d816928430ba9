//! pest's output, reduced to what lowering needs.
//!
//! The tree is one flat vector, so building and dropping it never recurses.

use std::collections::HashMap;
use std::ops::Range;

use pest::iterators::Pairs;
use quintet_ir::{Diagnostic, Source};

use crate::grammar::Shape;
use crate::{Class, Grammar, Lexicon, MAX_NESTING, limits};

pub(crate) struct Tree<'s, R> {
    pub source: &'s Source,
    pub lexicon: &'static Lexicon,
    /// Children come before their parent, so the root is last.
    pub entries: Vec<Entry<R>>,
}

pub(crate) struct Entry<R> {
    pub rule: R,
    pub start: u32,
    pub end: u32,
    pub first_child: Option<u32>,
    pub next_sibling: Option<u32>,
}

/// A rule whose end has not been reached.
#[derive(Default)]
struct Unfinished {
    start: usize,
    /// The number of children, including those that are dropped from the tree.
    parts: usize,
    first_child: Option<u32>,
    last_child: Option<u32>,
}

impl<'s, R: pest::RuleType> Tree<'s, R> {
    /// Builds the tree, and shows `on_token` every rule that has a class, dropped or not.
    pub fn new<G: Grammar<Rule = R>>(
        source: &'s Source,
        blanked: &str,
        pairs: Pairs<'_, R>,
        mut on_token: impl FnMut(Class, Range<usize>),
    ) -> Result<Self, Diagnostic> {
        let mut entries: Vec<Entry<R>> = Vec::new();
        let mut unfinished: Vec<Unfinished> = Vec::new();
        let mut is_deep = false;
        // pest counts the blanks after a rule's last token as part of the rule.
        let (mut padded_end, mut trimmed_end) = (0, 0);
        for token in pairs.clone().tokens() {
            let (rule, position) = match token {
                pest::Token::End { rule, pos } => (rule, pos.pos()),
                pest::Token::Start { pos, .. } => {
                    unfinished.push(Unfinished {
                        start: pos.pos(),
                        ..Unfinished::default()
                    });
                    is_deep |= unfinished.len() > MAX_NESTING;
                    continue;
                }
            };
            if position != padded_end {
                padded_end = position;
                trimmed_end = blanked[..position].trim_end_matches(' ').len();
            }
            let node = unfinished.pop().unwrap_or_default();
            let range = node.start..trimmed_end.max(node.start);
            let role = G::role(rule);
            if let Some(class) = role.class {
                on_token(class, range.clone());
            }
            let index = match role.shape {
                Shape::Dropped if !unfinished.is_empty() => None,
                Shape::Level if node.parts == 1 && node.first_child.is_some() => node.first_child,
                _ => {
                    entries.push(Entry {
                        rule,
                        start: range.start as u32,
                        end: range.end as u32,
                        first_child: node.first_child,
                        next_sibling: None,
                    });
                    Some(entries.len() as u32 - 1)
                }
            };
            let Some(parent) = unfinished.last_mut() else {
                break;
            };
            parent.parts += 1;
            if let Some(index) = index {
                match parent.last_child.replace(index) {
                    Some(sibling) => entries[sibling as usize].next_sibling = Some(index),
                    None => parent.first_child = Some(index),
                }
            }
        }
        if is_deep && let Some(offset) = first_too_deep(pairs) {
            let end = blanked.ceil_char_boundary(offset + 1);
            return Err(limits::too_deep(source.span(offset..end)));
        }
        Ok(Tree {
            source,
            lexicon: G::LEXICON,
            entries,
        })
    }
}

/// Where a rule first stands inside itself too many times.
///
/// The tokens give only a rough count of nesting without brackets, such as `- - x` or
/// `2^2^2`; the grammar knows exactly.
fn first_too_deep<R: pest::RuleType>(pairs: Pairs<'_, R>) -> Option<usize> {
    // The outermost expression, and the operand of the innermost, are not levels.
    const ALLOWANCE: usize = MAX_NESTING + 1;
    let mut depths: HashMap<R, usize> = HashMap::new();
    pairs.tokens().find_map(|token| match token {
        pest::Token::Start { rule, pos } => {
            let depth = depths.entry(rule).or_default();
            *depth += 1;
            (*depth > ALLOWANCE).then(|| pos.pos())
        }
        pest::Token::End { rule, .. } => {
            depths.entry(rule).and_modify(|depth| *depth -= 1);
            None
        }
    })
}

//! Attaches the original's comments and blank lines to the statements next to them.

use std::collections::{BTreeMap, BTreeSet};

use quintet_frontend::Syntax;
use quintet_frontend::render::Trivia;
use quintet_ir::{Node, Program, Source};

use super::unit::each_node;

/// `program` is the translated one, so that no comment is attached to a removed statement.
pub fn attach(syntax: &dyn Syntax, source: &Source, program: &Program) -> BTreeMap<u32, Trivia> {
    let mut starts = BTreeSet::new();
    each_node(&program.body, |node| {
        if let Node::Statement(statement) = node
            && statement.span.source == source.id
            && !statement.span.range().is_empty()
        {
            starts.insert(statement.span.start);
        }
    });
    let blank_before = |offset: u32| {
        let line = source.line_of(offset);
        line > 1 && source.text[source.line_range(line - 1)].trim().is_empty()
    };
    let mut trivia: BTreeMap<u32, Trivia> = BTreeMap::new();
    // The comments that the file starts with stay at the top, whatever moves.
    let mut heading_end = 0;
    for comment in syntax.comments(source) {
        let lines = comment
            .text
            .trim()
            .lines()
            .map(|line| line.trim().to_owned());
        let line_start = source.line_range(source.line_of(comment.span.start)).start as u32;
        let gap = &source.text[heading_end..comment.span.start as usize];
        if gap.len() <= 1 && gap.trim().is_empty() {
            heading_end = comment.span.end as usize;
            trivia.entry(0).or_default().before.extend(lines);
        } else if let Some(&own) = starts.range(line_start..comment.span.start).next() {
            trivia.entry(own).or_default().after.extend(lines);
        } else {
            let next = trivia
                .entry(
                    starts
                        .range(comment.span.end..)
                        .next()
                        .copied()
                        .unwrap_or(u32::MAX),
                )
                .or_default();
            next.blank_line_before |= next.before.is_empty() && blank_before(comment.span.start);
            next.before.extend(lines);
        }
    }
    for start in starts.into_iter().filter(|&start| blank_before(start)) {
        trivia.entry(start).or_default().blank_line_before = true;
    }
    trivia
}

//! The parse tree as a lowering reads it. Nothing here panics: where the tree and
//! the lowering disagree, the result is a located diagnostic.

use std::borrow::Cow;
use std::fmt::{self, Write};
use std::rc::Rc;

use pest::RuleType;
use quintet_ir::{Diagnostic, Source, Span};
use unicode_normalization::UnicodeNormalization;

use crate::tree::{Entry, Tree};

/// A matched rule. Cloning one is cheap.
///
/// Its children are those that their [`Role`](crate::Role) keeps: no keywords, no
/// punctuation, and no level of precedence that holds only the next one.
#[derive(Clone)]
pub struct Node<'s, R> {
    tree: Rc<Tree<'s, R>>,
    index: u32,
}

impl<'s, R: RuleType> Node<'s, R> {
    pub(crate) fn root(tree: Tree<'s, R>) -> Option<Self> {
        let index = tree.entries.len().checked_sub(1)? as u32;
        let tree = Rc::new(tree);
        Some(Node { tree, index })
    }

    fn entry(&self) -> &Entry<R> {
        &self.tree.entries[self.index as usize]
    }

    pub fn rule(&self) -> R {
        self.entry().rule
    }

    pub fn source(&self) -> &'s Source {
        self.tree.source
    }

    /// From the node's first token to its last.
    pub fn span(&self) -> Span {
        let entry = self.entry();
        self.source().span(entry.start as usize..entry.end as usize)
    }

    /// The text exactly as written. For a name or a string, see `name` and `string`.
    pub fn text(&self) -> &'s str {
        &self.source().text[self.span().range()]
    }

    /// The text in composed form (NFC), so that both ways to write `å` are one name.
    pub fn name(&self) -> Cow<'s, str> {
        match self.text() {
            text if text.is_ascii() => Cow::Borrowed(text),
            text => Cow::Owned(text.nfc().collect()),
        }
    }

    /// The value of a string token, by the lexicon's quotes and escapes.
    pub fn string(&self) -> String {
        self.tree.lexicon.unquote(self.text())
    }

    pub fn children(&self) -> Children<'s, R> {
        Children {
            upcoming: self.entry().first_child,
            parent: self.clone(),
        }
    }

    pub fn first_child(&self) -> Result<Self, Diagnostic> {
        self.children().required()
    }

    /// The error for a node that a lowering has no case for.
    pub fn unexpected(&self) -> Diagnostic {
        Diagnostic::error("InternalError", "quintet cannot make sense of this")
            .at(self.span())
            .hint("this is a fault in quintet, not in your program")
    }

    /// The tree, a node a line: its rule in words, a leaf's text, and where it starts.
    pub fn outline(&self) -> String {
        // Without a bound, the margins of a deep tree would take quadratic space.
        const MAX_MARGIN: usize = 60;
        let mut outline = String::new();
        let mut levels = Vec::new();
        let mut place = Place::default();
        let mut upcoming = Some(self.clone());
        while let Some(node) = upcoming {
            let shown = &levels[levels.len().saturating_sub(MAX_MARGIN)..];
            for (depth, siblings) in shown.iter().enumerate() {
                let is_last = Children::is_empty(siblings);
                outline.push_str(match (depth + 1 == shown.len(), is_last) {
                    (true, true) => "└─ ",
                    (true, false) => "├─ ",
                    (false, true) => "   ",
                    (false, false) => "│  ",
                });
            }
            outline.push_str(&format!("{:?}", node.rule()).replace('_', " "));
            if node.children().is_empty() && !node.text().trim().is_empty() {
                outline.push_str(": ");
                push_on_one_line(&mut outline, node.text());
            }
            place.advance(&node.source().text, node.span().range().start);
            let _ = writeln!(outline, "  @{}:{}", place.lines + 1, place.columns + 1);
            levels.push(node.children());
            while levels.pop_if(|siblings| siblings.is_empty()).is_some() {}
            upcoming = levels.last_mut().and_then(Iterator::next);
        }
        outline
    }
}

/// A line and column that only move forwards, so that a long line is counted once.
#[derive(Default)]
struct Place {
    offset: usize,
    lines: usize,
    columns: usize,
}

impl Place {
    fn advance(&mut self, text: &str, offset: usize) {
        for character in text.get(self.offset..offset).unwrap_or_default().chars() {
            self.offset += character.len_utf8();
            self.columns += 1;
            if character == '\n' {
                (self.lines, self.columns) = (self.lines + 1, 0);
            }
        }
    }
}

fn push_on_one_line(outline: &mut String, text: &str) {
    for character in text.chars() {
        if character.is_control() {
            outline.extend(character.escape_default());
        } else {
            outline.push(character);
        }
    }
}

impl<R: RuleType> fmt::Debug for Node<'_, R> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(&self.outline())
    }
}

/// The children of a node that have not been taken yet, in order.
#[derive(Clone)]
pub struct Children<'s, R> {
    parent: Node<'s, R>,
    upcoming: Option<u32>,
}

impl<'s, R: RuleType> Children<'s, R> {
    pub fn is_empty(&self) -> bool {
        self.upcoming.is_none()
    }

    pub fn peek(&self) -> Option<Node<'s, R>> {
        Some(Node {
            index: self.upcoming?,
            tree: self.parent.tree.clone(),
        })
    }

    /// The next child, which the grammar says is there.
    pub fn required(&mut self) -> Result<Node<'s, R>, Diagnostic> {
        self.next().ok_or_else(|| self.parent.unexpected())
    }

    /// The next child, which the grammar says is of this rule.
    pub fn expect(&mut self, rule: R) -> Result<Node<'s, R>, Diagnostic> {
        self.optional(rule).ok_or_else(|| self.parent.unexpected())
    }

    /// The next child, if it is of this rule.
    pub fn optional(&mut self, rule: R) -> Option<Node<'s, R>> {
        self.peek().filter(|node| node.rule() == rule)?;
        self.next()
    }

    /// The next children, as long as they are of this rule.
    pub fn repeated(&mut self, rule: R) -> impl Iterator<Item = Node<'s, R>> {
        std::iter::from_fn(move || self.optional(rule))
    }
}

impl<'s, R: RuleType> Iterator for Children<'s, R> {
    type Item = Node<'s, R>;

    fn next(&mut self) -> Option<Self::Item> {
        let node = self.peek()?;
        self.upcoming = node.entry().next_sibling;
        Some(node)
    }
}

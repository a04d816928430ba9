//! Nesting without brackets, as in `- - x` or `a[0] = a[0] = 1`, seen from the tokens alone.
//!
//! The tree holds the exact rule. This only spares pest a descent that is sure to be refused.

use crate::{Cursor, MAX_NESTING, TokenKind};

/// A level may take two links, as in `not call`, so only a chain this long is beyond doubt.
const HOPELESS_LINKS: usize = 2 * MAX_NESTING;

/// What a token does to the chain that it follows, between the same brackets.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Link {
    /// What follows stands one level deeper.
    Deeper,
    Within,
    Ends,
}

impl Link {
    /// For a token that is no link: an operand leaves a chain open, and all else ends it.
    pub fn unless_operand(token: Cursor<'_>) -> Link {
        match token.kind() {
            TokenKind::Name | TokenKind::Number | TokenKind::String => Link::Within,
            TokenKind::Punctuation if token.opens().is_some() => Link::Within,
            _ => Link::Ends,
        }
    }
}

#[derive(Default)]
struct Chain {
    links: usize,
    first_too_deep: Option<usize>,
}

/// The index of the token at which the first hopeless chain passes the limit.
pub(crate) fn first_too_deep(first: Cursor<'_>) -> Option<usize> {
    if first.tokens.len() <= HOPELESS_LINKS {
        return None;
    }
    let (mut chain, mut outer) = (Chain::default(), Vec::new());
    for (index, token) in first.onwards().enumerate() {
        if token.opens().is_none() && token.partner().is_some() {
            chain = outer.pop().unwrap_or_default();
            continue;
        }
        match (first.lexicon.link)(token) {
            Link::Deeper => chain.links += 1,
            Link::Within => {}
            Link::Ends => chain = Chain::default(),
        }
        if chain.links > MAX_NESTING {
            chain.first_too_deep.get_or_insert(index);
        }
        if chain.links > HOPELESS_LINKS {
            return chain.first_too_deep;
        }
        if token.opens().is_some() {
            outer.push(std::mem::take(&mut chain));
        }
        if outer.len() > MAX_NESTING {
            // The scanner has noted this place already.
            break;
        }
    }
    None
}

//! Nesting without brackets, as in `- - x` or `a[0] = a[0] = 1`, seen from the tokens alone.
//!
//! `tree.rs` enforces the nesting limit exactly. This check only stops pest early.

use crate::{Cursor, MAX_NESTING, TokenKind};

/// One level may take two tokens, as in `not call`, so only a chain this long is surely too deep.
const HOPELESS_LINKS: usize = 2 * MAX_NESTING;

/// A token's effect on the current chain of nesting operators. Each bracket starts its own chain.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Link {
    /// What follows stands one level deeper.
    Deeper,
    Within,
    Ends,
}

impl Link {
    /// For a token that does not nest: an operand continues the chain, and anything else ends it.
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

//! Hints for syntax errors: constructs from other languages, and misspelt keywords.

use crate::{Cursor, TokenKind};

/// A mistake, known by the tokens around the one that could not be accepted, and its hint.
#[derive(Clone, Copy, Debug)]
pub struct SyntaxHint {
    after: &'static [&'static str],
    at: &'static [&'static str],
    test: fn(Cursor<'_>) -> bool,
    text: &'static str,
    compose: Option<fn(Cursor<'_>) -> Option<String>>,
}

impl SyntaxHint {
    /// The refused token is one of `at`. Signs such as `&&` or `//` may be several
    /// tokens, and any of them may be the refused one.
    pub const fn at(at: &'static [&'static str], hint: &'static str) -> SyntaxHint {
        SyntaxHint::between(&[], at, hint)
    }

    /// The token before the refused one is one of `after`.
    pub const fn after(after: &'static [&'static str], hint: &'static str) -> SyntaxHint {
        SyntaxHint::between(after, &[], hint)
    }

    /// Both of the above.
    pub const fn between(
        after: &'static [&'static str],
        at: &'static [&'static str],
        hint: &'static str,
    ) -> SyntaxHint {
        SyntaxHint {
            after,
            at,
            test: |_| true,
            text: hint,
            compose: None,
        }
    }

    /// `test` holds for the refused token.
    pub const fn when(test: fn(Cursor<'_>) -> bool, hint: &'static str) -> SyntaxHint {
        SyntaxHint {
            test,
            ..SyntaxHint::between(&[], &[], hint)
        }
    }

    /// `compose` knows the mistake, and makes a hint of the student's own words.
    pub const fn composed(compose: fn(Cursor<'_>) -> Option<String>) -> SyntaxHint {
        SyntaxHint {
            compose: Some(compose),
            ..SyntaxHint::between(&[], &[], "")
        }
    }

    /// The hint, if this is the mistake at the refused token.
    pub(crate) fn advice(&self, found: Cursor<'_>) -> Option<String> {
        match self.compose {
            Some(compose) => compose(found),
            None => self.fits(found).then(|| self.text.to_owned()),
        }
    }

    fn fits(&self, found: Cursor<'_>) -> bool {
        let is_at = |spelling: &&str| {
            let covers = |first: Cursor<'_>| {
                first.rest().starts_with(spelling)
                    && first.range().start + spelling.len() > found.range().start
            };
            let is_sign = !spelling.ends_with(char::is_alphanumeric);
            found.is(spelling) || is_sign && (covers(found) || covers(found.back(1)))
        };
        (self.after.is_empty() || found.back(1).is_any(self.after))
            && (self.at.is_empty() || self.at.iter().any(is_at))
            && (self.test)(found)
    }
}

/// The keyword that a name is probably a misspelling of.
pub(crate) fn intended<'k>(
    token: Cursor<'_>,
    keywords: impl IntoIterator<Item = &'k str>,
) -> Option<&'k str> {
    const LONGER_THAN_ANY_KEYWORD: usize = 24;
    let word = token.text();
    if token.kind() != TokenKind::Name || word.len() > LONGER_THAN_ANY_KEYWORD {
        return None;
    }
    let lower = word.to_lowercase();
    let near = keywords.into_iter().filter_map(|keyword| {
        // A phrase is compared with as many words as it has.
        let more = (1..keyword.split(' ').count()).map(|count| token.ahead(count).text());
        let written = more.take_while(|next| next.len() <= LONGER_THAN_ANY_KEYWORD);
        let written = written.fold(lower.clone(), |words, next| words + " " + next);
        let distance = strsim::osa_distance(&written, &keyword.to_lowercase());
        // Almost any short name is one step from a short keyword.
        let allowed = match written.len().max(keyword.len()) {
            _ if word.len() < 3 => 0,
            ..=6 => 1,
            _ => 2,
        };
        (distance <= allowed).then_some((distance, keyword))
    });
    let (_, keyword) = near.min_by_key(|&(distance, _)| distance)?;
    (keyword != word).then_some(keyword)
}

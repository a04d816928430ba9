//! What to show for the token under the mouse.

use quintet_frontend::{Class, HelpEntry, Topic};
use quintet_ir::Span;

use super::{Description, Mention};
use crate::Analysis;
use crate::bindings::Access;

impl Analysis<'_> {
    /// The token at the cursor, and what is to be said of it: one description for each meaning.
    pub fn hover(&self, cursor: Span) -> Option<(Span, Vec<Description>)> {
        /// A method's name may belong to many types.
        const MOST_MEANINGS: usize = 4;
        let token = self.token_at(cursor).filter(|token| {
            !matches!(token.class, Class::Comment | Class::String | Class::Number)
        })?;
        let mut found = self.mention_at(cursor).map_or(Vec::new(), |mention| {
            self.own_descriptions(mention, MOST_MEANINGS)
        });
        if found.is_empty() {
            let mut help = self.help_on_pair(token.span);
            if help.is_empty() {
                help = self.help_on(token.span);
            }
            found.extend(help.into_iter().map(Description::from));
            found.extend(self.describe_operator(token.span));
        }
        found.truncate(MOST_MEANINGS);
        (!found.is_empty()).then_some((token.span, found))
    }

    fn own_descriptions(&self, mention: Mention, most: usize) -> Vec<Description> {
        let found = match mention.occurrence.map(|own| (own.step, own.access)) {
            _ if self.facts.rules().typed_variables => self.typing.bindings[mention.binding],
            Some((step, Access::Read | Access::Change(_)) | (_, Access::Write(step))) => {
                self.typing.types[step]
            }
            None => self.typing.bindings[mention.binding],
        };
        let definitions = self.definitions_of(mention).into_iter().take(most);
        definitions
            .map(|(write, span)| self.describe(self.facts.flow.steps[write].event, span, found))
            .collect()
    }

    /// A sign such as `+@` is two tokens, and has its help as a whole.
    fn help_on_pair(&self, token: Span) -> Vec<HelpEntry> {
        let (before, after) = (
            self.token_before(token),
            self.token_at(Span {
                start: token.end,
                ..token
            }),
        );
        let touching = [before, after]
            .into_iter()
            .flatten()
            .filter(|own| own.span.end == token.start || own.span.start == token.end);
        touching
            .flat_map(|own| self.help_on(own.span.to(token)))
            .collect()
    }

    /// The library's help on a word or a sign.
    fn help_on(&self, token: Span) -> Vec<HelpEntry> {
        let text = self
            .facts
            .text(token)
            .split_whitespace()
            .collect::<Vec<_>>()
            .join(" ");
        match self.member_sign_before(token) {
            Some(sign) => self
                .member_help(self.receiver_type(sign))
                .filter(|entry| entry.name == text)
                .collect(),
            None => (self.facts.help.entries())
                .filter(|entry| {
                    entry.name == text
                        && !matches!(entry.topic, Topic::Method { .. } | Topic::Attribute { .. })
                })
                .collect(),
        }
    }
}

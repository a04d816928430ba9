//! A text that does not parse, and how to say so to a beginner.
//!
//! Messages are made of the source's own tokens and of the words in each rule's
//! [`Role`], so the name of a rule can never show.

use quintet_ir::{Diagnostic, Note, Source, Span};

use crate::grammar::Wording;
use crate::hint::intended;
use crate::mistakes::unquoted_text;
use crate::pasted::{code_point, lookalike};
use crate::scan::unknown_escape;
use crate::{BracketPair, Cursor, Grammar, LexError, Role, SyntaxHint, TokenKind};

/// The first token that cannot be accepted, with all that is known about it.
pub struct Failure<'a, R> {
    pub source: &'a Source,
    pub cause: Cause,
    pub found: Cursor<'a>,
    /// The rules that could have started there; empty after a lexical error.
    pub expected: Vec<R>,
    /// Where parsing stopped. It is inside `found` if the grammar accepts only part of that token.
    offset: usize,
    dialect: &'static str,
    hints: &'static [SyntaxHint],
    role: fn(R) -> Role,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Cause {
    /// The text there is no token.
    Invalid(LexError),
    /// The token, or the end of the text, does not fit the grammar.
    Misplaced,
}

impl<'a, R: pest::RuleType> Failure<'a, R> {
    pub(crate) fn new<G: Grammar<Rule = R>>(
        source: &'a Source,
        found: Cursor<'a>,
        offset: usize,
        cause: Cause,
        expected: Vec<R>,
    ) -> Self {
        Failure {
            source,
            cause,
            found,
            expected,
            offset,
            dialect: G::NAME,
            hints: G::HINTS,
            role: G::role,
        }
    }

    pub fn expects(&self, rule: R) -> bool {
        self.expected.contains(&rule)
    }

    pub fn span_of(&self, token: Cursor<'_>) -> Span {
        self.source.span(token.range())
    }

    /// The empty place just after the last token that was accepted.
    pub fn gap(&self) -> Span {
        // The grammar may accept the first part of what the scanner took for one token, as in `08`.
        let token = self.found.range();
        let end = match token.start < self.offset && self.offset < token.end {
            true => self.offset,
            false => self.found.last_written().range().end,
        };
        self.source.span(end..end)
    }

    /// The usual `SyntaxError`, with its hint. A block or bracket that is open at the
    /// end of the text is reported where it opened.
    pub fn diagnostic(&self) -> Diagnostic {
        match self.unclosed() {
            Some((opener, pair)) if self.found.kind() == TokenKind::End => {
                self.never_closed(opener, pair)
            }
            _ => self.diagnostic_in_place(),
        }
    }

    /// The same, but always reported at the token found, with the opener as a note.
    pub fn diagnostic_in_place(&self) -> Diagnostic {
        let mut diagnostic = match self.cause {
            Cause::Misplaced => self.misplaced(),
            Cause::Invalid(LexError::UnknownCharacter) => self.unknown_character(),
            Cause::Invalid(LexError::UnknownEscape) => self.unknown_escape(),
            Cause::Invalid(LexError::UnclosedString) => self.unclosed_string(),
            Cause::Invalid(LexError::UnclosedComment) => self.unclosed_comment(),
        };
        let own = || self.hints.iter().find_map(|hint| hint.advice(self.found));
        if let Some(hint) = unquoted_text(self.found).or_else(own) {
            diagnostic.hints = vec![hint];
        } else if let Some((word, keyword)) = self.misspelling() {
            let hint = format!("did you mean '{keyword}' instead of '{}'?", word.text());
            diagnostic.hints = vec![hint];
        }
        diagnostic
    }

    fn misplaced(&self) -> Diagnostic {
        let found = self.found;
        let what = self.describe_found();
        let mut diagnostic = match self.describe_expected() {
            Some(wanted) => error(format!("expected {wanted}, found {what}"))
                .labelled(format!("expected {wanted}")),
            None => error(format!("did not expect {what} here")),
        };
        diagnostic = diagnostic.at(match found.kind() {
            TokenKind::End => self.gap(),
            TokenKind::LineEnd => self.source.span(self.offset..self.offset),
            _ => self.source.span(self.offset..found.range().end),
        });
        let mut bracket_pairs = found.lexicon.bracket_pairs.iter();
        if let Some(note) = self.outdented_block() {
            diagnostic.notes.push(note);
        } else if let Some((opener, pair)) = self.unclosed() {
            let note = format!("this {} has no '{}'", name_of(pair), pair.close);
            diagnostic = diagnostic.note(self.span_of(opener), note);
        } else if found.enclosing().is_none() && bracket_pairs.any(|pair| found.is(pair.close)) {
            diagnostic = diagnostic.hint(format!("nothing is open for this {what} to close"));
        }
        if let Some(word) = self.reserved_word_as_name() {
            let (word, dialect) = (word.text(), self.dialect);
            let hint = format!("'{word}' is a reserved word in {dialect}, so it cannot be a name");
            diagnostic.hints = vec![hint];
        }
        diagnostic
    }

    fn reserved_word_as_name(&self) -> Option<Cursor<'a>> {
        let is_name =
            |role: Role| matches!(role.wording, Some(Wording::Phrase(p)) if p.ends_with("name"));
        let (found, previous) = (self.found, self.found.back(1));
        if found.kind() == TokenKind::Keyword {
            return (found.ahead(1).is("=") || self.roles().any(is_name)).then_some(found);
        }
        (previous.kind() == TokenKind::Keyword && found.is("=")).then_some(previous)
    }

    fn roles(&self) -> impl Iterator<Item = Role> {
        self.expected.iter().map(|&rule| (self.role)(rule))
    }

    fn expected_spellings(&self) -> impl Iterator<Item = &'static str> {
        self.roles().filter_map(|role| match role.wording? {
            Wording::Spelling(spelling) => Some(spelling),
            Wording::Phrase(_) => None,
        })
    }

    /// Such as "an expression or ')'", in the order of the grammar's rules.
    pub fn describe_expected(&self) -> Option<String> {
        let all_quiet = self.roles().all(|r| r.is_quiet || r.wording.is_none());
        let mut choices: Vec<String> = Vec::new();
        for role in self.roles().filter(|role| all_quiet || !role.is_quiet) {
            let choice = match role.wording {
                Some(Wording::Spelling(spelling)) => format!("'{spelling}'"),
                Some(Wording::Phrase(phrase)) => phrase.to_owned(),
                None => continue,
            };
            if !choices.contains(&choice) {
                choices.push(choice);
            }
        }
        Some(match choices.split_last()? {
            (only, []) => only.clone(),
            (last, others) => format!("{} or {last}", others.join(", ")),
        })
    }

    /// Such as "the name 'total'" or "the end of the line".
    pub fn describe_found(&self) -> String {
        let text = shortened(&self.source.text[self.offset..self.found.range().end]);
        match self.found.kind() {
            TokenKind::End => "the end of the program".to_owned(),
            TokenKind::LineEnd => "the end of the line".to_owned(),
            TokenKind::String => "a string".to_owned(),
            TokenKind::Documentation => "a documentation comment".to_owned(),
            TokenKind::Number => format!("the number {text}"),
            TokenKind::Name => format!("the name '{text}'"),
            _ => format!("'{text}'"),
        }
    }

    /// The bracket or block around the failure, if it is never closed and that may be why.
    pub fn unclosed(&self) -> Option<(Cursor<'a>, &'static BracketPair)> {
        let opener = self.found.enclosing()?;
        let pair = opener.opens()?;
        let at_end = self.found.kind() == TokenKind::End;
        let may_close = at_end || self.expected_spellings().any(|word| word == pair.close);
        (opener.partner().is_none() && may_close).then_some((opener, pair))
    }

    fn never_closed(&self, opener: Cursor<'a>, pair: &BracketPair) -> Diagnostic {
        let (name, close) = (name_of(pair), pair.close);
        let diagnostic = error(format!("this {name} has no '{close}'"))
            .at(self.span_of(opener))
            .labelled("opened here, and never closed");
        let mut inside = opener.ahead(1).onwards();
        let is_alone =
            |token: Cursor<'_>| token.starts_line() && token.ahead(1).is_any(&["\n", ""]);
        if let Some(word) = inside.find(|&t| is_alone(t) && intended(t, [close]).is_some()) {
            return diagnostic.note(self.span_of(word), format!("did you mean '{close}'?"));
        }
        // The error stays at the outer block, as recorded cases may name its line.
        match self.outdented_block() {
            Some(inner) if inner.span != self.span_of(opener) => {
                diagnostic.note(inner.span, inner.text)
            }
            _ => diagnostic.note(self.gap(), format!("expected '{close}' by here")),
        }
    }

    /// A block that lacks its closer takes that of the block around it, so the outer one seems
    /// to be at fault. This finds the inner one: it ends on a line that is indented too little.
    pub fn outdented_block(&self) -> Option<Note> {
        let indentation = |token: Cursor<'_>| {
            let line = self.source.line_of(token.range().start as u32);
            let text = &self.source.text[self.source.line_range(line)];
            text.chars().take_while(|c| c.is_whitespace()).count()
        };
        // A condition in parentheses may run over several lines.
        let depth = |opener: Cursor<'_>| {
            let header = opener.back(1).partner().filter(|_| !opener.starts_line());
            indentation(header.unwrap_or(opener))
        };
        let (found, innermost) = (self.found, self.found.enclosing()?);
        let mut around = std::iter::successors(Some(innermost), |opener| opener.enclosing());
        let outer = around.find(|opener| opener.partner().is_none())?;
        let close = outer.opens()?.close;
        let passed = outer
            .onwards()
            .take_while(|token| token.index < found.index);
        let mut closers = passed.filter(|token| token.is(close) && token.starts_line());
        // A closer of the wrong kind shows which block is open, without help from the indentation.
        let mut pairs = found.lexicon.bracket_pairs.iter();
        let is_closer = found.kind() == TokenKind::End || pairs.any(|pair| found.is(pair.close));
        let ends_here = (innermost.index != outer.index || !is_closer)
            && found.starts_line()
            && found.partner().is_none()
            && indentation(found) <= depth(innermost)
            && indentation(found) < indentation(found.last_written());
        let inner = closers
            .find_map(|closer| closer.partner().filter(|&o| indentation(closer) < depth(o)))
            .or(ends_here.then_some(innermost))?;
        let pair = inner.opens()?;
        let (name, close) = (name_of(pair), pair.close);
        Some(Note {
            span: self.span_of(inner),
            text: format!("going by the indentation, it is this {name} that lacks its '{close}'"),
        })
    }

    /// A name at or just before the failure that is nearly a keyword.
    fn misspelling(&self) -> Option<(Cursor<'a>, &'static str)> {
        let lexicon = self.found.lexicon;
        let keywords = || {
            lexicon
                .keywords
                .iter()
                .chain(lexicon.soft_keywords)
                .copied()
        };
        let is_variable = |word: Cursor<'_>| word.ahead(1).is_any(&["=", "[", "."]);
        let among_all = |word: Cursor<'a>| {
            let keyword = intended(word, keywords()).filter(|_| !is_variable(word))?;
            Some((word, keyword))
        };
        if let Some(keyword) = intended(self.found, self.expected_spellings())
            && !is_variable(self.found)
        {
            return Some((self.found, keyword));
        }
        let previous = self.found.back(1);
        let first = self.found.line_start();
        let is_suspect = previous.text().len() > 3 && !self.found.starts_line();
        among_all(first).or_else(|| among_all(previous).filter(|_| is_suspect))
    }

    fn unknown_character(&self) -> Diagnostic {
        let character = self.found.text().chars().next().unwrap_or_default();
        let (code, dialect) = (code_point(character), self.dialect);
        let diagnostic = if let Some((name, mut plain)) = lookalike(character) {
            if plain == "'" && self.found.lexicon.quote('\'').is_none() {
                plain = "\"";
            }
            error(format!("{name} ({code}) has no meaning in {dialect}")).hint(match plain {
                "" => "delete it; it may be invisible in your editor".to_owned(),
                " " => "type an ordinary space instead".to_owned(),
                _ => format!("type {plain} instead; pasted text often has such look-alikes"),
            })
        } else if character == '\'' {
            error(format!("a single quote has no meaning in {dialect}"))
                .hint("write a string between double quotes: \"like this\"")
        } else if character.is_ascii() {
            error(format!("'{character}' has no meaning in {dialect}"))
        } else if character.is_alphabetic() {
            error(format!(
                "'{character}' ({code}) cannot be part of a name in {dialect}"
            ))
            .hint("spell the name with the letters a to z")
        } else {
            error(format!(
                "'{character}' ({code}) has no meaning in {dialect}"
            ))
        };
        diagnostic.at(self.span_of(self.found))
    }

    fn unknown_escape(&self) -> Diagnostic {
        let (text, start) = (self.found.text(), self.found.range().start);
        let quote = text
            .chars()
            .next()
            .and_then(|c| self.found.lexicon.quote(c));
        let escape = quote.and_then(|quote| unknown_escape(quote, text));
        let escape = escape.unwrap_or_default();
        error(format!("unknown escape '{}'", &text[escape.clone()]))
            .at(self.opening_mark())
            .labelled("in this string")
            .note(
                self.source.span(start + escape.start..start + escape.end),
                "unknown escape",
            )
            .hint("write a backslash itself as \\\\")
    }

    fn unclosed_string(&self) -> Diagnostic {
        let text = self.found.text();
        let mark = text.chars().next().unwrap_or_default();
        let diagnostic = error("this string is never closed")
            .at(self.opening_mark())
            .labelled("it starts here");
        let is_curly = |c: char| lookalike(c).is_some_and(|(_, plain)| plain.starts_with(mark));
        let line = text.lines().next().unwrap_or_default();
        if let Some((at, curly)) = line.char_indices().rfind(|&(_, c)| is_curly(c)) {
            let start = self.found.range().start + at;
            let note = format!("a curly quote ({}) does not end it", code_point(curly));
            return diagnostic
                .note(self.source.span(start..start + curly.len_utf8()), note)
                .hint(format!("type {mark} instead"));
        }
        if self
            .found
            .lexicon
            .quote(mark)
            .is_some_and(|q| !q.spans_lines)
        {
            return diagnostic.hint(format!("end it with {mark} on the same line"));
        }
        // A missing quote turns all later strings inside out, so the mistake may be earlier.
        let mut earlier = self.found.back(self.found.index as usize).onwards();
        let diagnostic = diagnostic.hint(format!("end it with {mark}"));
        match earlier.find(|t| t.kind() == TokenKind::String && t.text().contains('\n')) {
            Some(long) => diagnostic.note(
                self.source.span(long.range().start..long.range().start + 1),
                "this string runs over several lines; is its closing quote the missing one?",
            ),
            None => diagnostic,
        }
    }

    fn unclosed_comment(&self) -> Diagnostic {
        let text = self.found.text();
        let mut styles = self.found.lexicon.comments.iter();
        let style = styles.find(|style| text.starts_with(style.open));
        let mark = &self.source.text[self.opening_mark().range()];
        let close = style.and_then(|style| style.close).unwrap_or(mark);
        error("this comment is never closed")
            .at(self.opening_mark())
            .labelled("it starts here")
            .hint(format!("end it with {close}"))
    }

    fn opening_mark(&self) -> Span {
        let start = self.found.range().start;
        self.source
            .span(start..self.source.text.ceil_char_boundary(start + 1))
    }
}

fn error(message: impl Into<String>) -> Diagnostic {
    Diagnostic::error("SyntaxError", message)
}

fn name_of(pair: &BracketPair) -> String {
    pair.name
        .map_or_else(|| format!("'{}'", pair.open), str::to_owned)
}

fn shortened(text: &str) -> String {
    const MAX_CHARACTERS: usize = 40;
    match text.char_indices().nth(MAX_CHARACTERS) {
        Some((end, _)) => format!("{}…", &text[..end]),
        None => text.to_owned(),
    }
}

//! A few words on a name, for hover and for completion.

use quintet_frontend::{Class, HelpEntry, Topic};
use quintet_ir::{Function, Span, StatementKind};
use quintet_runtime::Kind;
use quintet_runtime::types::Form;

use crate::Analysis;
use crate::flow::{BinderKind, Event};
use crate::types::Type;

/// A longer piece of the program is cut off.
const LONGEST_CODE: usize = 200;

/// Both parts are plain text, and may quote the program.
#[derive(Clone, Default)]
pub struct Description {
    /// A line of code, such as a function's header.
    pub code: String,
    pub text: String,
}

impl From<HelpEntry> for Description {
    fn from(entry: HelpEntry) -> Self {
        Description {
            code: entry.usage.to_owned(),
            text: entry.summary.to_owned(),
        }
    }
}

impl Analysis<'_> {
    /// A definition whose name is at `span`. `found` is the name's type where it is used.
    pub(super) fn describe(&self, definition: Event, span: Span, found: Type) -> Description {
        let (role, documentation) = match definition {
            Event::Define(function) => {
                let owner = self.facts.body_of(function).owner;
                let role = owner.map_or(String::new(), |own| {
                    format!("A method of {}.\n\n", own.name)
                });
                return Description {
                    code: self.header(function),
                    text: role + &self.documentation(&function.documentation, function.span),
                };
            }
            Event::Statement(statement)
                if let StatementKind::Type(definition) = &statement.kind =>
            {
                return Description {
                    code: self.line_at(span),
                    text: self.documentation(&definition.documentation, span),
                };
            }
            Event::Attribute(attribute) => ("An attribute", &attribute.documentation),
            Event::Bind(_, BinderKind::Parameter) => ("A parameter", &None),
            Event::Bind(_, BinderKind::Declaration | BinderKind::Capture)
            | Event::Expression(..) => ("A variable", &None),
            _ => ("A loop variable", &None),
        };
        let mut text = match self.type_name(found) {
            Some(name) => format!("{role} of type {name}."),
            None => format!("{role}."),
        };
        text.extend(
            documentation
                .iter()
                .map(|own| format!("\n\n{}", own.trim())),
        );
        let code = self.line_at(span);
        Description { code, text }
    }

    /// `None` for a type of which nothing is known.
    pub(super) fn type_name(&self, of: Type) -> Option<String> {
        /// No reader needs the inside of a deeper type.
        const DEEPEST: usize = 8;
        self.type_name_within(of, DEEPEST)
    }

    fn type_name_within(&self, of: Type, depth: usize) -> Option<String> {
        let word = |kind| self.facts.language().kind_name(kind).to_owned();
        let inner = |id| {
            self.type_name_within(
                Type::Value(self.typing.table.form(id)),
                depth.checked_sub(1)?,
            )
        };
        Some(match of {
            Type::Value(Form::List(element)) if let Some(element) = inner(element) => {
                format!("{}<{element}>", word(Kind::List))
            }
            Type::Value(Form::Dictionary(key, value))
                if let Some((key, value)) = inner(key).zip(inner(value)) =>
            {
                format!("{}<{key}, {value}>", word(Kind::Dictionary))
            }
            Type::Number if word(Kind::Integer) == word(Kind::Float) => word(Kind::Integer),
            Type::Instance { class, .. } => {
                self.facts.classes.all[class].definition.name.to_string()
            }
            Type::Foreign(name) => name.to_owned(),
            _ => word(of.kind()?),
        })
    }

    /// A function's text as far as the end of its parameters' line, without its body.
    fn header(&self, function: &Function) -> String {
        let (whole, source) = (function.span, &self.unit.sources[function.span.source]);
        let last = function
            .parameters
            .iter()
            .fold(function.primary_span, |all, own| all.to(own.span));
        let line_end = source.line_range(source.line_of(last.end)).end as u32;
        let body = function
            .body
            .first()
            .map_or(whole.end, |first| first.span.start);
        let end = line_end.min(body).max(last.end);
        shortened(
            self.facts
                .text(Span { end, ..whole })
                .trim_end_matches([' ', '{', '}', ':']),
        )
    }

    fn line_at(&self, span: Span) -> String {
        let source = &self.unit.sources[span.source];
        shortened(source.text[source.line_range(source.line_of(span.start))].trim_start())
    }

    /// A documentation comment, or else the comments on the lines just above the definition.
    fn documentation(&self, own: &Option<String>, definition: Span) -> String {
        if let Some(text) = own {
            return text
                .lines()
                .map(str::trim)
                .collect::<Vec<_>>()
                .join("\n")
                .trim()
                .to_owned();
        }
        let (source, syntax) = (
            &self.unit.sources[definition.source],
            self.unit.dialect.syntax(),
        );
        let (mut lines, mut below) = (Vec::new(), definition);
        while let Some(comment) = self
            .token_before(below)
            .filter(|token| token.class == Class::Comment)
        {
            let line = source.line_of(comment.span.start);
            let stands_alone = self
                .token_before(comment.span)
                .is_none_or(|token| source.line_of(token.span.end) < line);
            if !stands_alone || source.line_of(comment.span.end) + 1 < source.line_of(below.start) {
                break;
            }
            let (mut text, styles) = (self.facts.text(comment.span), syntax.lexicon().comments);
            if let Some(style) = styles.iter().find(|style| text.starts_with(style.open)) {
                text = text.trim_start_matches(style.open);
                text = style
                    .close
                    .and_then(|close| text.strip_suffix(close))
                    .unwrap_or(text);
            }
            lines.extend(text.trim().lines().map(str::trim).rev());
            below = comment.span;
        }
        lines.reverse();
        lines.join("\n")
    }

    /// The help on the library's members of this name that a value of this type may have.
    pub(super) fn member_help(&self, receiver: Type) -> impl Iterator<Item = HelpEntry> {
        let own = match receiver {
            Type::Value(form) => form
                .kind()
                .map(|kind| self.facts.language().kind_name(kind).to_owned()),
            _ => self.type_name(receiver),
        };
        self.facts
            .help
            .entries()
            .filter(move |entry| match entry.topic {
                Topic::Method { owner } | Topic::Attribute { owner } => {
                    owner.is_empty() || own.as_ref().is_none_or(|own| own == owner)
                }
                _ => false,
            })
    }
}

fn shortened(code: &str) -> String {
    let mut characters = code.chars();
    let mut kept: String = characters.by_ref().take(LONGEST_CODE).collect();
    kept.extend(characters.next().map(|_| '…'));
    kept.trim_end().to_owned()
}

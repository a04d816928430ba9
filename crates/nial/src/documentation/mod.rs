//! The documentation generator: a program's types and utilities as XML, LaTeX and HTML.
//!
//! Nothing runs and nothing is written here. Whatever a doc comment holds stays text.

mod html;
mod latex;
mod xml;

use std::collections::HashSet;
use std::fmt::{self, Write};

use quintet_frontend::{Context, Lowered};
use quintet_ir::{Name, Node, Program, Source, StatementKind, TypeDefinition};

use crate::lower::{self, Purpose};

/// One file of the documentation.
pub struct Page {
    /// Below the `docs` folder, with `/` between its parts.
    pub path: String,
    pub text: String,
}

/// Documents a file and those that it uses. `time` is shown as the time of generation.
pub fn pages(source: &Source, context: &mut Context, time: &str) -> Lowered<Vec<Page>> {
    let manual = Manual::of(&lower::program(source, context, Purpose::Documenting)?);
    let mut pages = vec![
        Page {
            path: "xml/docs.xml".to_owned(),
            text: xml::document(&manual),
        },
        Page {
            path: "latex/docs.tex".to_owned(),
            text: latex::document(&manual),
        },
    ];
    pages.extend(html::pages(&manual, time));
    Ok(pages)
}

#[derive(Default)]
struct Manual {
    types: Vec<Entry>,
    utilities: Vec<Entry>,
}

/// A type or a utility.
struct Entry {
    name: Name,
    base: Option<Name>,
    description: String,
    attributes: Vec<Member>,
    methods: Vec<Member>,
}

struct Member {
    name: Name,
    description: String,
    /// `None` for an attribute.
    parameters: Option<Vec<Parameter>>,
}

struct Parameter {
    name: Name,
    copied: bool,
}

impl Manual {
    fn of(program: &Program) -> Manual {
        let (mut manual, mut files) = (Manual::default(), HashSet::new());
        let mut visit = |node: Node| {
            let Node::Statement(statement) = node else {
                return matches!(node, Node::Function(_));
            };
            match &statement.kind {
                StatementKind::Type(utility) if utility.singleton => {
                    manual.utilities.push(Entry::of(utility))
                }
                StatementKind::Type(definition) => manual.types.push(Entry::of(definition)),
                StatementKind::Include { file, .. } => return files.insert(file.clone()),
                _ => {}
            }
            true
        };
        program
            .body
            .iter()
            .for_each(|statement| Node::from(statement).walk(&mut visit));
        manual
    }

    fn sections(&self) -> [(&'static str, &[Entry]); 2] {
        [("Types", &self.types), ("Utilities", &self.utilities)]
    }
}

impl Entry {
    fn of(definition: &TypeDefinition) -> Entry {
        let described =
            |comment: &Option<String>| comment.as_deref().unwrap_or("not documented").to_owned();
        let attributes = definition.attributes.iter().map(|attribute| Member {
            name: attribute.name.clone(),
            description: described(&attribute.documentation),
            parameters: None,
        });
        let methods = definition.methods.iter().map(|method| Member {
            name: method.name.clone().unwrap_or_default(),
            description: described(&method.documentation),
            parameters: Some(
                method
                    .parameters
                    .iter()
                    .map(|binder| Parameter {
                        name: binder.name.clone(),
                        copied: binder.copied,
                    })
                    .collect(),
            ),
        });
        Entry {
            name: definition.name.clone(),
            base: definition.base.clone(),
            description: described(&definition.documentation),
            attributes: attributes.collect(),
            methods: methods.collect(),
        }
    }

    /// The lists of members that are not empty, with their headings.
    fn lists(&self) -> impl Iterator<Item = (&'static str, &[Member])> {
        let lists = [
            ("Attributes", &self.attributes[..]),
            ("Methods", &self.methods[..]),
        ];
        lists.into_iter().filter(|(_, members)| !members.is_empty())
    }
}

impl Member {
    /// Such as `age` or `move(steps, path (copy))`.
    fn signature(&self) -> String {
        let Some(parameters) = &self.parameters else {
            return self.name.to_string();
        };
        let shown = |parameter: &Parameter| {
            format!(
                "{}{}",
                parameter.name,
                if parameter.copied { " (copy)" } else { "" }
            )
        };
        format!(
            "{}({})",
            self.name,
            parameters.iter().map(shown).collect::<Vec<_>>().join(", ")
        )
    }
}

/// Escapes text for XML and HTML alike. Only names go into attributes, so quotes may stay.
#[derive(Clone, Copy)]
struct Markup;

impl askama::filters::Escaper for Markup {
    fn write_escaped_str<W: Write>(&self, mut out: W, text: &str) -> fmt::Result {
        text.chars().try_for_each(|character| match character {
            '&' => out.write_str("&amp;"),
            '<' => out.write_str("&lt;"),
            '>' => out.write_str("&gt;"),
            '\t' | '\n' => out.write_char(character),
            // XML cannot hold these at all, not even escaped.
            '\0'..' ' | '\u{fffe}' | '\u{ffff}' => out.write_char(char::REPLACEMENT_CHARACTER),
            _ => out.write_char(character),
        })
    }
}

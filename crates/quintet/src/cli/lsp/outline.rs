//! A text's functions and types. They are read from the IR, so one walk serves every dialect.

use quintet_ir::{Function, Node, Program, Span, StatementKind, TypeDefinition};
use serde::Serialize;
use serde_json::{Value, json};

use super::client::Client;
use super::places::{Places, Range};

/// The protocol's numbers for the kinds of symbol.
const CLASS: u8 = 5;
const METHOD: u8 = 6;
const FIELD: u8 = 8;
const FUNCTION: u8 = 12;
const OBJECT: u8 = 19;

/// Deeper definitions are left out, as an editor's JSON reader has a limit on nesting.
const DEEPEST: usize = 32;

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
pub struct Symbol {
    name: String,
    detail: String,
    kind: u8,
    range: Range,
    selection_range: Range,
    children: Vec<Symbol>,
}

pub fn of(program: &Program, places: &Places, client: &Client) -> Vec<Symbol> {
    let outliner = Outliner {
        places,
        client,
        depth: 0,
    };
    outliner.within(program.body.iter().map(Node::from))
}

/// The protocol's older form: one list, in which a symbol names the one that holds it.
pub fn flat(symbols: &[Symbol], container: Option<&str>, uri: &str) -> Vec<Value> {
    let mut list = Vec::new();
    for symbol in symbols {
        let location = json!({ "uri": uri, "range": symbol.range });
        let mut entry = json!({ "name": symbol.name, "kind": symbol.kind, "location": location });
        if let Some(name) = container {
            entry["containerName"] = name.into();
        }
        list.push(entry);
        list.extend(flat(&symbol.children, Some(&symbol.name), uri));
    }
    list
}

#[derive(Clone, Copy)]
struct Outliner<'p> {
    places: &'p Places,
    client: &'p Client,
    depth: usize,
}

impl Outliner<'_> {
    fn within<'n>(self, nodes: impl Iterator<Item = Node<'n>>) -> Vec<Symbol> {
        let (inner, mut symbols) = (
            Outliner {
                depth: self.depth + 1,
                ..self
            },
            Vec::new(),
        );
        for node in nodes.filter(|_| self.depth < DEEPEST) {
            node.walk(&mut |node| {
                let symbol = match node {
                    Node::Function(function) if function.name.is_some() => {
                        inner.function(function, FUNCTION)
                    }
                    Node::Statement(statement) => match &statement.kind {
                        StatementKind::Type(definition) => inner.a_type(definition, statement.span),
                        StatementKind::Include { .. } => None,
                        _ => return true,
                    },
                    _ => return true,
                };
                symbols.extend(symbol);
                false
            });
        }
        symbols
    }

    fn function(self, function: &Function, kind: u8) -> Option<Symbol> {
        let parameters: Vec<&str> = function
            .parameters
            .iter()
            .map(|binder| &*binder.name)
            .collect();
        Some(Symbol {
            detail: format!("({})", parameters.join(", ")),
            children: self.within(function.body.iter().map(Node::from)),
            ..self.symbol(
                function.name.as_ref()?,
                kind,
                function.span,
                function.primary_span,
            )?
        })
    }

    fn a_type(self, definition: &TypeDefinition, span: Span) -> Option<Symbol> {
        let attributes = definition.attributes.iter();
        let attributes =
            attributes.filter_map(|own| self.symbol(&own.name, FIELD, own.span, own.span));
        let methods = definition
            .methods
            .iter()
            .filter_map(|method| self.function(method, METHOD));
        let is_object = definition.singleton && self.client.knows_symbol_kind(OBJECT);
        let kind = if is_object { OBJECT } else { CLASS };
        Some(Symbol {
            children: attributes.chain(methods).collect(),
            ..self.symbol(&definition.name, kind, span, definition.primary_span)?
        })
    }

    /// `None` for what the front end made up, or took from another file.
    fn symbol(self, name: &str, kind: u8, whole: Span, primary_span: Span) -> Option<Symbol> {
        (self.places.covers(primary_span) && !primary_span.range().is_empty()).then(|| Symbol {
            name: name.to_owned(),
            detail: String::new(),
            kind,
            range: self.places.range(whole.to(primary_span)),
            selection_range: self.places.range(primary_span),
            children: Vec::new(),
        })
    }
}

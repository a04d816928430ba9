//! Go to definition, references and rename, which may lead from one file to others.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;
use std::path::PathBuf;

use quintet_check::Analysis;
use quintet_ir::{SourceId, Span};
use serde_json::{Value, json};
use url::Url;

use super::document::Document;
use super::places::Places;
use super::program::{Program, Root};
use super::related::includers;
use super::server::Server;
use super::transport::{Error, ErrorCode};
use crate::host::Unsaved;

/// A file's identity. `None` is the document that was asked about, if that is untitled.
type File = Option<PathBuf>;

/// The places found in one file: for each start, the end and whether it is a definition.
struct Found<'p> {
    /// A program that has the file, and the source that it is there.
    program: &'p Program,
    source: SourceId,
    places: BTreeMap<u32, (u32, bool)>,
}

type Findings<'p> = BTreeMap<File, Found<'p>>;

pub struct Search<'s> {
    server: &'s Server,
    document: &'s Document,
    unsaved: Unsaved,
    /// The document's program. It is loaded anew, as an included file may have changed on the disk.
    own: Program,
    cursor: Span,
}

impl<'s> Search<'s> {
    pub fn new(server: &'s Server, document: &'s Document, cursor: Span) -> Self {
        let unsaved = server.unsaved();
        Search {
            own: Program::load(document.root(), &unsaved),
            server,
            document,
            unsaved,
            cursor,
        }
    }

    pub fn definition(&self) -> Value {
        let (own, cursor) = (&self.own, self.cursor);
        let includes =
            |at: &Span| at.source == cursor.source && at.range().contains(&(cursor.start as usize));
        let mut spans =
            (own.unit.as_ref()).map_or(Vec::new(), |unit| unit.analyse().definitions(cursor));
        let included = own.included_at.iter().find(|(_, at)| includes(at));
        spans.extend(
            included
                .filter(|_| spans.is_empty())
                .map(|(&source, _)| Span {
                    source,
                    ..Span::default()
                }),
        );
        let mut findings = Findings::new();
        spans
            .into_iter()
            .for_each(|span| _ = add(&mut findings, own, span, true));
        if !findings.is_empty() {
            return self.locations(&findings, |_| true);
        }
        // The name may be defined in a file that includes this one.
        let others = includers(own, &self.server.client.folders, &self.unsaved);
        self.locations(&self.mentions(&others).0, |is_definition| is_definition)
    }

    pub fn references(&self, with_definitions: bool) -> Value {
        let others = includers(&self.own, &self.server.client.folders, &self.unsaved);
        self.locations(&self.mentions(&others).0, |is_definition| {
            with_definitions || !is_definition
        })
    }

    pub fn prepare_rename(&self) -> Result<Value, Error> {
        let Some(unit) = &self.own.unit else {
            return Ok(Value::Null);
        };
        let name = unit
            .analyse()
            .renamable(self.cursor, None)
            .map_err(refusal)?;
        Ok(json!(self.document.places().range(name)))
    }

    pub fn rename(&self, new_name: &str) -> Result<Value, Error> {
        let own = &self.own;
        let unit = own
            .unit
            .as_ref()
            .ok_or_else(|| refusal("this text is no program"))?;
        unit.analyse()
            .renamable(self.cursor, Some(new_name))
            .map_err(refusal)?;
        let others = includers(own, &self.server.client.folders, &self.unsaved);
        let (findings, concerned) = self.mentions(&others);
        let mut places = findings.values().flat_map(|found| found.places.values());
        if !places.any(|&(_, is_definition)| is_definition) {
            return Err(refusal("no definition of this name is in sight"));
        }

        // The rename is tried first, to see that every name still means what it did.
        let (mut renamed, mut own_text) = (BTreeMap::clone(&self.unsaved), None);
        for (file, found) in &findings {
            let ranges = found
                .places
                .iter()
                .map(|(&start, &(end, _))| start as usize..end as usize);
            let text = replaced(&found.program.sources[found.source].text, ranges, new_name);
            match file {
                Some(file) => _ = renamed.insert(file.clone(), text),
                None => own_text = Some(text),
            }
        }
        let renamed = Unsaved::new(renamed);
        for (program, before, mention) in concerned {
            before.renamable(mention, Some(new_name)).map_err(refusal)?;
            let text = program.identities[0]
                .as_ref()
                .map_or(own_text.as_ref(), |file| renamed.get(file));
            let text = text.unwrap_or(&program.root.text).clone();
            let after = Program::load(
                Root {
                    text,
                    ..program.root.clone()
                },
                &renamed,
            );
            if after
                .unit
                .is_none_or(|unit| unit.analyse().binding_structure() != before.binding_structure())
            {
                return Err(refusal(format!(
                    "'{new_name}' is taken or means something else here, so the program would change"
                )));
            }
        }

        let changes = findings.iter().map(|(file, found)| {
            let (uri, ranges) = self.ranges(file, found, |_| true);
            let edits = ranges
                .into_iter()
                .map(|range| json!({ "range": range, "newText": new_name }));
            (uri, edits.collect())
        });
        Ok(json!({ "changes": changes.collect::<serde_json::Map<_, _>>() }))
    }

    /// Every mention of the name at the cursor, and the programs that mention it. A mention that
    /// one program finds in a file is followed up in each other program that includes that file.
    fn mentions<'p>(
        &'p self,
        others: &'p [Program],
    ) -> (Findings<'p>, Vec<(&'p Program, Analysis<'p>, Span)>) {
        let programs = std::iter::once(&self.own).chain(others);
        let analysed: Vec<_> = programs
            .filter_map(|own| Some((own, own.unit.as_ref()?.analyse())))
            .collect();
        let (mut findings, mut asked) = (Findings::new(), BTreeSet::new());
        let mut pending = vec![(
            self.own.identities.first().cloned().flatten(),
            self.cursor.start,
        )];
        while let Some((file, start)) = pending.pop() {
            for (number, (program, analysis)) in analysed.iter().enumerate() {
                let sources = program
                    .identities
                    .iter()
                    .zip(0..)
                    .filter(|(own, _)| **own == file);
                for (_, source) in sources {
                    let cursor = Span {
                        source: SourceId(source),
                        start,
                        end: start,
                    };
                    if asked.contains(&(number, cursor.source, start)) {
                        continue;
                    }
                    for reference in analysis.references(cursor) {
                        let span = reference.span;
                        asked.insert((number, span.source, span.start));
                        if add(&mut findings, program, span, reference.is_definition) {
                            pending.push((program.identity_of(span).cloned(), span.start));
                        }
                    }
                }
            }
        }
        let concerned =
            analysed
                .into_iter()
                .zip(0..)
                .filter_map(|((program, analysis), number)| {
                    let &(own, source, start) = asked.range((number, SourceId(0), 0)..).next()?;
                    (own == number).then_some((
                        program,
                        analysis,
                        Span {
                            source,
                            start,
                            end: start,
                        },
                    ))
                });
        (findings, concerned.collect())
    }

    /// `wanted` is asked whether a place is a definition.
    fn locations(&self, findings: &Findings, wanted: impl Fn(bool) -> bool) -> Value {
        let each = findings.iter().flat_map(|(file, found)| {
            let (uri, ranges) = self.ranges(file, found, &wanted);
            ranges
                .into_iter()
                .map(move |range| json!({ "uri": uri, "range": range }))
        });
        each.collect()
    }

    fn ranges(
        &self,
        file: &File,
        found: &Found,
        wanted: impl Fn(bool) -> bool,
    ) -> (String, Vec<Value>) {
        let open = match file {
            _ if found.source == SourceId(0) && std::ptr::eq(found.program, &self.own) => {
                Some(self.document)
            }
            Some(file) => self.server.document_of(file),
            None => Some(self.document),
        };
        let (uri, places) =
            open.map_or_else(|| on_disk(found), |own| (own.uri.clone(), own.places()));
        let kept = found
            .places
            .iter()
            .filter(|(_, (_, is_definition))| wanted(*is_definition));
        let spans = kept.map(|(&start, &(end, _))| Span {
            start,
            end,
            ..Span::default()
        });
        (uri, spans.map(|span| json!(places.range(span))).collect())
    }
}

/// Gives whether the place is new.
fn add<'p>(
    findings: &mut Findings<'p>,
    program: &'p Program,
    span: Span,
    is_definition: bool,
) -> bool {
    let found = findings
        .entry(program.identity_of(span).cloned())
        .or_insert(Found {
            program,
            source: span.source,
            places: BTreeMap::new(),
        });
    let is_new = !found.places.contains_key(&span.start);
    found
        .places
        .entry(span.start)
        .or_insert((span.end, false))
        .1 |= is_definition;
    is_new
}

/// The URI of a file that is not open, and its text as the editor will have it once it is.
fn on_disk(found: &Found) -> (String, Places) {
    let (root, source) = (&found.program.root, &found.program.sources[found.source]);
    let path = root
        .folder()
        .join(source.path.as_deref().unwrap_or(root.folder()));
    let url = std::path::absolute(&path)
        .ok()
        .and_then(|path| Url::from_file_path(path).ok());
    // Parsing removes the `..` that an include may have put into the path.
    let url = url.and_then(|url| Url::parse(url.as_str()).ok());
    let saved = path
        .is_file()
        .then(|| std::fs::read_to_string(&path).ok())
        .flatten();
    let text = saved
        .as_deref()
        .map_or(&*source.text, |text| text.trim_start_matches('\u{feff}'));
    (
        url.map(String::from).unwrap_or_default(),
        Places::new(text, root.dialect.syntax()),
    )
}

fn replaced(text: &str, ranges: impl Iterator<Item = Range<usize>>, with: &str) -> String {
    let (mut result, mut done) = (String::new(), 0);
    for range in ranges {
        result.extend([text.get(done..range.start).unwrap_or_default(), with]);
        done = range.end;
    }
    result + text.get(done..).unwrap_or_default()
}

fn refusal(why: impl ToString) -> Error {
    ErrorCode::RequestFailed.because(why)
}

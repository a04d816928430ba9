//! The result of name resolution as text: each use of a name, and what it can mean.

use std::fmt::Write;

use quintet_ir::{Position, Sources, Span};
use quintet_runtime::{Map, Namespace, OrderedSet};

use super::{Membership, Names, ProgramIndex, Resolution, Role, Symbol, VariableId};

struct Listing<'l> {
    names: &'l Names,
    program: &'l ProgramIndex<'l>,
    sources: &'l Sources,
    positions: Map<Span, Position>,
    /// The names that the library binds, and those that any function or block does.
    preset: OrderedSet<Symbol>,
    bound: OrderedSet<Symbol>,
}

impl Names {
    pub fn listing(&self, program: &ProgramIndex, sources: &Sources) -> String {
        let mut uses: Vec<_> = self.resolutions.iter().collect();
        uses.retain(|((_, role), found)| {
            let is_written = *role != Role::DeclareThis && !found.span.range().is_empty();
            is_written && !program.symbols.is_in(Namespace::File, found.symbol)
        });
        uses.sort_by_key(|&(&(node, role), found)| {
            (found.body, found.span.source, found.span.start, role, node)
        });
        let spans = (uses.iter().map(|(_, found)| found.span))
            .chain(self.variables.iter().map(|variable| variable.span));
        let listing = Listing {
            names: self,
            program,
            sources,
            positions: positions(spans.collect(), sources),
            preset: program.library_symbols().collect(),
            bound: (self.variables.iter().enumerate())
                .filter(|&(id, variable)| self.global(variable.symbol) != Some(id))
                .map(|(_, variable)| variable.symbol)
                .collect(),
        };
        let (mut text, mut body) = (String::new(), None);
        for (&(_, role), found) in uses {
            if body.replace(found.body) != Some(found.body) {
                let gap = if text.is_empty() { "" } else { "\n" };
                let _ = writeln!(text, "{gap}{}", program.bodies[found.body].name());
            }
            let verb = match role {
                Role::Call => "calls",
                Role::Read => "reads",
                Role::Assign => "assigns",
                Role::Declare | Role::DeclareThis => "declares",
            };
            let (place, name) = (
                listing.place(found.span),
                program.symbols.name(found.symbol),
            );
            let _ = writeln!(
                text,
                "  {place:<7} {verb:<8} {name:<12} {}",
                listing.meaning(role, found)
            );
        }
        text
    }
}

impl Listing<'_> {
    fn place(&self, span: Span) -> String {
        let Position { line, column } = self.positions[&span];
        match span.source.0 {
            0 => format!("{line}:{column}"),
            _ => format!("{}:{line}:{column}", self.sources[span.source].name),
        }
    }

    fn variable(&self, id: VariableId, found: &Resolution) -> String {
        let variable = &self.names.variables[id];
        let kind = match variable.level {
            _ if self.names.global(variable.symbol) == Some(id) => "global",
            1 => "local",
            _ => "block variable",
        };
        match found.creates && found.span == variable.span {
            true => format!("a new {kind}"),
            false => format!("the {kind} of {}", self.place(variable.span)),
        }
    }

    /// What may be found outside the call.
    fn outer(&self, found: &Resolution) -> Vec<String> {
        let (in_function, symbol) = (found.body != 0, found.symbol);
        let global = self.names.global(symbol).filter(|_| in_function);
        let may_be_callers =
            in_function && self.program.semantics.dynamic && self.bound.contains(&symbol);
        let candidates = [
            may_be_callers.then(|| "a caller's".to_owned()),
            global.map(|id| self.variable(id, found)),
            self.preset
                .contains(&symbol)
                .then(|| "the library's".to_owned()),
            self.program
                .open_world
                .then(|| "a loaded file's".to_owned()),
        ];
        candidates.into_iter().flatten().collect()
    }

    fn meaning(&self, role: Role, found: &Resolution) -> String {
        let mut candidates: Vec<String> = found
            .variables
            .iter()
            .map(|&id| self.variable(id, found))
            .collect();
        let created = found.creates.then(|| candidates.remove(0));
        match (found.member, role) {
            (Membership::No, _) | (Membership::Method, Role::Assign) => {}
            (Membership::Attribute, _) => candidates.push("an attribute".into()),
            (Membership::Method, _) => candidates.push("a method".into()),
            (Membership::Possibly, _) => candidates.push("a member".into()),
        }
        // Once a function has assigned a name for itself, it has no more to do with the outer one.
        let uses = &self.names.uses[found.body];
        let stays_local = found.body != 0 && !self.program.semantics.writes_through;
        if found.outer && (!stays_local || uses.free_reads.contains(&found.symbol)) {
            let outer = self.outer(found).join(", else ");
            let is_own = stays_local && uses.free_writes.contains(&found.symbol);
            let prefix = if is_own { "its own version of " } else { "" };
            candidates.extend((!outer.is_empty()).then(|| format!("{prefix}{outer}")));
        }
        candidates.extend(created);
        if candidates.is_empty() {
            "nothing".to_owned()
        } else {
            candidates.join(", else ")
        }
    }
}

/// The line and column of each span. One pass counts them all, as a line can be the whole program.
fn positions(mut spans: Vec<Span>, sources: &Sources) -> Map<Span, Position> {
    spans.sort_by_key(|span| (span.source, span.start));
    let mut last: Option<(Span, Position)> = None;
    let mut position = |span: Span| {
        let source = &sources[span.source];
        let position = match last {
            Some((before, Position { line, column }))
                if before.source == span.source && source.line_of(span.start) == line =>
            {
                let between = source.text.get(before.start as usize..span.start as usize);
                Position {
                    line,
                    column: column + between.map_or(0, |text| text.chars().count()),
                }
            }
            _ => source.position(span.start),
        };
        *last.insert((span, position))
    };
    spans.into_iter().map(&mut position).collect()
}

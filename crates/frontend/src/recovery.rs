//! Error recovery, so that an editor knows the names of a program that is only half written.
//!
//! pest stops at the first fault, so we repair the text instead. At each fault we try small edits,
//! cheapest first, and keep the one that lets the parser get furthest.
//!
//! An edit only overwrites bytes, and never a line end: `print(tot` may become `print( );`. Every
//! token that survives thus keeps its offset and its line, and its span holds in the original.

mod edits;

use std::collections::BTreeMap;
use std::iter::successors;

use quintet_ir::{Program, Source, Sources};

use self::edits::{Edit, Layout, blank};
use crate::scan::Scan;
use crate::{Context, Cursor, Dialect, Lexicon, Settings, Syntax, TokenKind};

/// The most parses in one repair, before it settles for the text above the fault. A typical fault
/// takes some fifty, each of a few lines.
const MAX_PARSES: usize = 4_000;

/// A parse of a whole large file counts as this many, and a part of it in proportion.
const LARGE_PARSE: usize = 100;
const LARGE_FILE_BYTES: usize = 100_000;

/// The most errors of a lowering that are repaired one by one, before the rest is given up.
const MAX_REFUSALS: usize = 16;

/// How many tokens before a fault may be to blame, and how many lines after it test an edit.
const REACH: usize = 12;

/// An entry at a prompt need not be a whole program, with a function to start in.
static AS_ENTRY: Settings = Settings {
    encoding: None,
    interactive: true,
    checking: true,
    unoptimised: true,
    options: BTreeMap::new(),
};

/// Lowers `source` and its includes, with a repaired text in place of each that needs one. That
/// has the same id, and spans in it may lie past the end of the original.
pub fn lower_tolerantly(
    dialect: &dyn Dialect,
    source: &Source,
    context: &mut Context,
) -> Option<Program> {
    let (settings, warnings) = (context.settings, context.warnings.len());
    context.repaired = Some(BTreeMap::new());
    if let Ok(program) = dialect.lower(source, context) {
        return Some(program);
    }
    let (mut text, mut last) = (source.text.clone(), None);
    for round in 0..2 * MAX_REFUSALS {
        let repaired = source.with_text(repair(dialect.syntax(), &text)?);
        let mut lower = |chosen| {
            context.warnings.truncate(warnings);
            context.settings = chosen;
            let outcome = dialect.lower(&repaired, context);
            context.settings = settings;
            outcome
        };
        let refusal = match lower(settings).or_else(|_| lower(&AS_ENTRY)) {
            Ok(program) => {
                context
                    .repaired
                    .as_mut()?
                    .insert(source.id, repaired.into());
                return Some(program);
            }
            Err(error) => error.span,
        };
        // An error in another file is blamed on the include that leads to it.
        let mut includes = successors(refusal, |at| context.included_at.get(&at.source).copied());
        let span = includes.find(|at| at.source == source.id)?;
        let line = repaired.line_range(repaired.line_of(span.start));
        text = repaired.text;
        let blamed = match last.replace(line.start) {
            _ if round >= MAX_REFUSALS => line.start..text.len(),
            // The repair may have put back what was blanked, so now the whole line goes.
            Some(start) if start == line.start => line,
            _ => span.range(),
        };
        blank(&mut text, blamed);
    }
    None
}

/// A nearby text that parses. Only a text that is too large has none.
pub fn repair(syntax: &dyn Syntax, text: &str) -> Option<String> {
    let check = |text: &str| syntax.check(&Sources::default().add("", None, text.to_owned()));
    match check(text) {
        Ok(()) => return Some(text.to_owned()),
        Err(error) => error.span?,
    };
    let mut search = Search {
        syntax,
        parses: 0,
        large: text.len().max(LARGE_FILE_BYTES),
    };
    // The blanks are room to finish the last line.
    let mut text = format!("{text}{:REACH$}\n", "");
    while search.charge(&text) && blank_invalid(syntax.lexicon(), &mut text) {}
    while let Some(fault) = search.fault(&text) {
        match search.best_edit(&text, fault) {
            Some(edit) => edit.apply(&mut text, 0),
            None => return search.keep_before(text, fault),
        }
    }
    while let Some(better) = search.close_block(&text) {
        text = better;
    }
    Some(closed(syntax.lexicon(), &text))
}

struct Search<'s> {
    syntax: &'s dyn Syntax,
    parses: usize,
    /// The length of a text whose parse counts as `LARGE_PARSE`.
    large: usize,
}

impl Search<'_> {
    /// Counts a pass over the text, and tells whether it is within the limit.
    fn charge(&mut self, text: &str) -> bool {
        self.parses += 1 + text.len() * LARGE_PARSE / self.large;
        self.parses <= MAX_PARSES
    }

    /// Where the text fails to parse, even with all that it leaves open closed at its end.
    fn fault(&mut self, text: &str) -> Option<usize> {
        self.charge(text);
        let source = Sources::default().add("", None, closed(self.syntax.lexicon(), text));
        let error = self.syntax.check(&source).err()?;
        // A message may point at the start of a construct, with a note on the fault inside it.
        let places = error.notes.iter().map(|note| note.span).chain(error.span);
        Some(places.map(|span| span.range().start).max().unwrap_or(0))
    }

    /// `None` if the parses run out.
    fn best_edit(&mut self, text: &str, fault: usize) -> Option<Edit> {
        let scan = Scan::new(self.syntax.lexicon(), text);
        let layout = Layout::new(&scan, text);
        let line = layout.line_at(fault)?;

        // Edits are tried on the top-level statements around the fault, if they show it too.
        let boundary = |line| layout.is_boundary(line).then(|| layout.start(line));
        let end = (line + REACH..layout.lines.len()).find_map(boundary);
        let end = end.unwrap_or(text.len());
        let mut starts = (0..line.saturating_sub(1))
            .rev()
            .filter_map(boundary)
            .take(3);
        let start = starts.find(|&start| self.fault(&text[start..end]) == Some(fault - start));
        let start = start.unwrap_or(0);

        let mut edits = layout.edits(fault, line, layout.line_at(start)?);
        edits.retain(|edit| edit.blanks.iter().all(|r| start <= r.start && r.end <= end));
        edits.sort_by_key(|edit| edit.loss);
        let lexicon = self.syntax.lexicon();
        let open = |text: &str| Scan::new(lexicon, text).open.len();
        let (mut best, mut closing) = ((fault, None), None);
        for edit in edits {
            if self.parses > MAX_PARSES {
                return None;
            }
            let mut trial = text[start..end].to_owned();
            edit.apply(&mut trial, start);
            match self.fault(&trial) {
                None => return Some(edit),
                Some(next) if start + next > best.0 => best = (start + next, Some(edit)),
                // When a second edit stops at the same later place, that is another fault.
                Some(next) if start + next == best.0 && layout.line_at(best.0)? > line + 1 => break,
                // Of two missing closers, the first does not move the fault, but is a step forward.
                Some(next) if start + next == fault && closing.is_none() && edit.closes => {
                    closing = (open(&trial) < open(&text[start..end])).then_some(edit);
                }
                Some(_) => {}
            }
        }
        // If nothing gets the parser into the next line, the line goes with its whole block.
        let after = layout.outdented(line).next().unwrap_or(layout.lines.len());
        let helps = best.0 > layout.start(line + 1) || after == line + 1;
        let whole = || layout.removal(vec![layout.bytes(line..after)]);
        Some(best.1.filter(|_| helps).or(closing).unwrap_or_else(whole))
    }

    /// Moves one closer from the end of the text to where the indentation wants it.
    fn close_block(&mut self, text: &str) -> Option<String> {
        let scan = Scan::new(self.syntax.lexicon(), text);
        scan.open.first()?;
        let layout = Layout::new(&scan, text);
        let edits = (0..layout.lines.len())
            .rev()
            .flat_map(|line| layout.closings(line));
        for edit in edits.filter(|edit| edit.loss == 0) {
            self.charge(text).then_some(())?;
            let mut trial = text.to_owned();
            edit.apply(&mut trial, 0);
            let closes = Scan::new(self.syntax.lexicon(), &trial).open.len() < scan.open.len();
            if closes && self.fault(&trial).is_none() {
                return Some(trial);
            }
        }
        None
    }

    /// The last resort. It steps back twice as far each time, so it needs few parses.
    fn keep_before(&mut self, mut text: String, fault: usize) -> Option<String> {
        let (mut end, mut step) = (fault, 0);
        while end > 0 || step == 0 {
            let before = &text[..text.floor_char_boundary(end.saturating_sub(step))];
            (end, step) = (before.rfind('\n').unwrap_or(0), step * 2 + REACH);
            let rest = end..text.len();
            blank(&mut text, rest);
            if self.fault(&text).is_none() {
                return Some(closed(self.syntax.lexicon(), &text));
            }
        }
        None
    }
}

/// The text with a closer appended for each bracket and block that is still open.
fn closed(lexicon: &'static Lexicon, text: &str) -> String {
    let scan = Scan::new(lexicon, text);
    let openers = scan.open.iter().rev().map(|&at| scan.cursor(at as usize));
    let pairs = openers.filter_map(Cursor::opens);
    pairs.fold(text.to_owned(), |text, pair| text + pair.close + "\n")
}

/// Blanks what is no token, and tells whether the text after it has to be scanned again.
///
/// A string or comment that lacks its closing mark runs on to the next one's opening mark. That
/// shows on the line where it ends, as an even number of marks, or as a word right after the mark.
fn blank_invalid(lexicon: &'static Lexicon, text: &mut String) -> bool {
    let original = text.clone();
    let scan = Scan::new(lexicon, &original);
    let is_invalid = |kind| matches!(kind, TokenKind::Invalid(_));
    let tokens = scan.tokens.iter().map(|t| (t.range(), is_invalid(t.kind)));
    let comments = scan
        .comments
        .iter()
        .map(|(whole, _)| (whole.clone(), false));
    let mut pieces: Vec<_> = tokens.chain(comments).collect();
    pieces.sort_by_key(|(range, _)| range.start);
    for (range, is_invalid) in pieces {
        let (piece, after) = (&original[range.clone()], &original[range.end..]);
        if let Some((first, others)) = piece.split_once('\n')
            && let Some(mark) = first.chars().next()
        {
            let last_line = [others.rsplit('\n').next(), after.split('\n').next()];
            let marks = last_line
                .iter()
                .flatten()
                .flat_map(|part| part.matches(mark));
            let runs_on = marks.count() % 2 == 0 || after.starts_with(char::is_alphanumeric);
            if is_invalid || piece.ends_with(mark) && runs_on {
                blank(text, range.start..range.start + first.len());
                return true;
            }
        } else if is_invalid {
            blank(text, range);
        }
    }
    false
}

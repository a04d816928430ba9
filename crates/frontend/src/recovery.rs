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

use quintet_ir::{Diagnostic, Program, Source, Sources, Span};

use self::edits::{Edit, Layout, blank};
use crate::scan::Scan;
use crate::{Context, Cursor, Dialect, Lexicon, Settings, Syntax, TokenKind};

/// The tokens that one repair may parse, before it settles for the text above the fault. A typical
/// fault takes some thirty parses, each of a few lines. A large text gets more, in proportion.
const BUDGET: usize = 50_000;
const BUDGET_PER_BYTE: usize = 10;

/// Scanning this many bytes costs about as much as parsing one token.
const BYTES_PER_TOKEN: usize = 32;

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
    let (mut text, mut last, mut kept) = (source.text.clone(), None, usize::MAX);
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
            Err(error) => culprit(&error),
        };
        // An error in another file is blamed on the include that leads to it.
        let mut includes = successors(refusal, |at| context.included_at.get(&at.source).copied());
        let span = includes.find(|at| at.source == source.id)?;
        let line = repaired.line_range(repaired.line_of(span.start));
        text = repaired.text;
        let blamed = match last.replace(line.start) {
            // The cut always moves up, even if the refusal is of what a repair has added below it.
            _ if round >= MAX_REFUSALS => {
                let above = text[..text.floor_char_boundary(kept)].rfind('\n');
                kept = line.start.min(above.unwrap_or(0));
                kept..text.len()
            }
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
    match syntax.check(&Sources::default().add("", None, text.to_owned())) {
        Ok(()) => return Some(text.to_owned()),
        Err(error) => error.span?,
    };
    let budget = BUDGET.max(BUDGET_PER_BYTE * text.len());
    let mut search = Search { syntax, budget };
    // The blanks are room to finish the last line.
    let mut text = format!("{text}{:REACH$}\n", "");
    while search.charge(&text, 0) && blank_invalid(syntax.lexicon(), &mut text) {}
    while let Err(fault) = search.finish(&text) {
        match search.best_edit(&text, fault) {
            Some(edit) => edit.apply(&mut text, 0),
            None => return search.keep_before(text, fault),
        }
    }
    while let Some(better) = search.close_block(&text) {
        text = better;
    }
    search.finish(&text).ok()
}

struct Search<'s> {
    syntax: &'s dyn Syntax,
    /// The tokens that may still be parsed.
    budget: usize,
}

impl Search<'_> {
    /// Pays for scanning the text and parsing so many tokens, and tells whether anything is left.
    fn charge(&mut self, text: &str, tokens: usize) -> bool {
        let cost = REACH + text.len() / BYTES_PER_TOKEN + tokens;
        self.budget = self.budget.saturating_sub(cost);
        self.budget > 0
    }

    /// The text with all that it leaves open closed at its end, or where even that fails to parse.
    fn finish(&mut self, text: &str) -> Result<String, usize> {
        let lexicon = self.syntax.lexicon();
        let scan = Scan::new(lexicon, text);
        let openers = scan.open.iter().rev().map(|&at| scan.cursor(at as usize));
        let pairs = openers.filter_map(Cursor::opens);
        let mut closed = pairs.fold(text.to_owned(), |text, pair| text + pair.close + "\n");
        let mut passed = text.len();
        loop {
            let error = self
                .syntax
                .check(&Sources::default().add("", None, closed.clone()))
                .err();
            let fault = error.map(|error| culprit(&error).map_or(0, |span| span.range().start));
            let parsed = scan.cursor_at(fault.unwrap_or(text.len())).index;
            self.charge(text, parsed.unsigned_abs());
            let Some(fault) = fault else {
                return Ok(closed);
            };
            // A closer may end a statement, as in `d = {(1, 2)}`, which then lacks only its `;`.
            if fault <= passed || !lexicon.punctuation.contains(&";") {
                return Err(fault);
            }
            closed.insert(closed.floor_char_boundary(fault), ';');
            passed = fault + 2;
        }
    }

    /// `None` if the budget runs out.
    fn best_edit(&mut self, text: &str, fault: usize) -> Option<Edit> {
        self.charge(text, 0).then_some(())?;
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
        let start = starts.find(|&start| self.finish(&text[start..end]) == Err(fault - start));
        let start = start.unwrap_or(0);

        let mut edits = layout.edits(fault, line, layout.line_at(start)?);
        edits.retain(|edit| edit.blanks.iter().all(|r| start <= r.start && r.end <= end));
        edits.sort_by_key(|edit| edit.loss);
        let lexicon = self.syntax.lexicon();
        let open = |text: &str| Scan::new(lexicon, text).open.len();
        let (mut best, mut closing) = ((fault, None), None);
        // After half of the budget only whole lines are tried, which leaves some for later faults.
        let reserve = self.budget / 2;
        for edit in edits {
            if self.budget == 0 {
                return None;
            } else if self.budget <= reserve && !layout.takes_line(&edit) {
                continue;
            }
            let mut trial = text[start..end].to_owned();
            edit.apply(&mut trial, start);
            match self.finish(&trial).err() {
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
            self.charge(text, 0).then_some(())?;
            let mut trial = text.to_owned();
            edit.apply(&mut trial, 0);
            let closes = Scan::new(self.syntax.lexicon(), &trial).open.len() < scan.open.len();
            if closes && self.finish(&trial).is_ok() {
                return Some(trial);
            }
        }
        None
    }

    /// The last resort. It steps back over lines, and then over ever more top-level statements.
    fn keep_before(&mut self, mut text: String, fault: usize) -> Option<String> {
        let above = &text[..text.floor_char_boundary(fault)];
        let mut ends = above.rmatch_indices('\n').map(|(at, _)| at);
        let mut cuts = Vec::from_iter(ends.by_ref().take(3));
        let outer = ends.filter(|at| !text[at + 1..].starts_with(char::is_whitespace));
        let sparse = (1_usize..)
            .zip(outer)
            .filter(|(count, _)| count.is_power_of_two());
        cuts.extend(sparse.map(|(_, at)| at).chain([0]));
        cuts.into_iter().find_map(|cut| {
            let rest = cut..text.len();
            blank(&mut text, rest);
            self.finish(&text).ok()
        })
    }
}

/// A message may point at the start of a construct, with a note on the fault inside it.
fn culprit(error: &Diagnostic) -> Option<Span> {
    let first = error.span?;
    let places = error.notes.iter().map(|note| note.span).chain([first]);
    places
        .filter(|at| at.source == first.source)
        .max_by_key(|at| at.start)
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

//! The edits that may repair a fault, found from a text's lines, indentation and brackets.

use std::iter::successors;
use std::ops::Range;

use crate::scan::Scan;
use crate::{Cursor, Lexicon, TokenKind};

use super::REACH;

/// Fits nearly wherever an expression or a statement is missing, and adds no name to the program.
const PLACEHOLDER: &str = "0";

/// The signs with which languages commonly end a statement or the header of a block.
const ENDINGS: [&str; 4] = [";", ",", ":", "{"];

/// A sign that both opens and closes, as in `|x| x + 1|`, so that the scanner cannot pair it.
const BAR: &str = "|";

/// Blanks some ranges, and may write a filler within them.
#[derive(Clone)]
pub struct Edit {
    /// The tokens that it destroys or invents, weighted by how much they mean to an editor.
    pub loss: usize,
    pub blanks: Vec<Range<usize>>,
    /// Whether it deals with a block that is never closed.
    pub closes: bool,
    filler: Option<(usize, String)>,
}

impl Edit {
    /// `text` is the part of the whole text that begins at `start`.
    pub fn apply(&self, text: &mut String, start: usize) {
        for range in &self.blanks {
            blank(text, range.start - start..range.end - start);
        }
        if let Some((at, filler)) = &self.filler {
            text.replace_range(at - start..at - start + filler.len(), filler);
        }
    }
}

/// Turns every byte of the range into a space, except for the line ends.
pub fn blank(text: &mut String, range: Range<usize>) {
    if let Some(old) = text.get(range.clone()) {
        let blanks = old.bytes().map(|b| if b == b'\n' { '\n' } else { ' ' });
        text.replace_range(range, &blanks.collect::<String>());
    }
}

/// A text as the lines that hold tokens.
pub struct Layout<'a> {
    lexicon: &'a Lexicon,
    text: &'a str,
    scan: &'a Scan<'a>,
    pub lines: Vec<Line<'a>>,
}

pub struct Line<'a> {
    indentation: usize,
    tokens: Vec<Cursor<'a>>,
}

impl<'a> Layout<'a> {
    pub fn new(scan: &'a Scan<'a>, text: &'a str) -> Self {
        let mut lines: Vec<Line> = Vec::new();
        let first = scan.cursor(0);
        for token in first.onwards().filter(|t| t.kind() != TokenKind::LineEnd) {
            match lines.last_mut() {
                Some(line) if !token.starts_line() => line.tokens.push(token),
                _ => lines.push(Line {
                    indentation: text[..token.range().start]
                        .rsplit('\n')
                        .next()
                        .map_or(0, str::len),
                    tokens: vec![token],
                }),
            }
        }
        Layout {
            lexicon: first.lexicon,
            text,
            scan,
            lines,
        }
    }

    /// The offset of a line's first token, or the end of the text.
    pub fn start(&self, line: usize) -> usize {
        let line = self.lines.get(line);
        line.map_or(self.text.len(), |line| line.tokens[0].range().start)
    }

    pub fn bytes(&self, lines: Range<usize>) -> Range<usize> {
        self.start(lines.start)..self.start(lines.end)
    }

    pub fn line_at(&self, offset: usize) -> Option<usize> {
        let begun = |line: &Line| line.tokens[0].range().start <= offset;
        (!self.lines.is_empty()).then(|| self.lines.partition_point(begun).saturating_sub(1))
    }

    /// Whether a top-level statement seems to start here: this line and the last are not indented.
    pub fn is_boundary(&self, line: usize) -> bool {
        let pair = &self.lines[line.saturating_sub(1)..=line];
        pair.iter().all(|line| line.indentation == 0)
    }

    /// Whether the edit removes a whole line.
    pub fn takes_line(&self, edit: &Edit) -> bool {
        let line = self.line_at(edit.blanks[0].start).unwrap_or(0);
        edit.filler.is_none() && edit.blanks[0] == self.bytes(line..line + 1)
    }

    /// The later lines that are indented no deeper than this one.
    pub fn outdented(&self, line: usize) -> impl Iterator<Item = usize> {
        let depth = self.lines[line].indentation;
        (line + 1..self.lines.len()).filter(move |&later| self.lines[later].indentation <= depth)
    }

    /// The edits for a fault on `line`, none of them above the line `top`.
    pub fn edits(&self, fault: usize, line: usize, top: usize) -> Vec<Edit> {
        // Where line ends are blanks, an unfinished line fails only on a later one.
        let near = line.saturating_sub(2)..=line;
        // A closer is refused if its block lacks a part, and then the header may have to go.
        let opener = self.scan.cursor_at(fault).partner();
        let header = opener.and_then(|opener| self.line_at(opener.range().start));
        let header = header.filter(|header| header < near.start());
        let closings = (top..=line)
            .rev()
            .flat_map(|line| self.closings(line))
            .take(REACH * REACH);
        let closings = closings.map(|edit| Edit {
            closes: true,
            ..edit
        });
        closings
            .chain(near.rev().flat_map(|line| self.cuts(line, fault)))
            .chain(header.into_iter().flat_map(|line| self.unwrappings(line)))
            .collect()
    }

    /// Closing a bracket in a gap, or removing a token, the rest of the line or all of it.
    fn cuts(&self, line: usize, fault: usize) -> Vec<Edit> {
        let (tokens, end) = (&self.lines[line].tokens, self.start(line + 1));
        let passed = tokens.partition_point(|token| token.range().start <= fault);
        // Brackets from earlier lines end here too, if the next line is not indented within them.
        let depth = |line: usize| self.lines.get(line).map(|line| line.indentation);
        let outer: String = successors(tokens[0].enclosing(), |opener| opener.enclosing())
            .take(REACH)
            .take_while(|opener| opener.partner().is_none())
            .take_while(|opener| {
                self.line_at(opener.range().start).and_then(depth) >= depth(line + 1)
            })
            .map_while(|opener| {
                Some(opener.opens()?.close).filter(|close| !close.starts_with(is_letter))
            })
            .collect();
        let mut edits = Vec::new();
        for kept in (passed.saturating_sub(REACH)..=tokens.len().min(passed + 1)).rev() {
            let start = match kept.checked_sub(1) {
                Some(last) => tokens[last].range().end,
                None => self.start(line),
            };
            let is_open = |t: &&Cursor| t.partner().is_none_or(|other| other.range().end > start);
            // A block that starts the line is not meant to end on it, but a lambda is.
            let pairs = tokens[..kept].iter().rev().filter(is_open);
            let pairs = pairs.filter_map(|t| Some((t.starts_line(), t.opens()?.close)));
            let pairs =
                pairs.filter(|&(is_first, close)| !(is_first && close.starts_with(is_letter)));
            let closers: String = pairs.map(|(_, close)| close).collect();
            let mut tails = vec![format!("{closers}{outer}"), closers.clone(), String::new()];
            tails.dedup();
            if tokens[..kept].iter().any(|token| token.is(BAR)) {
                tails.push(format!("{BAR}{closers}"));
            }
            for filler in tails
                .iter()
                .flat_map(|tail| [tail.clone(), format!("{PLACEHOLDER}{tail}")])
            {
                for filler in self.with_endings(&filler) {
                    edits.extend(self.replacements(start..end, filler).take(1));
                }
            }
            if let Some(token) = tokens.get(kept) {
                edits.push(self.removal(vec![token.range()]));
                if token.range().start == fault && !closers.is_empty() {
                    edits.extend(self.replacements(start..fault, closers));
                }
            }
        }
        // The last row of a literal takes the comma before it along.
        let before = tokens[0].last_written();
        if before.is(",") {
            let row = before.range().start..end;
            edits.push(self.removal(vec![row]));
        }
        edits.extend(self.unwrappings(line));
        edits
    }

    /// A broken header takes its `else` lines and its closer with it, and leaves their blocks.
    fn unwrappings(&self, line: usize) -> Vec<Edit> {
        let (tokens, whole) = (&self.lines[line].tokens, self.bytes(line..line + 1));
        let mut frames = vec![vec![whole.clone()]];
        // Its first clause may stay as a statement, as the declaration in `for int i = 0, i` does.
        if let Some(comma) = tokens.iter().find(|token| token.is(","))
            && tokens[0].kind() == TokenKind::Keyword
        {
            frames.push(vec![tokens[0].range(), comma.range().start..whole.end]);
        }
        let mut edits = Vec::from_iter(frames.iter().map(|frame| self.removal(frame.clone())));
        let depth = |line: usize| self.lines.get(line).map(|line| line.indentation);
        for later in self.outdented(line).take(REACH) {
            if depth(later) != depth(line) || depth(later - 1) == depth(line) && later > line + 1 {
                break;
            }
            let (first, pairs) = (self.lines[later].tokens[0], self.lexicon.bracket_pairs);
            for frame in &mut frames {
                frame.push(self.bytes(later..later + 1));
                if pairs.iter().any(|pair| first.is(pair.close)) {
                    edits.push(self.removal(frame.clone()));
                }
            }
        }
        edits
    }

    /// The edits for a bracket or block of this line whose pairing belies the indentation.
    pub fn closings(&self, line: usize) -> Vec<Edit> {
        let Line {
            indentation,
            tokens,
        } = &self.lines[line];
        let mut edits = Vec::new();
        for opener in tokens
            .iter()
            .rev()
            .filter(|t| t.opens().is_some())
            .take(REACH)
        {
            let closer = opener.partner().map(Cursor::range);
            let closer_line = closer.as_ref().and_then(|at| self.line_at(at.start));
            match (closer, closer_line.map(|at| self.lines[at].indentation)) {
                (Some(closer), Some(depth)) if depth > *indentation => {
                    edits.push(Edit {
                        loss: 1,
                        ..self.removal(vec![closer])
                    });
                }
                (_, Some(depth)) if depth == *indentation => {}
                _ => {
                    let close = opener.opens().map_or("", |pair| pair.close);
                    // The first outdented line may be an `else`, so the next ones are tried too.
                    for later in self.outdented(line).take(3) {
                        let last = self.lines[later].tokens[0].last_written();
                        let gap = last.range().end..self.start(later);
                        for filler in self.with_endings(close) {
                            edits.extend(self.replacements(gap.clone(), filler).rev().take(2));
                        }
                        // Without blank room, the closer can take the place of the last line.
                        let taken = self.start(later - 1)..gap.start;
                        edits.extend(self.replacements(taken, close.to_owned()));
                    }
                    edits.push(self.removal(vec![self.bytes(line..line + 1)]));
                }
            }
        }
        edits
    }

    /// The filler alone, and followed by each of the `ENDINGS` that the lexicon has.
    fn with_endings(&self, filler: &str) -> impl Iterator<Item = String> {
        let signs = ENDINGS
            .iter()
            .filter(|sign| self.lexicon.punctuation.contains(sign));
        [&""]
            .into_iter()
            .chain(signs)
            .map(move |sign| format!("{filler}{sign}"))
    }

    /// Blanks the range and writes the filler, at the end of each of its lines that has room.
    fn replacements(
        &self,
        range: Range<usize>,
        filler: String,
    ) -> impl DoubleEndedIterator<Item = Edit> {
        let removal = self.removal_for(vec![range.clone()], &filler);
        // `f(a, ` should lose its comma rather than gain an argument. A new block is a bold guess.
        let invented = 2 * usize::from(filler.starts_with(PLACEHOLDER))
            + 3 * usize::from(filler.ends_with('{'));
        let loss = removal.loss + invented;
        let mut edits = Vec::new();
        let mut start = range.start;
        for part in self.text[range.clone()].split('\n').take(REACH) {
            let end = start + part.len();
            // A word needs a blank between it and a token on either side.
            let is_glued = |edge: Option<char>, neighbour: Option<char>| {
                usize::from(edge.is_some_and(is_letter) && neighbour.is_some_and(is_letter))
            };
            let left = is_glued(
                filler.chars().next(),
                self.text[..start].chars().next_back(),
            );
            let right = is_glued(filler.chars().next_back(), self.text[end..].chars().next());
            if left + filler.len() + right <= part.len() {
                let filler = Some((end - right - filler.len(), filler.clone()));
                edits.push(Edit {
                    loss,
                    filler,
                    ..removal.clone()
                });
            }
            start = end + 1;
        }
        edits.into_iter()
    }

    pub fn removal(&self, blanks: Vec<Range<usize>>) -> Edit {
        self.removal_for(blanks, "")
    }

    fn removal_for(&self, blanks: Vec<Range<usize>>, filler: &str) -> Edit {
        let lost = blanks.iter().flat_map(|range| {
            let tokens = self.scan.cursor_at(range.start).onwards();
            tokens.take_while(|token| token.range().end <= range.end)
        });
        let stays = |token: Cursor| {
            !blanks
                .iter()
                .any(|range| range.contains(&token.range().start))
        };
        let losses = lost.take(REACH * REACH).map(|token| match token.kind() {
            // Losing one half of a pair upsets all that follows, unless the filler puts it back.
            _ if token.partner().is_some_and(stays) && !filler.contains(token.text()) => 50,
            TokenKind::LineEnd => 0,
            TokenKind::Punctuation => 1,
            TokenKind::Name => 4,
            _ => 3,
        });
        Edit {
            loss: losses.sum(),
            blanks,
            closes: false,
            filler: None,
        }
    }
}

fn is_letter(character: char) -> bool {
    character.is_alphanumeric() || character == '_'
}

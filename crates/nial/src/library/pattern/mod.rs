//! Regular expressions in Ruby's dialect.
//!
//! This is a small compiler and virtual machine of its own: [`parse`] turns a pattern into the
//! instructions of [`code`], and [`search`] runs them. No ready-made crate would do, because
//! none can pause in the middle of a search, as the time limit and Ctrl-C require.

mod class;
mod code;
mod escape;
mod parse;
mod search;

use std::cell::RefCell;
use std::ops::Range;
use std::rc::Rc;

use quintet_runtime::text::TextList;
use quintet_runtime::value::Text;
use quintet_runtime::{Outcome, Runtime, Value};

use super::unusable;
use class::Class;
use code::{Instruction, Slot};
use search::Search;

/// Enough for the rules of a tokeniser, which tries them all at each position.
const CACHED_PATTERNS: usize = 64;
/// The cache lies outside the program's memory limit, so it keeps no large pattern.
const LARGEST_CACHED: usize = 1 << 16;

thread_local! {
    /// The most recently used is last.
    static CACHE: RefCell<Vec<Rc<Pattern>>> = const { RefCell::new(Vec::new()) };
}

#[derive(Default)]
pub struct Pattern {
    written: String,
    instructions: Vec<Instruction>,
    classes: Vec<Class>,
    /// Literal pieces that match in any case, already case-folded.
    folded: Vec<String>,
    /// The capture groups by number. Group 0 is the whole match.
    groups: Vec<Group>,
    slots: Slot,
    /// How many instructions remember where they have failed.
    memo_points: usize,
    /// Whether success can depend on more than the position, as it does with a back-reference.
    /// A failure is then not worth remembering.
    depends_on_history: bool,
    /// Instructions and ranges of characters, as a measure of memory.
    size: usize,
}

struct Group {
    name: Option<String>,
    /// Holds where the group starts. The next slot holds where it ends.
    slot: Slot,
}

impl Pattern {
    pub fn compiled(runtime: &mut Runtime, written: &str) -> Outcome<Rc<Pattern>> {
        CACHE.with_borrow_mut(|cache| {
            let pattern = match cache.iter().rposition(|known| known.written == written) {
                Some(position) => cache.remove(position),
                None => Rc::new(parse::pattern(runtime, written)?),
            };
            if pattern.size <= LARGEST_CACHED {
                cache.drain(..cache.len().saturating_sub(CACHED_PATTERNS - 1));
                cache.push(pattern.clone());
            }
            Ok(pattern)
        })
    }

    /// Whether a pattern matches just its own characters.
    pub fn is_plain(written: &str) -> bool {
        !written.contains(|character| "\\.[]()|*+?{}^$".contains(character))
    }

    pub fn occurs_in(&self, runtime: &mut Runtime, text: &str) -> Outcome<bool> {
        Ok(Search::anywhere(self).next(runtime, text)?.is_some())
    }

    /// The match at the very start of one of the program's texts. The text is not copied,
    /// since a tokeniser asks this for every token.
    pub fn match_start(&self, runtime: &mut Runtime, text: Text) -> Outcome<Option<Range<usize>>> {
        let mut search = Search::at_start(self);
        loop {
            let progress = search.resume(runtime.heap.text(text));
            search.check_limits(runtime, text.bytes())?;
            if let std::task::Poll::Ready(found) = progress {
                return Ok(found);
            }
        }
    }

    /// The pieces between the matches, without the empty ones at the end.
    /// An empty match makes no empty piece.
    pub fn split(&self, runtime: &mut Runtime, text: &str) -> Outcome<Value> {
        let (mut search, mut pieces, mut start) =
            (Search::anywhere(self), TextList::new(runtime), 0);
        while let Some(found) = search.next(runtime, text)? {
            if found.end > start {
                pieces.push(runtime, &text[start..found.start])?;
                start = found.end;
            }
        }
        pieces.push(runtime, &text[start..])?;
        let mut pieces = pieces.items;
        while (pieces.pop_if(|last| runtime.heap.length(*last) == Some(0))).is_some() {}
        Ok(runtime.heap.new_list(pieces))
    }

    pub fn replace_all(
        &self,
        runtime: &mut Runtime,
        text: &str,
        replacement: &str,
    ) -> Outcome<String> {
        let (mut search, mut result, mut copied) = (Search::anywhere(self), String::new(), 0);
        while let Some(found) = search.next(runtime, text)? {
            result.push_str(&text[copied..found.start]);
            copied = found.end;
            let mut rest = replacement;
            while !rest.is_empty() {
                let piece = self.next_piece(&mut rest, text, &search)?;
                runtime.check_size(result.len() + piece.len(), "this text")?;
                runtime.poll_interrupt(1 + piece.len())?;
                result.push_str(piece);
            }
        }
        Ok(result + &text[copied..])
    }

    /// Takes a stretch of plain text, or one escape such as `\1`, off the front of a
    /// replacement, and gives what it stands for in the search's latest match.
    fn next_piece<'t>(
        &self,
        rest: &mut &'t str,
        text: &'t str,
        search: &Search,
    ) -> Outcome<&'t str> {
        let group = |number| search.group(number).map_or("", |range| &text[range]);
        let whole = search.group(0).unwrap_or_default();
        let (piece, length) = match rest.as_bytes() {
            [b'\\', b'0' | b'&', ..] => (group(0), 2),
            [b'\\', b'1'..=b'9', ..] if self.has_names() => ("", 2),
            [b'\\', digit @ b'1'..=b'9', ..] => (group(usize::from(digit - b'0')), 2),
            [b'\\', b'+', ..] => {
                let is_captured = |number: &usize| {
                    self.groups[*number].name.is_some() == self.has_names()
                        && search.group(*number).is_some()
                };
                let last = (1..self.groups.len()).rfind(is_captured);
                (last.map_or("", group), 2)
            }
            [b'\\', b'`', ..] => (&text[..whole.start], 2),
            [b'\\', b'\'', ..] => (&text[whole.end..], 2),
            [b'\\', b'\\', ..] => ("\\", 2),
            [b'\\', b'k', b'<', ..] => {
                let name = rest[3..].split_once('>').map_or("", |(name, _)| name);
                if self.groups_named(name).next().is_none() {
                    return unusable(format!(
                        "the replacement has \\k<{name}>, but the pattern has no group of that name"
                    ));
                }
                let captured = self
                    .groups_named(name)
                    .find_map(|number| search.group(number));
                (captured.map_or("", |range| &text[range]), name.len() + 4)
            }
            [b'\\', ..] => ("\\", 1),
            _ => {
                let plain = rest.split('\\').next().unwrap_or(rest);
                (plain, plain.len())
            }
        };
        *rest = &rest[length..];
        Ok(piece)
    }

    /// Once one group has a name, Ruby's groups without a name capture nothing.
    fn has_names(&self) -> bool {
        self.groups.iter().any(|group| group.name.is_some())
    }

    /// Several groups may share a name. The last comes first.
    fn groups_named(&self, name: &str) -> impl Iterator<Item = usize> {
        (0..self.groups.len())
            .rev()
            .filter(move |number| self.groups[*number].name.as_deref() == Some(name))
    }
}

//! Running a compiled pattern, by backtracking with memoisation.
//!
//! Plain backtracking can take exponential time, as `(a|aa)*b` does on a row of `a`s. But whether
//! the rest of a pattern matches depends only on the instruction and the position, so the search
//! remembers each such pair that has failed, and never tries it again.
//!
//! All its state is data, not recursion, so a search can pause while the limits are checked.

use std::ops::Range;
use std::task::Poll;

use quintet_runtime::{Outcome, Runtime};
use unicode_segmentation::UnicodeSegmentation;

use super::class::fold;
use super::code::{Anchor, Index, Instruction, Memo, Slot};
use super::{Pattern, unusable};

/// Instructions and characters between two checks of the limits.
const WORK_PER_PAUSE: usize = 1 << 16;
/// Like any built-in, a search takes no steps for work that is in proportion to its text.
const WORK_PER_BYTE: u64 = 64;
/// With a back-reference nothing can be memoised, so the tries at one position are limited.
const MOST_BACKTRACKS: usize = 10_000_000;
/// 64 MiB of remembered failures. Beyond them a search is still right, but may be slow.
const MOST_MEMO_WORDS: usize = 8 << 20;
const UNSET: u32 = u32::MAX;

/// What backtracking finds on the stack. Positions have 32 bits, as a text's length has.
#[derive(Clone, Copy)]
enum Frame {
    /// An alternative that is still to be tried.
    Retry {
        next: u32,
        position: u32,
    },
    /// The `Star` at `star` has matched from `first` to `position`, and can give characters back.
    GiveBack {
        star: u32,
        first: u32,
        position: u32,
    },
    /// Everything that was tried from this memo point has failed, once this is on top.
    Failed {
        point: Index,
        position: u32,
    },
    Restore {
        slot: Slot,
        value: u32,
    },
}

pub struct Search<'p> {
    pattern: &'p Pattern,
    is_anchored: bool,
    /// Where the search for the next match began, and where its present attempt did.
    origin: usize,
    start: usize,
    /// The next instruction, and the position in the text.
    next: usize,
    position: usize,
    slots: Vec<u32>,
    stack: Vec<Frame>,
    /// One bit for each memo point at each position from `failed_from` on.
    failed: Vec<u64>,
    failed_from: usize,
    /// Since the limits were last checked, and before that.
    work: usize,
    earlier_work: u64,
    backtracks: usize,
}

impl<'p> Search<'p> {
    pub fn anywhere(pattern: &'p Pattern) -> Self {
        Search {
            pattern,
            is_anchored: false,
            origin: 0,
            start: 0,
            next: 0,
            position: 0,
            slots: vec![UNSET; pattern.slots as usize],
            stack: Vec::new(),
            failed: Vec::new(),
            failed_from: 0,
            work: 0,
            earlier_work: 0,
            backtracks: 0,
        }
    }

    pub fn at_start(pattern: &'p Pattern) -> Self {
        Search {
            is_anchored: true,
            ..Search::anywhere(pattern)
        }
    }

    /// The next match. An empty one counts even right after a longer one.
    pub fn next(&mut self, runtime: &mut Runtime, text: &str) -> Outcome<Option<Range<usize>>> {
        if let Some(previous) = self.group(0) {
            let skipped = text[previous.end..]
                .chars()
                .next()
                .map_or(1, char::len_utf8);
            self.origin = previous.end + if previous.is_empty() { skipped } else { 0 };
            if self.origin > text.len() {
                return Ok(None);
            }
            self.work += self.slots.len();
            self.slots.fill(UNSET);
            self.stack.clear();
            self.attempt_at(self.origin);
        }
        loop {
            let progress = self.resume(text);
            self.check_limits(runtime, text.len())?;
            if let Poll::Ready(found) = progress {
                return Ok(found);
            }
        }
    }

    /// What a group has captured so far.
    pub fn group(&self, number: usize) -> Option<Range<usize>> {
        let slot = self.pattern.groups.get(number)?.slot as usize;
        let (start, end) = (self.slots[slot], self.slots[slot + 1]);
        (end != UNSET).then_some(start.min(end) as usize..end as usize)
    }

    pub fn check_limits(&mut self, runtime: &mut Runtime, text_bytes: usize) -> Outcome<()> {
        if self.pattern.depends_on_history && self.backtracks > MOST_BACKTRACKS {
            return unusable(format!(
                "the pattern \"{}\" has too many ways to try on this text",
                self.pattern.written
            ));
        }
        let bytes = size_of_val(self.stack.as_slice()) + size_of_val(self.failed.as_slice());
        runtime.check_size(bytes, "this search")?;
        let work = std::mem::take(&mut self.work);
        self.earlier_work += work as u64;
        if self.earlier_work / WORK_PER_BYTE > text_bytes as u64 {
            return runtime.charge_fuel(work);
        }
        runtime.poll_interrupt(work)
    }

    /// Searches on for a while.
    pub fn resume(&mut self, text: &str) -> Poll<Option<Range<usize>>> {
        while self.work < WORK_PER_PAUSE {
            self.work += 1;
            let instruction = self.pattern.instructions[self.next];
            if let Instruction::Match = instruction {
                return Poll::Ready(self.group(0));
            }
            if self.execute(instruction, text).is_some() || self.backtrack(text) {
                continue;
            }
            match text[self.start..].chars().next() {
                Some(first) if !self.is_anchored => self.attempt_at(self.start + first.len_utf8()),
                _ => return Poll::Ready(None),
            }
        }
        Poll::Pending
    }

    fn attempt_at(&mut self, start: usize) {
        (self.start, self.position, self.next, self.backtracks) = (start, start, 0, 0);
        // Once all remembered failures lie behind, their room can be used again.
        if (self.bit(0, start)).is_none_or(|(word, _)| word >= self.failed.len()) {
            self.failed.clear();
            self.failed_from = start;
        }
    }

    /// Runs one instruction, and gives `None` if it fails.
    fn execute(&mut self, instruction: Instruction, text: &str) -> Option<()> {
        let (pattern, position) = (self.pattern, self.position as u32);
        let rest = &text[self.position..];
        let mut offset = 1;
        match instruction {
            Instruction::Char(wanted) => {
                self.position += rest.chars().next().filter(|c| *c == wanted)?.len_utf8();
            }
            Instruction::Class(class) => {
                self.position += pattern.classes[class as usize].first_of(rest)?.len_utf8();
            }
            Instruction::Star(class, memo) => return self.star(class, memo, text),
            Instruction::Folded(literal) => {
                self.skip_folded(pattern.folded[literal as usize].chars(), rest)?;
            }
            Instruction::Grapheme => {
                let length = rest.graphemes(true).next()?.len();
                self.work += length;
                self.position += length;
            }
            Instruction::Assert(anchor) => self.holds(anchor, text).then_some(())?,
            Instruction::BackReference { group, ignore_case } => {
                let captured = &text[self.group(group as usize)?];
                if ignore_case {
                    self.skip_folded(captured.chars().flat_map(fold), rest)?;
                } else {
                    self.work += captured.len() / size_of::<u64>();
                    self.position += rest.starts_with(captured).then_some(captured.len())?;
                }
            }
            Instruction::IsCaptured(group) => _ = self.group(group as usize)?,
            Instruction::Split(..) => {
                self.split(rest.chars().next());
                return Some(());
            }
            Instruction::Jump(target) => offset = target,
            Instruction::Join(memo) => {
                if self.has_failed(memo, self.position) {
                    return None;
                }
                if self.applies(memo, self.position) {
                    let point = memo.point;
                    self.stack.push(Frame::Failed { point, position });
                }
            }
            Instruction::SavePosition(slot) => self.save(slot, position),
            Instruction::RestorePosition(slot) => self.position = self.slot(slot),
            Instruction::ExitIfEmpty(slot, target) => {
                if self.slot(slot) == self.position {
                    offset = target;
                }
            }
            Instruction::StepBack(count) => {
                self.work += count as usize;
                for _ in 0..count {
                    self.position -= text[..self.position].chars().next_back()?.len_utf8();
                }
            }
            Instruction::SaveStackHeight(slot) => self.save(slot, self.stack.len() as u32),
            Instruction::Cut(slot) => {
                // Captures must still be undone if the search later backtracks past all this.
                let height = self.slot(slot);
                self.work += self.stack.len() - height;
                let is_choice = |frame: &mut Frame| !matches!(frame, Frame::Restore { .. });
                self.stack.extract_if(height.., is_choice).for_each(drop);
            }
            Instruction::Fail | Instruction::Match => return None,
        }
        self.next = self.next.wrapping_add_signed(offset as isize);
        Some(())
    }

    /// Takes the first way of a `Split`, and keeps the second for later. In a long list of words
    /// most fail at their first letter, so those are passed over without any backtracking.
    fn split(&mut self, upcoming: Option<char>) {
        let Pattern {
            instructions,
            folded,
            ..
        } = self.pattern;
        let ascii = upcoming
            .filter(char::is_ascii)
            .map(|letter| letter.to_ascii_lowercase() as u8);
        while let Instruction::Split(first, second) = instructions[self.next] {
            let [first, second] =
                [first, second].map(|by| self.next.wrapping_add_signed(by as isize));
            let fails_at_once = match instructions[first] {
                Instruction::Char(wanted) => upcoming != Some(wanted),
                Instruction::Folded(literal) => {
                    ascii.is_some() && folded[literal as usize].bytes().next() != ascii
                }
                _ => false,
            };
            if !fails_at_once {
                let (next, position) = (second as u32, self.position as u32);
                self.stack.push(Frame::Retry { next, position });
                self.next = first;
                return;
            }
            self.next = second;
            self.work += 1;
        }
    }

    /// Takes characters up to the first position from which the rest is known to fail.
    fn star(&mut self, class: Index, memo: Memo, text: &str) -> Option<()> {
        if self.has_failed(memo, self.position) {
            return None;
        }
        let (star, first) = (self.next as u32, self.position as u32);
        let class = &self.pattern.classes[class as usize];
        // If it must pause, it stays the next instruction and carries on from there.
        while self.work <= WORK_PER_PAUSE {
            let taken = class.first_of(&text[self.position..]);
            match taken.map(|taken| self.position + taken.len_utf8()) {
                Some(further) if !self.has_failed(memo, further) => self.position = further,
                _ => {
                    self.next += 1;
                    break;
                }
            }
            self.work += 1;
        }
        let position = self.position as u32;
        self.stack.push(Frame::GiveBack {
            star,
            first,
            position,
        });
        Some(())
    }

    fn skip_folded(&mut self, wanted: impl Iterator<Item = char>, rest: &str) -> Option<()> {
        let (mut wanted, mut rest) = (wanted.peekable(), rest.chars());
        while wanted.peek().is_some() {
            let character = rest.next()?;
            (fold(character).all(|folded| wanted.next() == Some(folded))).then_some(())?;
            self.position += character.len_utf8();
            self.work += 1;
        }
        Some(())
    }

    fn holds(&self, anchor: Anchor, text: &str) -> bool {
        let (before, after) = text.split_at(self.position);
        match anchor {
            Anchor::TextStart => before.is_empty(),
            Anchor::TextEnd => after.is_empty(),
            Anchor::LastLineEnd => after.is_empty() || after == "\n",
            Anchor::LineStart => before.is_empty() || before.ends_with('\n') && !after.is_empty(),
            Anchor::LineEnd => after.is_empty() || after.starts_with('\n'),
            Anchor::SearchStart => self.position == self.origin,
            Anchor::Boundary(class, wanted) => {
                let class = &self.pattern.classes[class as usize];
                let ends_word = before.ends_with(|last| class.contains(last));
                (ends_word != class.first_of(after).is_some()) == wanted
            }
        }
    }

    /// Goes back to the latest alternative, if there is one.
    fn backtrack(&mut self, text: &str) -> bool {
        self.backtracks += 1;
        while let Some(frame) = self.stack.pop() {
            match frame {
                Frame::Restore { slot, value } => self.slots[slot as usize] = value,
                Frame::Failed { point, position } => self.note_failure(point, position as usize),
                Frame::Retry { next, position } => {
                    (self.next, self.position) = (next as usize, position as usize);
                    return true;
                }
                Frame::GiveBack {
                    star,
                    first,
                    position,
                } => {
                    let tried = position as usize;
                    if let Instruction::Star(_, memo) = self.pattern.instructions[star as usize]
                        && self.applies(memo, tried)
                    {
                        self.note_failure(memo.point, tried);
                    }
                    if position > first {
                        self.next = star as usize + 1;
                        self.position = text.floor_char_boundary(tried - 1);
                        let position = self.position as u32;
                        self.stack.push(Frame::GiveBack {
                            star,
                            first,
                            position,
                        });
                        return true;
                    }
                }
            }
        }
        false
    }

    fn slot(&self, slot: Slot) -> usize {
        self.slots[slot as usize] as usize
    }

    fn save(&mut self, slot: Slot, value: u32) {
        let value = std::mem::replace(&mut self.slots[slot as usize], value);
        self.stack.push(Frame::Restore { slot, value });
    }

    /// Whether this visit is like every other at this position, so that one failure tells all.
    fn applies(&self, memo: Memo, position: usize) -> bool {
        !self.pattern.depends_on_history
            && (memo.loop_start).is_none_or(|slot| self.slot(slot) != position)
    }

    fn has_failed(&self, memo: Memo, position: usize) -> bool {
        let is_set = |(word, mask)| {
            self.failed
                .get::<usize>(word)
                .is_some_and(|bits| bits & mask != 0)
        };
        self.bit(memo.point, position).is_some_and(is_set) && self.applies(memo, position)
    }

    fn note_failure(&mut self, point: Index, position: usize) {
        if let Some((word, mask)) = self.bit(point, position) {
            if word >= self.failed.len() {
                self.failed.resize(word + 1, 0);
            }
            self.failed[word] |= mask;
        }
    }

    /// Which bit of which word of `failed` belongs to a memo point and a position.
    fn bit(&self, point: Index, position: usize) -> Option<(usize, u64)> {
        let row = position.checked_sub(self.failed_from)?;
        let bit = (row.checked_mul(self.pattern.memo_points)?).checked_add(point as usize)?;
        Some((bit / 64, 1 << (bit % 64))).filter(|(word, _)| *word < MOST_MEMO_WORDS)
    }
}

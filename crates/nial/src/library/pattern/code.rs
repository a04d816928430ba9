//! The instructions of a compiled pattern, and how pieces of code are put together.
//!
//! This is Thompson's construction. `a|b*` becomes:
//!
//! ```text
//! 0  Split +1, +3   try the next instruction; if that fails, the one three further on
//! 1  Char a
//! 2  Jump +2
//! 3  Star b
//! 4  Join
//! ```
//!
//! Jumps are relative, so a piece of code can be copied and moved as it is.

/// A register of the search, which holds a position in the text or a height of the stack.
pub type Slot = u32;
/// The distance from an instruction to the target of its jump.
pub type Offset = i32;
/// An index into one of the pattern's tables.
pub type Index = u32;

#[derive(Clone, Copy)]
pub enum Instruction {
    Char(char),
    /// One character of this class.
    Class(Index),
    /// As many characters of this class as the rest of the pattern allows.
    Star(Index, Memo),
    /// This literal text, in any case.
    Folded(Index),
    /// One extended grapheme cluster: what a reader sees as one character.
    Grapheme,
    Assert(Anchor),
    /// The text that this group captured.
    BackReference {
        group: Index,
        ignore_case: bool,
    },
    /// Fails unless this group has captured something.
    IsCaptured(Index),
    /// Goes on at the first offset, and backtracks to the second.
    Split(Offset, Offset),
    Jump(Offset),
    /// Stands where paths meet, and fails at once if it has failed at this position before.
    Join(Memo),
    SavePosition(Slot),
    RestorePosition(Slot),
    /// Leaves a loop if this iteration, which began at the slot's position, matched nothing.
    ExitIfEmpty(Slot, Offset),
    /// Moves back by this many characters.
    StepBack(u32),
    SaveStackHeight(Slot),
    /// Forgets the alternatives that were pushed since the stack had the slot's height.
    Cut(Slot),
    Fail,
    Match,
}

#[derive(Clone, Copy)]
pub enum Anchor {
    TextStart,
    TextEnd,
    /// The end, or before a newline that ends the text.
    LastLineEnd,
    LineStart,
    LineEnd,
    /// Where the previous match ended.
    SearchStart,
    /// Between a character of this class and one that is not, or with `false` anywhere else.
    Boundary(Index, bool),
}

/// Where an instruction's failures are remembered.
#[derive(Clone, Copy, Default)]
pub struct Memo {
    pub point: Index,
    /// The slot of the innermost loop around it whose body can match nothing. While that
    /// iteration is still empty it will leave the loop, so it is not like other visits.
    pub loop_start: Option<Slot>,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Greed {
    Greedy,
    Lazy,
}

#[derive(Clone)]
pub struct Code {
    pub instructions: Vec<Instruction>,
    can_be_empty: bool,
    /// The number of characters that it matches, if that is always the same.
    pub width: Option<u32>,
}

impl Code {
    /// Code that always matches `width` characters.
    pub fn fixed(width: u32, instructions: impl Into<Vec<Instruction>>) -> Code {
        Code {
            instructions: instructions.into(),
            can_be_empty: width == 0,
            width: Some(width),
        }
    }

    /// Code of which nothing is known but that it may match any number of characters.
    pub fn varying(instruction: Instruction) -> Code {
        Code {
            width: None,
            ..Code::fixed(0, [instruction])
        }
    }

    pub fn empty() -> Code {
        Code::fixed(0, [])
    }

    fn length(&self) -> Offset {
        self.instructions.len() as Offset
    }

    pub fn then(mut self, next: &Code) -> Code {
        self.instructions.extend(&next.instructions);
        self.can_be_empty &= next.can_be_empty;
        self.width = (self.width.zip(next.width)).and_then(|(own, more)| own.checked_add(more));
        self
    }

    /// Puts instructions around the code that do not change what it can match.
    pub fn between(mut self, before: &[Instruction], after: &[Instruction]) -> Code {
        self.instructions.splice(..0, before.iter().copied());
        self.instructions.extend(after);
        self
    }

    /// Tries the alternatives in order. Without any, it fails.
    pub fn choice(mut alternatives: Vec<Code>) -> Code {
        let Some(mut last) = alternatives.pop() else {
            return Code::fixed(0, [Instruction::Fail]);
        };
        if alternatives.is_empty() {
            return last;
        }
        let before: Offset = alternatives.iter().map(|code| code.length() + 2).sum();
        let end = before + last.length();
        let mut others = Vec::new();
        for code in alternatives {
            others.push(Instruction::Split(1, code.length() + 2));
            others.extend(code.instructions);
            others.push(Instruction::Jump(end - others.len() as Offset));
            last.can_be_empty |= code.can_be_empty;
            last.width = last.width.filter(|_| last.width == code.width);
        }
        last.between(&others, &[Instruction::Join(Memo::default())])
    }

    /// From `least` to `most` times, or any more without `most`. The code is copied for each
    /// count, so `x{2,4}` is `xx(x(x)?)?`. A loop may need `slot`.
    pub fn repeated(self, least: u32, most: Option<u32>, greed: Greed, slot: Slot) -> Code {
        let copies = |count| (0..count).fold(Code::empty(), |code, _| code.then(&self));
        let Some(most) = most else {
            use Instruction::{Class, SavePosition};
            return match (least, &self.instructions[..]) {
                // Only the last round's capture lasts, so `(x)+` is `x*(x)`, which saves far less.
                (_, &[SavePosition(start), only @ Class(_), SavePosition(end)])
                    if end == start + 1 =>
                {
                    let before =
                        Code::fixed(1, [only]).repeated(least.saturating_sub(1), None, greed, slot);
                    (before.then(&self)).repeated(least.min(1), Some(1), greed, slot)
                }
                (0, _) => self.looped(greed, slot, false),
                _ => copies(least - 1).then(&self.looped(greed, slot, true)),
            };
        };
        let mut code = copies(least);
        for left in (1..=most - least).rev() {
            let to_end = left as Offset * (self.length() + 1);
            code.instructions.push(split(greed, to_end));
            code.instructions.extend(&self.instructions);
        }
        if most > least {
            code.instructions.push(Instruction::Join(Memo::default()));
            code.width = None;
        }
        code
    }

    /// `x*`, or `x+` if it runs `at_least_once`.
    fn looped(mut self, greed: Greed, slot: Slot, at_least_once: bool) -> Code {
        if let ([Instruction::Class(class)], Greed::Greedy) = (&self.instructions[..], greed) {
            let star = Code::varying(Instruction::Star(*class, Memo::default()));
            return if at_least_once {
                self.then(&star)
            } else {
                star
            };
        }
        if self.can_be_empty {
            for instruction in &mut self.instructions {
                if let Instruction::Join(memo) | Instruction::Star(_, memo) = instruction {
                    memo.loop_start.get_or_insert(slot);
                }
            }
            let exit = Instruction::ExitIfEmpty(slot, 2);
            self = self.between(&[Instruction::SavePosition(slot)], &[exit]);
        }
        let length = self.length();
        let head = [
            Instruction::Jump(3),
            Instruction::Join(Memo::default()),
            split(greed, length + 2),
        ];
        self.can_be_empty |= !at_least_once;
        self.width = None;
        self.between(
            &head[usize::from(!at_least_once)..],
            &[Instruction::Jump(-length - 2)],
        )
    }

    /// Once it has matched, no other way to match it is tried.
    pub fn atomic(self, slot: Slot) -> Code {
        self.between(
            &[Instruction::SaveStackHeight(slot)],
            &[Instruction::Cut(slot)],
        )
    }

    /// Tests that the code matches here, and consumes nothing. It uses `slot` and the next.
    pub fn lookaround(self, slot: Slot) -> Code {
        let code = self.atomic(slot).between(
            &[Instruction::SavePosition(slot + 1)],
            &[Instruction::RestorePosition(slot + 1)],
        );
        Code::fixed(0, code.instructions)
    }

    /// Tests that the code does not match here. If it does, the way past it is cut.
    pub fn negated(self, slot: Slot) -> Code {
        let past = Instruction::Split(1, self.length() + 3);
        let code = self.between(&[past], &[]).atomic(slot);
        Code::fixed(0, code.between(&[], &[Instruction::Fail]).instructions)
    }
}

/// Chooses between the next instruction and the way out of a repeat.
fn split(greed: Greed, out: Offset) -> Instruction {
    match greed {
        Greed::Greedy => Instruction::Split(1, out),
        Greed::Lazy => Instruction::Split(out, 1),
    }
}

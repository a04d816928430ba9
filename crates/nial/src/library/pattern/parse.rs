//! A recursive-descent parser for Ruby's patterns, which makes their code as it goes.
//!
//! ```text
//! alternatives = sequence ("|" sequence)*
//! sequence     = (atom repeat*)*
//! atom         = character | "." | "^" | "$" | escape | "[" class "]" | "(" group ")"
//! ```
//!
//! A form of Ruby's that is not implemented, such as `\g<1>`, is an error and not a literal.

use quintet_ir::{Diagnostic, with_stack};
use quintet_runtime::text::abbreviated;
use quintet_runtime::{Fault, Outcome, Runtime};
use regex_syntax::hir::ClassUnicode as Set;

use super::class::{self, Class, Written};
use super::code::{Anchor, Code, Greed, Index, Instruction, Slot};
use super::escape::Escape;
use super::{Group, Pattern, unusable};

/// Far longer than anyone writes. It bounds the work of compiling.
const LONGEST_PATTERN: usize = 1 << 16;
/// Instructions and ranges of characters. Counts multiply, as in `(a{1000}){1000}`.
const LARGEST_PATTERN: usize = 1 << 20;
/// Ruby's own limits.
const LARGEST_COUNT: u32 = 100_000;
const DEEPEST_NESTING: usize = 4095;

#[derive(Clone, Copy, Default)]
pub struct Options {
    pub ignore_case: bool,
    dot_matches_newline: bool,
    ignores_blanks: bool,
    pub charset: Charset,
    pub is_lookaround: bool,
    /// Inside a look-behind, where its body starts, as the number of bytes from there to the end.
    lookbehind: Option<usize>,
}

/// Whether `\w`, `\b` and `[[:alpha:]]` know letters beyond ASCII.
#[derive(Clone, Copy, Default, PartialEq)]
pub enum Charset {
    /// `\w`, `\d` and `\s` do not, and the others do.
    #[default]
    Mixed,
    Ascii,
    Unicode,
}

pub struct Parser<'p, 'h> {
    pub runtime: &'p mut Runtime<'h>,
    pub rest: &'p str,
    pub options: Options,
    pub pattern: Pattern,
    pub open_groups: Vec<usize>,
    /// The highest group that is referred to by its number, or 0.
    pub highest_reference: usize,
    depth: usize,
}

/// A character is not yet code, because a run of them is compiled as one literal. Under `(?i)`
/// the literal `ss` matches `ß`, which two separate `s` would not.
enum Atom {
    Char(char),
    Code(Code),
}

pub fn pattern(runtime: &mut Runtime, written: &str) -> Outcome<Pattern> {
    if written.len() > LONGEST_PATTERN {
        return unusable(format!(
            "a pattern may have at most {LONGEST_PATTERN} bytes"
        ));
    }
    let mut parser = Parser {
        runtime,
        rest: written,
        options: Options::default(),
        pattern: Pattern {
            written: written.to_owned(),
            ..Pattern::default()
        },
        open_groups: Vec::new(),
        highest_reference: 0,
        depth: 0,
    };
    let code = parser.capture(None, |parser| parser.alternatives().map(Code::choice))?;
    if !parser.rest.is_empty() {
        return parser.refuse("a ) closes nothing");
    }
    if parser.highest_reference >= parser.pattern.groups.len() {
        return parser.refuse("it refers to a group that it does not have");
    }
    if parser.highest_reference > 0 && parser.pattern.has_names() {
        return parser.refuse("once a group has a name, groups are referred to by name");
    }
    let mut pattern = parser.pattern;
    pattern.instructions = code.between(&[], &[Instruction::Match]).instructions;
    for instruction in &mut pattern.instructions {
        if let Instruction::Join(memo) | Instruction::Star(_, memo) = instruction {
            memo.point = pattern.memo_points as Index;
            pattern.memo_points += 1;
        }
    }
    pattern.size += pattern.instructions.len();
    Ok(pattern)
}

impl<'p> Parser<'p, '_> {
    fn alternatives(&mut self) -> Outcome<Vec<Code>> {
        let mut alternatives = vec![self.sequence()?];
        while self.eat("|") {
            alternatives.push(self.sequence()?);
        }
        Ok(alternatives)
    }

    fn sequence(&mut self) -> Outcome<Code> {
        let (mut code, mut letters) = (Code::empty(), String::new());
        self.skip_comments()?;
        while !self.rest.is_empty() && !self.rest.starts_with(['|', ')']) {
            let atom = self.atom()?;
            self.skip_comments()?;
            let mut item = match atom {
                Atom::Char(letter) if !self.is_at_repeat() => {
                    letters.push(letter);
                    continue;
                }
                Atom::Char(letter) => self.character(letter)?,
                Atom::Code(item) => item,
            };
            while self.is_at_repeat() {
                item = self.repeat(item)?;
                self.skip_comments()?;
            }
            code = code
                .then(&self.literal(&std::mem::take(&mut letters))?)
                .then(&item);
        }
        Ok(code.then(&self.literal(&letters)?))
    }

    fn atom(&mut self) -> Outcome<Atom> {
        if self.is_at_repeat() {
            return self.refuse("it has a repeat with nothing to repeat");
        }
        let anchor = |anchor| Code::fixed(0, [Instruction::Assert(anchor)]);
        Ok(Atom::Code(match self.take() {
            Some('^') => anchor(Anchor::LineStart),
            Some('$') => anchor(Anchor::LineEnd),
            Some('.') => {
                let excluded = if self.options.dot_matches_newline {
                    Set::empty()
                } else {
                    class::range('\n'..='\n')
                };
                self.one_of(class::complement_if(true, excluded))?
            }
            Some('(') => self.nested(Self::group)?,
            Some('[') => {
                let class = self.bracketed()?;
                self.class(class)?
            }
            Some('\\') if let Some(code) = self.special_escape()? => code,
            Some('\\') => match self.escape()? {
                Escape::Char(character) => return Ok(Atom::Char(character)),
                Escape::Class(class) => self.class(class)?,
            },
            other => return Ok(Atom::Char(other.unwrap_or_default())),
        }))
    }

    fn literal(&mut self, letters: &str) -> Outcome<Code> {
        let width = letters.chars().count() as u32;
        if !self.options.ignore_case || letters.is_empty() {
            return Ok(Code::fixed(
                width,
                Vec::from_iter(letters.chars().map(Instruction::Char)),
            ));
        }
        if self.options.lookbehind.is_some() {
            // It has stepped back a fixed number of characters, so `ss` cannot match `ß` here.
            return letters.chars().try_fold(Code::empty(), |code, letter| {
                Ok(code.then(&self.character(letter)?))
            });
        }
        Ok(self.folded(letters.chars().flat_map(class::fold).collect()))
    }

    fn folded(&mut self, letters: String) -> Code {
        self.pattern.size += 1;
        self.pattern.folded.push(letters);
        Code::fixed(
            1,
            [Instruction::Folded(self.pattern.folded.len() as Index - 1)],
        )
    }

    /// One character as a class, which takes in its other cases under `(?i)`.
    fn character(&mut self, only: char) -> Outcome<Code> {
        self.class(Written::plain(class::range(only..=only), false))
    }

    fn class(&mut self, mut class: Written) -> Outcome<Code> {
        let mut long_foldings = Vec::new();
        if self.options.ignore_case {
            class.fold_case();
            if !class.is_negated && self.options.lookbehind.is_none() {
                // In `[a-zß]+` the loop matches `ss` anyway, one letter at a time.
                let is_looped = self.rest.starts_with(['*', '+']);
                long_foldings = class::long_foldings(&class.set, is_looped);
            }
        }
        let mut alternatives =
            vec![self.one_of(class::complement_if(class.is_negated, class.set))?];
        alternatives.extend(
            long_foldings
                .into_iter()
                .map(|letters| self.folded(letters)),
        );
        Ok(Code::choice(alternatives))
    }

    /// Alternatives of one character each become one class, which a loop can match without
    /// keeping anything for each character: `(?:.|\n)*` is `[\s\S]*`.
    fn choice(&mut self, alternatives: Vec<Code>) -> Outcome<Code> {
        let union = alternatives
            .iter()
            .try_fold(Set::empty(), |mut union, code| {
                match code.instructions[..] {
                    _ if alternatives.len() == 1 => return None,
                    [Instruction::Char(only)] => union.union(&class::range(only..=only)),
                    [Instruction::Class(class)] => {
                        union.union(&self.pattern.classes[class as usize].set)
                    }
                    _ => return None,
                }
                Some(union)
            });
        union.map_or_else(|| Ok(Code::choice(alternatives)), |set| self.one_of(set))
    }

    fn one_of(&mut self, set: Set) -> Outcome<Code> {
        Ok(Code::fixed(1, [Instruction::Class(self.add_class(set)?)]))
    }

    pub fn add_class(&mut self, set: Set) -> Outcome<Index> {
        // A pattern may have hundreds of `\b`, and the set of word characters is large.
        if let Some(known) = self
            .pattern
            .classes
            .iter()
            .rposition(|known| known.set == set)
        {
            return self.grow(0).map(|()| known as Index);
        }
        self.grow(set.ranges().len())?;
        self.pattern.classes.push(Class::new(set));
        Ok(self.pattern.classes.len() as Index - 1)
    }

    fn is_at_repeat(&self) -> bool {
        self.rest.starts_with(['*', '+', '?']) || counts(self.rest).is_some()
    }

    /// A `?` after a repeat makes it lazy, and a `+` possessive. But `{2}?` and `{1,2}+` are
    /// each two repeats.
    fn repeat(&mut self, item: Code) -> Outcome<Code> {
        let (least, most, marks) = match counts(self.rest) {
            Some((written, rest)) => {
                self.rest = rest;
                let (least, most) = written.split_once(',').unwrap_or((written, written));
                let count =
                    |digits: &str| (!digits.is_empty()).then(|| digits.parse().unwrap_or(u32::MAX));
                (
                    count(least).unwrap_or(0),
                    count(most),
                    if written.contains(',') { "?" } else { "" },
                )
            }
            None => match self.take() {
                Some('*') => (0, None, "?+"),
                Some('+') => (1, None, "?+"),
                _ => (0, Some(1), "?+"),
            },
        };
        let copies = most.unwrap_or(least);
        if least > copies || copies > LARGEST_COUNT {
            return self.refuse(&format!(
                "a count must go upwards, to at most {LARGEST_COUNT}"
            ));
        }
        self.grow((item.instructions.len() + 1).saturating_mul(copies.saturating_sub(1) as usize))?;
        let is_lazy = marks.contains('?') && self.eat("?");
        let greed = if is_lazy { Greed::Lazy } else { Greed::Greedy };
        let code = item.repeated(least, most, greed, self.new_slots(1));
        let is_possessive = !is_lazy && marks.contains('+') && self.eat("+");
        Ok(if is_possessive {
            code.atomic(self.new_slots(1))
        } else {
            code
        })
    }

    /// What follows a `(`, up to and with its `)`.
    fn group(&mut self) -> Outcome<Code> {
        if !self.eat("?") {
            return self.capture(None, Self::body);
        }
        // `(?<=(?:Mr|Mrs))` is the same as `(?<=Mr|Mrs)`.
        if self.options.lookbehind == Some(self.rest.len() + "(?".len()) && self.eat(":") {
            let alternatives = self.closed_alternatives()?;
            return if self.rest.starts_with(')') {
                self.stepping_back(alternatives)
            } else {
                Ok(Code::choice(alternatives))
            };
        }
        if self.eat(">") {
            return Ok(self.body()?.atomic(self.new_slots(1)));
        }
        if self.eat("(") {
            return self.conditional();
        }
        if let Some(head) = ["=", "!", "<=", "<!"]
            .into_iter()
            .find(|head| self.eat(head))
        {
            let code = self.lookaround(head.starts_with('<'))?;
            let slot = self.new_slots(2);
            return Ok(if head.ends_with('=') {
                code.lookaround(slot)
            } else {
                code.negated(slot)
            });
        }
        match self.name()? {
            Some(name) if name.starts_with(|first: char| first.is_alphabetic() || first == '_') => {
                self.capture(Some(name), Self::body)
            }
            Some(_) => self.refuse("a group's name must start with a letter"),
            None => self.with_options(),
        }
    }

    fn closed_alternatives(&mut self) -> Outcome<Vec<Code>> {
        let alternatives = self.alternatives()?;
        if !self.eat(")") {
            return self.refuse("a ( is never closed");
        }
        Ok(alternatives)
    }

    fn body(&mut self) -> Outcome<Code> {
        let alternatives = self.closed_alternatives()?;
        self.choice(alternatives)
    }

    fn capture(
        &mut self,
        name: Option<&str>,
        body: fn(&mut Self) -> Outcome<Code>,
    ) -> Outcome<Code> {
        let (name, slot) = (name.map(str::to_owned), self.new_slots(2));
        self.open_groups.push(self.pattern.groups.len());
        self.pattern.groups.push(Group { name, slot });
        let code = body(self)?;
        self.open_groups.pop();
        Ok(code.between(
            &[Instruction::SavePosition(slot)],
            &[Instruction::SavePosition(slot + 1)],
        ))
    }

    fn lookaround(&mut self, is_behind: bool) -> Outcome<Code> {
        self.options.is_lookaround = true;
        self.options.lookbehind = is_behind.then_some(self.rest.len());
        let alternatives = self.closed_alternatives()?;
        if is_behind {
            self.stepping_back(alternatives)
        } else {
            Ok(Code::choice(alternatives))
        }
    }

    /// A look-behind steps back by the width of each alternative, and matches it forwards.
    fn stepping_back(&self, mut alternatives: Vec<Code>) -> Outcome<Code> {
        for code in &mut alternatives {
            let Some(width) = code.width.replace(0) else {
                return self.refuse("what a look-behind matches must have a fixed length");
            };
            code.instructions.insert(0, Instruction::StepBack(width));
        }
        Ok(Code::choice(alternatives))
    }

    /// `(?(1)yes|no)` matches `yes` if group 1 has captured something, and otherwise `no`.
    fn conditional(&mut self) -> Outcome<Code> {
        let name = self
            .name()?
            .unwrap_or_else(|| self.take_digits(10, usize::MAX));
        let groups = self.groups_meant_by(name)?;
        let mut branches = if self.eat(")") {
            self.closed_alternatives()?
        } else {
            Vec::new()
        };
        if branches.len() == 1 {
            branches.push(Code::empty());
        }
        let ([yes, no], [] | [_]) = (&branches[..], &groups[..]) else {
            return self.refuse("a condition is written as (?(1)yes|no), and names one group");
        };
        let test = groups
            .first()
            .map_or(Instruction::Fail, |group| Instruction::IsCaptured(*group));
        let test = Code::fixed(0, [test]);
        let otherwise = test.clone().negated(self.new_slots(1));
        Ok(Code::choice(vec![test.then(yes), otherwise.then(no)]))
    }

    /// `(?i-m:…)`, or `(?i-m)`, which takes in all up to the end of the group around it:
    /// `a(?i)b|c` is `a(?i:b|c)`.
    fn with_options(&mut self) -> Outcome<Code> {
        let (mut is_on, is_empty) = (true, self.rest.starts_with(')'));
        loop {
            match self.take() {
                Some('i') => self.options.ignore_case = is_on,
                Some('m') => self.options.dot_matches_newline = is_on,
                Some('x') => self.options.ignores_blanks = is_on,
                Some('a') if is_on => self.options.charset = Charset::Ascii,
                Some('d') if is_on => self.options.charset = Charset::Mixed,
                Some('u') if is_on => self.options.charset = Charset::Unicode,
                Some('-') => is_on = false,
                Some(':') => return self.body(),
                Some(')') if !is_empty => return self.alternatives().map(Code::choice),
                _ => return self.refuse("quintet knows no group that starts so after (?"),
            }
        }
    }

    /// Skips `(?#…)`, and under `(?x)` also blanks and `#` with the rest of its line.
    fn skip_comments(&mut self) -> Outcome<()> {
        loop {
            if self.eat("(?#") {
                while !self.eat(")") {
                    self.eat("\\");
                    if self.take().is_none() {
                        return self.refuse("a ( is never closed");
                    }
                }
            } else if !self.options.ignores_blanks {
                return Ok(());
            } else if self.eat("#") {
                self.rest = self.rest.split_once('\n').map_or("", |(_, rest)| rest);
            } else if let Some(rest) = self.rest.strip_prefix([' ', '\t', '\n', '\r', '\x0c']) {
                self.rest = rest;
            } else {
                return Ok(());
            }
        }
    }

    /// Parses something one level deeper. Options that it sets end with it.
    pub fn nested<T>(&mut self, parse: fn(&mut Self) -> Outcome<T>) -> Outcome<T> {
        if self.depth >= DEEPEST_NESTING {
            return self.refuse("it is nested too deeply");
        }
        let outer = (self.depth, self.options);
        self.depth += 1;
        let parsed = with_stack(|| parse(self))?;
        (self.depth, self.options) = outer;
        self.runtime.check_interrupt()?;
        Ok(parsed)
    }

    fn grow(&mut self, size: usize) -> Outcome<()> {
        self.pattern.size = self.pattern.size.saturating_add(size);
        if self.pattern.size > LARGEST_PATTERN {
            return self.refuse("it is too large, with each count such as {1000} written out");
        }
        self.runtime.check_interrupt()
    }

    /// The first of `count` new slots.
    pub fn new_slots(&mut self, count: Slot) -> Slot {
        self.pattern.slots += count;
        self.pattern.slots - count
    }

    pub fn take(&mut self) -> Option<char> {
        let first = self.rest.chars().next()?;
        self.rest = &self.rest[first.len_utf8()..];
        Some(first)
    }

    pub fn eat(&mut self, prefix: &str) -> bool {
        let rest = self.rest.strip_prefix(prefix);
        self.rest = rest.unwrap_or(self.rest);
        rest.is_some()
    }

    pub fn take_digits(&mut self, radix: u32, most: usize) -> &'p str {
        let count = self
            .rest
            .chars()
            .take(most)
            .take_while(|c| c.is_digit(radix))
            .count();
        let digits;
        (digits, self.rest) = self.rest.split_at(count);
        digits
    }

    pub fn take_until(&mut self, close: char, complaint: &str) -> Outcome<&'p str> {
        let Some((inside, rest)) = self.rest.split_once(close) else {
            return self.refuse(complaint);
        };
        self.rest = rest;
        Ok(inside)
    }

    pub fn refuse<T>(&self, reason: &str) -> Outcome<T> {
        const SHOWN_BYTES: usize = 100;
        let shown = abbreviated(&self.pattern.written, SHOWN_BYTES);
        let message = format!("\"{shown}\" is not a valid pattern: {reason}");
        let hint = r"a pattern is a regular expression; to match one of ( ) [ * + ? . itself, put \ before it";
        Fault::Other(Diagnostic::error("ValueError", message).hint(hint)).raise()
    }
}

/// The `n`, `n,`, `,m` or `n,m` in braces that `text` starts with, and what follows the braces.
/// Any other brace is an ordinary character.
fn counts(text: &str) -> Option<(&str, &str)> {
    let inside = text.strip_prefix('{')?;
    let rest = inside.trim_start_matches(|c: char| c.is_ascii_digit() || c == ',');
    let counts = &inside[..inside.len() - rest.len()];
    let is_sound = counts.matches(',').count() < counts.len().min(2);
    Some((counts, rest.strip_prefix('}').filter(|_| is_sound)?))
}

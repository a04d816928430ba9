//! Sets of characters: `[a-z]`, `\d`, `[[:alpha:]]` and `\p{Greek}`, and folding their case.
//!
//! Unicode's tables and the operations on sets come from `regex-syntax`.

use std::ops::RangeInclusive;
use std::sync::LazyLock;

use quintet_runtime::Outcome;
use regex_syntax::hir::{self, ClassUnicode as Set, ClassUnicodeRange, HirKind};

use super::escape::Escape;
use super::parse::{Charset, Parser};

/// A set, prepared for searching.
pub struct Class {
    /// One bit for each ASCII character, since those are the commonest.
    ascii: u128,
    pub set: Set,
}

impl Class {
    pub fn new(set: Set) -> Class {
        let members = (0..128).filter(|code| contains(&set, char::from(*code)));
        let ascii = members.map(|code| 1 << code).sum();
        Class { ascii, set }
    }

    pub fn contains(&self, character: char) -> bool {
        match self.ascii.checked_shr(character.into()) {
            Some(bits) => bits & 1 == 1,
            None => contains(&self.set, character),
        }
    }

    /// The first character of a text, if it is in the class.
    pub fn first_of(&self, text: &str) -> Option<char> {
        text.chars().next().filter(|first| self.contains(*first))
    }
}

fn contains(set: &Set, character: char) -> bool {
    let after = (set.ranges()).partition_point(|range| range.end() < character);
    (set.ranges().get(after)).is_some_and(|range| range.start() <= character)
}

pub fn range(members: RangeInclusive<char>) -> Set {
    Set::new([ClassUnicodeRange::new(*members.start(), *members.end())])
}

pub fn complement_if(is_negated: bool, mut set: Set) -> Set {
    if is_negated {
        set.negate();
    }
    set
}

/// The set that `regex-syntax` reads from what would stand between its own brackets.
pub fn of(members: &str) -> Option<Set> {
    match regex_syntax::parse(&format!("[{members}]"))
        .ok()?
        .into_kind()
    {
        HirKind::Class(hir::Class::Unicode(set)) => Some(set),
        HirKind::Literal(only) => {
            let only = std::str::from_utf8(&only.0).ok()?.chars().next()?;
            Some(range(only..=only))
        }
        _ => None,
    }
}

/// The set that POSIX calls `name`.
pub fn posix(name: &str, is_ascii: bool) -> Option<Set> {
    let mut set = of(match name {
        "alpha" => r"\p{Alphabetic}",
        "digit" => r"\p{Nd}",
        "alnum" => r"\p{Alphabetic}\p{Nd}",
        "upper" => r"\p{Uppercase}",
        "lower" => r"\p{Lowercase}",
        "space" => r"\p{White_Space}",
        "blank" => r"\p{Zs}\t",
        "cntrl" => r"\p{Cc}",
        "punct" => r"\p{P}$+<=>\^`|~",
        "graph" => r"^\p{White_Space}\p{Cc}\p{Unassigned}",
        "print" => r"[^\p{White_Space}\p{Cc}\p{Unassigned}]\p{Zs}",
        "word" => r"\p{Alphabetic}\p{M}\p{Nd}\p{Pc}",
        "xdigit" => "0-9A-Fa-f",
        "ascii" => r"\x00-\x7f",
        _ => return None,
    })?;
    if is_ascii {
        set.intersect(&range('\0'..='\x7f'));
    }
    Some(set)
}

/// The characters whose edges `\b` finds. For Ruby, no word ends in the middle of `m²`.
pub static WORD: LazyLock<Set> = LazyLock::new(|| {
    let mut word = posix("word", false).unwrap_or_else(Set::empty);
    "¹²³¼½¾"
        .chars()
        .for_each(|digit| word.union(&range(digit..=digit)));
    word
});

/// The set of `\p{name}`. Case, spaces, `-` and `_` in a name do not count.
pub fn property(name: &str) -> Option<Set> {
    let name = name.replace([' ', '-', '_'], "").to_ascii_lowercase();
    let value = name.strip_prefix("age=").unwrap_or(&name);
    let is_plain = value.chars().all(|c| c.is_ascii_alphanumeric() || c == '.');
    match name.as_str() {
        "punct" => of(r"\p{P}"),
        "xposixpunct" => posix("punct", false),
        _ if !is_plain || name.starts_with("is") => None,
        _ => posix(&name, false).or_else(|| of(&format!(r"\p{{{name}}}"))),
    }
}

/// Case folding: two texts are equal but for case if they fold alike. `ß` folds to `ss`.
pub fn fold(character: char) -> impl Iterator<Item = char> {
    // The Turkish dotless `ı` has the capital `I`, but is not an `i`.
    let (own, other) = match character {
        'ı' | '\0'..='\x7f' => (Some(character.to_ascii_lowercase()), None),
        _ => (None, Some(character.to_lowercase())),
    };
    let capitals = other.into_iter().flatten().flat_map(char::to_uppercase);
    own.into_iter().chain(capitals.flat_map(char::to_lowercase))
}

/// What the members that fold to several letters fold to, such as `ss` for `ß`.
/// With `only_new`, those whose letters are all members themselves are left out.
pub fn long_foldings(set: &Set, only_new: bool) -> Vec<String> {
    const CANDIDATES: [RangeInclusive<char>; 3] = ['ß'..='և', 'ẖ'..='ῼ', 'ﬀ'..='ﬗ'];
    let is_member = |character| contains(set, character);
    (CANDIDATES.into_iter().flatten())
        .filter(|&member| is_member(member) && fold(member).count() > 1)
        .filter(|&member| !(only_new && fold(member).all(is_member)))
        .map(|member| fold(member).collect())
        .collect()
}

/// A class as it was written, before case is ignored and a leading `^` is applied.
pub struct Written {
    pub set: Set,
    pub is_negated: bool,
    /// Whether `\w` or the like is part of it.
    pub has_ascii_part: bool,
}

impl Written {
    pub fn plain(set: Set, is_negated: bool) -> Written {
        Written {
            set,
            is_negated,
            has_ascii_part: false,
        }
    }

    /// Adds the other cases of its members.
    pub fn fold_case(&mut self) {
        // The Kelvin sign is a `k` and the long `ſ` an `s`, but `\W` must not match `k` for that.
        let mut apart = Set::empty();
        if self.has_ascii_part {
            apart = range('ſ'..='ſ');
            apart.union(&range('\u{212a}'..='\u{212a}'));
        }
        let mut folded = self.set.clone();
        folded.difference(&apart);
        folded.case_fold_simple();
        folded.difference(&apart);
        self.set.union(&folded);
    }
}

/// What can stand in brackets.
enum Member {
    Char(char),
    Set(Set),
}

impl Parser<'_, '_> {
    /// What follows a `[`, up to and with its `]`.
    pub fn bracketed(&mut self) -> Outcome<Written> {
        let mut class = Written::plain(range('\0'..=char::MAX), self.eat("^"));
        let mut operand = Set::empty();
        // A `]` that comes first is a member.
        let mut is_first = true;
        while std::mem::take(&mut is_first) || !self.eat("]") {
            if self.eat("&&") {
                class.set.intersect(&operand);
                operand = Set::empty();
                continue;
            }
            let is_nested = self.rest.starts_with('[') && !self.rest.starts_with("[:");
            let first = self.member(&mut class)?;
            let after = self.rest.strip_prefix('-');
            let is_range = after.is_some_and(|end| !end.starts_with(']') && !end.starts_with("&&"));
            let added = match first {
                Member::Set(set) if is_nested || !is_range => set,
                Member::Char(only) if !is_range => range(only..=only),
                first => {
                    self.eat("-");
                    match (first, self.member(&mut class)?) {
                        (Member::Char(low), Member::Char(high)) if low <= high => range(low..=high),
                        _ => return self.refuse("a range must go from a character to a later one"),
                    }
                }
            };
            operand.union(&added);
            self.runtime.check_interrupt()?;
        }
        class.set.intersect(&operand);
        Ok(class)
    }

    fn member(&mut self, class: &mut Written) -> Outcome<Member> {
        let part = match self.take() {
            None => return self.refuse("a [ is never closed"),
            Some('[') => match self.posix_bracket()? {
                Some(posix) => posix,
                None => self.nested(Self::bracketed)?,
            },
            Some('\\') if self.eat("b") => return Ok(Member::Char('\x08')),
            Some('\\') => match self.escape()? {
                Escape::Char(character) => return Ok(Member::Char(character)),
                Escape::Class(part) => part,
            },
            Some(character) => return Ok(Member::Char(character)),
        };
        class.has_ascii_part |= part.has_ascii_part;
        Ok(Member::Set(complement_if(part.is_negated, part.set)))
    }

    /// `:name:]` or `:^name:]`, if that is what follows.
    fn posix_bracket(&mut self) -> Outcome<Option<Written>> {
        let bracket = self
            .rest
            .split_once(']')
            .and_then(|(inside, rest)| Some((inside.strip_prefix(':')?.strip_suffix(':')?, rest)));
        let Some((inside, rest)) = bracket else {
            return Ok(None);
        };
        let name = inside.strip_prefix('^').unwrap_or(inside);
        let is_ascii = self.options.charset == Charset::Ascii || name == "ascii";
        let mut class = self.posix_class(name, is_ascii)?;
        class.is_negated = name != inside;
        self.rest = rest;
        Ok(Some(class))
    }
}

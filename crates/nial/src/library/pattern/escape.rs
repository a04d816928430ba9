//! What follows a backslash in a pattern.

use quintet_runtime::Outcome;

use super::class::{self, Written};
use super::code::{Anchor, Code, Index, Instruction};
use super::parse::{Charset, Parser};

/// An escape that means the same inside brackets and outside.
pub enum Escape {
    Char(char),
    Class(Written),
}

impl<'p> Parser<'p, '_> {
    /// An escape that only has a meaning outside brackets, if one follows.
    pub fn special_escape(&mut self) -> Outcome<Option<Code>> {
        let before = self.rest;
        let anchor = match self.take() {
            Some('A') => Anchor::TextStart,
            Some('z') => Anchor::TextEnd,
            Some('Z') => Anchor::LastLineEnd,
            Some('G') => {
                self.pattern.depends_on_history = true;
                Anchor::SearchStart
            }
            Some(letter @ ('b' | 'B')) => {
                let word = match self.options.charset {
                    Charset::Ascii => self.posix_class("word", true)?.set,
                    _ => class::WORD.clone(),
                };
                Anchor::Boundary(self.add_class(word)?, letter == 'b')
            }
            Some('K') if self.options.is_lookaround => {
                return self.refuse(r"quintet has no \K inside a look-around");
            }
            Some('K') => return Ok(Some(Code::fixed(0, [Instruction::SavePosition(0)]))),
            Some('X') => return Ok(Some(Code::varying(Instruction::Grapheme))),
            Some('R') => return self.line_break().map(Some),
            Some('g') if self.rest.starts_with(['<', '\'']) => {
                return self.refuse(r"quintet cannot call a group with \g");
            }
            Some('k') if let Some(name) = self.name()? => {
                let groups = self.groups_meant_by(name)?;
                return Ok(Some(self.back_reference(groups)));
            }
            _ => {
                self.rest = before;
                return self.numbered_reference();
            }
        };
        Ok(Some(Code::fixed(0, [Instruction::Assert(anchor)])))
    }

    /// `\1` to `\9` are back-references. `\12` is one only after twelve groups, and else octal.
    fn numbered_reference(&mut self) -> Outcome<Option<Code>> {
        let before = self.rest;
        let digits = self.take_digits(10, usize::MAX);
        let is_group = |number: usize| number < self.pattern.groups.len().max(10);
        if digits.starts_with('0') || !digits.parse().is_ok_and(is_group) {
            self.rest = before;
            return Ok(None);
        }
        let groups = self.groups_meant_by(digits)?;
        Ok(Some(self.back_reference(groups)))
    }

    /// The groups that a name, a number, or a negative number that counts back refers to.
    pub fn groups_meant_by(&mut self, name: &str) -> Outcome<Vec<Index>> {
        self.pattern.depends_on_history = true;
        let mut groups: Vec<usize> = match name.parse::<i32>() {
            Ok(back @ ..0) => {
                Vec::from_iter(self.pattern.groups.len().checked_add_signed(back as isize))
            }
            Ok(number) => vec![number as usize],
            Err(_) => self.pattern.groups_named(name).collect(),
        };
        if groups.is_empty() || groups == [0] {
            return self.refuse(&format!("there is no group {name} to refer to"));
        }
        if name.parse::<i32>().is_ok() {
            self.highest_reference = self.highest_reference.max(groups[0]);
        }
        // A group has captured nothing while it is still open.
        groups.retain(|group| !self.open_groups.contains(group));
        Ok(groups.into_iter().map(|group| group as Index).collect())
    }

    fn back_reference(&mut self, groups: Vec<Index>) -> Code {
        let ignore_case = self.options.ignore_case;
        let each = |group| Code::varying(Instruction::BackReference { group, ignore_case });
        Code::choice(groups.into_iter().map(each).collect()).atomic(self.new_slots(1))
    }

    /// `\R` is CRLF, or any one character that ends a line.
    fn line_break(&mut self) -> Outcome<Code> {
        let set = class::of(r"\n-\r\x85\u2028\u2029").unwrap_or_else(|| class::range('\n'..='\r'));
        let alternatives = vec![
            Code::fixed(2, [Instruction::Char('\r'), Instruction::Char('\n')]),
            Code::fixed(1, [Instruction::Class(self.add_class(set)?)]),
        ];
        Ok(Code::choice(alternatives).atomic(self.new_slots(1)))
    }

    pub fn escape(&mut self) -> Outcome<Escape> {
        let before = self.rest;
        let Some(letter) = self.take() else {
            return self.refuse(r"it ends in a \");
        };
        let shorthand = match letter.to_ascii_lowercase() {
            'd' => "digit",
            'h' => "xdigit",
            's' => "space",
            'w' => "word",
            'p' if self.eat("{") => return self.property(letter == 'P').map(Escape::Class),
            _ => {
                self.rest = before;
                return self.escaped_character().map(Escape::Char);
            }
        };
        let mut class = self.posix_class(shorthand, self.options.charset != Charset::Unicode)?;
        class.is_negated = letter.is_uppercase();
        Ok(Escape::Class(class))
    }

    /// The class that POSIX calls `name`, which `\d`, `\w` and the like also stand for.
    pub fn posix_class(&mut self, name: &str, is_ascii: bool) -> Outcome<Written> {
        match class::posix(name, is_ascii) {
            Some(set) => Ok(Written {
                has_ascii_part: is_ascii,
                ..Written::plain(set, false)
            }),
            None => self.refuse(&format!("there is no class [:{name}:]")),
        }
    }

    fn property(&mut self, is_negated: bool) -> Outcome<Written> {
        let is_negated = is_negated != self.eat("^");
        let name = self.take_until('}', r"a \p{ is never closed")?;
        match class::property(name) {
            Some(set) => Ok(Written::plain(set, is_negated)),
            None => self.refuse(&format!("quintet knows no property {name}")),
        }
    }

    fn escaped_character(&mut self) -> Outcome<char> {
        // `\xC3\xA5` are the two bytes of `å` in UTF-8.
        let mut bytes = Vec::new();
        while let Some(byte) = self.escaped_byte()? {
            bytes.push(byte);
            match std::str::from_utf8(&bytes).map(|text| text.chars().next()) {
                Ok(Some(character)) => return Ok(character),
                Err(error) if error.error_len().is_none() && self.eat("\\") => {}
                _ => break,
            }
        }
        if !bytes.is_empty() {
            return self.refuse(r"its escaped bytes are not UTF-8; write å as \u00e5");
        }
        Ok(match self.take() {
            Some('a') => '\x07',
            Some('e') => '\x1b',
            Some('f') => '\x0c',
            Some('n') => '\n',
            Some('r') => '\r',
            Some('t') => '\t',
            Some('v') => '\x0b',
            Some('u') => self.code_point()?,
            Some(letter @ ('c' | 'C' | 'M')) => {
                let is_control = letter == 'c' || letter == 'C' && self.eat("-");
                match self.take() {
                    Some(key) if is_control && key.is_ascii() && key != '\\' => {
                        (key as u8 & 0x1f).into()
                    }
                    _ => return self.refuse(r"write a control character as \cA or \x01"),
                }
            }
            other => other.unwrap_or('\\'),
        })
    }

    /// `x41` or the octal `101`, if one of them follows.
    fn escaped_byte(&mut self) -> Outcome<Option<u8>> {
        let (radix, most) = if self.eat("x") { (16, 2) } else { (8, 3) };
        match (self.take_digits(radix, most), radix) {
            ("", 8) => Ok(None),
            (digits, _) => match u8::from_str_radix(digits, radix) {
                Ok(byte) => Ok(Some(byte)),
                Err(_) => self.refuse(r"a byte is written as \x41 or \101"),
            },
        }
    }

    /// `00e5` or `{e5}`.
    fn code_point(&mut self) -> Outcome<char> {
        let is_braced = self.eat("{");
        let digits = self.take_digits(16, if is_braced { 6 } else { 4 });
        let is_whole = if is_braced {
            self.eat("}")
        } else {
            digits.len() == 4
        };
        match u32::from_str_radix(digits, 16)
            .ok()
            .and_then(char::from_u32)
        {
            Some(character) if is_whole => Ok(character),
            _ => self.refuse(r"one code point is written as \u00e5 or \u{e5}"),
        }
    }

    /// `<name>` or `'name'`, if that is what follows.
    pub fn name(&mut self) -> Outcome<Option<&'p str>> {
        let close = if self.eat("<") {
            '>'
        } else if self.eat("'") {
            '\''
        } else {
            return Ok(None);
        };
        self.take_until(close, "a group's name is never closed")
            .map(Some)
    }
}

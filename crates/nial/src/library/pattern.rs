//! Regular expressions in Ruby's dialect, rewritten into that of `fancy-regex`.
//!
//! Most patterns run in linear time. One that needs backtracking is searched with a small
//! budget of tries, then again with larger ones, and the run's limits are checked in between.

use std::cell::{OnceCell, RefCell};
use std::ops::Range;
use std::rc::Rc;

use fancy_regex::{Regex, RegexBuilder};
use quintet_runtime::value::Text;
use quintet_runtime::{Machine, Outcome};

use super::unusable;

/// A few tenths of a second, as one search cannot be interrupted.
const MOST_BACKTRACKS: usize = 10_000_000;
/// Backtracking budgets. Each is ten times the last, so retrying wastes about a tenth.
const BUDGETS: [usize; 4] = [10_000, 100_000, 1_000_000, MOST_BACKTRACKS];
/// Compiling cannot be interrupted either.
const LONGEST_PATTERN: usize = 1 << 16;
/// Enough for the rules of a tokeniser, which tries them all at each position.
const CACHED_PATTERNS: usize = 64;

const LINE_START: &str = "(?m:^)";
/// In Ruby no line starts after a text's last newline. Saying so needs backtracking.
const EXACT_LINE_START: &str = r"(?:(?m:^)(?!\z))";

thread_local! {
    /// The most recently used is last.
    static CACHE: RefCell<Vec<Rc<Pattern>>> = const { RefCell::new(Vec::new()) };
}

pub struct Pattern {
    written: String,
    anchored: bool,
    translated: String,
    /// One for each budget, since that is fixed when a pattern is compiled.
    regexes: [OnceCell<Option<Regex>>; BUDGETS.len()],
    /// The same with [`EXACT_LINE_START`], if it has a `^`.
    exact: Option<Box<Pattern>>,
}

impl Pattern {
    pub fn anywhere(machine: &mut Machine, written: &str) -> Outcome<Rc<Pattern>> {
        Pattern::cached(machine, written, false)
    }

    pub fn at_start(machine: &mut Machine, written: &str) -> Outcome<Rc<Pattern>> {
        Pattern::cached(machine, written, true)
    }

    /// Whether a pattern matches just its own characters, of which it has some.
    pub fn is_plain(written: &str) -> bool {
        !written.is_empty() && !written.contains(|character| "\\.[]()|*+?{}^$".contains(character))
    }

    fn cached(machine: &mut Machine, written: &str, anchored: bool) -> Outcome<Rc<Pattern>> {
        machine.check_interrupt()?;
        CACHE.with_borrow_mut(|cache| {
            let known = cache
                .iter()
                .rposition(|known| known.anchored == anchored && known.written == written);
            let pattern = match known {
                Some(position) => cache.remove(position),
                None => Rc::new(Pattern::compile(written, anchored)?),
            };
            if cache.len() == CACHED_PATTERNS {
                cache.remove(0);
            }
            cache.push(pattern.clone());
            Ok(pattern)
        })
    }

    fn compile(written: &str, anchored: bool) -> Outcome<Pattern> {
        if written.len() > LONGEST_PATTERN {
            return unusable(format!(
                "a pattern may have at most {LONGEST_PATTERN} bytes"
            ));
        }
        let with_line_start = |line_start| {
            translate(written, line_start).map(|body| Pattern {
                written: written.to_owned(),
                anchored,
                translated: format!("{}(?:{body})", if anchored { r"\A" } else { "" }),
                regexes: Default::default(),
                exact: None,
            })
        };
        let pattern = with_line_start(LINE_START).map(|pattern| Pattern {
            exact: with_line_start(EXACT_LINE_START)
                .filter(|exact| exact.translated != pattern.translated)
                .map(Box::new),
            ..pattern
        });
        match pattern.filter(|pattern| pattern.regex(0).is_some()) {
            Some(pattern) => Ok(pattern),
            None => {
                let error = quintet_ir::Diagnostic::error(
                    "ValueError",
                    format!("\"{written}\" is not a valid pattern"),
                );
                let hint = r"a pattern is a regular expression; to match one of ( ) [ * + ? . itself, put \ before it";
                quintet_runtime::Fault::Other(error.hint(hint)).raise()
            }
        }
    }

    fn regex(&self, level: usize) -> Option<&Regex> {
        let build = || {
            let mut builder = RegexBuilder::new(&self.translated);
            builder.backtrack_limit(BUDGETS[level]).build().ok()
        };
        let regex = self.regexes[level].get_or_init(|| quintet_ir::with_stack(build));
        regex.as_ref()
    }

    /// `attempt` gives `None` if it runs out of tries.
    fn search<T>(
        &self,
        machine: &mut Machine,
        attempt: impl Fn(&Machine, &Regex) -> Option<T>,
    ) -> Outcome<T> {
        for (level, budget) in BUDGETS.into_iter().enumerate() {
            if let Some(found) = self.regex(level).and_then(|regex| attempt(machine, regex)) {
                return Ok(found);
            }
            machine.charge_fuel(budget)?;
            machine.check_interrupt()?;
        }
        unusable(format!(
            "the pattern \"{}\" has too many ways to try on this text",
            self.written
        ))
    }

    /// The slower, exact pattern, if `^` may have wrongly matched after the text's last newline.
    fn exact_for(&self, text: &str, found: &Range<usize>) -> Option<&Pattern> {
        let is_uncertain = found.end == text.len() && text.ends_with('\n');
        self.exact.as_deref().filter(|_| is_uncertain)
    }

    /// The first match in one of the program's texts.
    pub fn find(&self, machine: &mut Machine, text: Text) -> Outcome<Option<Range<usize>>> {
        let found = self.search(machine, |machine, regex| {
            first_match(regex, machine.heap.text(text), 0)
        })?;
        match &found {
            Some(range) if let Some(exact) = self.exact_for(machine.heap.text(text), range) => {
                exact.find(machine, text)
            }
            _ => Ok(found),
        }
    }

    /// The next match from `*from` on. An empty one counts even right after a longer one.
    pub fn next_match(
        &self,
        machine: &mut Machine,
        text: &str,
        from: &mut usize,
    ) -> Outcome<Option<Range<usize>>> {
        machine.charge_fuel(1)?;
        machine.check_interrupt()?;
        let found = if *from <= text.len() {
            self.search(machine, |_, regex| first_match(regex, text, *from))?
        } else {
            None
        };
        if let Some(range) = &found {
            if let Some(exact) = self.exact_for(text, range) {
                *from = range.start;
                return exact.next_match(machine, text, from);
            }
            let step = text[range.end..].chars().next().map_or(1, char::len_utf8);
            *from = range.end + if range.is_empty() { step } else { 0 };
        }
        Ok(found)
    }

    /// Gives `add` the pieces between the matches. An empty match makes no empty piece.
    pub fn split(
        &self,
        machine: &mut Machine,
        text: &str,
        mut add: impl FnMut(&mut Machine, &str) -> Outcome<()>,
    ) -> Outcome<()> {
        let (mut from, mut start) = (0, 0);
        while let Some(found) = self.next_match(machine, text, &mut from)? {
            if found.end > start {
                add(machine, &text[start..found.start])?;
                start = found.end;
            }
        }
        add(machine, &text[start..])
    }

    pub fn replace_all(
        &self,
        machine: &mut Machine,
        text: &str,
        replacement: &str,
    ) -> Outcome<String> {
        let (mut result, mut from, mut copied) = (String::new(), 0, 0);
        while let Some(found) = self.next_match(machine, text, &mut from)? {
            result.push_str(&text[copied..found.start]);
            self.expand(machine, text, &found, replacement, &mut result)?;
            copied = found.end;
        }
        Ok(result + &text[copied..])
    }

    /// Adds the replacement for the match `found`, with its groups filled in.
    fn expand(
        &self,
        machine: &mut Machine,
        text: &str,
        found: &Range<usize>,
        replacement: &str,
        result: &mut String,
    ) -> Outcome<()> {
        let groups = if replacement.contains('\\') {
            let captures = |machine: &mut Machine, pattern: &Pattern| {
                pattern.search(machine, |_, regex| {
                    regex.captures_from_pos(text, found.start).ok()
                })
            };
            let groups = captures(machine, self)?;
            let whole = groups.as_ref().and_then(|groups| groups.get(0));
            match whole.and_then(|whole| self.exact_for(text, &whole.range())) {
                Some(exact) => captures(machine, exact)?,
                None => groups,
            }
        } else {
            None
        };
        let mut add = |piece: &str| {
            machine.check_size(result.len() + piece.len(), "this text")?;
            result.push_str(piece);
            Outcome::Ok(())
        };
        let Some(groups) = groups else {
            return add(replacement);
        };
        let mut rest = replacement;
        while let Some((before, after)) = rest.split_once('\\') {
            add(before)?;
            let named = after
                .strip_prefix("k<")
                .and_then(|name| name.split_once('>'));
            let piece;
            (piece, rest) = match (after.as_bytes().first(), named) {
                (Some(digit @ b'0'..=b'9'), _) => (
                    groups
                        .get(usize::from(digit - b'0'))
                        .map(|group| group.as_str()),
                    &after[1..],
                ),
                (_, Some((name, more))) => (groups.name(name).map(|group| group.as_str()), more),
                (Some(b'\\'), _) => (Some("\\"), &after[1..]),
                _ => (Some("\\"), after),
            };
            add(piece.unwrap_or_default())?;
        }
        add(rest)
    }
}

fn first_match(regex: &Regex, text: &str, from: usize) -> Option<Option<Range<usize>>> {
    let found = regex.find_from_pos(text, from).ok()?;
    Some(found.map(|found| found.range()))
}

/// `None` if the brackets do not pair up or a repeat has nothing to repeat.
fn translate(pattern: &str, line_start: &str) -> Option<String> {
    let (mut out, mut rest) = (String::new(), pattern);
    let mut classes = 0usize;
    // Where the open groups, and the item that a repeat would take, start in `out`.
    let (mut groups, mut item) = (Vec::new(), 0);
    let mut is_repeated = false;
    while let Some(character) = rest.chars().next() {
        if classes == 0 {
            if let Some((repeat, more)) = repeat(rest) {
                // A repeat of a repeat takes both the item and the first repeat.
                if is_repeated {
                    out.insert_str(item, "(?:");
                    out.push(')');
                }
                out.push_str(&repeat);
                (rest, is_repeated) = (more, true);
                continue;
            }
            if let Some(comment) = rest.strip_prefix("(?#") {
                rest = comment.split_once(')')?.1;
                continue;
            }
            (item, is_repeated) = (out.len(), false);
        }
        rest = &rest[character.len_utf8()..];
        match character {
            '\\' => rest = escape(rest, classes > 0, &mut out)?,
            '[' if classes > 0
                && let Some((class, more)) = posix_class(rest) =>
            {
                out.push_str(&class);
                rest = more;
            }
            '[' => {
                classes += 1;
                let negated = rest.starts_with('^');
                rest = &rest[usize::from(negated)..];
                out.push_str(if negated { "[^" } else { "[" });
                if let Some(more) = rest.strip_prefix(']') {
                    push_literal(']', &mut out);
                    rest = more;
                }
            }
            ']' if classes > 0 => {
                classes -= 1;
                out.push(']');
            }
            // Doubled, these two would be operations on sets.
            '~' => push_literal('~', &mut out),
            '-' if classes > 0 && rest.starts_with('-') => {
                if !out.ends_with('[') && !out.ends_with("[^") {
                    out.push('-');
                    rest = &rest[1..];
                }
                push_literal('-', &mut out);
            }
            _ if classes > 0 => out.push(character),
            '^' => out.push_str(line_start),
            '$' => out.push_str("(?m:$)"),
            '(' => {
                groups.push(item);
                out.push('(');
                rest = group_head(rest, &mut out);
            }
            ')' => {
                item = groups.pop()?;
                out.push(')');
            }
            '{' | '}' | ']' => push_literal(character, &mut out),
            _ => out.push(character),
        }
    }
    (classes == 0 && groups.is_empty()).then_some(out)
}

fn push_literal(character: char, out: &mut String) {
    out.push_str(&format!(r"\x{{{:x}}}", u32::from(character)));
}

/// Translates what follows a backslash, and gives the rest.
fn escape<'p>(rest: &'p str, in_class: bool, out: &mut String) -> Option<&'p str> {
    let letter = rest.chars().next()?;
    let rest = &rest[letter.len_utf8()..];
    let ascii_class = match letter.to_ascii_lowercase() {
        'd' => Some("0-9"),
        'w' => Some("0-9A-Za-z_"),
        's' => Some(r"\t-\r\x20"),
        'h' => Some("0-9A-Fa-f"),
        _ => None,
    };
    match (letter, ascii_class) {
        (_, Some(class)) => {
            out.extend([if letter.is_uppercase() { "[^" } else { "[" }, class, "]"])
        }
        ('b', _) if in_class => push_literal('\x08', out),
        ('Z', _) => out.push_str(r"(?=\n?\z)"),
        ('k', _) if let Some((name, more)) = rest.split_once('>') => {
            out.extend([r"\k", name, ">"]);
            return Some(more);
        }
        ('x' | 'u', _) => {
            let most = if letter == 'x' { 2 } else { 4 };
            let digits = rest.bytes().take(most).take_while(u8::is_ascii_hexdigit);
            let (code, more) = match rest.strip_prefix('{') {
                Some(braced) => braced.split_once('}')?,
                None => rest.split_at(digits.count()),
            };
            push_literal(char::from_u32(u32::from_str_radix(code, 16).ok()?)?, out);
            return Some(more);
        }
        ('p' | 'P', _) if let Some((property, more)) = rest.split_once('}') => {
            out.push_str(&format!(r"\{letter}{property}}}"));
            return Some(more);
        }
        _ if "AzbBknrtfvae123456789".contains(letter) => out.extend(['\\', letter]),
        _ => push_literal(letter, out),
    }
    Some(rest)
}

/// Copies the options after `(?`. Ruby's `m` is everyone else's `s`.
fn group_head<'p>(rest: &'p str, out: &mut String) -> &'p str {
    let Some(options) = rest.strip_prefix('?') else {
        return rest;
    };
    let more = options.trim_start_matches(['i', 'm', 'x', '-']);
    out.extend([
        "?",
        &options[..options.len() - more.len()].replace('m', "s"),
    ]);
    more
}

/// The repeat that `pattern` starts with, and what follows that. A `?` after it makes it
/// lazy. A `+` makes it possessive, except after counts, where it is another repeat.
fn repeat(pattern: &str) -> Option<(String, &str)> {
    let (mut repeat, rest, marks) = match pattern.split_at_checked(1)? {
        (sign @ ("*" | "+" | "?"), rest) => (sign.to_owned(), rest, "?+"),
        ("{", rest) => {
            let (counts, rest) = repeat_counts(rest)?;
            let least = if counts.starts_with(',') { "0" } else { "" };
            (format!("{{{least}{counts}}}"), rest, "?")
        }
        _ => return None,
    };
    match rest.split_at_checked(1) {
        Some((mark, more)) if marks.contains(mark) => {
            repeat.push_str(mark);
            Some((repeat, more))
        }
        _ => Some((repeat, rest)),
    }
}

/// `n`, `n,`, `,m` or `n,m` before a `}`, and what follows that.
fn repeat_counts(rest: &str) -> Option<(&str, &str)> {
    let more =
        rest.trim_start_matches(|character: char| character.is_ascii_digit() || character == ',');
    let counts = &rest[..rest.len() - more.len()];
    let is_sound = counts.matches(',').count() < counts.len().min(2);
    Some((counts, more.strip_prefix('}').filter(|_| is_sound)?))
}

/// The Unicode class for `:name:]`, and what follows that.
fn posix_class(rest: &str) -> Option<(String, &str)> {
    let (name, more) = rest.strip_prefix(':')?.split_once(":]")?;
    let members = match name.trim_start_matches('^') {
        "alpha" => r"\p{Alphabetic}",
        "digit" => r"\p{Nd}",
        "alnum" => r"\p{Alphabetic}\p{Nd}",
        "upper" => r"\p{Uppercase}",
        "lower" => r"\p{Lowercase}",
        "space" => r"\p{White_Space}",
        "blank" => r"\p{Zs}\t",
        "cntrl" => r"\p{Cc}",
        "punct" => r"\p{P}$+<=>\x5e`|\x7e",
        "graph" => r"[^\p{White_Space}\p{Cc}\p{Unassigned}]",
        "print" => r"[^\p{White_Space}\p{Cc}\p{Unassigned}]\p{Zs}",
        "word" => r"\w",
        "xdigit" => "0-9A-Fa-f",
        "ascii" => r"\x00-\x7f",
        _ => return None,
    };
    Some((
        format!(
            "[{}{members}]",
            if name.starts_with('^') { "^" } else { "" }
        ),
        more,
    ))
}

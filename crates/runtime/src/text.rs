//! Reading numbers out of texts and cutting texts up, for the dialects' libraries.

use quintet_ir::Literal;

use crate::value::Text;
use crate::{Fault, Outcome, Runtime, Value};

/// ASCII white space, the vertical tab included.
pub fn is_blank(character: char) -> bool {
    matches!(character, ' ' | '\t'..='\r')
}

/// At most `bytes` of a text, for a message, with `…` in place of the rest.
pub fn abbreviated(text: &str, bytes: usize) -> String {
    let shown = &text[..text.floor_char_boundary(bytes)];
    let more = if shown.len() < text.len() { "…" } else { "" };
    format!("{shown}{more}")
}

/// Where a decimal point may stand.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Point {
    /// `1.5` and `.5`
    BeforeDigits,
    /// Also `1.`.
    BesideDigits,
}

fn digits(text: &str) -> usize {
    text.bytes().take_while(u8::is_ascii_digit).count()
}

fn sign(text: &str) -> usize {
    usize::from(text.starts_with(['+', '-']))
}

/// The digits, with any sign, that a text starts with.
pub fn integer_prefix(text: &str) -> Option<&str> {
    let count = digits(&text[sign(text)..]);
    (count > 0).then(|| &text[..sign(text) + count])
}

/// The decimal number, with any sign and exponent, that a text starts with.
pub fn float_prefix(text: &str, point: Point) -> Option<&str> {
    let whole = digits(&text[sign(text)..]);
    let mut end = sign(text) + whole;
    match text[end..].strip_prefix('.').map(digits) {
        None | Some(0) if whole == 0 => return None,
        Some(fraction) if fraction > 0 || point == Point::BesideDigits => end += 1 + fraction,
        _ => {}
    }
    let exponent = text[end..]
        .strip_prefix(['e', 'E'])
        .and_then(integer_prefix);
    Some(&text[..end + exponent.map_or(0, |exponent| 1 + exponent.len())])
}

/// Cuts at each `separator` and drops the empty pieces at the end.
/// An empty separator gives the characters, and one space gives the words.
pub fn split<'t>(text: &'t str, separator: &'t str) -> Box<dyn Iterator<Item = &'t str> + 't> {
    let is_filled = |piece: &&str| !piece.is_empty();
    match separator {
        "" => Box::new(text.split("").filter(is_filled)),
        " " => Box::new(text.split(is_blank).filter(is_filled)),
        _ => {
            let pieces = text.split(separator);
            let filled = pieces
                .clone()
                .enumerate()
                .filter(|(_, piece)| is_filled(piece));
            Box::new(pieces.take(filled.last().map_or(0, |(last, _)| last + 1)))
        }
    }
}

/// The pieces of a text as they are cut off. Each takes many times the bytes of its characters.
pub struct TextList {
    pub items: Vec<Value>,
    heap_before: usize,
}

impl TextList {
    pub fn new(runtime: &Runtime) -> Self {
        TextList {
            items: Vec::new(),
            heap_before: runtime.heap.bytes(),
        }
    }

    pub fn push(&mut self, runtime: &mut Runtime, text: &str) -> Outcome<()> {
        let made = runtime.heap.bytes() - self.heap_before;
        runtime.check_live(made + size_of_val(self.items.as_slice()))?;
        runtime.charge_fuel(1)?;
        self.items.push(match text.parse() {
            Ok(only) => runtime.heap.new_character(only),
            Err(_) => runtime.heap.new_text(text),
        });
        Ok(())
    }
}

impl Runtime<'_> {
    /// The integer that [`integer_prefix`] found.
    pub fn integer_from(&mut self, digits: &str) -> Outcome<Value> {
        self.check_bits(digits.len() as u64 * 10 / 3, "this number")?;
        self.poll_interrupt((digits.len() / 19).pow(2))?;
        match Literal::integer(digits) {
            Some(Literal::Integer(small)) => Ok(small.into()),
            Some(Literal::BigInteger(big)) => Ok(self.heap.new_integer(*big)),
            _ => Fault::other("ValueError", format!("{digits} is no integer")).raise(),
        }
    }

    /// A new list of new texts, which stops at the memory limit.
    pub fn new_text_list<'t>(
        &mut self,
        texts: impl IntoIterator<Item = &'t str>,
    ) -> Outcome<Value> {
        let mut list = TextList::new(self);
        (texts.into_iter()).try_for_each(|text| list.push(self, text))?;
        Ok(self.heap.new_list(list.items))
    }

    /// A text with its case changed by `map`, piece by piece so that the limits hold.
    pub fn map_text(&mut self, text: Text, map: fn(&str) -> String) -> Outcome<Value> {
        const PIECE_BYTES: usize = 1 << 16;
        let (mut mapped, mut done) = (String::new(), 0);
        while done < text.bytes() {
            let rest = &self.heap.text(text)[done..];
            let mut piece = &rest[..rest.floor_char_boundary(PIECE_BYTES)];
            // A piece ends between words if it can, because a word's last `Σ` becomes `ς`.
            if let Some(blank) = piece.rfind(is_blank).filter(|_| piece.len() < rest.len()) {
                piece = &piece[..=blank];
            }
            let length = piece.len();
            mapped.push_str(&map(piece));
            done += length;
            self.check_size(mapped.len(), "this text")?;
            self.poll_interrupt(length)?;
        }
        Ok(self.heap.adopt_text(mapped))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_number_ends_where_it_stops_making_sense() {
        assert_eq!(integer_prefix("-12.5"), Some("-12"));
        assert_eq!(integer_prefix("+å"), None);
        assert_eq!(float_prefix("+.5e-3x", Point::BeforeDigits), Some("+.5e-3"));
        assert_eq!(float_prefix("1.e3", Point::BeforeDigits), Some("1"));
        assert_eq!(float_prefix("1.e3", Point::BesideDigits), Some("1.e3"));
        assert_eq!(float_prefix("2e+", Point::BesideDigits), Some("2"));
        assert_eq!(float_prefix("-.", Point::BesideDigits), None);
    }

    #[test]
    fn splitting_drops_only_the_last_empty_pieces() {
        let pieces = |text, separator| split(text, separator).collect::<Vec<_>>();
        assert_eq!(pieces(",a,,b,,", ","), ["", "a", "", "b"]);
        assert_eq!(pieces("baaa", "aa"), ["b", "a"]);
        assert_eq!(pieces(" a \t b ", " "), ["a", "b"]);
        assert_eq!(pieces("åb", ""), ["å", "b"]);
        assert!(pieces("", ",").is_empty());
    }
}

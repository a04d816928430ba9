//! Texts, as prefixes of buffers that only grow.
//!
//! Joining onto a text that ends where its buffer ends just appends to the buffer:
//! every older text still sees its own prefix. So growing a text piece by piece is
//! linear, with no need to know who else holds it.

use super::Heap;
use super::arena::{Arena, Object};
use crate::value::{Text, Value};

/// Characters between two checkpoints, and so the most that indexing has to scan.
const STRIDE: usize = 16;
/// A dead text leaves a buffer of up to this size to the next text in its slot.
const KEPT_CAPACITY: usize = 64;

#[derive(Default)]
pub(super) struct Buffer {
    text: String,
    /// `None` while all is ASCII, where a character is a byte.
    index: Option<Box<CharacterIndex>>,
    /// Lives as long as the program, so growing it would keep garbage alive.
    sealed: bool,
}

#[derive(Default)]
struct CharacterIndex {
    count: usize,
    /// The byte offset of every `STRIDE`th character.
    checkpoints: Vec<u32>,
}

impl Buffer {
    /// Appends, and returns the bytes newly allocated.
    #[inline]
    fn push(&mut self, piece: &str, known_ascii: bool) -> usize {
        let (start, capacity) = (self.text.len(), self.text.capacity());
        self.text.push_str(piece);
        let grown = self.text.capacity() - capacity;
        if self.index.is_none() && (known_ascii || piece.is_ascii()) {
            return grown;
        }
        grown + self.index_from(start)
    }

    fn index_from(&mut self, start: usize) -> usize {
        let start = if self.index.is_some() { start } else { 0 };
        let index = self.index.get_or_insert_default();
        let before = index.checkpoints.capacity();
        for (offset, _) in self.text[start..].char_indices() {
            if index.count.is_multiple_of(STRIDE) {
                index.checkpoints.push((start + offset) as u32);
            }
            index.count += 1;
        }
        (index.checkpoints.capacity() - before) * size_of::<u32>()
    }
}

impl Object for Buffer {
    fn owned_bytes(&self) -> usize {
        let checkpoints = |index: &CharacterIndex| 32 + index.checkpoints.capacity() * 4;
        self.text.capacity() + self.index.as_deref().map_or(0, checkpoints)
    }

    fn release(&mut self) {
        self.index = None;
        self.sealed = false;
        match self.text.capacity() {
            ..=KEPT_CAPACITY => self.text.clear(),
            _ => self.text = String::new(),
        }
    }
}

impl Heap {
    pub fn new_text(&mut self, text: &str) -> Value {
        let slot = self.new_buffer();
        self.bytes += self.texts[slot].push(text, false);
        Value::Text(Text::new(slot, text.len()))
    }

    /// Takes over a text that has been built elsewhere, so that a large one is not there twice.
    pub fn adopt_text(&mut self, mut text: String) -> Value {
        if text.len() <= KEPT_CAPACITY {
            return self.new_text(&text);
        }
        text.shrink_to_fit();
        let (length, mut buffer) = (
            text.len(),
            Buffer {
                text,
                ..Buffer::default()
            },
        );
        if !buffer.text.is_ascii() {
            buffer.index_from(0);
        }
        Value::Text(Text::new(
            self.texts.insert(buffer, &mut self.bytes),
            length,
        ))
    }

    #[inline]
    fn new_buffer(&mut self) -> usize {
        let slot = self.texts.claim();
        self.bytes += Arena::<Buffer>::SLOT_BYTES + self.texts[slot].text.capacity();
        slot
    }

    /// A text for a literal, which nothing will be appended to.
    pub fn new_sealed_text(&mut self, text: &str) -> Value {
        let value = self.new_text(text);
        if let Value::Text(text) = value {
            self.texts[text.buffer()].sealed = true;
        }
        value
    }

    #[inline]
    pub fn new_character(&mut self, character: char) -> Value {
        match self.characters.get(character as usize) {
            Some(&known @ Value::Text(_)) => known,
            _ => self.first_character(character),
        }
    }

    fn first_character(&mut self, character: char) -> Value {
        /// Latin letters with their accents are made once and kept.
        const KEPT: usize = 0x250;
        let value = self.new_sealed_text(character.encode_utf8(&mut [0; 4]));
        let code = character as usize;
        if code < KEPT {
            self.characters
                .resize(self.characters.len().max(code + 1), Value::Unset);
            self.characters[code] = value;
        }
        value
    }

    #[inline]
    pub fn text(&self, text: Text) -> &str {
        &self.texts[text.buffer()].text[..text.bytes()]
    }

    /// The text in `value`, in a box or not.
    pub fn as_text(&self, value: Value) -> Option<&str> {
        match self.unbox(value) {
            Value::Text(text) => Some(self.text(text)),
            _ => None,
        }
    }

    #[inline]
    pub fn same_text(&self, left: Text, right: Text) -> bool {
        left == right || (left.bytes() == right.bytes() && self.text(left) == self.text(right))
    }

    /// The caller has made sure that the result is not too large.
    #[inline]
    pub fn join(&mut self, left: Text, right: Text) -> Value {
        let buffer = &self.texts[left.buffer()];
        let in_place = !buffer.sealed && buffer.text.len() == left.bytes();
        let slot = if in_place {
            left.buffer()
        } else {
            self.new_buffer()
        };
        if !in_place {
            self.append(slot, left);
        }
        self.append(slot, right);
        Value::Text(Text::new(slot, left.bytes() + right.bytes()))
    }

    #[inline]
    fn append(&mut self, slot: usize, piece: Text) {
        self.bytes += match self.texts.both(slot, piece.buffer()) {
            Some([target, source]) => {
                target.push(&source.text[..piece.bytes()], source.index.is_none())
            }
            None => {
                let own = self.text(piece).to_owned();
                self.texts[slot].push(&own, false)
            }
        };
    }

    /// The number of characters, in constant time for a text that fills its buffer.
    #[inline]
    pub fn text_length(&self, text: Text) -> usize {
        let buffer = &self.texts[text.buffer()];
        let Some(index) = &buffer.index else {
            return text.bytes();
        };
        if text.bytes() == buffer.text.len() {
            return index.count;
        }
        let passed = (index.checkpoints).partition_point(|&at| at as usize <= text.bytes()) - 1;
        let rest = &buffer.text[index.checkpoints[passed] as usize..text.bytes()];
        passed * STRIDE + rest.chars().count()
    }

    /// The byte offset of the character at `position`, counted from 0, if there is one.
    #[inline]
    pub fn character_offset(&self, text: Text, position: usize) -> Option<usize> {
        let buffer = &self.texts[text.buffer()];
        let offset = match &buffer.index {
            None => position,
            Some(index) => {
                let start = *index.checkpoints.get(position / STRIDE)? as usize;
                start
                    + buffer.text[start..]
                        .char_indices()
                        .nth(position % STRIDE)?
                        .0
            }
        };
        (offset < text.bytes()).then_some(offset)
    }

    #[inline]
    pub fn character_at(&self, text: Text, position: usize) -> Option<char> {
        let offset = self.character_offset(text, position)?;
        self.text(text)[offset..].chars().next()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn text(value: Value) -> Text {
        match value {
            Value::Text(text) => text,
            other => panic!("{other:?} is no text"),
        }
    }

    #[test]
    fn older_texts_keep_their_length_and_characters_as_the_buffer_grows() {
        let mut heap = Heap::default();
        let mut grown = vec![text(heap.new_text(""))];
        let mut expected = vec![String::new()];
        for round in 0..100 {
            let piece = ["ab", "c", "å", "猫x"][if round < 20 { round % 2 } else { round % 4 }];
            let right = text(heap.new_text(piece));
            grown.push(text(heap.join(grown[round], right)));
            expected.push(format!("{}{piece}", expected[round]));
        }
        for (&text, expected) in grown.iter().zip(&expected) {
            assert_eq!(heap.text_length(text), expected.chars().count());
            for position in 0..=expected.chars().count() {
                assert_eq!(
                    heap.character_at(text, position),
                    expected.chars().nth(position)
                );
            }
        }
    }

    #[test]
    fn two_joins_onto_one_text_do_not_disturb_each_other() {
        let mut heap = Heap::default();
        let [start, x] = ["a", "x"].map(|piece| text(heap.new_text(piece)));
        let first = text(heap.join(start, x));
        let second = text(heap.join(start, start));
        assert_eq!(
            [start, first, second].map(|text| heap.text(text)),
            ["a", "ax", "aa"]
        );
    }
}

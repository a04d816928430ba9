//! Reading and writing the elements of lists, texts and dictionaries.

use crate::language::TextWrites;
use crate::types::TypeId;
use crate::value::{Boxing, DictionaryId, ListId, Text, Value};
use crate::{Check, Fault, Machine, Outcome, Runtime};

/// Where in a container an index leads.
enum Spot {
    Item(ListId, usize),
    Character(Text, usize),
    Entry(DictionaryId, usize),
    /// Nowhere, and what to say if that is an error.
    Absent(Fault),
}

impl Runtime<'_> {
    /// The position, from 0, that an integer index means in something of this length.
    pub fn position(&self, index: Value, length: usize) -> Option<usize> {
        let Value::Integer(index) = self.heap.unbox(index) else {
            return None;
        };
        let semantics = self.semantics;
        let position = match usize::try_from(index) {
            Ok(index) => semantics.first_index.position(index),
            Err(_) => semantics
                .negative_index
                .position(index.unsigned_abs(), length),
        };
        position.filter(|&position| position < length)
    }

    /// The index that a program would write for a position counted from 0.
    pub fn index_of(&self, position: usize) -> Value {
        self.semantics.first_index.index(position).into()
    }

    fn check_lookup(&mut self, dictionary: DictionaryId, key: Value) -> Outcome<()> {
        let Some((first, _)) = self.heap.dictionary(dictionary).iter().next() else {
            return Ok(());
        };
        let shape = self.shape_of(first);
        self.check(key, shape, Check::Key)
    }

    pub fn alias_item(&mut self, list: ListId, position: usize, boxing: Boxing) -> Value {
        let element = self.heap.boxed(self.heap.items(list)[position], boxing);
        self.heap.list_mut(list).items[position] = element;
        element
    }

    /// The value of the first entry from `position` on, and moves past it. If entries have been
    /// removed since the walk began, there may be none left, and that gives nothing.
    pub fn next_value(
        &mut self,
        dictionary: DictionaryId,
        position: &mut usize,
        boxing: Boxing,
    ) -> Value {
        let Some((_, _, after)) = self.heap.dictionary(dictionary).entry_from(*position) else {
            return Value::Nothing;
        };
        *position = after;
        self.alias_entry(dictionary, after - 1, boxing)
    }

    pub fn alias_entry(
        &mut self,
        dictionary: DictionaryId,
        position: usize,
        boxing: Boxing,
    ) -> Value {
        let value = self
            .heap
            .boxed(self.heap.dictionary(dictionary).value(position), boxing);
        *self.heap.dictionary_mut(dictionary).value_mut(position) = value;
        value
    }

    /// A text's characters, each as a text.
    pub fn characters(&mut self, text: Text) -> Outcome<Vec<Value>> {
        self.reserve_items(self.heap.text_length(text), "this list")?;
        let (mut characters, mut offset) = (Vec::new(), 0);
        while let Some(character) = self.heap.text(text)[offset..].chars().next() {
            self.reserve_items(1, "this list")?;
            characters.push(self.heap.new_character(character));
            offset += character.len_utf8();
        }
        Ok(characters)
    }
}

impl Machine<'_, '_> {
    fn spot(&mut self, object: Value, index: Value, writing: bool) -> Outcome<Spot> {
        let (container, mut index) = (self.heap.unbox(object), self.heap.unbox(index));
        if let Value::Dictionary(dictionary) = container {
            self.check_key(index)?;
            let absent = Spot::Absent(Fault::MissingKey {
                container,
                key: index,
                writing,
            });
            return Ok(self
                .find_key(dictionary, index)?
                .map_or(absent, |position| Spot::Entry(dictionary, position)));
        }
        let refuses = match container {
            Value::List(_) => false,
            Value::Text(_) => writing && self.rules.text_writes == TextWrites::Refused,
            Value::Pair(_) => writing,
            _ => true,
        };
        if refuses {
            return Fault::NotIndexable { container, writing }.raise();
        }
        let (written, is_integer) = (index, |index| {
            matches!(index, Value::Integer(_) | Value::BigInteger(_))
        });
        if !is_integer(index) {
            self.root(container);
            index = self.language().convert_index(
                self,
                index,
                self.heap.length(container).unwrap_or(0),
            )?;
        }
        if !is_integer(index) {
            return Fault::BadIndex {
                container,
                index,
                writing,
            }
            .raise();
        }
        let length = self.heap.length(container).unwrap_or(0);
        Ok(match (container, self.position(index, length)) {
            (Value::Text(text), Some(position)) => Spot::Character(text, position),
            (Value::List(list) | Value::Pair(list), Some(position)) => Spot::Item(list, position),
            _ => Spot::Absent(Fault::OutOfRange {
                container,
                index: written,
                length,
                writing,
            }),
        })
    }

    /// `container[index]`. A scalar element that `boxing` covers is aliased.
    pub fn element(&mut self, container: Value, index: Value, boxing: Boxing) -> Outcome<Value> {
        if let (Value::Dictionary(dictionary), true) = (container, self.rules.typed_containers) {
            self.check_lookup(dictionary, index)?;
        }
        match self.spot(container, index, false)? {
            Spot::Item(list, position) => Ok(self.alias_item(list, position, boxing)),
            Spot::Entry(dictionary, position) => Ok(self.alias_entry(dictionary, position, boxing)),
            Spot::Character(text, position) => Ok(self
                .heap
                .character_at(text, position)
                .map_or(Value::Nothing, |found| self.heap.new_character(found))),
            Spot::Absent(_) if self.language().tolerates_read(self, container, index) => {
                Ok(Value::Nothing)
            }
            Spot::Absent(fault) => self.semantics.missing.read(fault),
        }
    }

    /// An element of a container that is not shared, made unshared itself so that it can change.
    pub fn own_element(&mut self, container: Value, index: Value) -> Outcome<Value> {
        let Spot::Absent(fault) = self.spot(container, index, false)? else {
            let element = self.element(container, index, Boxing::NONE)?;
            let owned = self.own(element);
            return self
                .restore_element(container, index, owned)
                .map(|()| owned);
        };
        fault.raise()
    }

    /// Puts a value where an element is, even in a frozen or shared container: it is the
    /// element that has changed, not the container.
    pub fn restore_element(&mut self, container: Value, index: Value, value: Value) -> Outcome<()> {
        match self.spot(container, index, false)? {
            Spot::Item(list, position) => self.heap.list_mut(list).items[position] = value,
            Spot::Entry(dictionary, position) => {
                *self.heap.dictionary_mut(dictionary).value_mut(position) = value
            }
            Spot::Character(..) | Spot::Absent(_) => {}
        }
        Ok(())
    }

    /// `object[index] = value`. Gives what the place that held `object` should now hold, which
    /// is another value only for a text without a box or a container marked as shared.
    /// With `typed`, the store is checked against that declared type or the container's shape.
    pub fn set_element(
        &mut self,
        object: Value,
        index: Value,
        value: Value,
        typed: Option<Option<TypeId>>,
    ) -> Outcome<Value> {
        self.refuse_if_frozen(object)?;
        let object = self.own(object);
        let container = self.heap.unbox(object);
        let key = matches!(container, Value::Dictionary(_)).then_some(index);
        let spot = self.spot(object, index, true)?;
        let fills = self.rules.fills_empty
            && self.heap.length(container) == Some(0)
            && self.heap.unbox(index) == self.index_of(0);
        let spot = match (spot, container) {
            (Spot::Absent(_), Value::Text(text)) if fills => Spot::Character(text, 0),
            (spot @ Spot::Absent(_), Value::List(_)) if fills => spot,
            (Spot::Absent(fault), Value::Dictionary(_)) => {
                self.semantics.new_key.admit(fault.clone())?;
                Spot::Absent(fault)
            }
            (Spot::Absent(fault), _) => return fault.raise(),
            (spot, _) => spot,
        };
        match typed {
            Some(declared) if container.is_container() => {
                self.check_store(container, key, value, declared, None)?
            }
            _ => self.heap.forget_type(container),
        }
        match (spot, container) {
            (Spot::Character(text, position), _) => {
                return self.splice(object, text, position, value);
            }
            (Spot::Item(list, position), _) => self.heap.list_mut(list).items[position] = value,
            (Spot::Entry(dictionary, position), _) => {
                self.put_entry(dictionary, Some(position), index, value)?
            }
            (_, Value::Dictionary(dictionary)) => self.put_entry(dictionary, None, index, value)?,
            (_, Value::List(list)) => self
                .heap
                .edit_list_keeping_type(list, |items| items.push_back(value)),
            _ => {}
        }
        Ok(object)
    }

    fn splice(
        &mut self,
        object: Value,
        text: Text,
        position: usize,
        piece: Value,
    ) -> Outcome<Value> {
        self.root(Value::Text(text));
        let converted = self
            .language()
            .convert_to_text(self, self.heap.unbox(piece))?;
        let Value::Text(piece) = self.heap.unbox(converted) else {
            return Fault::BadPiece { piece }.raise();
        };
        self.reserve(text.bytes() + piece.bytes(), "this text")?;
        let [start, end] = [position, position + 1]
            .map(|at| self.heap.character_offset(text, at).unwrap_or(text.bytes()));
        let old = self.heap.text(text);
        let spliced = [&old[..start], self.heap.text(piece), &old[end..]].concat();
        let spliced = self.heap.adopt_text(spliced);
        let Value::Boxed(boxed) = object else {
            return Ok(spliced);
        };
        self.heap.box_mut(boxed).value = spliced;
        Ok(object)
    }
}

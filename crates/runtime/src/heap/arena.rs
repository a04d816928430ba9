//! Slots for objects of one type, reused after a collection.

use std::ops::{Index, IndexMut};

pub(super) trait Object: Default {
    /// The bytes that it owns outside its slot.
    fn owned_bytes(&self) -> usize;

    /// Empties a dead object. It may keep a small buffer for the next object in its slot.
    fn release(&mut self) {
        *self = Self::default();
    }
}

#[derive(Clone, Copy, PartialEq)]
enum State {
    Free,
    Used,
    Marked,
}

#[derive(Default)]
pub(super) struct Arena<T> {
    objects: Vec<T>,
    states: Vec<State>,
    free: Vec<u32>,
}

impl<T: Object> Arena<T> {
    pub const SLOT_BYTES: usize = size_of::<T>() + 1;

    /// Claims a slot, which holds an empty object.
    #[inline]
    pub fn claim(&mut self) -> usize {
        match self.free.pop() {
            Some(slot) => {
                self.states[slot as usize] = State::Used;
                slot as usize
            }
            None => self.grow(),
        }
    }

    fn grow(&mut self) -> usize {
        self.objects.push(T::default());
        self.states.push(State::Used);
        self.objects.len() - 1
    }

    /// Stores an object, and adds its size to `bytes`.
    #[inline]
    pub fn insert(&mut self, object: T, bytes: &mut usize) -> usize {
        *bytes += Self::SLOT_BYTES + object.owned_bytes();
        let slot = self.claim();
        self.objects[slot] = object;
        slot
    }

    /// True the first time. A dead register may still name a free slot, which stays free.
    #[inline]
    pub fn mark(&mut self, slot: usize) -> bool {
        let first = self.states[slot] == State::Used;
        if first {
            self.states[slot] = State::Marked;
        }
        first
    }

    /// Frees what is not marked, and returns the size of the rest.
    pub fn sweep(&mut self) -> usize {
        let mut live = 0;
        let slots = self.objects.iter_mut().zip(&mut self.states).enumerate();
        for (slot, (object, state)) in slots.rev() {
            match state {
                State::Free => {}
                State::Used => {
                    object.release();
                    *state = State::Free;
                    self.free.push(slot as u32);
                }
                State::Marked => {
                    *state = State::Used;
                    live += Self::SLOT_BYTES + object.owned_bytes();
                }
            }
        }
        live
    }

    pub fn slots(&self) -> usize {
        self.objects.len()
    }

    /// Two different slots at once.
    #[inline]
    pub fn both(&mut self, first: usize, second: usize) -> Option<[&mut T; 2]> {
        self.objects.get_disjoint_mut([first, second]).ok()
    }
}

impl<T> Index<usize> for Arena<T> {
    type Output = T;

    #[inline]
    fn index(&self, slot: usize) -> &T {
        &self.objects[slot]
    }
}

impl<T> IndexMut<usize> for Arena<T> {
    #[inline]
    fn index_mut(&mut self, slot: usize) -> &mut T {
        &mut self.objects[slot]
    }
}

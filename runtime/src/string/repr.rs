//! The one word of a [`Str`].
//!
//! Single characters and most map keys are short. Stored in the word itself, they cost no
//! allocation and compare as integers.
//!
//! Invariant, by the word's two lowest bits:
//! - `01`: the rest of the lowest byte is the length, the next bytes are that much UTF-8, and the
//!   others are zero. Every string of up to seven bytes has this form.
//! - `10`: the word less two is a `&'static Literal` whose text is ASCII.
//! - `00`: the word is a `Gc<HeapText>`.
#![allow(unsafe_code)]

use std::mem::transmute;
use std::num::NonZero;
use std::ptr::{self, NonNull};

use super::HeapText;
use crate::Gc;
use crate::value::mix;

const FORM: usize = 0b11;
const INLINE: usize = 0b01;
const LITERAL: usize = 0b10;
const INLINE_CAPACITY: usize = 7;
const HIGH_BITS: usize = 0x8080_8080_8080_8080;

/// An immutable string that is cheap to clone.
#[repr(transparent)]
pub struct Str(NonNull<()>);

/// A string constant, classified at compile time.
pub struct Literal {
    text: &'static str,
    inline: Option<usize>,
    is_static: bool,
}

impl Literal {
    pub const fn new(text: &'static str) -> Self {
        Self { text, inline: inline_word(text), is_static: Self::is_static(text) }
    }

    /// Whether a string of this text needs no allocation.
    pub const fn is_static(text: &str) -> bool {
        // Checking a huge constant would outlast rustc's patience, so it is copied like non-ASCII.
        text.len() <= INLINE_CAPACITY || text.len() <= 4096 && text.is_ascii()
    }
}

#[inline]
const fn inline_word(text: &str) -> Option<usize> {
    // Two or three reads that overlap take the place of a loop.
    let (bytes, length) = (text.as_bytes(), text.len());
    let content = match (bytes.first_chunk(), bytes.last_chunk(), bytes) {
        _ if length > INLINE_CAPACITY => return None,
        (Some(first), Some(last), _) => {
            let (first, last) = (u32::from_le_bytes(*first), u32::from_le_bytes(*last));
            first as usize | (last as usize) << (8 * (length - 4))
        }
        (.., []) => 0,
        _ => {
            byte_in_place(bytes, 0)
                | byte_in_place(bytes, length / 2)
                | byte_in_place(bytes, length - 1)
        }
    };
    Some(content << 8 | length << 2 | INLINE)
}

#[inline]
const fn byte_in_place(bytes: &[u8], offset: usize) -> usize {
    (bytes[offset] as usize) << (8 * offset)
}

impl Str {
    pub const EMPTY: Self = Self::from_inline_word(INLINE);

    #[inline]
    const fn from_inline_word(word: usize) -> Self {
        // SAFETY: the lowest bit is set.
        Self(NonNull::without_provenance(unsafe { NonZero::new_unchecked(word | INLINE) }))
    }

    #[inline]
    pub fn literal(literal: &'static Literal) -> Self {
        if literal.is_static { Self::constant(literal) } else { Self::from(literal.text) }
    }

    #[inline]
    pub const fn constant(literal: &'static Literal) -> Self {
        assert!(literal.is_static);
        match literal.inline {
            Some(word) => Self::from_inline_word(word),
            // SAFETY: that is still inside the literal, whose text is ASCII.
            None => Self(unsafe { NonNull::from_ref(literal).cast().byte_add(LITERAL) }),
        }
    }

    #[inline]
    pub(super) fn inline(text: &str) -> Option<Self> {
        inline_word(text).map(Self::from_inline_word)
    }

    /// The string of one character. The byte's highest bit is ignored.
    #[inline]
    pub(super) fn ascii(byte: u8) -> Self {
        Self::from_inline_word(usize::from(byte & 0x7f) << 8 | 1 << 2)
    }

    /// The digits of a number, if they can be stored in place.
    #[inline]
    pub(super) fn inline_digits(mut number: u64) -> Option<Self> {
        if number >= 10_u64.pow(INLINE_CAPACITY as u32) {
            return None;
        }
        let (mut content, mut length) = (0, 0);
        while length == 0 || number > 0 {
            content = content << 8 | usize::from(b'0' + (number % 10) as u8);
            (number, length) = (number / 10, length + 1);
        }
        Some(Self::from_inline_word(content << 8 | length << 2))
    }

    /// The text must be too long for `inline`.
    pub(super) fn on_heap(text: HeapText) -> Self {
        // SAFETY: a `Gc` is one aligned pointer, and its unit of the count passes to the string.
        unsafe { transmute::<Gc<HeapText>, Self>(Gc::new(text)) }
    }

    #[inline]
    fn word(&self) -> usize {
        self.0.addr().get()
    }

    #[inline]
    fn inline_length(&self) -> usize {
        self.word() >> 2 & INLINE_CAPACITY
    }

    #[inline]
    pub(crate) fn is_inline(&self) -> bool {
        self.word() & INLINE != 0
    }

    #[inline]
    pub(crate) fn is_counted(&self) -> bool {
        self.word() & FORM == 0
    }

    #[inline]
    pub(super) fn heap(&self) -> Option<&Gc<HeapText>> {
        // SAFETY: in this form the word is a `Gc<HeapText>`.
        self.is_counted().then(|| unsafe { &*ptr::from_ref(self).cast() })
    }

    /// The text, if it is on the heap and not shared. It may grow, but not shrink.
    #[inline]
    pub(super) fn heap_mut(&mut self) -> Option<&mut HeapText> {
        let heap = ptr::from_mut(self).cast::<Gc<HeapText>>();
        // SAFETY: in this form the word is a `Gc<HeapText>`.
        self.is_counted().then(|| unsafe { &mut *heap })?.get_mut()
    }

    #[inline]
    pub fn as_str(&self) -> &str {
        if let Some(heap) = self.heap() {
            &heap.text
        } else if self.is_inline() {
            // SAFETY: that many bytes of UTF-8 follow the lowest byte, which comes first.
            unsafe {
                let start = ptr::from_ref(self).cast::<u8>().add(1);
                str::from_utf8_unchecked(std::slice::from_raw_parts(start, self.inline_length()))
            }
        } else {
            // SAFETY: in this form the word less two is a `&'static Literal`.
            unsafe { self.0.byte_sub(LITERAL).cast::<Literal>().as_ref() }.text
        }
    }

    /// The same for equal strings.
    #[inline]
    pub fn hash_code(&self) -> u64 {
        if self.is_inline() { mix(self.word()) } else { mix(self.as_bytes()) }
    }

    /// Whether positions and byte offsets are the same.
    #[inline]
    pub(super) fn is_known_ascii(&self) -> bool {
        match self.heap() {
            Some(heap) => heap.characters == heap.text.len(),
            None => !self.is_inline() || self.word() & HIGH_BITS == 0,
        }
    }

    /// Both strings in one, if that is short enough to be stored in place.
    #[inline]
    pub(super) fn joined_inline(&self, tail: &Self) -> Option<Self> {
        let (head_length, tail_length) = (self.inline_length(), tail.inline_length());
        let fits =
            self.is_inline() && tail.is_inline() && head_length + tail_length <= INLINE_CAPACITY;
        fits.then(|| {
            let tail_bytes = (tail.word() & !0xff) << (8 * head_length);
            Self::from_inline_word((self.word() + (tail_length << 2)) | tail_bytes)
        })
    }
}

impl PartialEq for Str {
    #[inline]
    fn eq(&self, other: &Self) -> bool {
        self.0 == other.0
            || !self.is_inline() && !other.is_inline() && self.as_str() == other.as_str()
    }
}

impl Clone for Str {
    #[inline]
    fn clone(&self) -> Self {
        let copy = Self(self.0);
        // The new unit of the count goes to the copy.
        std::mem::forget(copy.heap().cloned());
        copy
    }
}

impl Drop for Str {
    #[inline]
    fn drop(&mut self) {
        if self.is_counted() {
            // SAFETY: the word is a `Gc<HeapText>`, whose unit of the count the string gives up.
            drop(unsafe { transmute::<NonNull<()>, Gc<HeapText>>(self.0) });
        }
    }
}

//! A reference-counted pointer that is one word wide even with its type erased, and that frees
//! long chains without deep recursion. `Rc` does neither.
//!
//! Invariant: an `AnyGc` points at the header of a `Block<T>` made by `Gc::<T>::new`, or of a
//! [`Tailed`] one, and owns one unit of its count. The value is dropped when the count reaches zero.
//! The block is freed then too, unless a `Weak` (there is at most one) still points at it.
#![allow(unsafe_code)]

mod tailed;

use std::alloc::Layout;
use std::any::{Any, TypeId};
use std::cell::{Cell, RefCell};
use std::marker::PhantomData;
use std::mem::ManuallyDrop;
use std::ops::Deref;
use std::ptr::NonNull;

use super::{Object, Trace};
use crate::{Reflection, Value};

pub(crate) use tailed::Tailed;

/// Objects nested deeper than this are freed from a queue, not by recursion.
const MAX_DROP_DEPTH: u32 = 128;

/// The bit of `Header::marks` that says a `Weak` exists; the others are the collector's.
const HAS_WEAK: u32 = 1 << 31;

#[repr(C)]
struct Block<T> {
    header: Header,
    value: ManuallyDrop<T>,
}

struct Header {
    count: Cell<u32>,
    marks: Cell<u32>,
    table: &'static Table,
}

/// What is known of a block's type once it has been erased. Its functions are compiled for each class
/// of each script, so they leave what they can to code that is not generic.
struct Table {
    type_id: TypeId,
    class: u32,
    reflection: Option<&'static Reflection>,
    destroy: unsafe fn(NonNull<Header>),
    free: unsafe fn(NonNull<Header>),
    as_trace: fn(NonNull<Header>) -> *const dyn Trace,
    base: unsafe fn(NonNull<Header>, TypeId) -> Option<NonNull<()>>,
    parts: unsafe fn(NonNull<Header>) -> Option<Vec<Value>>,
}

impl<T: Object> Block<T> {
    const TABLE: &'static Table = &Table {
        type_id: TypeId::of::<T>(),
        class: T::CLASS,
        reflection: T::REFLECTION,
        destroy: Self::destroy,
        free: Self::free,
        as_trace: |header| Self::value(header),
        base: Self::base,
        parts: Self::parts,
    };

    /// Safety: `header` starts a `Block<T>` whose value is there.
    unsafe fn base(header: NonNull<Header>, wanted: TypeId) -> Option<NonNull<()>> {
        #[inline]
        fn if_of_type(base: Option<&dyn Any>, wanted: TypeId) -> Option<NonNull<()>> {
            base.filter(|&base| base.type_id() == wanted).map(|base| NonNull::from(base).cast())
        }
        // SAFETY: passed on from the caller.
        if_of_type(unsafe { &*Self::value(header) }.base(), wanted)
    }

    /// Safety: as for `base`.
    unsafe fn parts(header: NonNull<Header>) -> Option<Vec<Value>> {
        // SAFETY: passed on from the caller.
        unsafe { &*Self::value(header) }.parts()
    }

    #[inline]
    fn value(header: NonNull<Header>) -> *mut T {
        header.as_ptr().wrapping_byte_add(std::mem::offset_of!(Self, value)).cast()
    }

    /// Safety: `header` starts a `Block<T>` whose count has just reached zero.
    unsafe fn destroy(header: NonNull<Header>) {
        // SAFETY: nothing else can reach the value, and it is dropped only here.
        unsafe {
            Self::value(header).drop_in_place();
            after_destruction(header, Layout::new::<Self>());
        }
    }

    /// Safety: `header` starts a `Block<T>` whose value is dropped, and nothing points at it.
    unsafe fn free(header: NonNull<Header>) {
        // SAFETY: passed on from the caller.
        unsafe { free(header, Layout::new::<Self>()) }
    }
}

/// Safety: `header` starts a block of this `layout`, whose value has just been dropped.
#[inline]
unsafe fn after_destruction(header: NonNull<Header>, layout: Layout) {
    // SAFETY: the block is still allocated, and without a `Weak` nothing points at it.
    unsafe {
        let marks = &header.as_ref().marks;
        if marks.get() & HAS_WEAK == 0 {
            free(header, layout);
        } else {
            marks.set(HAS_WEAK | DESTROYED);
        }
    }
}

/// Safety: `header` starts a block of this `layout` that came from a `Box`, and nothing points at it.
#[inline]
unsafe fn free(header: NonNull<Header>, layout: Layout) {
    // SAFETY: passed on from the caller.
    unsafe { std::alloc::dealloc(header.as_ptr().cast(), layout) }
}

/// Set in place of the collector's number once the value is gone and only a `Weak` remains.
const DESTROYED: u32 = !HAS_WEAK;

/// A counted reference to an object of any type.
#[repr(transparent)]
pub struct AnyGc(NonNull<Header>);

impl AnyGc {
    #[inline]
    fn header(&self) -> &Header {
        // SAFETY: our unit of the count keeps the block allocated.
        unsafe { self.0.as_ref() }
    }

    #[inline]
    pub fn downcast<T: Object>(&self) -> Option<&Gc<T>> {
        // SAFETY: the block holds a `T`, and `Gc<T>` is a transparent wrapper.
        unsafe {
            std::mem::transmute::<Option<&Self>, Option<&Gc<T>>>(
                self.if_of_type(const { TypeId::of::<T>() }),
            )
        }
    }

    #[inline]
    fn if_of_type(&self, wanted: TypeId) -> Option<&Self> {
        (self.header().table.type_id == wanted).then_some(self)
    }

    /// See [`Object::CLASS`].
    #[inline]
    pub fn class(&self) -> u32 {
        self.header().table.class
    }

    /// The object's identity, for as long as it lives.
    #[inline]
    pub fn address(&self) -> usize {
        self.0.addr().get()
    }

    pub fn contents(&self) -> &dyn Trace {
        // SAFETY: the value lives as long as our unit of the count.
        unsafe { &*(self.header().table.as_trace)(self.0) }
    }

    pub(crate) fn type_of_value(&self) -> TypeId {
        self.header().table.type_id
    }

    /// See [`Object::base`].
    #[inline]
    pub fn base<T: Any>(&self) -> Option<&T> {
        // SAFETY: the table is the block's own, and our unit of the count keeps the value.
        let base = unsafe { (self.header().table.base)(self.0, TypeId::of::<T>()) }?;
        // SAFETY: it is a `T`, borrowed from the object for as long as `self` is.
        Some(unsafe { base.cast().as_ref() })
    }

    pub fn reflection(&self) -> Option<&'static Reflection> {
        self.header().table.reflection
    }

    /// See [`Object::parts`].
    pub fn parts(&self) -> Option<Vec<Value>> {
        // SAFETY: as in `base`.
        unsafe { (self.header().table.parts)(self.0) }
    }

    #[inline]
    pub(crate) fn count(&self) -> u32 {
        self.header().count.get()
    }

    /// The object's position in the running collection, if it has been given one.
    pub(crate) fn number(&self) -> Option<usize> {
        (self.header().marks.get() & !HAS_WEAK).checked_sub(1).map(|number| number as usize)
    }

    pub(crate) fn set_number(&self, number: Option<usize>) {
        let marks = &self.header().marks;
        let stored = number.map_or(0, |number| (number + 1).min(DESTROYED as usize - 1) as u32);
        marks.set(marks.get() & HAS_WEAK | stored);
    }

    /// The object's one weak reference, unless it is already out.
    #[inline]
    pub(super) fn downgrade(&self) -> Option<Weak> {
        let marks = &self.header().marks;
        (marks.get() & HAS_WEAK == 0).then(|| {
            marks.set(marks.get() | HAS_WEAK);
            Weak(self.0)
        })
    }
}

impl Clone for AnyGc {
    #[inline]
    fn clone(&self) -> Self {
        // Read first, or it is read again after the store to the count.
        let (block, count) = (self.0, &self.header().count);
        // SAFETY: we own a unit of the count. Knowing it, the optimiser cancels a clone and a drop.
        unsafe { std::hint::assert_unchecked(count.get() != 0) };
        count.set(count.get().wrapping_add(1));
        if count.get() == 0 {
            // As `Rc` does: four billion references cannot be counted, and must not wrap.
            std::process::abort();
        }
        Self(block)
    }
}

impl Drop for AnyGc {
    #[inline]
    fn drop(&mut self) {
        let count = &self.header().count;
        count.set(count.get() - 1);
        if count.get() == 0 {
            // SAFETY: this was the last reference.
            unsafe { release(self.0) }
        }
    }
}

// These are empty between drops, so they hold nothing of a script's state.
thread_local! {
    static DROP_DEPTH: Cell<u32> = const { Cell::new(0) };
    static HAS_POSTPONED: Cell<bool> = const { Cell::new(false) };
    static POSTPONED: RefCell<ManuallyDrop<Vec<NonNull<Header>>>> =
        const { RefCell::new(ManuallyDrop::new(Vec::new())) };
}

/// `extern "C"` tells callers that this cannot unwind, which spares each drop a landing pad.
///
/// Safety: the count of `header` has just reached zero.
#[inline(never)]
unsafe extern "C" fn release(header: NonNull<Header>) {
    let depth = DROP_DEPTH.get();
    if depth >= MAX_DROP_DEPTH {
        return postpone(header);
    }
    DROP_DEPTH.set(depth + 1);
    // SAFETY: passed on from the caller.
    unsafe { (header.as_ref().table.destroy)(header) };
    if depth == 0 && HAS_POSTPONED.get() {
        destroy_postponed();
    }
    DROP_DEPTH.set(depth);
}

#[cold]
fn postpone(header: NonNull<Header>) {
    HAS_POSTPONED.set(true);
    POSTPONED.with_borrow_mut(|queue| queue.push(header));
}

#[cold]
fn destroy_postponed() {
    while let Some(header) = POSTPONED.with_borrow_mut(|queue| queue.pop()) {
        // SAFETY: only `release` queues a block, in place of destroying it.
        unsafe { (header.as_ref().table.destroy)(header) };
    }
    POSTPONED.with_borrow_mut(|queue| queue.shrink_to_fit());
    HAS_POSTPONED.set(false);
}

/// A reference that keeps an object's block, but not its value.
pub(super) struct Weak(NonNull<Header>);

impl Weak {
    fn header(&self) -> &Header {
        // SAFETY: `HAS_WEAK` keeps the block allocated.
        unsafe { self.0.as_ref() }
    }

    pub(super) fn is_alive(&self) -> bool {
        self.header().count.get() > 0
    }

    pub(super) fn upgrade(&self) -> Option<AnyGc> {
        self.is_alive().then(|| AnyGc::clone(&ManuallyDrop::new(AnyGc(self.0))))
    }
}

impl Drop for Weak {
    fn drop(&mut self) {
        let Header { marks, table, .. } = self.header();
        if marks.get() == HAS_WEAK | DESTROYED {
            let free = table.free;
            // SAFETY: the value is gone, and this was the last pointer to the block.
            unsafe { free(self.0) }
        } else {
            marks.set(marks.get() & !HAS_WEAK);
        }
    }
}

/// A counted reference to a `T`. Two are equal when they are the same object.
///
/// It is invariant, since the block records the type that it was made with:
///
/// ```compile_fail,E0308
/// # use ferrify_runtime::Gc;
/// fn widen(object: Gc<fn(&str)>) -> Gc<fn(&'static str)> {
///     object
/// }
/// ```
#[repr(transparent)]
pub struct Gc<T>(AnyGc, PhantomData<*mut T>);

impl<T: Object> Gc<T> {
    #[inline]
    pub fn new(value: T) -> Self {
        let header = Header { count: Cell::new(1), marks: Cell::new(0), table: Block::<T>::TABLE };
        let block = Box::leak(Box::new(Block { header, value: ManuallyDrop::new(value) }));
        Self(AnyGc(NonNull::from(block).cast()), PhantomData)
    }

    /// The value, if this is the only reference to it.
    #[inline]
    pub fn get_mut(&mut self) -> Option<&mut T> {
        let header = self.0.header();
        let is_unique = header.count.get() == 1 && header.marks.get() == 0;
        // SAFETY: no other reference, strong or weak, exists, and ours is borrowed mutably.
        is_unique.then(|| unsafe { &mut *Block::<T>::value(self.0.0) })
    }

    /// The value, copied first if it is shared.
    #[inline]
    pub fn make_mut(&mut self) -> &mut T
    where
        T: Clone,
    {
        if self.get_mut().is_none() {
            self.unshare();
        }
        // SAFETY: as in `get_mut`, which succeeded or would now.
        unsafe { &mut *Block::<T>::value(self.0.0) }
    }

    #[cold]
    fn unshare(&mut self)
    where
        T: Clone,
    {
        *self = Self::new(T::clone(self));
    }

    #[inline]
    pub fn as_any(&self) -> &AnyGc {
        &self.0
    }

    #[inline]
    pub fn into_any(self) -> AnyGc {
        self.0
    }
}

impl<T: Object> Deref for Gc<T> {
    type Target = T;

    #[inline]
    fn deref(&self) -> &T {
        // SAFETY: the block holds a `T`, which lives as long as our unit of the count.
        unsafe { &*Block::<T>::value(self.0.0) }
    }
}

impl<T> Clone for Gc<T> {
    #[inline]
    fn clone(&self) -> Self {
        Self(self.0.clone(), PhantomData)
    }
}

impl<T> PartialEq for Gc<T> {
    #[inline]
    fn eq(&self, other: &Self) -> bool {
        self.0.0 == other.0.0
    }
}

//! All the state of one running script, in a value that its caller owns.

use std::any::{Any, TypeId};

use crate::embed::{Dialect, Embedding, ErrorKind};
use crate::{Error, Heap, Input, Output, Result, Value};

/// The state that every script has, whatever its variables.
pub struct Runtime {
    pub out: Output,
    pub input: Input,
    /// The program's name, then its arguments.
    pub arguments: Vec<String>,
    /// See [`Code::has_extra_results`](crate::Code::has_extra_results).
    pub extra_results: Vec<Value>,
    /// What the language's library and the host keep between calls, one of each type.
    pub(crate) states: Vec<(TypeId, Box<dyn Any>)>,
    pub(crate) dialect: &'static Dialect,
    pub(crate) embedding: Embedding,
    stack_limit: usize,
    /// Last, so that its final collection runs when nothing else holds a value.
    pub heap: Heap,
}

impl Runtime {
    /// `stack_size` is how much of the stack the script may use, counted from the caller.
    #[inline]
    pub fn new(out: Output, input: Input, arguments: Vec<String>, stack_size: usize) -> Self {
        Self {
            out,
            input,
            arguments,
            extra_results: Vec::new(),
            states: Vec::new(),
            dialect: &Dialect::PLAIN,
            embedding: Embedding::default(),
            stack_limit: stack_position().saturating_sub(stack_size),
            heap: Heap::default(),
        }
    }

    /// Turns runaway recursion into an error. Anything recursive calls this on each level.
    #[inline(always)]
    pub fn check_stack(&self) -> Result<()> {
        if stack_position() < self.stack_limit { Err(stack_overflow()) } else { Ok(()) }
    }

    /// From now on the script may use `stack_size` of the stack, counted from the caller.
    #[inline(always)]
    pub(crate) fn limit_stack(&mut self, stack_size: usize) {
        self.stack_limit = stack_position().saturating_sub(stack_size);
    }

    /// The state that a language's library keeps between calls, made on first use.
    #[inline]
    pub fn state<T: Any + Default>(&mut self) -> &mut T {
        if self.existing_state::<T>().is_none() {
            self.add_state::<T>();
        }
        self.existing_state().expect("it has just been added")
    }

    #[inline]
    #[allow(unsafe_code)]
    pub(crate) fn existing_state<T: Any>(&mut self) -> Option<&mut T> {
        let (_, state) = self.states.iter_mut().find(|(id, _)| *id == TypeId::of::<T>())?;
        // SAFETY: each state is kept with its own type's id. Asking it would be a virtual call.
        Some(unsafe { &mut *std::ptr::from_mut(&mut **state).cast() })
    }

    #[cold]
    fn add_state<T: Any + Default>(&mut self) {
        self.states.push((TypeId::of::<T>(), Box::new(T::default())));
    }

    /// How much more of the stack the script may use, counted from the caller.
    pub fn stack_left(&self) -> usize {
        stack_position().saturating_sub(self.stack_limit)
    }

    /// Lets the library close its files and remove its scratch folders.
    pub(crate) fn drop_state(&mut self) {
        self.states.clear();
    }

    /// The next line of input without its `\n`, read after the output so far has been shown.
    pub fn read_line(&mut self) -> Result<Option<Vec<u8>>> {
        self.out.flush()?;
        self.input.read_line()
    }

    pub fn set_extra_results<const N: usize>(&mut self, results: [Value; N]) {
        self.extra_results.clear();
        self.extra_results.extend(results);
    }
}

#[inline(always)]
fn stack_position() -> usize {
    let marker = std::mem::MaybeUninit::<u8>::uninit();
    marker.as_ptr().addr()
}

pub(crate) const STACK_OVERFLOW: &str = "stack overflow: calls are nested too deeply";

#[cold]
#[inline(never)]
fn stack_overflow() -> Error {
    Error::new(STACK_OVERFLOW)
        .with_help("check that the recursion has a case that ends it")
        .of_kind(ErrorKind::StackOverflow)
}

/// A script's global variables and its [`Runtime`].
///
/// Generated code knows the type of its globals. The library does not, and takes a plain
/// `&mut Context`, to which any other coerces.
///
/// Invariant: the globals keep the type that they were made with. A type that coerces like this
/// cannot be declared invariant, so only the runtime owns a typed context. Others get a `&mut`,
/// which is invariant:
///
/// ```compile_fail,E0624
/// # use ferrify_runtime::{Context, Runtime};
/// fn own(rt: Runtime) -> Context<()> {
///     Context::new(rt)
/// }
/// ```
#[repr(C)]
pub struct Context<Globals: ?Sized = dyn Any> {
    pub rt: Runtime,
    globals_type: TypeId,
    blank: fn(Runtime) -> Box<Context>,
    pub globals: Globals,
}

impl<Globals: Any + Default> Context<Globals> {
    /// The caller must keep it where `Globals` is invariant.
    #[inline]
    pub(crate) fn new(rt: Runtime) -> Self {
        let blank: fn(Runtime) -> Box<Context> = |rt| Box::new(Self::new(rt));
        Self { rt, globals_type: TypeId::of::<Globals>(), blank, globals: Globals::default() }
    }
}

impl Context {
    /// The way back from the library into generated code.
    #[inline]
    #[allow(unsafe_code)]
    pub fn downcast<Globals: Any>(&mut self) -> Result<&mut Context<Globals>> {
        if self.globals_type != TypeId::of::<Globals>() {
            return Err(foreign_function());
        }
        // SAFETY: only `new` sets `globals_type`, and the type has not changed since.
        Ok(unsafe { &mut *std::ptr::from_mut(self).cast() })
    }

    /// How to make another context for this program, with no global set. Threads need their own.
    pub fn blank(&self) -> fn(Runtime) -> Box<Self> {
        self.blank
    }
}

#[cold]
fn foreign_function() -> Error {
    Error::new("a function was called by a script other than its own")
}

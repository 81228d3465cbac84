//! What can be done with a loaded script without knowing which it is.
//!
//! Invariant: an [`AnyScript`] is a context and nothing more, and gives the host no way into it.
#![allow(unsafe_code)]

use std::any::Any;
use std::fmt;
use std::rc::Rc;

use super::instance::{Given, enter};
use super::{Budget, Data, Dialect, FromScript, Handle, IntoScript, Link, ScriptError, lending};
use crate::{Context, Reflection, Result, Runtime, SourceMap};

/// What the compiler knows of an embedded script.
pub struct Definition {
    pub name: &'static str,
    pub sources: &'static SourceMap,
    pub dialect: &'static Dialect,
    /// Those of which a map or a struct of the host's can become an instance.
    pub classes: &'static [Option<&'static Reflection>],
    /// Whether it takes steps, which all limits depend on.
    pub has_limits: bool,
    /// For a `Setup` that gives none.
    pub step_limit: Option<u64>,
    /// Calls a function by its name in the script, and gives all its results.
    pub call: fn(&str, Vec<Data>, &mut Context) -> Result<Vec<Data>>,
}

/// What a [`Runtime`] has for the sake of a host.
#[derive(Default)]
pub(crate) struct Embedding {
    pub(super) definition: Option<&'static Definition>,
    pub(super) stack_size: usize,
    pub(super) is_sendable: bool,
    /// Whether a host function has the script, so that its calls are part of the one under way.
    is_in_host: bool,
    link: Option<Rc<Link>>,
    pub(super) steps_drawn: u64,
    pub(crate) budget: Option<Box<Budget>>,
}

impl Runtime {
    pub(crate) fn link(&mut self) -> &Rc<Link> {
        let Embedding { link, is_sendable, .. } = &mut self.embedding;
        link.get_or_insert_with(|| Rc::new(Link::new(*is_sendable)))
    }

    pub(crate) fn classes(&self) -> impl Iterator<Item = &'static Reflection> + use<> {
        self.embedding.definition.into_iter().flat_map(|it| it.classes).flatten().copied()
    }

    /// Lets go of what only dropped handles have kept.
    pub(crate) fn sweep_handles(&self) {
        self.embedding.link.iter().for_each(|link| link.sweep());
    }
}

/// The arguments of a call through [`AnyScript`]: a tuple, or a `Vec` of one type.
#[diagnostic::on_unimplemented(note = "pass the arguments as a tuple: `()`, `(a,)` or `(a, b)`")]
pub trait Arguments: IntoScript {}

impl Arguments for () {}
impl<T: IntoScript> Arguments for Vec<T> {}

/// A loaded script of any type. Each generated `Script` dereferences to one, and a host function
/// whose first parameter is a `&mut AnyScript` can call back into the script that has called it.
///
/// ```
/// use ferrify_runtime::{AnyScript, Handle, ScriptError};
///
/// fn fire(script: &mut AnyScript, event: &str) -> Result<bool, ScriptError> {
///     let handler: Handle = script.call("handlerFor", (event,))?;
///     script.call_handle(&handler, (event, 1))
/// }
/// ```
#[repr(transparent)]
pub struct AnyScript(Context);

impl AnyScript {
    pub(super) fn of(cx: &mut Context) -> &mut Self {
        // SAFETY: it is a transparent wrapper.
        unsafe { &mut *(std::ptr::from_mut(cx) as *mut Self) }
    }

    pub(super) fn shared(cx: &Context) -> &Self {
        // SAFETY: it is a transparent wrapper.
        unsafe { &*(std::ptr::from_ref(cx) as *const Self) }
    }

    /// Hands the running script to a host function.
    #[doc(hidden)]
    pub fn within<R>(cx: &mut Context, host: impl FnOnce(&mut Self) -> R) -> R {
        struct Visit<'a>(&'a mut Context, bool);
        impl Drop for Visit<'_> {
            fn drop(&mut self) {
                self.0.rt.embedding.is_in_host = self.1;
            }
        }
        let before = std::mem::replace(&mut cx.rt.embedding.is_in_host, true);
        host(Self::of(Visit(cx, before).0))
    }

    /// Calls the function that has this name in the script.
    pub fn call<R: FromScript>(
        &mut self,
        function: &str,
        arguments: impl Arguments,
    ) -> Result<R, ScriptError> {
        self.run(arguments, |given, cx| match cx.rt.embedding.definition {
            Some(definition) => (definition.call)(function, given, cx),
            None => Err(Data::refusal("a parallel branch cannot call its script by name")),
        })
    }

    /// Calls a function that the script has handed over: in SurgeScript, an object's `call`.
    pub fn call_handle<R: FromScript>(
        &mut self,
        function: &Handle,
        arguments: impl Arguments,
    ) -> Result<R, ScriptError> {
        self.run(arguments, |given, cx| {
            let function = cx.rt.link().value(function)?;
            (cx.rt.dialect.objects.call)(&function, None, given, cx)
        })
    }

    /// Calls a function of a SurgeScript object. A property `x` is `get_x` and `set_x`.
    pub fn call_method<R: FromScript>(
        &mut self,
        object: &Handle,
        method: &str,
        arguments: impl Arguments,
    ) -> Result<R, ScriptError> {
        self.run(arguments, |given, cx| {
            let object = cx.rt.link().value(object)?;
            (cx.rt.dialect.objects.call)(&object, Some(method), given, cx)
        })
    }

    /// Whether a SurgeScript object has a function of this name. One that is deleted has none.
    pub fn has_method(&mut self, object: &Handle, method: &str) -> bool {
        let has_method = self.0.rt.dialect.objects.has_method;
        self.0.rt.link().value(object).is_ok_and(|object| has_method(&object, method, &mut self.0))
    }

    /// The value of this type that was given to [`Setup::state`](super::Setup::state).
    pub fn state<T: Any>(&mut self) -> Option<&mut T> {
        self.0.rt.existing_state().map(|Given(state)| state)
    }

    fn run<R: FromScript>(
        &mut self,
        arguments: impl Arguments,
        call: impl FnOnce(Vec<Data>, &mut Context) -> Result<Vec<Data>>,
    ) -> Result<R, ScriptError> {
        let call = |cx: &mut Context| {
            lending(|loan| {
                let given = match arguments.lend(loan)? {
                    Data::List(given) => given,
                    _ => Vec::new(),
                };
                R::from_results(call(given, cx)?.into_iter())
            })
        };
        let cx = &mut self.0;
        if !cx.rt.embedding.is_in_host {
            return enter(cx, true, call);
        }
        let outcome = cx.rt.check_stack().and_then(|()| call(cx));
        outcome.map_err(|error| super::instance::fail(error, &mut cx.rt))
    }
}

impl fmt::Debug for AnyScript {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let name = self.0.rt.embedding.definition.map(|definition| definition.name);
        out.debug_tuple("AnyScript").field(&name.unwrap_or_default()).finish()
    }
}

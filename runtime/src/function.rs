//! Functions as dynamic values. A call whose callee is known is a plain Rust call instead.

use crate::{Context, Error, Gc, Object, Result, Trace, Tracer, Value, View};

/// The part of a function that is fixed at compile time.
pub struct Code {
    pub name: &'static str,
    /// Whether the language's library defines it, and not the script.
    pub is_native: bool,
    /// Whether every call leaves the results after the first in `Runtime::extra_results`.
    pub has_extra_results: bool,
    /// Takes the environment and any number of arguments, and gives the first result.
    pub entry: fn(&Value, &[Value], &mut Context) -> Result<Value>,
}

impl Code {
    /// The function that runs this code in `environment`, an object that is also its identity.
    pub fn bind(&'static self, environment: impl Into<Value>) -> Value {
        Value::from_closure(Gc::new(Closure { code: self, environment: environment.into() }))
    }
}

pub(crate) struct Closure {
    code: &'static Code,
    environment: Value,
}

impl Closure {
    #[inline]
    pub(crate) fn function(&self) -> Function<'_> {
        Function { code: self.code, environment: Some(&self.environment) }
    }
}

impl Trace for Closure {
    fn trace(&self, tracer: &mut Tracer) {
        self.environment.trace(tracer);
    }
}

impl Object for Closure {}

/// A function seen through a [`Value`]. Two are equal if they run one code in one environment.
#[derive(Clone, Copy)]
pub struct Function<'a> {
    pub code: &'static Code,
    environment: Option<&'a Value>,
}

impl Function<'_> {
    /// For a value that the compiler knows to be a function.
    #[inline]
    pub fn of(value: &Value) -> Result<Function<'_>> {
        match value.view() {
            View::Function(function) => Ok(function),
            _ => Err(Error::internal("something other than a function was called")),
        }
    }

    #[inline]
    pub(crate) fn plain(code: &'static Code) -> Self {
        Self { code, environment: None }
    }

    /// Calls the function and gives its first result.
    #[inline]
    pub fn call(self, arguments: &[Value], cx: &mut Context) -> Result<Value> {
        (self.code.entry)(self.environment.unwrap_or(&Value::NONE), arguments, cx)
    }

    /// Calls the function and gives `N` results, padded with none.
    pub fn call_for<const N: usize>(
        self,
        arguments: &[Value],
        cx: &mut Context,
    ) -> Result<[Value; N]> {
        let first = self.call(arguments, cx)?;
        if !self.code.has_extra_results {
            cx.rt.extra_results.clear();
        }
        let mut results = std::iter::once(first).chain(cx.rt.extra_results.drain(..));
        Ok(std::array::from_fn(|_| results.next().unwrap_or_default()))
    }

    pub(crate) fn identity(self) -> (usize, Option<usize>) {
        let environment = self.environment.and_then(Value::container);
        (std::ptr::from_ref(self.code).addr(), environment.map(crate::AnyGc::address))
    }
}

impl PartialEq for Function<'_> {
    fn eq(&self, other: &Self) -> bool {
        self.identity() == other.identity()
    }
}

/// How a language finds the function in a value that is called, or words the refusal.
type AsFunction = fn(&Value) -> Result<Function>;

/// A dynamic call, with the operands in the order in which they are evaluated.
#[inline]
pub fn call(
    arguments: &[Value],
    callee: &Value,
    as_function: AsFunction,
    cx: &mut Context,
) -> Result<Value> {
    as_function(callee)?.call(arguments, cx)
}

/// [`call`] for `N` results.
pub fn call_for<const N: usize>(
    arguments: &[Value],
    callee: &Value,
    as_function: AsFunction,
    cx: &mut Context,
) -> Result<[Value; N]> {
    as_function(callee)?.call_for(arguments, cx)
}

/// The argument at `position` of a dynamic call; none if it was left out.
#[inline]
pub fn argument(arguments: &[Value], position: usize) -> &Value {
    arguments.get(position).unwrap_or(const { &Value::NONE })
}

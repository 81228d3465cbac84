//! Rust closures that a script can call.

use std::error::Error as StdError;
use std::fmt;
use std::sync::{Arc, Mutex, TryLockError};

use super::{Data, FromScript, IntoScript, Link, arguments, host_result};
use crate::{Error, Result};

/// A Rust closure as a value that a script can call and keep: a function in Noja, and an object
/// with `call` in SurgeScript.
///
/// It takes up to six arguments, whose types must be written out, and may give a `Result`.
///
/// ```
/// let rate = 0.25;
/// let gross = ferrify_runtime::Closure::new(move |net: f64| net * (1.0 + rate));
/// ```
#[derive(Clone)]
pub struct Closure {
    /// A clone may stay with the host while a sendable script takes this one to another thread.
    code: Arc<Mutex<Code>>,
    is_send: bool,
}

type Code = dyn FnMut(Vec<Data>) -> Result<Data>;

impl Closure {
    /// One that any script can take.
    pub fn new<Signature>(code: impl Callable<Signature> + Send + 'static) -> Self {
        Self { is_send: true, ..Self::local(code) }
    }

    /// One that need not be `Send`. Passing it to a sendable script is an error.
    pub fn local<Signature>(mut code: impl Callable<Signature> + 'static) -> Self {
        Self { code: Arc::new(Mutex::new(move |given| code.call(given))), is_send: false }
    }

    pub(crate) fn admitted(self, link: &Link) -> Result<Self> {
        link.admit(self.is_send, "a local closure").map(|()| self)
    }

    pub(crate) fn call(&self, given: Vec<Data>) -> Result<Data> {
        match self.code.try_lock() {
            Ok(mut code) => code(given),
            Err(TryLockError::Poisoned(poisoned)) => poisoned.into_inner()(given),
            Err(TryLockError::WouldBlock) => {
                Err(Error::new("the host's closure is running already"))
            }
        }
    }
}

impl IntoScript for Closure {
    fn to_script(&self) -> Result<Data> {
        Ok(Data::Closure(self.clone()))
    }
}

impl fmt::Debug for Closure {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.write_str("Closure")
    }
}

/// Cannot be named outside, and so cannot be implemented there.
#[diagnostic::on_unimplemented(
    message = "a script cannot call `{Self}`",
    note = "write out the type of each parameter, as in `|name: String| name.len()`; none can be a reference"
)]
pub trait Callable<Signature> {
    fn call(&mut self, given: Vec<Data>) -> Result<Data>;
}

/// `Marker` keeps the two implementations apart.
pub trait Outcome<Marker> {
    fn into_data(self) -> Result<Data>;
}

impl<T: IntoScript> Outcome<()> for T {
    fn into_data(self) -> Result<Data> {
        self.into_script()
    }
}

impl<T: IntoScript, E: Into<Box<dyn StdError + Send + Sync>>> Outcome<Error> for Result<T, E> {
    fn into_data(self) -> Result<Data> {
        host_result(self, "closure")?.into_script()
    }
}

macro_rules! callable {
    ($(($($parameter:ident $name:ident)*))*) => {$(
        impl<Function, R, Marker, $($parameter),*> Callable<(R, Marker, $($parameter),*)> for Function
        where
            Function: FnMut($($parameter),*) -> R,
            R: Outcome<Marker>,
            $($parameter: FromScript,)*
        {
            fn call(&mut self, given: Vec<Data>) -> Result<Data> {
                let [$($name),*] = arguments(given, "the host's closure")?;
                self($($parameter::from_script($name)?),*).into_data()
            }
        }
    )*};
}

callable! {
    () (A a) (A a B b) (A a B b C c) (A a B b C c D d) (A a B b C c D d E e)
    (A a B b C c D d E e F f)
}

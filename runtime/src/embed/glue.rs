//! What the generated code around a host's functions and types calls.

use std::any::{Any, type_name};
use std::error::Error as StdError;
use std::marker::PhantomData;

use super::error::HostError;
use super::instance::Given;
use super::{Data, ErrorKind, FromScript, Part, ScriptError, View, lending};
use crate::{Error, Result, Runtime};

/// The first argument of a host function that takes a `&mut T`.
#[inline]
pub fn host_state<T: Any>(rt: &mut Runtime) -> Result<&mut T> {
    #[cold]
    fn missing(name: &str) -> Error {
        Error::new(format!("a host function needs a `{name}`, and the script has none"))
            .with_help("give it one with `Setup::state`; a parallel branch cannot reach it")
            .of_kind(ErrorKind::Setup)
    }
    rt.existing_state().map(|Given(state)| state).ok_or_else(|| missing(type_name::<T>()))
}

/// The error of a function that `Build::host_fn` has declared, which is promised as the `source`.
/// Mere text has no type to ask for there, and would only be shown twice.
#[cold]
pub fn host_failure<E: Into<Box<dyn StdError + Send + Sync>>>(
    error: E,
    name: &'static str,
) -> Error {
    let is_text = [type_name::<&str>(), type_name::<String>()].contains(&type_name::<E>());
    failure(error.into(), is_text.then_some(name))
}

/// What any other function of the host has given.
#[inline]
pub fn host_result<T>(
    result: Result<T, impl Into<Box<dyn StdError + Send + Sync>>>,
    name: &'static str,
) -> Result<T> {
    result.map_err(|error| failure(error.into(), Some(name)))
}

#[cold]
fn failure(error: Box<dyn StdError + Send + Sync>, function: Option<&'static str>) -> Error {
    let kind = match error.downcast_ref().map(ScriptError::kind) {
        Some(
            limit @ (ErrorKind::StackOverflow
            | ErrorKind::StepLimit
            | ErrorKind::Memory
            | ErrorKind::TimeLimit
            | ErrorKind::Cancelled),
        ) => limit,
        _ => ErrorKind::Host,
    };
    // A call back into the script that has recursed would otherwise name each level's place.
    let inner = error.downcast_ref::<ScriptError>().filter(|_| kind != ErrorKind::Host);
    let message = inner.map_or_else(|| error.to_string(), |inner| inner.message().to_owned());
    Error::new(message).of_kind(kind).with_payload(HostError { error: error.into(), function })
}

pub fn arguments<const N: usize>(given: Vec<Data>, callee: &str) -> Result<[Data; N]> {
    given.try_into().map_err(|given: Vec<_>| wrong_count(callee, N, given.len()))
}

#[cold]
fn wrong_count(callee: &str, wanted: usize, given: usize) -> Error {
    let plural = if wanted == 1 { "" } else { "s" };
    Data::refusal(format!("{callee} takes {wanted} argument{plural}, but is given {given}"))
}

impl Data {
    /// For an argument that is read while `changed` is borrowed mutably.
    pub fn apart_from(self, changed: &Self) -> Result<Self> {
        if let Self::Object(changed) = changed { changed.apart_from_it(self) } else { Ok(self) }
    }

    /// Whether this is `value` itself, as the host has lent it.
    pub fn is_lent(&self, value: &dyn Part) -> bool {
        matches!(self, Self::Object(hosted) if hosted.is_loan_of(value))
    }

    /// As [`arguments`], for a method of the host.
    pub fn with_receiver<const N: usize>(given: Vec<Self>, callee: &str) -> Result<[Self; N]> {
        let refuse = |given: Vec<_>| wrong_count(callee, N - 1, given.len().saturating_sub(1));
        given.try_into().map_err(refuse)
    }

    #[cold]
    pub fn no_function(name: &str) -> Error {
        Self::refusal(format!("the script has no function `{name}`"))
    }
}

/// Lends an argument to a host function. One that is not the host's own is converted first.
pub fn with_ref<T: Part + FromScript, R>(
    data: Data,
    look: impl FnOnce(&T) -> Result<R>,
) -> Result<R> {
    match data {
        Data::Object(hosted) => hosted.read(|part| {
            look((part as &dyn Any).downcast_ref().ok_or_else(|| hosted.is_no::<T>())?)
        }),
        other => look(&T::from_script(other)?),
    }
}

/// As [`with_ref`], for a function of the script that is compiled for a view.
pub fn with_view<T: Part + FromScript, R>(
    data: Data,
    call: impl FnOnce(View<T>) -> Result<R>,
) -> Result<R> {
    with_ref(data, |value| lending(|loan| call(loan.view(value))))
}

pub fn with_mut<T: Part, R>(data: Data, change: impl FnOnce(&mut T) -> Result<R>) -> Result<R> {
    let Data::Object(hosted) = data else {
        return Err(data.mismatch("an object of the host's, which the function changes"));
    };
    let changed =
        hosted.change(|part| (part as &mut dyn Any).downcast_mut().map(change).transpose());
    changed?.ok_or_else(|| hosted.is_no::<T>())
}

/// A `&mut` input of inline code.
#[diagnostic::on_unimplemented(message = "a script's value cannot be written back to a `{Self}`")]
pub trait Restore: super::Leaves {
    fn restore(&mut self, data: Data) -> Result<()>;
}

impl<T: FromScript> Restore for T {
    #[inline]
    fn restore(&mut self, data: Data) -> Result<()> {
        self.write_back(data)
    }
}

impl<T: FromScript> Restore for [T] {
    fn restore(&mut self, data: Data) -> Result<()> {
        let items = Vec::<T>::from_script(data)?;
        if items.len() != self.len() {
            let (has, had) = (items.len(), self.len());
            return Err(Data::refusal(format!("cannot write {has} items to a slice of {had}")));
        }
        self.iter_mut().zip(items).for_each(|(slot, item)| *slot = item);
        Ok(())
    }
}

/// Lets a macro borrow a variable mutably, whether that is a `T` or a `&mut T`.
pub trait Reborrow {
    #[inline(always)]
    fn reborrow_for_script(&mut self) -> &mut Self {
        self
    }
}

impl<T: ?Sized> Reborrow for T {}

/// Tells whether a concrete type is `Clone` or `Send`. A method on `&Probe` finds [`IsClone`] or
/// [`IsSend`] if that holds, and else, by borrowing once more, [`IsNot`].
pub struct Probe<T>(pub PhantomData<T>);

pub trait IsClone<T> {
    fn copy(&self, value: &T) -> Option<T>;
}

impl<T: Clone> IsClone<T> for Probe<T> {
    fn copy(&self, value: &T) -> Option<T> {
        Some(value.clone())
    }
}

pub trait IsSend {
    fn is_send(&self) -> bool {
        true
    }
}

impl<T: Send> IsSend for Probe<T> {}

pub trait IsNot<T> {
    fn copy(&self, _: &T) -> Option<T> {
        None
    }

    fn is_send(&self) -> bool {
        false
    }
}

impl<T> IsNot<T> for &Probe<T> {}

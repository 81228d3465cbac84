//! A function that inference knows to be one of a few.

use crate::{AnyGc, Gc, Object, Result, Trace, Tracer, present};

/// Generated code switches on its number, and calls each function directly with plain types.
#[derive(Clone, Default)]
pub struct OneOf {
    number: i64,
    environment: Option<AnyGc>,
}

impl OneOf {
    #[inline]
    pub fn function(number: i64) -> Self {
        Self { number, environment: None }
    }

    #[inline]
    pub fn closure<T: Object>(number: i64, environment: Gc<T>) -> Self {
        Self { number, environment: Some(environment.into_any()) }
    }

    #[inline]
    pub fn number(&self) -> i64 {
        self.number
    }
}

impl<T: Object> Gc<T> {
    #[inline]
    pub fn environment_of(closure: &OneOf) -> Result<Self> {
        present(closure.environment.as_ref().and_then(AnyGc::downcast)).cloned()
    }
}

impl Trace for OneOf {
    #[inline]
    fn trace(&self, tracer: &mut Tracer) {
        tracer(self.environment.as_ref());
    }

    #[inline]
    fn holds_objects(&self) -> bool {
        self.environment.is_some()
    }
}

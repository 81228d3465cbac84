//! Values of a script that its host can refer to. They stay in the script, so that no count is shared.

use std::cell::RefCell;
use std::fmt;
use std::hash::{Hash, Hasher};
use std::sync::{Arc, Weak};

use super::{Data, FromScript, IntoScript};
use crate::{Result, Value, View};

/// A function or an object of a script, to call later with [`AnyScript`](super::AnyScript) or to
/// pass back. It keeps its value alive, and is of use only with the script that it came from.
///
/// Two are equal if they stand for the same function or object.
#[derive(Clone)]
pub struct Handle(Arc<Ticket>);

struct Ticket {
    position: usize,
    /// The addresses of the script's link and of the value.
    identity: (usize, usize, usize),
}

/// What a script's values need of it to reach the host.
pub(crate) struct Link {
    is_sendable: bool,
    kept: RefCell<Kept>,
}

#[derive(Default)]
struct Kept {
    values: Vec<(Weak<Ticket>, Value)>,
    free: Vec<usize>,
    /// How many more values may be kept before those without a handle are let go.
    until_sweep: usize,
}

impl Link {
    pub(super) fn new(is_sendable: bool) -> Self {
        Self { is_sendable, kept: RefCell::default() }
    }

    /// To be called before the script takes over something of the host's.
    pub(crate) fn admit(&self, is_send: bool, what: &str) -> Result<()> {
        if is_send || !self.is_sendable {
            return Ok(());
        }
        Err(Data::refusal(format!("{what} is not `Send`, so a sendable script cannot own it")))
    }

    pub(crate) fn keep(&self, value: &Value) -> Handle {
        let (code, object) = match value.view() {
            View::Function(function) => function.identity(),
            _ => (0, value.container().map(crate::AnyGc::address)),
        };
        let identity = (std::ptr::from_ref(self).addr(), code, object.unwrap_or(0));
        if self.kept.borrow().until_sweep == 0 {
            self.sweep();
        }
        let mut kept = self.kept.borrow_mut();
        kept.until_sweep -= 1;
        let position = kept.free.pop().unwrap_or_else(|| {
            kept.values.push(Default::default());
            kept.values.len() - 1
        });
        let ticket = Arc::new(Ticket { position, identity });
        kept.values[position] = (Arc::downgrade(&ticket), value.clone());
        Handle(ticket)
    }

    /// Lets go of the values whose handles have all been dropped.
    pub(crate) fn sweep(&self) {
        let (mut kept, mut released) = (self.kept.borrow_mut(), Vec::new());
        let Kept { values, free, until_sweep } = &mut *kept;
        for (position, (ticket, value)) in values.iter_mut().enumerate() {
            if ticket.strong_count() == 0 && !value.is_none() {
                released.push(std::mem::take(value));
                free.push(position);
            }
        }
        *until_sweep = values.len() / 2 + 1;
    }

    pub(crate) fn value(&self, Handle(ticket): &Handle) -> Result<Value> {
        match self.kept.borrow().values.get(ticket.position) {
            Some((own, value)) if own.as_ptr() == Arc::as_ptr(ticket) => Ok(value.clone()),
            _ => Err(Data::refusal("this handle belongs to another script")),
        }
    }
}

impl IntoScript for Handle {
    fn to_script(&self) -> Result<Data> {
        Ok(Data::Handle(self.clone()))
    }
}

impl FromScript for Handle {
    fn from_script(data: Data) -> Result<Self> {
        match data {
            Data::Handle(handle) => Ok(handle),
            other => {
                Err(other.mismatch("a `Handle`, which is for a script's functions and objects"))
            }
        }
    }
}

impl PartialEq for Handle {
    fn eq(&self, other: &Self) -> bool {
        self.0.identity == other.0.identity
    }
}

impl Eq for Handle {}

impl Hash for Handle {
    fn hash<H: Hasher>(&self, hasher: &mut H) {
        self.0.identity.hash(hasher);
    }
}

impl fmt::Debug for Handle {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        write!(out, "Handle({})", self.0.position)
    }
}

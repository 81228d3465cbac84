//! The script's functions that the runtime calls. Each switches on its first argument's class, and
//! a program sets only those that it can need.

use super::world::World;
use crate::{Context, Error, Result, Runtime, Value, View};

macro_rules! hooks {
    ($($(#[$about:meta])* $name:ident,)*) => {
        #[derive(Default)]
        pub(super) struct Hooks {
            $(pub $name: Option<Value>,)*
        }

        $(
            $(#[$about])*
            pub fn $name(function: Value, rt: &mut Runtime) {
                World::of(rt).hooks.$name = Some(function);
            }
        )*
    };
}

hooks! {
    /// `(class index, parent's slot)` gives a new object.
    spawn,
    /// `(object)` runs its state, and gives whether that may have changed anything.
    update,
    /// `(object)` runs its destructor.
    destruct,
    /// `(object)` gives the result of its `toString`.
    to_string,
    /// `(functor, left, right)` gives the result of its `call`.
    compare,
    /// `(object, function's position, array of arguments)` gives that function's result.
    invoke,
}

pub(super) fn call(hook: &Value, arguments: &[Value], cx: &mut Context) -> Result<Value> {
    cx.rt.check_stack()?;
    match hook.view() {
        View::Function(function) => function.call(arguments, cx),
        _ => Err(Error::internal("a function of the script was left out")),
    }
}

/// Calls a hook that the compiler must have set.
pub(super) fn run(
    select: fn(&Hooks) -> &Option<Value>,
    arguments: &[Value],
    cx: &mut Context,
) -> Result<Value> {
    let hook = select(&World::of(&mut cx.rt).hooks).clone().unwrap_or_default();
    call(&hook, arguments, cx)
}

//! SurgeScript: its coercions, its tree of objects and its library.
//!
//! An object of the script is an instance of a generated class. If the script can tell its place
//! in the tree, it has a [`Header`] as its base and the tree owns it. An array is a
//! [`List`](crate::List), and a dictionary a [`Map`](crate::Map) or a generated class.
//!
//! Each layer uses only those before it: `values`, `collections`, `objects`, `library`, `host`.

mod collections;
mod guests;
mod host;
pub mod library;
mod objects;
mod values;

pub use collections::{array, cursor, dictionary, sort};
pub use guests::{is_guest, send_to_guest};
pub use host::{DIALECT, abandon, has_exited, number_if_object, object_number, step, stop_clock};
pub use library::refusal::{missing, no_plugin, null_indexed, sent_to_null, usable};
pub use library::send::{
    delete_entry, get, get_at, get_entry, has, has_entry, install_plugin, length, name,
    plugin_property, push, send0, send1, send2, send3, send4, set, set_at, set_entry,
};
pub use objects::collector::{keep, never_searches};
pub use objects::deletion::delete_all;
pub use objects::frame::{never_tells_time, run};
pub use objects::hooks;
pub use objects::random::{random, shuffle};
pub use objects::spawn::{
    application, attach, builtin, destroy, is_ordinary, launch, plugin, takes_parameters,
};
pub use objects::state::{enter, enter_named, state, state_name, timeout};
pub use objects::text::{add, join_to_value, join_value, print, text, write};
pub use objects::world::{define, label_array, label_collection, label_dictionary};
pub use values::compare::{
    at_least, at_most, case_number, equal, greater, has_remainder, identical, less,
};
pub use values::header::Header;
pub use values::operand::{
    Operand, alive, is_boolean, is_null, is_number, is_object, is_string, is_true, number, slot,
    to_boolean, type_name,
};
pub use values::text::{assertion_failed, join_plain, number_text, plain_text, sum};
pub use values::{math, string};

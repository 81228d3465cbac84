//! The passes between lowering and inference. They leave each variable a plain local, a global or
//! a field, so that inference need know nothing of scopes or of the order of statements.

mod closures;
mod definite;
mod known_functions;
mod reaching;
mod webs;

pub(crate) use closures::convert_closures;
pub(crate) use definite::settle_unset_tests;
pub(crate) use known_functions::name_functions_directly;
pub(crate) use webs::split_variables;

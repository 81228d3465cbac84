//! The intermediate representation that every language is lowered to.
//!
//! It is a tree of expressions with structured control flow, so that loops come out as loops. It
//! knows no language: what an operator or a library function does is an [`Operation`], a table of
//! runtime routines with their signatures, from which inference picks by the operands' types.
//!
//! A program is in one of two stages. *Lowered*, it has types only where the script declares them.
//! *Typed*, every expression has one, each function is one specialisation, and all boxing and
//! every call is spelled out. The verifier says which nodes belong to which stage.

mod build;
mod census;
mod effects;
mod expr;
mod notes;
mod numbers;
mod operation;
mod print;
mod probe;
mod program;
mod shapes;
mod structure;
mod types;
mod usage;
mod uses;
mod verify;
mod walk;

pub(crate) use census::Census;
pub(crate) use effects::{Effects, effects_after};
pub(crate) use expr::{Arm, Call, Callee, Constant, Expr, ExprKind, NodeId, Order};
pub(crate) use notes::{Note, Numbering, NumberingId, Outline};
pub(crate) use numbers::{Conversion, Law, Numbers};
pub(crate) use operation::{
    Accepts, Builtin, Form, Gives, Needs, Operand, Operation, Passing, Routine,
};
pub(crate) use probe::{
    Access, Action, Hazard, Kinds, Probe, ProbeId, Probes, Recovery, Subject, TypeNames,
    WrittenFunction,
};
pub(crate) use program::{
    Class, ClassId, Dialect, Enum, EnumId, Export, Field, Function, FunctionId, Label, ListId,
    Program, Role, StandsFor, Struct, StructId, Variable, VariableId,
};
pub(crate) use types::{Ownership, Sorts, Type};
pub(crate) use usage::Usage;
pub(crate) use uses::Use;
pub(crate) use verify::{verify_lowered, verify_typed};

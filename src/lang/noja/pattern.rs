//! Type patterns that are known before the script runs, so that their tests can be compiled.

use std::fmt;
use std::rc::Rc;

use indexmap::IndexMap;

use super::ast::{Expr, ExprKind, Infix, Name, Prefix};
use super::library::TYPES;
use super::operations::{
    IS_BOOL, IS_CALLABLE, IS_FLOAT, IS_INT, IS_LIST, IS_MAP, IS_NONE, IS_STRING,
};
use super::usage::Usage;
use crate::ir::{Operation, Type};

pub(super) enum Pattern {
    Any,
    /// A library type with a test of its own, and the type that its values have, if that is one.
    Tested {
        name: &'static str,
        test: &'static Operation,
        ty: Option<Type>,
    },
    /// Any other library type, and the path of the runtime function that gives it.
    Library {
        name: &'static str,
        path: &'static str,
    },
    Nullable(Box<Pattern>),
    Either(Box<Pattern>, Box<Pattern>),
    List(Vec<Pattern>),
    Map(IndexMap<Rc<str>, Pattern>),
    /// A variable that holds the same pattern whenever it is set.
    Named(Rc<str>, Rc<Pattern>),
}

impl Pattern {
    pub fn of(expr: &Expr, usage: &Usage) -> Option<Self> {
        let of = |part| Self::of(part, usage);
        match &expr.kind {
            ExprKind::Name(Name { text, .. }) if usage.may_define(text) => {
                Some(Self::Named(text.clone(), usage.pattern_in(text)?))
            }
            ExprKind::Name(name) => Self::of_library(&name.text),
            ExprKind::Unary(Prefix::Nullable, inner) => Some(Self::Nullable(Box::new(of(inner)?))),
            ExprKind::Binary { operator: Infix::Either, left, right, .. } => {
                Some(of(left)?.or(of(right)?))
            }
            ExprKind::List(items) => items.iter().map(of).collect::<Option<_>>().map(Self::List),
            ExprKind::Map(entries) => {
                let entry = |(key, value): &(Expr, Expr)| {
                    Some((key.as_str()?.clone(), Self::of(value, usage)?))
                };
                entries.iter().map(entry).collect::<Option<_>>().map(Self::Map)
            }
            _ => None,
        }
    }

    fn of_library(name: &str) -> Option<Self> {
        let &(name, path) = TYPES.iter().find(|(known, _)| *known == name)?;
        let either = |left, right| Some(Self::of_library(left)?.or(Self::of_library(right)?));
        let tested = |test: &'static Operation, ty| Self::Tested { name, test, ty };
        Some(match name {
            "any" => Self::Any,
            "None" => tested(&IS_NONE, Some(Type::None)),
            "bool" => tested(&IS_BOOL, Some(Type::Bool)),
            "int" => tested(&IS_INT, Some(Type::Int)),
            "float" => tested(&IS_FLOAT, Some(Type::Float)),
            "String" => tested(&IS_STRING, Some(Type::Str)),
            "List" => tested(&IS_LIST, None),
            "Map" => tested(&IS_MAP, None),
            "Callable" => tested(&IS_CALLABLE, None),
            "Numeric" => either("int", "float")?,
            "Collection" => either("List", "Map")?,
            _ => Self::Library { name, path },
        })
    }

    fn or(self, other: Self) -> Self {
        Self::Either(Box::new(self), Box::new(other))
    }

    /// The type of all values that match, where that is narrower than dynamic.
    pub fn ty(&self) -> Option<Type> {
        match self {
            Self::Tested { ty, .. } => ty.clone(),
            Self::Nullable(inner) => Some(inner.ty()?.or_none()),
            Self::Either(left, right) => match (left.ty()?, right.ty()?) {
                (Type::None, other) | (other, Type::None) => Some(other.or_none()),
                _ => None,
            },
            _ => None,
        }
    }

    /// False if none surely does not match.
    pub fn may_match_none(&self) -> bool {
        match self {
            Self::Any | Self::Nullable(_) | Self::Named(..) => true,
            Self::Tested { ty, .. } => *ty == Some(Type::None),
            Self::Either(left, right) => left.may_match_none() || right.may_match_none(),
            Self::Library { .. } | Self::List(_) | Self::Map(_) => false,
        }
    }
}

/// The outermost level only.
impl fmt::Display for Pattern {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Any => write!(out, "any"),
            Self::Tested { name, .. } | Self::Library { name, .. } => write!(out, "{name}"),
            Self::Named(name, _) => write!(out, "{name}"),
            Self::Nullable(inner) => write!(out, "?{inner}"),
            Self::Either(left, right) => write!(out, "{left} | {right}"),
            Self::List(items) => write!(out, "[{}]", vec!["_"; items.len()].join(", ")),
            Self::Map(entries) => {
                write!(out, "{{{}}}", Vec::from_iter(entries.keys().cloned()).join(", "))
            }
        }
    }
}

/// Visits the names whose values become parts of the pattern that `expr` builds.
pub(super) fn for_each_name<'a>(expr: &'a Expr, visit: &mut impl FnMut(&'a Name)) {
    match &expr.kind {
        ExprKind::Name(name) => visit(name),
        ExprKind::Unary(Prefix::Nullable, inner) => for_each_name(inner, visit),
        ExprKind::Binary { operator: Infix::Either, left, right, .. } => {
            for_each_name(left, visit);
            for_each_name(right, visit);
        }
        ExprKind::List(items) => items.iter().for_each(|item| for_each_name(item, visit)),
        ExprKind::Map(entries) => entries.iter().for_each(|(_, value)| for_each_name(value, visit)),
        _ => {}
    }
}

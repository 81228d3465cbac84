//! A deep copy of a value that can go to another thread. What was shared stays shared.

use std::collections::HashMap;

use super::files::Files;
use super::{instance, parts};
use crate::{Error, List, Reflection, Result, Value, View};

/// A shorter string is cheaper to copy again than to look up.
const LONG_STRING: usize = 64;

/// Every part comes before what it is a part of, and the whole is last.
pub(super) struct Mirror(Vec<Node>);

enum Node {
    Nothing,
    Boolean(bool),
    Integer(i64),
    Real(f64),
    String(Box<str>),
    Files(Box<Files>),
    /// An instance or else an array, with the positions of its parts.
    Whole(Option<&'static Reflection>, Box<[usize]>),
}

enum Task {
    Visit(Value),
    /// Its parts, of which it has this many, have just been copied.
    Finish(Value, usize),
}

impl Mirror {
    pub fn of(value: &Value) -> Self {
        let mut nodes = Vec::new();
        let mut copied = HashMap::new();
        // The nodes whose whole is not finished yet.
        let mut loose = Vec::new();
        let mut tasks = vec![Task::Visit(value.clone())];
        while let Some(task) = tasks.pop() {
            match task {
                Task::Visit(value) => {
                    match identity(&value).and_then(|identity| copied.get(&identity)) {
                        Some(&position) => loose.push(position),
                        None => {
                            let parts = parts(&value).unwrap_or_default();
                            tasks.push(Task::Finish(value, parts.len()));
                            tasks.extend(parts.into_iter().rev().map(Task::Visit));
                        }
                    }
                }
                Task::Finish(value, count) => {
                    let node = Node::of(&value, loose.split_off(loose.len() - count));
                    copied.extend(identity(&value).map(|identity| (identity, nodes.len())));
                    loose.push(nodes.len());
                    nodes.push(node);
                }
            }
        }
        Self(nodes)
    }

    pub fn to_value(&self) -> Result<Value> {
        let mut values: Vec<Value> = Vec::with_capacity(self.0.len());
        for node in &self.0 {
            values.push(match node {
                Node::Nothing => Value::NONE,
                Node::Boolean(boolean) => (*boolean).into(),
                Node::Integer(integer) => (*integer).into(),
                Node::Real(real) => (*real).into(),
                Node::String(text) => (**text).into(),
                Node::Files(files) => files.clone().into_value(),
                Node::Whole(class, parts) => {
                    let parts = Vec::from_iter(parts.iter().map(|&part| values[part].clone()));
                    match class {
                        Some(class) => (class.build)(&parts)
                            .ok_or_else(|| Error::internal("an instance could not be copied"))?,
                        None => List::new(parts).into(),
                    }
                }
            });
        }
        Ok(values.pop().unwrap_or_default())
    }
}

impl Node {
    fn of(value: &Value, parts: Vec<usize>) -> Self {
        match (value.view(), Files::of(value)) {
            (View::None, _) => Self::Nothing,
            (View::Bool(boolean), _) => Self::Boolean(boolean),
            (View::Int(integer), _) => Self::Integer(integer),
            (View::Float(real), _) => Self::Real(real),
            (View::Str(text), _) => Self::String(text.as_str().into()),
            (_, Some(files)) => Self::Files(Box::new(files.clone())),
            _ => Self::Whole(instance(value).map(|(class, _)| class), parts.into()),
        }
    }
}

/// What tells a value that is worth sharing from all others.
fn identity(value: &Value) -> Option<(usize, usize)> {
    match value.as_str() {
        Some(text) => (text.len() >= LONG_STRING).then(|| (text.as_ptr().addr(), text.len())),
        None => value.container().map(|object| (object.address(), 0)),
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::brane::{array_of, equal};

    #[test]
    fn a_deep_value_with_shared_parts_is_copied_once() {
        let bottom = array_of(["text".into(), "x".repeat(100).as_str().into()]);
        let tower = (0..100_000).fold(bottom, |it, _| array_of([it.clone(), it]));
        let mirror = Mirror::of(&tower);
        assert_eq!(mirror.0.len(), 100_003);
        assert!(equal(&mirror.to_value().unwrap(), &tower));
    }
}

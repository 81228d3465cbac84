//! Inferred types in a language's own words.

use indexmap::IndexSet;

use crate::infer::Survey;
use crate::ir::{Program, Type, TypeNames};
use crate::source::{Sources, Span};

/// How many collections deep a type is spelled out. That also ends one that contains itself.
const MAX_DEPTH: usize = 2;
/// Of a map's keys, and of a union's members.
const MAX_PARTS: usize = 6;
const MAX_EXCERPT: usize = 40;

#[derive(Clone, Copy)]
pub(crate) struct Wording<'a> {
    pub program: &'a Program,
    pub survey: &'a Survey,
}

impl Wording<'_> {
    /// That of a value which has one of these types, unless there is no such value.
    pub fn name<'t>(&self, types: impl IntoIterator<Item = &'t Type>) -> Option<String> {
        self.either(self.program.probes.type_names?, types, MAX_DEPTH)
    }

    /// As it stands in a sentence, and without what is in it: "a `List`".
    pub fn noun<'t>(&self, types: impl IntoIterator<Item = &'t Type>) -> String {
        let Some(names) = self.program.probes.type_names else { return "a value".to_owned() };
        let noun = |case: &Type| match self.case(names, case, 0) {
            name if *case == Type::None => format!("`{name}`"),
            name if name.ends_with('"') => name,
            name if name.starts_with(['a', 'e', 'i', 'o', 'A', 'E', 'I', 'O']) => {
                format!("an `{name}`")
            }
            name => format!("a `{name}`"),
        };
        let nouns = IndexSet::<_>::from_iter(types.into_iter().flat_map(cases).map(noun));
        joined(nouns, " or ")
    }

    fn either<'t>(
        &self,
        names: &TypeNames,
        types: impl IntoIterator<Item = &'t Type>,
        depth: usize,
    ) -> Option<String> {
        let mut all = Vec::from_iter(types.into_iter().flat_map(cases));
        if all.contains(&&Type::Dynamic) {
            return Some(names.unknown.to_owned());
        }
        all.sort_by_key(|case| **case == Type::None);
        let all = IndexSet::<_>::from_iter(all.iter().map(|case| self.case(names, case, depth)));
        (!all.is_empty()).then(|| joined(all, " | "))
    }

    fn case(&self, names: &TypeNames, ty: &Type, depth: usize) -> String {
        let inner = |ty: &Type| self.either(names, [ty], depth.checked_sub(1)?);
        let collection = |[plain, of_items]: [&str; 2], item: Option<&Type>| match item
            .filter(|item| **item != Type::Dynamic)
            .and_then(inner)
        {
            Some(item) if item.contains(" | ") => of_items.replace("{}", &format!("({item})")),
            Some(item) => of_items.replace("{}", &item),
            None => plain.to_owned(),
        };
        let keys = |record| self.survey.keys.get(record).into_iter().flatten();
        let or_none = |ty| inner(ty).unwrap_or_else(|| names.none.to_owned());
        match ty {
            Type::None => names.none.to_owned(),
            Type::Bool => names.boolean.to_owned(),
            Type::Int => names.integer.to_owned(),
            Type::Float => names.float.to_owned(),
            Type::Str => names.string.to_owned(),
            Type::Function(_) | Type::Builtin(_) => names.function.to_owned(),
            Type::Instance(class) => {
                names.instance.replace("{}", &self.program.classes[*class].name)
            }
            Type::List(list) => collection(names.list, self.survey.items.get(list)),
            // A key that a map lacks reads as none, but no item is.
            Type::Map(map) => {
                let item = self.survey.items.get(map).filter(|item| **item != Type::None);
                collection(names.map, item.map(Type::present))
            }
            Type::Tuple(_) if depth == 0 => names.list[0].to_owned(),
            Type::Record(_) if depth == 0 => names.map[0].to_owned(),
            Type::Tuple(tuple) => {
                format!("[{}]", joined(keys(tuple).map(|it| or_none(&it.1)), ", "))
            }
            Type::Record(record) => {
                let entries = keys(record).map(|(key, ty)| format!("{key}: {}", or_none(ty)));
                format!("{{{}}}", joined(entries, ", "))
            }
            _ => names.unknown.to_owned(),
        }
    }
}

/// The plain types that a value of this one can have.
pub(crate) fn cases(ty: &Type) -> Vec<&Type> {
    match ty {
        Type::Never => Vec::new(),
        Type::Optional(inner) => cases(inner).into_iter().chain([&Type::None]).collect(),
        Type::Union(members) => members.iter().collect(),
        _ => vec![ty],
    }
}

fn joined(parts: impl IntoIterator<Item = String>, separator: &str) -> String {
    let mut parts = Vec::from_iter(parts.into_iter().take(MAX_PARTS + 1));
    if let Some(last) = parts.get_mut(MAX_PARTS) {
        "...".clone_into(last);
    }
    parts.join(separator)
}

/// The start of what the script says there.
pub(super) fn excerpt(sources: &Sources, span: Span) -> String {
    let text = sources.text(span);
    let start = String::from_iter(text.chars().take_while(|&it| it != '\n').take(MAX_EXCERPT));
    if start.len() < text.len() { start + "..." } else { start }
}

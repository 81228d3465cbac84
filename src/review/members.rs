//! Members that are missing, or are used in a way that they cannot be.

use super::Reviewer;
use super::wording::{cases, excerpt};
use crate::ir::{Access, Action, Kinds, ProbeId, Program, Subject, Type};
use crate::source::Diagnostic;
use crate::symbols::{Definition, Kind, Owner, Scope};

/// Whose members a value of this type may have.
pub(crate) fn owners(program: &Program, ty: &Type) -> Vec<Owner> {
    let owner = |case: &Type| match case {
        Type::Instance(class) => Owner::named(&program.classes[*class].name),
        _ => Owner::Values(Kinds::of(case)),
    };
    cases(ty).into_iter().map(owner).collect()
}

impl Action {
    /// Whether a member of this kind is what the action looks for.
    pub(crate) fn looks_for(self, kind: Kind) -> bool {
        match self {
            Self::Peek => true,
            Self::Read | Self::Write => matches!(kind, Kind::Property | Kind::ReadOnlyProperty),
            Self::Call(_) => matches!(kind, Kind::Function | Kind::Accessor),
            Self::Enter => kind == Kind::State,
            Self::Make => kind == Kind::Type,
        }
    }
}

impl<'a> Reviewer<'a> {
    /// Whether the access fails on a value of this plain type.
    pub(super) fn refuses(&self, case: &Type, access: &Access) -> bool {
        match Kinds::of(case) {
            Kinds::UNKNOWN => false,
            Kinds::NONE => !self.program.probes.is_open,
            _ => owners(self.program, case).iter().all(|owner| self.lacks(owner, access)),
        }
    }

    pub(super) fn lacks(&self, owner: &Owner, access: &Access) -> bool {
        !self.candidates(owner, access).any(|member| match access.action {
            Action::Call(count) => member.arity.is_none_or(|it| it == count),
            Action::Write => member.kind == Kind::Property,
            _ => true,
        })
    }

    fn candidates(&self, owner: &Owner, access: &Access) -> impl Iterator<Item = &'a Definition> {
        let members = self.symbols.members_of(owner);
        members.filter(|it| it.name == access.name && access.action.looks_for(it.kind))
    }

    /// Whether anything at all has a member of that name, so that it is hardly a slip.
    pub(super) fn is_any_member(&self, name: &str) -> bool {
        let mut all = self.symbols.definitions.iter();
        all.any(|it| it.name == name && matches!(it.scope, Scope::Member(_)))
    }

    /// Why the access fails on a subject of these types.
    pub(super) fn refusal(&self, access: &Access, types: &[&Type]) -> Diagnostic {
        let Access { name, action, span, .. } = access;
        let (subject, owners) = match &access.subject {
            Subject::Known(owner) => (self.title(owner), vec![owner.clone()]),
            Subject::Inferred(_) => (
                self.wording().noun(types.iter().copied()),
                types.iter().flat_map(|ty| owners(self.program, ty)).collect(),
            ),
        };
        let warning = |message| Diagnostic::warning(message, *span);
        let members = || owners.iter().flat_map(|owner| self.symbols.members_of(owner));
        if let Some(member) = owners.iter().find_map(|owner| self.candidates(owner, access).next())
        {
            let mut warning = warning(match (*action, member.arity) {
                (Action::Call(given), Some(wanted)) => {
                    let plural = if wanted == 1 { "" } else { "s" };
                    format!(
                        "`{name}` of {subject} takes {wanted} argument{plural}, but is given {given}"
                    )
                }
                _ => format!("property `{name}` of {subject} is read-only"),
            });
            warning.related.extend(member.span.map(|span| (span, "it is defined here".to_owned())));
            return warning;
        }
        let method = self.program.probes.type_names.map_or("method", |names| names.method);
        let warning = warning(match action {
            Action::Make => format!("there is no object \"{name}\""),
            Action::Enter => format!("{subject} has no state \"{name}\""),
            Action::Call(_) => format!("{subject} has no {method} `{name}`"),
            _ => format!("{subject} has no property `{name}`"),
        });
        match (members().find(|it| it.name == *name).map(|it| it.kind), action) {
            (Some(Kind::Function), Action::Read | Action::Write) => {
                warning.help(format!("`{name}` is a {method}: call it with `()`"))
            }
            (Some(Kind::Property | Kind::ReadOnlyProperty), Action::Call(_)) => {
                warning.help(format!("`{name}` is a property: leave out the `()`"))
            }
            (Some(Kind::Variable), _) => {
                warning.help(format!("`{name}` is a variable that only its own object can use"))
            }
            _ => {
                let alike = members().filter(|it| action.looks_for(it.kind));
                warning.suggest(name, alike.map(|it| it.name.as_str()))
            }
        }
    }

    fn title(&self, owner: &Owner) -> String {
        let Owner::Named(name) = owner else { return "the program".to_owned() };
        let class = self.program.classes.position(|class| class.name == *name);
        class.map_or_else(|| format!("`{name}`"), |it| self.wording().noun([&Type::Instance(it)]))
    }

    /// If the operand at fault is a key that its map never has, `warning` with that as its cause.
    pub(super) fn explain_missing_key(
        &self,
        culprit: ProbeId,
        warning: &Diagnostic,
    ) -> Option<Diagnostic> {
        let probes = &self.program.probes;
        let access = probes.accesses.iter().find(|it| it.result == culprit)?;
        let Subject::Inferred(subject) = access.subject else { return None };
        let mut keys = Vec::new();
        for case in self.survey.seen[subject].iter().flat_map(|(_, ty)| cases(ty)) {
            let Type::Record(record) = case else { return None };
            keys.extend(self.survey.keys.get(record)?.iter().map(|(key, _)| &**key));
        }
        if keys.contains(&access.name.as_str()) {
            return None;
        }
        let map = excerpt(self.sources, probes.all[subject].span);
        let message = format!("`{map}` has no key `{}`, and {}", access.name, warning.message);
        Some(Diagnostic::warning(message, access.span).suggest(&access.name, keys))
    }
}

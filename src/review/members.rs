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

    fn suits(self, member: &Definition) -> bool {
        match self {
            _ if !self.looks_for(member.kind) => false,
            Self::Call(count) => member.arity.is_none_or(|arity| arity == count),
            Self::Write => member.kind == Kind::Property,
            _ => true,
        }
    }
}

impl<'a> Reviewer<'a> {
    /// Whether the access fails on a value of this plain type.
    pub(super) fn refuses(&self, case: &Type, access: &Access) -> bool {
        match Kinds::of(case) {
            Kinds::UNKNOWN => {
                // The name of a class is also that of a property, if the class is a plugin.
                let mut namesakes = self.symbols.members_named(&access.name);
                self.knows_all_members
                    && !namesakes.any(|it| it.kind == Kind::Type || access.action.suits(it))
            }
            Kinds::NONE => !self.program.probes.is_open,
            _ => owners(self.program, case).iter().all(|owner| self.lacks(owner, access)),
        }
    }

    pub(super) fn lacks(&self, owner: &Owner, access: &Access) -> bool {
        !self.symbols.members_of(owner).any(|it| it.name == access.name && access.action.suits(it))
    }

    /// Why the access fails on a subject of these types.
    pub(super) fn refusal(&self, access: &Access, types: &[&Type]) -> Diagnostic {
        let Access { name, action, span, .. } = access;
        let (subject, members) = self.subject(access, types);
        let namesakes = || members.iter().filter(|it| it.name == *name);
        if let Some(member) = namesakes().find(|it| action.looks_for(it.kind)) {
            let of_subject = subject.map(|subject| format!(" of {subject}")).unwrap_or_default();
            let message = match (*action, member.arity) {
                (Action::Call(given), Some(wanted)) => {
                    let plural = if wanted == 1 { "" } else { "s" };
                    format!(
                        "`{name}`{of_subject} takes {wanted} argument{plural}, but is given {given}"
                    )
                }
                _ => format!("property `{name}`{of_subject} is read-only"),
            };
            let related =
                Vec::from_iter(member.span.map(|it| (it, "it is defined here".to_owned())));
            return Diagnostic { related, ..Diagnostic::warning(message, *span) };
        }
        let method = self.program.probes.type_names.map_or("method", |names| names.method);
        let lacks = subject
            .map_or_else(|| "nothing has a".to_owned(), |subject| format!("{subject} has no"));
        let message = match action {
            Action::Make => format!("there is no object \"{name}\""),
            Action::Enter => format!("{lacks} state \"{name}\""),
            Action::Call(_) => format!("{lacks} {method} `{name}`"),
            _ => format!("{lacks} property `{name}`"),
        };
        let warning = Diagnostic::warning(message, *span);
        match (namesakes().next().map(|it| it.kind), action) {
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
                let alike = members.iter().filter(|it| action.looks_for(it.kind));
                warning.suggest(name, alike.map(|it| it.name.as_str()))
            }
        }
    }

    /// What to call the subject, unless it may be anything, and the members that it may have.
    fn subject(&self, access: &Access, types: &[&Type]) -> (Option<String>, Vec<&'a Definition>) {
        let (title, owners) = match &access.subject {
            Subject::Known(owner) => (self.title(owner), vec![owner.clone()]),
            Subject::Inferred(_)
                if types.iter().any(|ty| Kinds::of(ty).contains(Kinds::UNKNOWN)) =>
            {
                let all = self.symbols.definitions.iter();
                return (None, all.filter(|it| matches!(it.scope, Scope::Member(_))).collect());
            }
            Subject::Inferred(_) => (
                self.wording().noun(types.iter().copied()),
                types.iter().flat_map(|ty| owners(self.program, ty)).collect(),
            ),
        };
        (Some(title), owners.iter().flat_map(|owner| self.symbols.members_of(owner)).collect())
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

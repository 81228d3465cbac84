//! What a program carries only for the people who read its Rust. None of it changes what it does.

use index_vec::define_index_type;
use indexmap::{IndexMap, IndexSet};

use super::{Constant, Expr, ExprKind, Program, Routine, Type, Variable};
use crate::source::{CommentSyntax, Span};

define_index_type! { pub(crate) struct NumberingId = u32; }

/// A pass that replaces a node may drop its note.
#[derive(Clone, Copy, Default, PartialEq)]
pub(crate) enum Note {
    #[default]
    None,
    /// The node is a part of the script's statement on the line where this starts.
    Statement(Span),
    /// An `Int` constant, or the subject of a `Switch`, is one of these numbers.
    Numbered(NumberingId),
    /// The number that the script has named at this position of [`Outline::constants`].
    Constant(u32),
    /// A new object that the script never sees. It only keeps some variables together.
    Scaffolding,
    /// The read of each item in turn, from the first to as many as there were, of a list that cannot
    /// have shrunk.
    NextItem,
}

/// Numbers that have names, such as the states of an object. They come out as an enum.
#[derive(Clone)]
pub(crate) struct Numbering {
    pub name: String,
    pub members: IndexMap<i64, String>,
    /// The name in its declaration, if the script has one.
    pub span: Option<Span>,
}

/// The script as it was written.
#[derive(Clone, Default)]
pub(crate) struct Outline {
    pub comment_syntax: CommentSyntax,
    /// The name of each function that it defines, whether or not anything calls that.
    pub functions: Vec<(String, Span)>,
    /// Its names for numbers, which have been replaced by those.
    pub constants: IndexSet<(String, Option<Span>)>,
}

impl Expr {
    /// Marks this as the statement at `span`, unless it is a smaller one already.
    pub fn written_at(mut self, span: impl Into<Option<Span>>) -> Self {
        self.inherit(span.into().map_or(Note::None, Note::Statement));
        self
    }

    /// Passes on the note of a statement that this has come out of.
    pub fn inherit(&mut self, note: Note) {
        if let (Note::None, Note::Statement(_)) = (self.note, note) {
            self.note = note;
        }
    }

    pub fn noted(self, note: Note) -> Self {
        Self { note, ..self }
    }

    pub fn numbered(self, numbering: NumberingId) -> Self {
        self.noted(Note::Numbered(numbering))
    }

    /// The `Int` that this is, unless that has a name.
    pub fn as_literal(&self) -> Option<i64> {
        self.as_int().filter(|_| !matches!(self.note, Note::Constant(_) | Note::Numbered(_)))
    }

    pub fn numbering(&self) -> Option<NumberingId> {
        match self.note {
            Note::Numbered(numbering) => Some(numbering),
            _ => None,
        }
    }

    /// Where a statement stands in the script, as far as is known.
    pub fn origin(&self) -> Option<Span> {
        match (&self.kind, self.note) {
            (_, Note::Statement(span)) => Some(span),
            (ExprKind::Invoke { span, .. }, _) => *span,
            (ExprKind::Assign { value, .. } | ExprKind::Let { value: Some(value), .. }, _) => {
                value.origin()
            }
            _ => self.as_call()?.span,
        }
    }
}

impl Variable {
    /// Whether it has the name that scripts give to the object of a method.
    pub fn is_receiver(&self) -> bool {
        matches!(&*self.name, "self" | "this")
    }
}

impl Routine {
    /// The path of the routine that lets go of a value.
    pub const DROP: &str = "drop";
}

impl Program {
    /// The numbering of this name and place, which starts without members.
    pub fn numbering(&mut self, name: &str, span: Option<Span>) -> NumberingId {
        let known = self.numberings.position(|it| it.span == span && it.name == name);
        known.unwrap_or_else(|| {
            let (name, members) = (name.to_owned(), IndexMap::new());
            self.numberings.push(Numbering { name, members, span })
        })
    }

    /// The constant `number`, which is to be called `member`.
    pub fn named_number(&mut self, numbering: NumberingId, number: i64, member: &str) -> Expr {
        self.numberings[numbering].members.entry(number).or_insert_with(|| member.to_owned());
        Expr::int(number).numbered(numbering)
    }

    /// Marks the number that `value` is, or is converted from, as what the script calls `name`.
    pub fn name_constant(&mut self, value: &mut Expr, name: &str, span: Option<Span>) {
        match &mut value.kind {
            ExprKind::Constant(Constant::Int(_) | Constant::Float(_))
                if !matches!(value.note, Note::Numbered(_)) =>
            {
                let (position, _) = self.outline.constants.insert_full((name.to_owned(), span));
                value.note = Note::Constant(position as u32);
            }
            ExprKind::Apply { operands, .. } | ExprKind::Invoke { operands, .. }
                if operands.len() == 1 && value.ty != Type::Int && value.ty != Type::Float =>
            {
                self.name_constant(&mut operands[0], name, span)
            }
            _ => {}
        }
    }

    pub fn name_of_number(&self, constant: &Expr) -> Option<&String> {
        self.numberings[constant.numbering()?].members.get(&constant.as_int()?)
    }

    /// For a lowered program: lists its functions, beside those that the front end has left out.
    pub fn complete_outline(&mut self, comment_syntax: CommentSyntax) {
        let Outline { functions, .. } = &mut self.outline;
        functions.extend(self.functions.iter().filter_map(|it| Some((it.name.clone(), it.span?))));
        functions.sort_by_key(|(_, span)| *span);
        functions.dedup_by_key(|(_, span)| *span);
        self.outline.comment_syntax = comment_syntax;
    }
}

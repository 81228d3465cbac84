//! Conversions between the language's types. Inference removes those that turn out to be needless.

use super::{Lowerer, exact_type, operations};
use crate::ir::{self, Expr};
use crate::lang::brane::tree::Variable;
use crate::lang::brane::types::Type;
use crate::source::Span;

impl Lowerer<'_> {
    pub(super) fn convert(&mut self, mut value: Expr, from: &Type, to: &Type, span: Span) -> Expr {
        if from.is_already(to) {
            return value;
        } else if *from == Type::Unknown {
            self.watch_conversion(&mut value, to, span);
        }
        let operation = match to {
            Type::Unknown => return value,
            Type::Boolean => &self.operations.to_boolean,
            Type::Integer => &self.operations.to_integer,
            Type::Number => &self.operations.to_number,
            Type::Real => &self.operations.to_real,
            Type::String => &self.operations.to_string,
            Type::Nothing => &self.operations.to_nothing,
            Type::Data => &self.operations.to_dataset,
            Type::IntermediateResult => &self.operations.to_result,
            Type::Array(element) => return self.convert_array(value, from, element, span),
            Type::Class(class) => return self.downcast(value, *class, span),
        };
        operation.apply([value], span)
    }

    /// For a value that is known to be a `ty`, but has been stored where it may be boxed.
    pub(super) fn unboxed(&mut self, value: Expr, ty: &Type, span: Span) -> Expr {
        if exact_type(ty).is_some() { self.convert(value, &Type::Unknown, ty, span) } else { value }
    }

    /// A value that must already have the type of `variable`.
    pub(super) fn require(&mut self, mut value: Expr, variable: &Variable, span: Span) -> Expr {
        let (depth, kind) = shape(&variable.ty);
        let wanted = format!("`{}` holds {}", variable.name, self.script.describe(&variable.ty));
        self.watch_stored(&mut value, &variable.ty, &wanted, span);
        let checked = self.operations.require.apply([value, depth, kind, Expr::str(&wanted)], span);
        match variable.ty {
            Type::Array(_) => checked,
            _ => self.convert(checked, &Type::Unknown, &variable.ty, span),
        }
    }

    fn convert_array(&mut self, value: Expr, from: &Type, to: &Type, span: Span) -> Expr {
        let (array, from) = match from {
            Type::Array(element) => (value, &**element),
            _ => (self.operations.to_array.apply([value], span), &Type::Unknown),
        };
        if from.is_already(to) {
            return array;
        }
        let mut statements = Vec::new();
        let array = self.hold(array, &mut statements);
        let copy = self.convert_elements(&array, from, to, span);
        let may_fit = matches!(from.innermost().1, Type::Unknown | Type::Number);
        if !may_fit || matches!(to.innermost().1, Type::Class(_)) {
            return copy.after(statements);
        }
        let (depth, kind) = shape(&Type::array_of(to.clone()));
        let fits = self.operations.fits.apply([array.clone(), depth, kind], span);
        Expr::if_else(fits, array, copy).after(statements)
    }

    fn convert_elements(&mut self, array: &Expr, from: &Type, to: &Type, span: Span) -> Expr {
        let mut statements = Vec::new();
        let empty = self.new_list(Vec::new());
        let copy = self.hold(empty, &mut statements);
        let counter = self.program.add_variable(self.function, "position", Some(ir::Type::Int));
        let position = Expr::variable(counter);

        let element = self.operations.index.apply([array.clone(), position.clone()], span);
        let element = self.convert(element, from, to, span);
        let operations = &self.operations;
        let length = operations.length.apply([array.clone()], span);
        let goes_on = operations.less.apply([position.clone(), length], span);
        let step = Expr::block(vec![
            operations.push.apply([copy.clone(), element], span),
            Expr::assign(counter, operations.add.apply([position, Expr::int(1)], span)),
        ]);
        statements.push(Expr::assign(counter, Expr::int(0)));
        statements.push(Expr::repeat_while(self.program.add_label(), goes_on, step));
        copy.after(statements)
    }

    /// Fails with a message that names `value` between `start` and `rest`.
    pub(super) fn refuse(
        &self,
        start: &str,
        value: Expr,
        rest: &str,
        help: &str,
        span: Span,
    ) -> Expr {
        let [start, rest, help] = [start, rest, help].map(Expr::str);
        self.operations.refuse.apply([start, value, rest, help], span)
    }
}

/// A type as the runtime takes it: how many arrays deep it is, and what is at the bottom.
fn shape(ty: &Type) -> (Expr, Expr) {
    let (depth, innermost) = ty.innermost();
    let kind = match innermost {
        Type::Unknown | Type::Array(_) => "brane::Kind::Unknown",
        Type::Nothing => "brane::Kind::Nothing",
        Type::Boolean => "brane::Kind::Boolean",
        Type::Integer => "brane::Kind::Integer",
        Type::Number => "brane::Kind::Number",
        Type::Real => "brane::Kind::Real",
        Type::String => "brane::Kind::String",
        Type::Class(_) => "brane::Kind::AnyInstance",
        Type::Data => "brane::Kind::Dataset",
        Type::IntermediateResult => "brane::Kind::Files",
    };
    (Expr::int(depth as i64), operations::kind(kind))
}

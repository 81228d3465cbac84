//! Resolves names and works out types, in one pass from top to bottom as the language demands.

mod calls;
mod declarations;
mod expressions;
mod host;
mod imports;
mod operators;
mod parallel;
mod returns;
mod scopes;
mod sites;
mod statements;
mod symbols;

pub(super) use self::calls::wrong_count;
use self::imports::Imports;
use self::scopes::Scope;
use self::sites::Sites;
use super::ast;
use super::tree::{Expr, FunctionId, Role, Script, Statement};
use super::types::Type;
use crate::session::Session;
use crate::source::{Diagnostic, FileId, Rejected, Span};

pub(super) fn check(
    session: &mut Session,
    file: FileId,
    syntax: &ast::Block,
) -> Result<Script, Rejected> {
    let mut checker = Checker {
        session,
        file,
        script: Script::default(),
        function: Script::TOP_LEVEL,
        scopes: vec![Scope::library()],
        sites: Sites::default(),
        imports: Imports::default(),
        may_have_returned: false,
        lacks_types: false,
    };
    checker.add_function("the script", Role::TopLevel);
    checker.record_library();
    checker.declare_inputs();
    let mut body = checker.top_level(syntax);
    let ends_in_expression =
        matches!(syntax.statements.last(), Some(ast::Statement::Expression(_)));
    if super::is_snippet(&checker.session.options)
        && ends_in_expression
        && let Some(Statement::Evaluate(last)) = body.pop()
    {
        body.push(Statement::Result(last));
    }
    checker.script.functions[Script::TOP_LEVEL].body = body;
    checker.session.symbols.close_block(0, checker.session.sources.whole(file));
    checker.record_members();
    checker.session.diagnostics.stop_on_errors()?;
    Ok(checker.script)
}

struct Checker<'a> {
    session: &'a mut Session,
    file: FileId,
    script: Script,
    /// The one whose statements are being checked.
    function: FunctionId,
    /// Outermost first.
    scopes: Vec<Scope>,
    sites: Sites,
    imports: Imports,
    /// Whether the top level has had a `return`.
    may_have_returned: bool,
    /// Whether something of a refused import has been used. Its type would have decided others.
    lacks_types: bool,
}

impl Checker<'_> {
    fn report(&mut self, diagnostic: Diagnostic) {
        self.session.diagnostics.push(diagnostic);
    }

    /// Reports an error that follows from types, unless those may be wrong.
    fn report_mistyped(&mut self, error: Diagnostic) {
        if !self.lacks_types {
            self.report(error);
        }
    }

    /// Reports `error`, and gives an expression that causes no further ones.
    fn reject(&mut self, error: Diagnostic) -> Expr {
        let stand_in = Expr::unit(Type::Unknown, error.span);
        self.report(error);
        stand_in
    }

    fn convert(&mut self, value: Expr, wanted: &Type) -> Expr {
        self.convert_because(value, wanted, None)
    }

    /// `reason` is the place that decided which type is wanted, with what to say of it.
    fn convert_because(
        &mut self,
        value: Expr,
        wanted: &Type,
        reason: Option<(Span, &str)>,
    ) -> Expr {
        if value.ty.converts_to(wanted) {
            return value.converted(wanted);
        }
        let error = self.mismatch(&value.ty, wanted, value.span);
        self.report_mistyped(match reason {
            Some((span, label)) => error.related(span, label),
            None => error,
        });
        Expr::unit(wanted.clone(), value.span)
    }

    fn mismatch(&self, found: &Type, wanted: &Type, span: Span) -> Diagnostic {
        let (this, that) = (self.script.describe(found), self.script.describe(wanted));
        let error = Diagnostic::error(format!("expected {that}, found {this}"), span)
            .label(format!("this gives {this}"));
        match (found.innermost().1, wanted.innermost().1) {
            (Type::Real, Type::Integer) => error.help(
                "a real is never rounded by itself; to hold reals, start from one such as `0.0`",
            ),
            (Type::Real | Type::String, Type::Boolean) => {
                error.help("compare it with something to get a boolean")
            }
            (Type::String, ty) if ty.is_numeric() => {
                error.help("a string cannot be converted to a number")
            }
            _ => error,
        }
    }
}

//! From text to the syntax tree: files, objects and their members.

mod expression;
mod statement;
mod wording;

use ferrify_runtime::surge::library::{APPLICATION, Builtin};

use super::ast::{
    Declaration, Expr, ExprKind, File, Function, Name, Object, Statement, getter, setter,
};
use super::host::INLINE_CODE;
use crate::host::Parameter;
use crate::session::Session;
use crate::source::syntax::{self, parts, span_of};
use crate::source::{Diagnostic, FileId, Rejected, Span};

#[derive(pest_derive::Parser)]
#[grammar = "grammar.pest"]
#[grammar = "src/lang/surge/surge.pest"]
struct Grammar;

type Pair<'a> = pest::iterators::Pair<'a, Rule>;
type Parsed<T> = Result<T, Box<Diagnostic>>;

/// Later passes recurse once for each link of a chain of operators, calls or `else if`.
const MAX_CHAIN: usize = 10_000;

/// The options say how to take the script's own files.
pub(super) fn parse(session: &mut Session, file: FileId, is_own: bool) -> Result<File, Rejected> {
    let inputs =
        session.options.host.as_ref().and_then(|host| host.inputs.as_deref()).filter(|_| is_own);
    let wants_value = is_own && session.options.print_last_value || inputs.is_some();
    let text = session.sources[file].text.clone();
    let rule = if wants_value { Rule::snippet } else { Rule::file };
    syntax::parse::<Grammar, _>(rule, file, &text)
        .and_then(|mut pairs| Builder { file }.file(next(&mut pairs), inputs))
        .map_err(|error| session.diagnostics.reject(*error))
}

fn next<'a>(pairs: &mut impl Iterator<Item = Pair<'a>>) -> Pair<'a> {
    pairs.next().expect("the grammar requires this part")
}

fn refuse<T>(error: Diagnostic) -> Parsed<T> {
    Err(Box::new(error))
}

fn too_long<T>(span: Span) -> Parsed<T> {
    let help = format!("the limit is {MAX_CHAIN} links; keep a part of it in a variable");
    refuse(Diagnostic::error("this chain is too long", span).help(help))
}

#[derive(Clone, Copy)]
struct Builder {
    file: FileId,
}

impl Builder {
    fn span(self, pair: &Pair) -> Span {
        // A rule that ends in a repetition takes in the space after it.
        let span = span_of(pair, self.file);
        Span { end: span.start + pair.as_str().trim_end().len() as u32, ..span }
    }

    fn name(self, pair: Pair) -> Name {
        Name { text: pair.as_str().to_owned(), span: self.span(&pair) }
    }

    /// With `inputs`, it is inline code of a host.
    fn file(self, pair: Pair, inputs: Option<&[Parameter]>) -> Parsed<File> {
        let mut file = File { imports: Vec::new(), objects: Vec::new() };
        let (mut statements, extent) = (Vec::new(), span_of(&pair, self.file));
        for part in parts(pair) {
            match part.as_rule() {
                Rule::import => file.imports.push(parts(part).map(|it| self.name(it)).collect()),
                Rule::object if inputs.is_some() => {
                    let error =
                        Diagnostic::error("inline code cannot define objects", self.span(&part));
                    return refuse(error.help("write statements here, or include a script file"));
                }
                Rule::object => file.objects.push(self.object(part)?),
                Rule::statement => statements.push(self.statement(part)?),
                Rule::result if inputs.is_some() => {
                    statements
                        .push(Statement::Return(Some(self.expression(next(&mut parts(part)))?)));
                }
                Rule::result => {
                    let value = self.expression(next(&mut parts(part)))?;
                    let console = Expr::new(ExprKind::Builtin(Builtin::Console), value.span);
                    statements.push(call_statement(console, "print", vec![value]));
                }
                _ => {}
            }
        }
        if !statements.is_empty() || inputs.is_some() {
            file.objects.push(Object { extent, ..self.application_that_runs(statements, inputs) });
        }
        Ok(file)
    }

    fn application_that_runs(
        self,
        mut statements: Vec<Statement>,
        inputs: Option<&[Parameter]>,
    ) -> Object {
        let span = Span::new(self.file, 0..0);
        let name = |text: &str| Name { text: text.to_owned(), span };
        let mut application = empty_object(name(APPLICATION));
        if let Some(inputs) = inputs {
            let parameters = inputs.iter().map(|input| name(&input.name)).collect();
            let body = std::mem::take(&mut statements);
            application.functions.push(Function::new(name(INLINE_CODE), parameters, body));
        } else {
            statements.push(call_statement(Expr::new(ExprKind::This, span), "exit", Vec::new()));
        }
        application.states.push(Function::new(name("main"), Vec::new(), statements));
        application
    }

    fn object(self, pair: Pair) -> Parsed<Object> {
        let extent = self.span(&pair);
        let mut parts = parts(pair).peekable();
        let mut is_plugin = false;
        while let Some(annotation) = parts.next_if(|part| part.as_rule() == Rule::annotation) {
            if !matches!(annotation.as_str(), "@Package" | "@Plugin") {
                let message = format!("unknown annotation `{}`", annotation.as_str());
                let error = Diagnostic::error(message, self.span(&annotation));
                return refuse(error.help("an object can be marked `@Package` or `@Plugin`"));
            }
            is_plugin = true;
        }
        let name = self.quoted_name(next(&mut parts), "an object")?;
        let tags = syntax::parts(next(&mut parts)).map(|tag| self.quoted_name(tag, "a tag"));
        let mut object =
            Object { extent, is_plugin, tags: tags.collect::<Parsed<_>>()?, ..empty_object(name) };

        let mut previous: Option<Pair> = None;
        for member in parts.map(|member| next(&mut member.into_inner())) {
            if let Some(previous) = previous.replace(member.clone()) {
                self.check_order(&previous, &member)?;
            }
            match member.as_rule() {
                Rule::field => self.field(member, &mut object)?,
                Rule::state => object.states.push(self.function(member)?),
                _ => object.functions.push(self.function(member)?),
            }
        }
        Ok(object)
    }

    fn check_order(self, previous: &Pair, member: &Pair) -> Parsed<()> {
        let describe = |member: &Pair| {
            let (rank, kind) = match member.as_rule() {
                Rule::field => (0, "variable"),
                Rule::state => (1, "state"),
                _ => (2, "function"),
            };
            let is_name = |part: &Pair| matches!(part.as_rule(), Rule::name | Rule::string);
            (rank, kind, self.span(&next(&mut parts(member.clone()).filter(is_name))))
        };
        let ((before, earlier, earlier_span), (rank, kind, span)) =
            (describe(previous), describe(member));
        if before <= rank {
            return Ok(());
        }
        refuse(
            Diagnostic::error(format!("a {kind} cannot come after a {earlier}"), span)
                .related(earlier_span, format!("move it before this {earlier}"))
                .help("an object has its variables first, then its states, then its functions"),
        )
    }

    fn quoted_name(self, pair: Pair, of: &str) -> Parsed<Name> {
        let name = Name { text: expression::unquote(pair.as_str()), span: self.span(&pair) };
        let is_blank = name.text.trim().is_empty() && of != "a state";
        if is_blank || !name.text.bytes().all(|byte| matches!(byte, b' '..=b'~')) {
            let error = Diagnostic::error(format!("this cannot be the name of {of}"), name.span);
            return refuse(error.help("a name is made of printable ASCII characters"));
        }
        Ok(name)
    }

    /// `public` stands for the getter and the setter that a script could have written itself.
    fn field(self, pair: Pair, object: &mut Object) -> Parsed<()> {
        let mut parts = parts(pair).peekable();
        let mut has = |rule| parts.next_if(|part| part.as_rule() == rule).is_some();
        let (is_public, is_read_only) = (has(Rule::public), has(Rule::readonly));
        let Name { text, span } = self.name(next(&mut parts));
        let value = self.conditional(next(&mut parts), false)?;

        let target = Expr::new(ExprKind::Name(text.clone()), span);
        let accessor = |text, parameters, result| {
            Function::new(Name { text, span }, parameters, vec![Statement::Return(Some(result))])
        };
        if is_public {
            object.functions.push(accessor(getter(&text), Vec::new(), target.clone()));
        }
        if is_public && !is_read_only {
            let parameter = Name { text: format!("new {text}"), span };
            let value = Box::new(Expr::new(ExprKind::Name(parameter.text.clone()), span));
            let assign =
                ExprKind::Assign { target: Box::new(target.clone()), operator: None, value };
            object.functions.push(accessor(
                setter(&text),
                vec![parameter],
                Expr::new(assign, span),
            ));
        }
        object.declarations.push(Declaration { target, value });
        Ok(())
    }

    fn function(self, pair: Pair) -> Parsed<Function> {
        let (is_state, extent) = (pair.as_rule() == Rule::state, self.span(&pair));
        let mut inner = parts(pair);
        let (name, parameters) = if is_state {
            (self.quoted_name(next(&mut inner), "a state")?, Vec::new())
        } else {
            (self.name(next(&mut inner)), parts(next(&mut inner)).map(|it| self.name(it)).collect())
        };
        let body = self.statements(parts(next(&mut inner)))?;
        Ok(Function { extent, ..Function::new(name, parameters, body) })
    }
}

fn empty_object(name: Name) -> Object {
    Object {
        extent: name.span,
        name,
        is_plugin: false,
        tags: Vec::new(),
        declarations: Vec::new(),
        fields: Vec::new(),
        states: Vec::new(),
        functions: Vec::new(),
    }
}

fn call_statement(receiver: Expr, name: &str, arguments: Vec<Expr>) -> Statement {
    let (span, receiver) = (receiver.span, Box::new(receiver));
    Statement::Expression(Expr::new(
        ExprKind::Call { receiver, name: name.into(), arguments },
        span,
    ))
}

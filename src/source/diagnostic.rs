//! Errors and warnings about a script, as data.

use super::Span;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Severity {
    Error,
    Warning,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Diagnostic {
    pub severity: Severity,
    pub message: String,
    pub span: Span,
    /// What stands beside the mark under `span`.
    pub label: Option<String>,
    /// Other places that explain it, each with its label.
    pub related: Vec<(Span, String)>,
    pub help: Option<String>,
    /// Whether the parser refused the file, which may then be in another language.
    pub is_syntax_error: bool,
}

impl Diagnostic {
    pub fn error(message: impl Into<String>, span: Span) -> Self {
        let message = message.into();
        Self {
            severity: Severity::Error,
            message,
            span,
            label: None,
            related: vec![],
            help: None,
            is_syntax_error: false,
        }
    }

    pub fn warning(message: impl Into<String>, span: Span) -> Self {
        Self { severity: Severity::Warning, ..Self::error(message, span) }
    }

    pub fn label(self, label: impl Into<String>) -> Self {
        Self { label: Some(label.into()), ..self }
    }

    pub fn related(mut self, span: Span, label: impl Into<String>) -> Self {
        self.related.push((span, label.into()));
        self
    }

    pub fn help(self, help: impl Into<String>) -> Self {
        Self { help: Some(help.into()), ..self }
    }

    /// Offers the candidate that `unknown` is most likely a misspelling of, if there is one.
    pub fn suggest<'a>(self, unknown: &str, known: impl IntoIterator<Item = &'a str>) -> Self {
        match super::nearest(unknown, known) {
            Some(name) => self.help(format!("did you mean `{name}`?")),
            None => self,
        }
    }
}

/// Proof that an error has been reported: only [`Diagnostics`] can make one.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Rejected(());

/// All that a compilation has to say, in the order in which it was found.
#[derive(Default)]
pub(crate) struct Diagnostics(Vec<Diagnostic>);

impl Diagnostics {
    /// Adds a warning, or an error after which checking goes on.
    pub fn push(&mut self, diagnostic: Diagnostic) {
        self.0.push(diagnostic);
    }

    /// Adds an error that ends the compilation.
    pub fn reject(&mut self, error: Diagnostic) -> Rejected {
        self.push(error);
        Rejected(())
    }

    /// Adds warnings that a later pass has found, and puts all in the order of the text.
    pub fn merge(&mut self, warnings: Vec<Diagnostic>) {
        if !warnings.is_empty() {
            self.0.extend(warnings);
            self.0.sort_by_key(|diagnostic| diagnostic.span);
        }
    }

    pub fn stop_on_errors(&self) -> Result<(), Rejected> {
        let has_errors = self.iter().any(|diagnostic| diagnostic.severity == Severity::Error);
        if has_errors { Err(Rejected(())) } else { Ok(()) }
    }

    pub fn iter(&self) -> impl Iterator<Item = &Diagnostic> {
        self.0.iter()
    }
}

//! All that is known of one program at one time.

use std::collections::{HashMap, HashSet};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use serde_json::Value as Json;

use crate::host::Host;
use crate::infer::Survey;
use crate::ir::{FunctionId, ProbeId, Program};
use crate::lang::FrontEnd;
use crate::pipeline::{self, Failure};
use crate::project::{self, Embedding};
use crate::session::{Options, Session};
use crate::source::inputs::{Answer, Question};
use crate::source::{Diagnostic, FileId, Inputs, Sources, Span};
use crate::symbols::{Definition, Kind, Owner, Scope, Symbols};

/// What the client has chosen.
#[derive(Clone, Default)]
pub(super) struct Settings {
    /// The folders that are open in the editor.
    roots: Vec<PathBuf>,
    host: Option<PathBuf>,
    options: Options,
}

impl Settings {
    pub fn new(roots: Vec<PathBuf>, given: &Json) -> Self {
        let path =
            |name| Some(roots.first().cloned().unwrap_or_default().join(given[name].as_str()?));
        let options = Options {
            notes_porting: given["porting"] == true,
            notes_speed: given["speed"] == true,
            packages: path("packages"),
            data: path("data"),
            ..Options::default()
        };
        Self { host: path("host"), options, roots }
    }
}

/// The analysis of the program that one document is in.
pub(super) struct Job {
    pub uri: String,
    pub path: Option<PathBuf>,
    pub text: Arc<str>,
    pub front_end: &'static FrontEnd,
    /// The text of each open file.
    pub unsaved: Vec<(PathBuf, Arc<str>)>,
    pub settings: Settings,
    pub clock: u64,
}

pub(super) struct Analysis {
    /// That of the document for which it was made, and its file.
    pub uri: String,
    pub own: FileId,
    /// The server's, when it was begun.
    pub clock: u64,
    pub sources: Sources,
    pub symbols: Symbols,
    pub diagnostics: Vec<Diagnostic>,
    /// Absent if the program has an error.
    pub inferred: Option<Inferred>,
    /// For each file, its path as the editor spells it.
    paths: HashMap<FileId, PathBuf>,
    /// The files that would each come to this same analysis.
    equals: Vec<PathBuf>,
}

pub(super) struct Inferred {
    pub program: Program,
    /// Kept only so that the time for freeing it comes after the diagnostics are out.
    _typed: Program,
    pub surveys: Vec<Survey>,
    /// By the span of a variable's name.
    pub probes: HashMap<Span, Vec<ProbeId>>,
    /// By the span of a parameter's name: its function, and its position there.
    pub parameters: HashMap<Span, Vec<(FunctionId, usize)>>,
}

impl Job {
    pub fn run(self) -> Analysis {
        let known = |(path, text): &(PathBuf, Arc<str>)| (path.clone(), text.clone());
        let first = self.attempt(self.unsaved.iter().map(known).collect());
        // An import may have reached an open file by another spelling of its path.
        let other_spellings = first.paths.iter().filter_map(|(&file, path)| {
            let spelled =
                first.sources[file].path.clone().filter(|it| it.as_os_str() != path.as_os_str())?;
            Some((spelled, self.unsaved.iter().find(|(open, _)| open == path)?.1.clone()))
        });
        let mut unsaved = Vec::from_iter(other_spellings);
        if unsaved.is_empty() {
            return first;
        }
        unsaved.extend(self.unsaved.iter().map(known));
        self.attempt(unsaved)
    }

    fn attempt(&self, unsaved: Vec<(PathBuf, Arc<str>)>) -> Analysis {
        let mut session = Session { options: self.settings.options.clone(), ..Session::default() };
        session.symbols.are_wanted = true;
        for (path, text) in unsaved {
            let inputs = &mut session.sources.inputs;
            inputs.assume(Question::IsFile(path.clone().into()), Answer::Truth(true));
            inputs.assume(Question::Content(path.into()), Answer::Bytes(text.into()));
        }
        let own = match &self.path {
            Some(path) => session.sources.add_within(path, &self.text),
            None => session.sources.add(&self.uri, &self.text),
        };
        let mut equals = Vec::new();
        let outcome = catch_unwind(AssertUnwindSafe(|| {
            let files = self.gather(&mut session, own, &mut equals);
            pipeline::analyse(&mut session, self.front_end, &files)
        }));
        let outcome = outcome.unwrap_or_else(|_| Err(Failure::Internal("a panic".to_owned())));
        let Session { mut sources, diagnostics, mut symbols, options, .. } = session;
        let mut diagnostics =
            [sources.encoding_warnings(&diagnostics), diagnostics.iter().cloned().collect()]
                .concat();
        if let Err(Failure::Internal(what)) = &outcome {
            let error = Diagnostic::error(format!("internal error: {what}"), Span::new(own, 0..0));
            diagnostics.push(error.help("this is a bug in ferrify, not in the script"));
        }
        options.host.iter().for_each(|host| define_offered(&mut symbols, host));
        let (paths, inferred) = (self.editor_paths(&sources), outcome.ok().map(Inferred::new));
        sources.inputs = Inputs::default();
        Analysis {
            uri: self.uri.clone(),
            own,
            clock: self.clock,
            sources,
            symbols,
            diagnostics,
            inferred,
            paths,
            equals,
        }
    }

    /// Finds the host and the other files of the program.
    fn gather(&self, session: &mut Session, own: FileId, equals: &mut Vec<PathBuf>) -> Vec<FileId> {
        let Some(path) = &self.path else { return vec![own] };
        let inputs = &mut session.sources.inputs;
        let embedding =
            Embedding::of(inputs, path, self.settings.host.as_deref()).unwrap_or_else(|problem| {
                session.diagnostics.push(Diagnostic::warning(problem, Span::new(own, 0..0)));
                None
            });
        let files = match embedding.as_ref().filter(|it| !it.files.is_empty()) {
            _ if !self.front_end.joins_files => {
                project::Files { all: Vec::new(), are_equals: false }
            }
            Some(embedding) => project::Files { all: embedding.files.clone(), are_equals: true },
            None => {
                let root = self.settings.roots.iter().find(|root| path.starts_with(root));
                project::joined_with(inputs, self.front_end, path, root.map(PathBuf::as_path))
            }
        };
        embedding.into_iter().for_each(|it| it.configure(&mut session.options));
        let load = |other: &PathBuf| {
            if other == path { Some(own) } else { session.sources.load(other).ok() }
        };
        let mut loaded = Vec::from_iter(files.all.iter().filter_map(load));
        loaded.extend((!loaded.contains(&own)).then_some(own));
        equals.extend(files.all.into_iter().filter(|_| files.are_equals));
        loaded
    }

    fn editor_paths(&self, sources: &Sources) -> HashMap<FileId, PathBuf> {
        let real = |path: &Path| path.canonicalize().unwrap_or_else(|_| path.to_owned());
        let open =
            HashMap::<_, _>::from_iter(self.unsaved.iter().map(|(path, _)| (real(path), path)));
        let paths = sources.iter().enumerate().filter_map(|(file, source)| {
            let spelled = source.path.as_deref()?;
            let is_plain = spelled.is_absolute() && !spelled.iter().any(|step| step == "..");
            let path = if is_plain { spelled.to_owned() } else { real(spelled) };
            Some((FileId::new(file), open.get(&real(spelled)).map_or(path, |&open| open.clone())))
        });
        paths.collect()
    }
}

/// The host's functions, in their namespaces. A method is found only through its object.
fn define_offered(symbols: &mut Symbols, host: &Host) {
    let scope =
        |path: Option<&str>| path.map_or(Scope::Everywhere, |it| Scope::Member(Owner::named(it)));
    let mut namespaces = HashSet::new();
    for signature in host.functions.iter().map(|it| &it.signature).filter(|it| !it.is_method) {
        let parameters = signature.parameters.iter().map(|it| format!("{}: {}", it.name, it.rust));
        let (parameters, result) = (Vec::from_iter(parameters).join(", "), &signature.result.rust);
        let detail = format!("fn {}({parameters}) -> {result}", signature.name);
        let (mut outer, name) = last_name(&signature.name);
        symbols.define(Definition::new(name, Kind::Function, None, scope(outer)).detail(detail));
        while let Some(path) = outer.filter(|&path| namespaces.insert(path)) {
            let name;
            (outer, name) = last_name(path);
            symbols.define(
                Definition::new(name, Kind::Module, None, scope(outer)).members(Owner::named(path)),
            );
        }
    }
}

/// After the rest of the path, if there is any.
fn last_name(path: &str) -> (Option<&str>, &str) {
    path.rsplit_once('.').map_or((None, path), |(outer, name)| (Some(outer), name))
}

impl Inferred {
    fn new(analysed: pipeline::Analysed) -> Self {
        let (program, mut probes) = (analysed.prepared, HashMap::<_, Vec<_>>::new());
        for &(name, probe) in &program.probes.variables {
            probes.entry(name).or_default().push(probe);
        }
        let mut parameters = HashMap::<_, Vec<_>>::new();
        for written in &program.probes.functions {
            for &(name, position) in &written.parameters {
                parameters.entry(name).or_default().push((written.function, position));
            }
        }
        Self { program, _typed: analysed.typed, surveys: analysed.surveys, probes, parameters }
    }
}

impl Analysis {
    pub fn is_typed(&self) -> bool {
        self.inferred.is_some()
    }

    /// Whether its own file has parsed.
    pub fn has_symbols(&self) -> bool {
        self.symbols.definitions.iter().any(|it| it.span.is_some_and(|span| span.file == self.own))
    }

    pub fn may_depend_on(&self, path: &Path) -> bool {
        // A file that is new may be one that an import has missed, or belong to the folder.
        self.file_at(path).is_some() || !self.diagnostics.is_empty() || !self.equals.is_empty()
    }

    pub fn stands_for(&self, path: &Path) -> bool {
        self.equals.iter().any(|it| it == path)
    }

    pub fn file_at(&self, path: &Path) -> Option<FileId> {
        self.paths.iter().filter(|(_, it)| *it == path).map(|(&file, _)| file).min()
    }

    pub fn path(&self, file: FileId) -> Option<&Path> {
        self.paths.get(&file).map(PathBuf::as_path)
    }
}

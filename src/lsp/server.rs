//! The protocol: its life cycle, the open documents, and when each is analysed.

use std::collections::{BTreeMap, VecDeque};
use std::io;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::PathBuf;
use std::rc::Rc;
use std::sync::mpsc::{Receiver, Sender};
use std::time::{Duration, Instant};

use lsp_server::{ErrorCode, Message, Notification, Request, Response};
use serde_json::{Value as Json, json};

use super::analysis::{Analysis, Job, Settings};
use super::diagnostics::Published;
use super::document::Document;
use super::position::Encoding;
use super::view::View;
use super::{Event, completion, hover, navigation, outline, uri};

/// How long a request waits for its text to be analysed, if an older analysis can answer it.
const PATIENCE: Duration = Duration::from_secs(1);

/// Takes the analyses of a document, the newest first, and the parameters of the request.
type Handler = fn(&[View], &Json) -> Option<Json>;

const HANDLERS: [(&str, Handler); 6] = [
    ("textDocument/hover", hover::hover),
    ("textDocument/inlayHint", hover::hints),
    ("textDocument/definition", navigation::definition),
    ("textDocument/references", navigation::references),
    ("textDocument/documentSymbol", outline::outline),
    ("textDocument/completion", completion::complete),
];

#[derive(Clone, Copy, PartialEq)]
enum Phase {
    Starting,
    Serving,
    ShutDown,
}

pub(super) struct Server {
    inbox: Receiver<Event>,
    /// What has come while a request was waiting.
    deferred: VecDeque<Event>,
    jobs: Sender<Job>,
    is_analysing: bool,
    phase: Phase,
    encoding: Encoding,
    settings: Settings,
    /// By their URIs.
    documents: BTreeMap<String, Document>,
    /// Counts the changes to anything that an analysis reads.
    clock: u64,
    published: Published,
}

impl Server {
    pub fn new(inbox: Receiver<Event>, jobs: Sender<Job>) -> Self {
        Self {
            inbox,
            deferred: VecDeque::new(),
            jobs,
            is_analysing: false,
            phase: Phase::Starting,
            encoding: Encoding::Utf16,
            settings: Settings::default(),
            documents: BTreeMap::new(),
            clock: 0,
            published: Published::default(),
        }
    }

    pub fn run(mut self) -> io::Result<bool> {
        loop {
            // An analysis starts only when no message waits, so a burst of edits costs one.
            let waiting = self.deferred.pop_front().or_else(|| self.inbox.try_recv().ok());
            let event = waiting.or_else(|| {
                self.start_analysis(None);
                self.inbox.recv().ok()
            });
            match event.unwrap_or(Event::EndOfInput) {
                Event::Message(Message::Request(request)) => send(self.answer(request)?)?,
                Event::Message(Message::Notification(it)) if it.method != "exit" => {
                    self.take_note(&it)?
                }
                Event::Message(Message::Response(_)) => {}
                Event::Garbled(message) => {
                    notify("window/logMessage", json!({"type": 1, "message": message}))?
                }
                Event::Analysed(analysis) => self.accept(*analysis)?,
                Event::Message(_) | Event::EndOfInput => return Ok(self.phase == Phase::ShutDown),
            }
        }
    }

    fn answer(&mut self, Request { id, method, params }: Request) -> io::Result<Response> {
        let outcome = match (self.phase, method.as_str()) {
            (Phase::Starting, "initialize") => Ok(self.initialize(&params)),
            (Phase::Starting, _) => {
                Err((ErrorCode::ServerNotInitialized, "`initialize` must come first"))
            }
            (Phase::ShutDown, _) => {
                Err((ErrorCode::InvalidRequest, "the server has been shut down"))
            }
            (_, "initialize") => {
                Err((ErrorCode::InvalidRequest, "the server is already initialized"))
            }
            (_, "shutdown") => {
                self.phase = Phase::ShutDown;
                Ok(Json::Null)
            }
            _ => match (HANDLERS.iter().find(|it| it.0 == method), document_uri(&params)) {
                (None, _) => Err((ErrorCode::MethodNotFound, "ferrify does not offer this")),
                (_, None) => Err((ErrorCode::InvalidParams, "the request names no document")),
                (Some((_, handler)), Some(uri)) => {
                    self.await_analysis(uri)?;
                    let views = self.views(uri);
                    let answer = catch_unwind(AssertUnwindSafe(|| handler(&views, &params)));
                    answer
                        .map(Option::unwrap_or_default)
                        .map_err(|_| (ErrorCode::InternalError, "this is a bug in ferrify"))
                }
            },
        };
        Ok(match outcome {
            Ok(result) => Response::new_ok(id, result),
            Err((code, message)) => Response::new_err(id, code as i32, message.to_owned()),
        })
    }

    fn initialize(&mut self, params: &Json) -> Json {
        self.phase = Phase::Serving;
        self.encoding =
            Encoding::chosen_from(&params["capabilities"]["general"]["positionEncodings"]);
        let folders =
            params["workspaceFolders"].as_array().into_iter().flatten().map(|it| &it["uri"]);
        let roots = folders.chain([&params["rootUri"]]).filter_map(|it| uri::to_path(it.as_str()?));
        self.settings = Settings::new(roots.collect(), &params["initializationOptions"]);
        json!({
            "serverInfo": {"name": "ferrify", "version": env!("CARGO_PKG_VERSION")},
            "capabilities": {
                "positionEncoding": self.encoding.name(),
                "textDocumentSync": {"openClose": true, "change": 2, "save": true},
                "hoverProvider": true,
                "inlayHintProvider": true,
                "definitionProvider": true,
                "referencesProvider": true,
                "documentSymbolProvider": true,
                "completionProvider": {"triggerCharacters": [".", ">"]},
            },
        })
    }

    fn take_note(&mut self, Notification { method, params }: &Notification) -> io::Result<()> {
        let uri = document_uri(params).unwrap_or_default();
        let changed = match method.as_str() {
            _ if self.phase != Phase::Serving => return Ok(()),
            "textDocument/didOpen" => {
                let opened = Document::open(uri, &params["textDocument"]);
                self.documents.extend(opened.map(|document| (uri.to_owned(), document)));
                uri::to_path(uri)
            }
            "textDocument/didChange" => {
                let Some(document) = self.documents.get_mut(uri) else { return Ok(()) };
                document.edit(params, self.encoding);
                document.path.clone()
            }
            "textDocument/didClose" => {
                self.documents.remove(uri);
                self.publish(&[uri.to_owned()])?;
                uri::to_path(uri)
            }
            "textDocument/didSave" | "workspace/didChangeWatchedFiles" => {
                self.clock += 1;
                self.documents.values_mut().for_each(|document| document.changed_at = self.clock);
                return Ok(());
            }
            _ => return Ok(()),
        };
        self.mark_changed(uri, changed);
        Ok(())
    }

    fn mark_changed(&mut self, uri: &str, path: Option<PathBuf>) {
        self.clock += 1;
        for (own, document) in &mut self.documents {
            // An analysis that is under way may be reading the file.
            let reads = |path| document.latest.as_ref().is_none_or(|it| it.may_depend_on(path));
            if own == uri || path.as_deref().is_some_and(reads) {
                document.changed_at = self.clock;
            }
        }
    }

    /// That of `wanted`, or else of the document that has changed last.
    fn start_analysis(&mut self, wanted: Option<&str>) {
        let stale = self.documents.iter().filter(|(_, document)| document.is_stale());
        let next =
            stale.max_by_key(|(uri, document)| (Some(uri.as_str()) == wanted, document.changed_at));
        let Some((uri, document)) = next.filter(|_| !self.is_analysing) else { return };
        let unsaved =
            self.documents.values().filter_map(|it| Some((it.path.clone()?, it.text.clone())));
        let job = Job {
            uri: uri.clone(),
            path: document.path.clone(),
            text: document.text.clone(),
            front_end: document.front_end,
            unsaved: unsaved.collect(),
            settings: self.settings.clone(),
            clock: self.clock,
        };
        self.is_analysing = self.jobs.send(job).is_ok();
    }

    fn await_analysis(&mut self, uri: &str) -> io::Result<()> {
        let deadline = Instant::now() + PATIENCE;
        while let Some(document) = self.documents.get(uri).filter(|document| document.is_stale()) {
            let can_do_without = document.latest.is_some();
            self.start_analysis(Some(uri));
            let event = match can_do_without {
                _ if !self.is_analysing => None,
                true => {
                    self.inbox.recv_timeout(deadline.saturating_duration_since(Instant::now())).ok()
                }
                false => self.inbox.recv().ok(),
            };
            match event {
                Some(Event::Analysed(analysis)) => self.accept(*analysis)?,
                Some(other) => self.deferred.push_back(other),
                None => break,
            }
        }
        Ok(())
    }

    fn accept(&mut self, analysis: Analysis) -> io::Result<()> {
        self.is_analysing = false;
        // To free the older ones takes a while, so the editor hears first.
        let _older = Vec::from_iter(self.documents.values().filter_map(|it| it.latest.clone()));
        let (analysis, mut renewed) = (Rc::new(analysis), Vec::new());
        for (uri, document) in &mut self.documents {
            if *uri == analysis.uri
                || document.path.as_deref().is_some_and(|it| analysis.stands_for(it))
            {
                document.take(&analysis);
                renewed.extend((!document.is_stale()).then(|| uri.clone()));
            }
        }
        self.publish(&renewed)
    }

    /// Sends the diagnostics of these documents, and all others that have changed.
    fn publish(&mut self, uris: &[String]) -> io::Result<()> {
        let news = self.published.update(&self.documents, uris, self.encoding);
        news.into_iter().try_for_each(|params| notify("textDocument/publishDiagnostics", params))
    }

    fn views(&self, uri: &str) -> Vec<View<'_>> {
        let Some(document) = self.documents.get(uri) else { return Vec::new() };
        let view = |analysis| View::new(analysis, uri, &self.documents, self.encoding);
        document.analyses().filter_map(view).collect()
    }
}

fn document_uri(params: &Json) -> Option<&str> {
    params["textDocument"]["uri"].as_str()
}

fn send(message: impl Into<Message>) -> io::Result<()> {
    message.into().write(&mut io::stdout().lock())
}

fn notify(method: &str, params: Json) -> io::Result<()> {
    send(Notification { method: method.to_owned(), params })
}

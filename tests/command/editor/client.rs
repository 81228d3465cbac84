//! An editor, as far as the server can tell.

use std::collections::{BTreeSet, HashMap};
use std::io::{BufRead, BufReader, Read, Write};
use std::process::{Child, ChildStdout, Stdio};

use serde_json::{Value as Json, json};

use crate::common::Scratch;

pub struct Editor {
    pub folder: Scratch,
    server: Child,
    output: BufReader<ChildStdout>,
    /// Counts requests and versions.
    count: i64,
    texts: HashMap<String, String>,
    published: HashMap<String, Json>,
    pub capabilities: Json,
}

impl Editor {
    pub fn new(files: &[(&str, &str)]) -> Self {
        Self::with(files, json!({}))
    }

    /// `params` are those of `initialize`, but for the root.
    pub fn with(files: &[(&str, &str)], mut params: Json) -> Self {
        let folder = Scratch::new();
        files.iter().for_each(|(name, text)| _ = folder.write(name, text));
        let mut command = folder.ferrify(["lsp"]);
        // With no rustc in reach, nothing can be built.
        command.env("PATH", "").stdin(Stdio::piped()).stdout(Stdio::piped());
        let mut server = command.spawn().expect("a server");
        let output = BufReader::new(server.stdout.take().expect("its output"));
        let (texts, published, capabilities) = Default::default();
        let mut editor = Self { folder, server, output, count: 0, texts, published, capabilities };
        params["rootUri"] = editor.uri("").into();
        editor.capabilities = editor.request("initialize", params)["result"]["capabilities"].take();
        editor.notify("initialized", json!({}));
        editor
    }

    pub fn uri(&self, name: &str) -> String {
        format!("file://{}", self.folder.path(name).display()).replace(' ', "%20")
    }

    pub fn send(&mut self, body: &str) {
        let input = self.server.stdin.as_mut().expect("its input");
        write!(input, "Content-Length: {}\r\n\r\n{body}", body.len()).expect("a live server");
    }

    pub fn notify(&mut self, method: &str, params: Json) {
        self.send(&json!({"jsonrpc": "2.0", "method": method, "params": params}).to_string());
    }

    fn receive(&mut self) -> Json {
        let mut header = String::new();
        while !header.ends_with("\r\n\r\n") {
            assert_ne!(
                self.output.read_line(&mut header).expect("a header"),
                0,
                "the server has ended"
            );
        }
        let length =
            header.trim().trim_start_matches("Content-Length: ").parse().expect("a length");
        let mut body = vec![0; length];
        self.output.read_exact(&mut body).expect("a body");
        let message: Json = serde_json::from_slice(&body).expect("JSON");
        if let Some(uri) = message["params"]["uri"].as_str() {
            self.published.insert(uri.to_owned(), message["params"].clone());
        }
        message
    }

    /// Gives the whole response.
    pub fn request(&mut self, method: &str, params: Json) -> Json {
        self.count += 1;
        let id = self.count;
        self.send(
            &json!({"jsonrpc": "2.0", "id": id, "method": method, "params": params}).to_string(),
        );
        std::iter::repeat_with(|| self.receive()).find(|it| it["id"] == id).expect("a response")
    }

    /// Opens the file as it is on disk. This and the next give its diagnostics.
    pub fn open(&mut self, name: &str) -> Vec<String> {
        let text = self.folder.read(name);
        self.count += 1;
        let item =
            json!({"uri": self.uri(name), "languageId": "", "version": self.count, "text": text});
        self.texts.insert(name.to_owned(), text);
        self.notify("textDocument/didOpen", json!({"textDocument": item}));
        self.await_version(name)
    }

    /// Replaces the first `old`, and saves nothing.
    pub fn replace(&mut self, name: &str, old: &str, new: &str) -> Vec<String> {
        let start = self.texts[name].find(old).expect("the text to replace");
        let range = json!({"start": self.position(name, start), "end": self.position(name, start + old.len())});
        self.texts
            .get_mut(name)
            .expect("an open file")
            .replace_range(start..start + old.len(), new);
        self.count += 1;
        let document = json!({"uri": self.uri(name), "version": self.count});
        let changes = json!([{"range": range, "text": new}]);
        self.notify(
            "textDocument/didChange",
            json!({"textDocument": document, "contentChanges": changes}),
        );
        self.await_version(name)
    }

    fn await_version(&mut self, name: &str) -> Vec<String> {
        while self.published.get(&self.uri(name)).is_none_or(|it| it["version"] != self.count) {
            self.receive();
        }
        self.shown(name)
    }

    /// The next diagnostics that come for a file.
    pub fn news(&mut self, name: &str) -> Vec<String> {
        while self.receive()["params"]["uri"] != self.uri(name) {}
        self.shown(name)
    }

    /// Each as `LINE:COLUMN MESSAGE`, counted from 0.
    fn shown(&self, name: &str) -> Vec<String> {
        let diagnostics =
            self.published[&self.uri(name)]["diagnostics"].as_array().expect("a list");
        let line = |it: &Json| {
            let message =
                it["message"].as_str().and_then(|it| it.lines().next()).expect("a message");
            format!("{} {message}", place(&it["range"]["start"]))
        };
        diagnostics.iter().map(line).collect()
    }

    fn position(&self, name: &str, offset: usize) -> Json {
        let before = &self.texts[name][..offset];
        let line = before.rsplit('\n').next().unwrap_or_default();
        let is_utf8 = self.capabilities["positionEncoding"] == "utf-8";
        let character = if is_utf8 { line.len() } else { line.encode_utf16().count() };
        json!({"line": before.matches('\n').count(), "character": character})
    }

    /// `marked` is a piece of the text, with `^` where the cursor is.
    pub fn ask(&mut self, method: &str, name: &str, marked: &str) -> Json {
        let start = self.texts[name].find(&marked.replace('^', "")).expect("the text to ask about");
        let params = json!({
            "textDocument": {"uri": self.uri(name)},
            "position": self.position(name, start + marked.find('^').unwrap_or(0)),
            "range": {"start": self.position(name, 0), "end": self.position(name, self.texts[name].len())},
            "context": {"includeDeclaration": true},
        });
        let mut response = self.request(&format!("textDocument/{method}"), params);
        assert_eq!(response["error"], Json::Null);
        response["result"].take()
    }

    pub fn hover(&mut self, name: &str, marked: &str) -> String {
        let answer = self.ask("hover", name, marked);
        answer["contents"]["value"]
            .as_str()
            .unwrap_or_default()
            .trim_matches(['`', '\n'])
            .to_owned()
    }

    /// Each as `FILE LINE:COLUMN`.
    pub fn places(&mut self, method: &str, name: &str, marked: &str) -> Vec<String> {
        let (found, root) = (self.ask(method, name, marked), self.uri(""));
        let shown = |it: &Json| {
            format!(
                "{} {}",
                text(&it["uri"]).trim_start_matches(&root),
                place(&it["range"]["start"])
            )
        };
        Vec::from_iter(BTreeSet::from_iter(items(&found).map(shown)))
    }

    pub fn completions(&mut self, name: &str, marked: &str) -> Vec<String> {
        items(&self.ask("completion", name, marked))
            .map(|it| text(&it["label"]).to_owned())
            .collect()
    }

    /// Each as `LINE:COLUMN: TYPE`.
    pub fn hints(&mut self, name: &str) -> Vec<String> {
        let found = self.ask("inlayHint", name, "");
        items(&found).map(|it| place(&it["position"]) + text(&it["label"])).collect()
    }

    /// As `name(child child) name`.
    pub fn outline(&mut self, name: &str) -> String {
        fn level(symbols: &Json) -> String {
            let shown = |it: &Json| match level(&it["children"]).as_str() {
                "" => text(&it["name"]).to_owned(),
                children => format!("{}({children})", text(&it["name"])),
            };
            Vec::from_iter(items(symbols).map(shown)).join(" ")
        }
        level(&self.ask("documentSymbol", name, ""))
    }

    pub fn exit(&mut self) -> Option<i32> {
        self.notify("exit", Json::Null);
        self.server.wait().expect("a status").code()
    }
}

impl Drop for Editor {
    fn drop(&mut self) {
        drop(self.server.stdin.take());
        self.server.wait().expect("the end of its input ends the server");
    }
}

fn items(list: &Json) -> impl Iterator<Item = &Json> {
    list.as_array().into_iter().flatten()
}

fn text(string: &Json) -> &str {
    string.as_str().expect("a string")
}

fn place(position: &Json) -> String {
    format!("{}:{}", position["line"], position["character"])
}

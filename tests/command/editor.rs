//! `ferrify lsp`, over its standard streams.

mod client;

use serde_json::{Value as Json, json};

use self::client::Editor;

const CLEAN: [&str; 0] = [];

#[track_caller]
fn assert_offers(offered: &[String], present: &[&str], absent: &[&str]) {
    let has = |name: &&str| offered.iter().any(|it| it == name);
    assert!(present.iter().all(has) && !absent.iter().any(has), "{offered:?}");
}

const NOJA: &str = "\
fun make(name) {
    level = 1;
    return {name: name, level: level, fun hit(self) { return self.level * 1.5; }};
}
hero = make(\"Ada\");
scores = [1];
damage = hero->hit();
print(hero.name, math.floor(damage));
";

#[test]
fn noja() {
    let (mut editor, file) = (Editor::new(&[("a b.noja", NOJA)]), "a b.noja");
    assert_eq!(editor.open(file), CLEAN);
    assert_eq!(editor.hover(file, "floor(dam^age"), "damage: float");
    assert_eq!(editor.hover(file, "hero.^name"), "name: String");
    assert_eq!(
        editor.hover(file, "= ^make"),
        "make(name: String): {name: String, level: int, hit: Func}"
    );
    let hints = editor.hints(file);
    assert_offers(&hints, &["0:13: String", "1:9: int", "5:6: List of int", "6:6: float"], &[]);
    assert_eq!(editor.places("definition", file, "->^hit"), ["a%20b.noja 2:42"]);
    assert_eq!(
        editor.places("references", file, "level: ^level"),
        ["a%20b.noja 1:4", "a%20b.noja 2:31"]
    );
    assert_eq!(editor.outline(file), "make(hit) hero scores damage");
    assert_offers(
        &editor.completions(file, "^print"),
        &["hero", "make", "count", "math"],
        &["level"],
    );
    assert_offers(&editor.completions(file, "^return {"), &["level", "name", "hero"], &["self"]);
    assert_offers(&editor.completions(file, "math.^"), &["floor", "PI"], &["hero"]);
    assert_eq!(editor.completions(file, "hero.^"), ["name", "level", "hit"]);
    assert_eq!(
        editor.replace(file, "->hit", "->hti"),
        ["6:15 `hero` has no key `hti`, and `None` cannot be called"]
    );
    assert_eq!(editor.hover(file, "print(^hero"), "hero: {name: String, level: int, hit: Func}");
}

#[test]
fn tutara() {
    let text = "use shapes.square\nval side = 3\nfun: Int area(n: Int) {\n  var total = square(n)\n  return total\n}\nprint(area(side))\n";
    let module = "mod shapes\nfun: Int square(x: Int) { return x * x }\n";
    let (mut editor, file) =
        (Editor::new(&[("main.ttr", text), ("shapes.ttr", module)]), "main.ttr");
    assert_eq!(editor.open(file), CLEAN);
    assert_eq!(editor.hover(file, "print(^area"), "fun: Int area(n: Int)");
    assert_eq!(editor.hints(file), ["1:8: Float", "3:11: Float"]);
    assert_eq!(editor.places("definition", file, "= ^square"), ["shapes.ttr 1:9"]);
    assert_eq!(editor.places("references", file, "(^side)"), ["main.ttr 1:4", "main.ttr 6:11"]);
    assert_eq!(editor.outline(file), "side area");
    assert_offers(
        &editor.completions(file, "^return"),
        &["total", "n", "side", "square", "print"],
        &["x"],
    );
    assert_offers(&editor.completions(file, "^print"), &["area"], &["total"]);
}

#[test]
fn brane() {
    let text = "class Point {\n  x: real;\n  func twice(self) { return self.x * 2; }\n}\nfunc first(all) { return all[0]; }\nlet p := first([new Point { x := 1.5 }]);\nprintln(p.twice());\n";
    let (mut editor, file) = (Editor::new(&[("a.bs", text)]), "a.bs");
    assert_eq!(editor.open(file), CLEAN);
    assert_eq!(editor.hover(file, "(^p."), "p: Point");
    assert_eq!(editor.hover(file, ":= ^first"), "first(all: Point[]): Point");
    assert_eq!(editor.places("definition", file, "p.^twice"), ["a.bs 2:7"]);
    assert_eq!(
        editor.places("references", file, "^x: real"),
        ["a.bs 1:2", "a.bs 2:33", "a.bs 5:28"]
    );
    assert_eq!(editor.outline(file), "Point(x twice) first p");
    assert_eq!(editor.completions(file, "(p.^"), ["x", "twice"]);
    assert_offers(&editor.completions(file, "^println"), &["p", "first", "len", "Point"], &["all"]);
}

#[test]
fn neon() {
    let text = "IMPORT math\nTYPE Item IS RECORD\n    price: Number\nEND RECORD\nFUNCTION total(items: Array<Item>): Number\n    VAR sum := 0\n    FOREACH item IN items DO\n        sum := sum + item.price\n    END FOREACH\n    RETURN math.floor(sum)\nEND FUNCTION\nprint(str(total([])))\n";
    let (mut editor, file) = (Editor::new(&[("a.neon", text)]), "a.neon");
    assert_eq!(editor.open(file), CLEAN);
    assert_eq!(editor.hover(file, "(^total"), "FUNCTION total(items: Array<Item>): Number");
    assert_eq!(editor.hover(file, "math.^floor"), "FUNCTION floor(x: Number): Number");
    assert_eq!(editor.hints(file), ["5:11: Number", "6:16: Item"]);
    assert_eq!(editor.places("definition", file, "item.^price"), ["a.neon 2:4"]);
    assert_eq!(editor.places("references", file, "floor(^sum").len(), 4);
    assert_eq!(editor.outline(file), "math Item(price) total");
    assert_offers(&editor.completions(file, "math.^"), &["sqrt", "Pi"], &["sum"]);
    assert_offers(
        &editor.completions(file, "^RETURN"),
        &["sum", "items", "print", "Item"],
        &["item"],
    );
    assert_eq!(editor.replace(file, "math.floor(sum)", "items.").len(), 1);
    assert_offers(&editor.completions(file, "items.^"), &["append", "size"], &["keys"]);
}

const GAME: [(&str, &str); 2] = [
    (
        "game/main.ss",
        "object \"Application\" {\n    hero = spawn(\"Player\");\n    state \"main\" { hero.jump(2); state = \"end\"; }\n    state \"end\" { exit(); }\n}\n",
    ),
    (
        "game/actors/player.ss",
        "object \"Player\" {\n    public tags = [\"a\"];\n    height = 0;\n    fun jump(by) { height += by; return height; }\n}\n",
    ),
];

#[test]
fn a_folder_of_surgescript_is_one_program() {
    let (mut editor, [(main, _), (player, _)]) = (Editor::new(&GAME), GAME);
    assert_eq!(editor.open(main), CLEAN);
    assert_eq!(editor.hover(main, "{ ^hero"), "hero: object \"Player\"");
    assert_eq!(editor.hover(main, ".^jump"), "jump(by: number): number");
    assert_eq!(editor.places("definition", main, "\"Pla^yer\""), ["game/actors/player.ss 0:7"]);
    assert_eq!(editor.places("definition", main, "= \"^end\""), ["game/main.ss 3:10"]);
    assert_eq!(editor.outline(main), "Application(hero main end)");
    assert_offers(
        &editor.completions(main, "hero.^"),
        &["jump", "tags", "destroy"],
        &["height", "get_tags"],
    );
    assert_offers(
        &editor.completions(main, "^exit"),
        &["hero", "Console", "spawn", "exit"],
        &["by"],
    );

    assert_eq!(editor.open(player), CLEAN);
    assert_eq!(
        editor.places("references", player, "fun ^jump"),
        ["game/actors/player.ss 3:8", "game/main.ss 2:24"]
    );
    assert_eq!(editor.replace(player, "jump", "leap"), CLEAN);
    assert_eq!(editor.news(main), ["2:24 object \"Player\" has no function `jump`"]);
    editor.replace(main, "hero.jump(2)", "hero.tags.");
    assert_offers(&editor.completions(main, "tags.^"), &["push", "length"], &["leap"]);
}

#[test]
fn programs_that_share_a_folder_stay_apart() {
    let program = "object \"Application\" { state \"main\" { spawn(\"Helper\"); } }\n";
    let files = [
        ("one.ss", program),
        ("two.ss", program),
        ("three.ss", "Console.print(3);\n"),
        ("helper.ss", "object \"Helper\" { }\n"),
    ];
    let mut editor = Editor::new(&files);
    files.iter().for_each(|(name, _)| assert_eq!(editor.open(name), CLEAN, "{name}"));
}

#[test]
fn an_import_is_read_from_the_editor_until_it_is_closed() {
    let files = [
        ("app/main.noja", "lib = import(\"../lib.noja\");\nprint(lib.size + 1);\n"),
        ("lib.noja", "size = 1;\n"),
    ];
    let mut editor = Editor::new(&files);
    assert_eq!((editor.open("app/main.noja"), editor.open("lib.noja")), (vec![], vec![]));
    assert_eq!(editor.places("definition", "app/main.noja", "lib.^size"), ["lib.noja 0:0"]);
    editor.replace("lib.noja", "1", "\"one\"");
    assert_eq!(editor.news("app/main.noja"), ["1:15 `+` needs numbers, not a `String`"]);
    editor
        .notify("textDocument/didClose", json!({"textDocument": {"uri": editor.uri("lib.noja")}}));
    assert_eq!(editor.news("app/main.noja"), CLEAN);
}

#[test]
fn broken_text_is_answered_from_the_last_good_analysis() {
    let (mut editor, file) = (Editor::new(&[("a.noja", NOJA)]), "a.noja");
    editor.open(file);
    assert_eq!(editor.replace(file, "fun make", "\n\n((\nfun make").len(), 1);
    editor.replace(file, "floor(damage));", "floor(damage));\nhero.");
    assert_eq!(editor.hover(file, "^scores"), "scores: List of int");
    assert_eq!(editor.places("definition", file, "print(^hero"), ["a.noja 7:0"]);
    assert_eq!(editor.completions(file, "\nhero.^"), ["name", "level", "hit"]);
    assert_eq!(editor.outline(file), "make(hit) hero scores damage");
}

#[test]
fn every_prefix_of_a_script_can_be_asked_about() {
    let scripts = [
        ("a.noja", NOJA),
        ("a.ss", GAME[0].1),
        ("a.neon", "LET é := \"😀\"\nprint(é.toString())\n"),
    ];
    let mut editor = Editor::new(&scripts.map(|(name, _)| (name, "\n")));
    for (name, text) in scripts {
        editor.open(name);
        let mut typed = "\n";
        for (end, _) in text.char_indices().skip(1).step_by(3) {
            let diagnostics = editor.replace(name, typed, &text[..end]);
            assert!(diagnostics.iter().all(|it| !it.contains("internal error")), "{diagnostics:?}");
            typed = &text[..end];
            for method in
                ["hover", "completion", "definition", "references", "inlayHint", "documentSymbol"]
            {
                editor.ask(method, name, &format!("{typed}^"));
            }
        }
    }
}

#[test]
fn columns_follow_the_agreed_encoding() {
    let files = [("a.noja", "# é\r\ns = \"😀é\"; n = s + 1;\r\n")];
    for (offered, agreed, column) in
        [(json!(null), "utf-16", 17), (json!(["latin-1", "utf-8"]), "utf-8", 20)]
    {
        let mut editor = Editor::with(
            &files,
            json!({"capabilities": {"general": {"positionEncodings": offered}}}),
        );
        assert_eq!(editor.capabilities["positionEncoding"], agreed);
        assert_eq!(
            editor.open("a.noja"),
            [format!("1:{column} `+` needs numbers, not a `String`")]
        );
        assert_eq!(editor.replace("a.noja", "s + 1", "count(s)"), CLEAN);
        assert_eq!(editor.hover("a.noja", "; ^n"), "n: int");
    }
}

#[test]
fn a_script_has_the_functions_of_its_host() {
    let build = "fn main() { ferrify::Build::new().folder(\"scripts\").host_fn(\"rate(of: &str) -> f64\", \"rate\").compile().unwrap(); }";
    let script = "print(rate('x'))\n";
    let mut editor = Editor::new(&[
        ("Cargo.toml", ""),
        ("build.rs", build),
        ("scripts/a.ttr", script),
        ("other/a.ttr", script),
    ]);
    assert_eq!(editor.open("scripts/a.ttr"), CLEAN);
    assert_eq!(editor.hover("scripts/a.ttr", "^rate"), "fn rate(of: &str) -> f64");
    assert_eq!(editor.open("other/a.ttr"), ["0:6 there is no function `rate`"]);
}

#[test]
fn porting_notes_are_an_option() {
    let mut editor = Editor::with(
        &[("a.noja", "print(7 / 2);")],
        json!({"initializationOptions": {"porting": true}}),
    );
    assert_eq!(
        editor.open("a.noja"),
        ["0:8 `/` on two ints gives a float, and in the interpreter an int"]
    );
}

#[test]
fn wrong_messages_get_errors_and_the_server_goes_on() {
    let mut editor = Editor::new(&[]);
    editor.send("{ not JSON");
    editor
        .notify("textDocument/didChange", json!({"textDocument": {"uri": "file:///closed.noja"}}));
    editor.notify("textDocument/didOpen", json!(7));
    assert_eq!(editor.request("textDocument/rename", json!({}))["error"]["code"], -32601);
    assert_eq!(editor.request("textDocument/hover", json!({}))["error"]["code"], -32602);
    let unopened = editor
        .request("textDocument/hover", json!({"textDocument": {"uri": "file:///closed.noja"}}));
    assert_eq!(unopened.get("result"), Some(&Json::Null));
    assert_eq!(editor.request("shutdown", Json::Null).get("result"), Some(&Json::Null));
    assert_eq!(editor.request("shutdown", Json::Null)["error"]["code"], -32600);
    assert_eq!(editor.exit(), Some(0));
    assert_eq!(Editor::new(&[]).exit(), Some(1));
}

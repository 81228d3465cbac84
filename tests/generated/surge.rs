//! Random SurgeScript programs.

use crate::common::{Run, Scratch};
use crate::dice::{Dice, seeds};
use crate::template::fill;

/// Each has its own classes, so that one's mixed types do not make all of the program dynamic.
const SCENES_PER_PROGRAM: usize = 6;
const STATEMENTS_PER_SCENE: usize = 12;

#[test]
fn inference_changes_no_result() {
    for seed in seeds(0..1) {
        let script = Generator { dice: Dice(seed), scene: 0, mixing: 0, may_call: false }.program();
        let scratch = Scratch::new();
        scratch.write("random.ss", &script);
        let typed = scratch.unoptimised(["run", "random.ss"]).run();
        let dynamic = scratch.unoptimised(["run", "--no-infer", "random.ss"]).run();
        assert!(typed == dynamic, "seed {seed}:\n{script}\ntyped: {typed}\ndynamic: {dynamic}");
        let has_finished = typed.status == Some(0) && typed.text().ends_with("end\n");
        assert!(has_finished, "seed {seed}:\n{script}\n{typed}");
    }
}

/// What an expression is meant to be. Numbers and texts may turn out to be anything.
#[derive(Clone, Copy)]
enum Kind {
    Number,
    Text,
    Truth,
    Array,
    Object,
    Anything,
}

/// In a template, `N`, `T`, `B`, `A`, `O` and `X` between `<` and `>` stand for an expression of
/// each [`Kind`], `<S>` for a statement, and `#` for the number of the scene.
struct Generator {
    dice: Dice,
    scene: usize,
    /// How many in a hundred expressions are of another kind than was asked for.
    mixing: usize,
    may_call: bool,
}

const NUMBERS: &[&str] = &[
    "0",
    "1",
    "2",
    "3",
    "-1",
    "0.5",
    "-0",
    "7",
    "(0 / 0)",
    "(1 / 0)",
    "9007199254740992",
    "4294967296",
    "n",
    "n",
    "m",
    "m",
    "count",
    "o.x",
    "a.length",
    "s.length",
];
const NUMBER_FORMS: &[&str] = &[
    "(<N> + <N>)",
    "(<N> - <N>)",
    "(<N> * <N>)",
    "(<N> / <N>)",
    "(<N> % <N>)",
    "(-(<N>))",
    "(n++)",
    "(--m)",
    "(n = <N>)",
    "(m += <N>)",
    "(count *= <N>)",
    "<A>[<N>]",
    "<O>.x",
    "(<O>.x += <N>)",
    "(a[1]++)",
    "(o.x--)",
    "Math.floor(<N>)",
    "Math.max(<N>, <N>)",
    "Number(<X>)",
    "(<B> ? <N> : <N>)",
    "(<N> || <N>)",
    "<A>.indexOf(<X>)",
    "<A>.pop()",
    "(<X>, <N>)",
];
const TEXTS: &[&str] =
    &["\"\"", "\"a\"", "\"12\"", "\"longer than a word\"", "\"é\"", "t", "t", "label", "s"];
const TEXT_FORMS: &[&str] = &[
    "(<T> + <T>)",
    "(<T> + <N>)",
    "(<X> + \"!\")",
    "(t += <X>)",
    "(label += <N>)",
    "typeof(<X>)",
    "String(<X>)",
    "s[<N>]",
    "s.substr(<N>, <N>)",
    "(<B> && <T>)",
    "(t = <T>)",
];
const TRUTHS: &[&str] = &["true", "false", "b", "(maybe == null)", "(maybe !== null)"];
const TRUTH_FORMS: &[&str] = &[
    "(<N> < <N>)",
    "(<N> >= <N>)",
    "(<N> == <N>)",
    "(<X> == <X>)",
    "(<X> !== <X>)",
    "(<X> <= <X>)",
    "(<T> > <T>)",
    "(!<X>)",
    "(<B> && <B>)",
    "(<B> || <B>)",
    "d.has(<X>)",
    "(b = <B>)",
];
const ARRAYS: &[&str] = &["a", "a", "c", "items", "o.list"];
const ARRAY_FORMS: &[&str] = &["[<N>, <N>]", "[]", "(<B> ? <A> : <A>)", "(c = <A>)", "rows[0]"];
const OBJECTS: &[&str] = &["o", "o", "p", "partner"];
const OBJECT_FORMS: &[&str] =
    &["spawn(\"Cell#\")", "(maybe || o)", "(<B> ? <O> : <O>)", "<O>.with(<N>)", "(p = <O>)"];
const ANYTHING: &[&str] = &["null", "x", "maybe", "late", "d[\"k\"]"];
const CALLS: &[&str] = &["helper(<N>, <X>)", "helper(<X>, <N>)", "<O>(<N>)"];
const STATEMENTS: &[&str] = &[
    "n = <N>;",
    "m -= <N>;",
    "count = <N>;",
    "t = <T>;",
    "label = <T>;",
    "x = <X>;",
    "late = <N>;",
    "maybe = <B> ? <O> : null;",
    "a = <A>;",
    "items = <A>;",
    "rows.unshift(<A>);",
    "<A>.push(<N>);",
    "<A>[2] = <N>;",
    "<A>[0] += <N>;",
    "<O>.x = <N>;",
    "<O>.list = <A>;",
    "partner = <O>;",
    "d[<X>] = <X>;",
    "d.delete(<X>);",
    "Console.print(<X>);",
    "Console.print(<N>);",
    "Console.print(<B>);",
];
const COMPOUND_STATEMENTS: &[&str] = &[
    "if(<B>) { <S> } else if(<X>) { <S> } else { <S> }",
    "if(<N>) { <S> <S> }",
    "for(i@ = 0; i@ < 3; i@++) { <S> if(<B>) continue; <S> }",
    "i@ = 0; do { <S> if(<B>) break; } while(++i@ < 2);",
    "foreach(m in [<N>, <N>]) { <S> }",
    "foreach(e@ in <A>) n += e@;",
    "foreach(e@ in d) t = e@.key;",
    "switch(<X>) { case 0: case \"a\": <S> break; default: <S> break; case null: case 1: <S> break; }",
];

/// No array ever holds itself, and no call is on `null`, so every program reaches its end.
const SCENE: &str = r#"
object "Scene#"
{
    count = 1; label = "l"; items = [4, 5]; rows = [[6]]; late = null; partner = spawn("Cell#");
    fun play()
    {
        n = 2; m = 3; t = "t"; s = "some text"; b = true; x = null; maybe = null;
        a = [1, 2, 3]; c = a; d = { "k": 1 }; o = spawn("Cell#"); p = o;
        BODY
        Console.print("" + n + m + t + b + x + maybe + a + c + d + o + p + count + label + items + rows + late);
    }
    fun helper(n, x)
    {
        m = 1; t = "h"; s = "é and more"; b = false; maybe = o = p = partner; a = c = items; d = {};
        HELPER
        return RESULT;
    }
}
object "Cell#"
{
    public x = 1; public list = [0];
    fun with(value) { x = value; return this; }
    fun call(value) { return x - value; }
    fun toString() { return "cell " + typeof x; }
}
"#;

impl Generator {
    fn program(&mut self) -> String {
        let scenes = String::from_iter((0..SCENES_PER_PROGRAM).map(|scene| self.scene(scene)));
        let plays =
            (0..SCENES_PER_PROGRAM).map(|scene| format!("spawn(\"Scene{scene}\").play(); "));
        let main = format!("{}Console.print(\"end\"); exit();", String::from_iter(plays));
        format!("object \"Application\" {{ state \"main\" {{ {main} }} }}\n{scenes}")
    }

    fn scene(&mut self, scene: usize) -> String {
        (self.scene, self.mixing, self.may_call) =
            (scene, [0, 0, 3, 15][self.dice.below(4)], false);
        let (helper, result) = (self.statement(1), self.expression(Kind::Number, 2));
        self.may_call = true;
        let body = Vec::from_iter((0..STATEMENTS_PER_SCENE).map(|_| self.statement(2)));
        (SCENE.replace('#', &scene.to_string()))
            .replace("BODY", &body.join("\n        "))
            .replace("HELPER", &helper)
            .replace("RESULT", &result)
    }

    fn statement(&mut self, depth: usize) -> String {
        let forms =
            if depth > 0 && self.dice.below(3) == 0 { COMPOUND_STATEMENTS } else { STATEMENTS };
        let form = self.dice.pick(forms).replace('@', &depth.to_string());
        self.fill(&form, depth.saturating_sub(1), 2)
    }

    fn expression(&mut self, kind: Kind, depth: usize) -> String {
        let scalars = [Kind::Number, Kind::Text, Kind::Truth];
        let kind = match kind {
            Kind::Number | Kind::Text | Kind::Truth if self.dice.below(100) < self.mixing => {
                scalars[self.dice.below(3)]
            }
            Kind::Anything if self.dice.below(4) > 0 => {
                [scalars.as_slice(), &[Kind::Object]].concat()[self.dice.below(4)]
            }
            other => other,
        };
        let (leaves, forms) = match kind {
            Kind::Number if self.may_call && self.dice.below(12) == 0 => (NUMBERS, CALLS),
            Kind::Number => (NUMBERS, NUMBER_FORMS),
            Kind::Text => (TEXTS, TEXT_FORMS),
            Kind::Truth => (TRUTHS, TRUTH_FORMS),
            Kind::Array => (ARRAYS, ARRAY_FORMS),
            Kind::Object => (OBJECTS, OBJECT_FORMS),
            Kind::Anything => (ANYTHING, ANYTHING),
        };
        let forms = if depth == 0 || self.dice.below(3) == 0 { leaves } else { forms };
        let form = self.dice.pick(forms);
        self.fill(form, 0, depth.saturating_sub(1))
    }

    fn fill(&mut self, template: &str, statement_depth: usize, depth: usize) -> String {
        fill(&template.replace('#', &self.scene.to_string()), |hole| {
            let kind = match hole {
                'S' => return self.statement(statement_depth),
                'N' => Kind::Number,
                'T' => Kind::Text,
                'B' => Kind::Truth,
                'A' => Kind::Array,
                'O' => Kind::Object,
                _ => Kind::Anything,
            };
            self.expression(kind, depth)
        })
    }
}

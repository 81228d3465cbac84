//! `N`, `B` and `T` are a number, a boolean and a text, `A` an array, `O` an object and `X` any
//! primitive. `Q` is a number without side effects.

#[rustfmt::skip]
pub(super) static GRAMMAR: super::Grammar = super::Grammar {
    program: r#"object "Application" {
count = 1;
state "main" {
n = 2; m = -3; t = "é"; b = true; x = null; a = [1, 2, 3]; c = a; d = { "k": 1 }; o = spawn("Cell"); p = spawn("Scale");
<P>
Console.print("" + n + m + t + b + x + a + c + d + o.v + p.v + count);
exit();
}
fun noisy(value) { Console.write(value); count++; return value; }
}
object "Cell" { public v = 1; fun step(by) { return v = (v + by) % 977; } }
object "Scale" { public v = 2; fun step(by) { return v * by % 971; } }
"#,
    rules: &[
        ('S', &["n = <N> % 1000;", "m -= <Q>; m = m % 77;", "b = <B>;", "x = <X>;", "Console.print(<X>);"], &[
            "if(<X>) { <S> } else { <S> <S> }", "for(i@ = 0; i@ < 3; i@++) { <S> if(<B>) continue; <S> }",
            "i@ = 0; do { <S> } while(++i@ < 2);", "foreach(e@ in [<N>, <N>]) { <S> n = (n + e@) % 50; }",
            "foreach(e@ in d) Console.write(e@.key + e@.value);", "<A>.push(<N>);", "a[4] = <N>;", "c = <A>;",
            "d[<X>] = <X>;", "t += <Q> % 3;", "o = <O>;", "p.v = <N> % 90;", "Console.print(<A>.sort(null));",
            "switch(<X>) { case 0: case \"a\": <S> break; default: <S> break; case true: <S> break; }",
        ]),
        ('N', &["0", "1", "7", "-5", "0.5", "n", "m", "count", "o.v", "t.length"], &[
            "(<N> + <N>)", "(<N> - <B>)", "(<N> * <N> % 997)", "(<N> / 4)", "(<N> % 7)", "(-(<N>))", "(n++)", "(m = <N> % 100)",
            "noisy(<N>)", "(<A>[<N>] + 0)", "<A>.length", "Math.floor(<N>)", "Math.round(<N>)", "Math.max(<N>, <N>)",
            "(<B> ? <N> : <N>)", "(<N> || <N>)", "<O>.step(<N>)", "<T>.indexOf(<T>)", "(\"12\" * <N>)",
        ]),
        ('Q', &["2", "n", "count"], &["(<Q> + <Q>)", "(<Q> / 2)"]),
        ('B', &["true", "false", "b"], &[
            "(<N> < <N>)", "(<X> >= <X>)", "(<X> == <X>)", "(<X> !== <X>)", "(!<X>)", "(<B> && <B>)", "d.has(<X>)",
        ]),
        ('T', &["\"\"", "\"a\"", "\"12\"", "\"ñandú\"", "t"], &[
            "(<T> + <X>)", "(<X> + <T>)", "(typeof(<X>))", "t[<N>]", "<T>.substr(1, <N>)", "<T>.replace(\"a\", <T>)",
        ]),
        ('A', &["a", "c"], &["[<N>, <N>]", "a.reverse()"]),
        ('O', &["o", "p"], &["spawn(\"Cell\")", "(<B> ? <O> : <O>)"]),
        ('X', &["null", "n", "b", "t"], &["<N>", "<T>", "<B>", "(<X> && <X>)"]),
    ],
};

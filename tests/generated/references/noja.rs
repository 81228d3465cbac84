//! `I`, `F`, `B` and `T` are an int, a float, a bool and a text. `L` is a list of ints, `O` an object.

#[rustfmt::skip]
pub(super) static GRAMMAR: super::Grammar = super::Grammar {
    program: r#"i = 3; j = -8; x = 0.5; b = true; t = "é"; v = none; l = [1, 2, 3]; k = l; m = {};
fun noisy(a) { print("<", a, ">"); return a; }
fun both(a, b = 4) return (a - b), b;
fun adder(n) { fun add(a) return (a + n + i) % 991; return add; }
fun twice(a) return a * 2 % 983;
fun counter(n) return {n: n, fun step(self, by) return self.n = (self.n + by) % 977;};
fun scaler(n) return {fun step(self, by) return self.n * by % 971; n: n};
f = twice; o = counter(1); p = scaler(2);
<P>
print(i, j, x, b, t, v, l, k, m, o.n, p.n);
"#,
    rules: &[
        ('S', &["i = <I>;", "j = <I>;", "x = <F> / 8.0;", "b = <B>;", "v = <X>;", "print(<X>, \" \", <X>, \"\\n\");"], &[
            "if <B>: { <S> } else { <S> <S> }", "c@ = 0; while (c@ = c@ + 1) < 4: { <S> if <B>: break; <S> }",
            "c@ = 0; do { <S> } while (c@ = c@ + 1) < 2;", "append(<L>, <I>);", "<L>[1] = <I>;", "k = <L>;",
            "m[<I> % 3] = <I>;", "m.key = <I>;", "t = string.cat(t, \"a\");", "i, j = both(<I>);", "f = adder(<I>);",
            "f = twice;", "o = <O>;", "<O>.n = <I>;", "print(<X>, \"\\n\");",
            "e@ = makeIterator(m); while (a@, key@ = e@->next()) != none: { print(key@); i = (i + a@) % 89; }",
        ]),
        ('I', &["0", "1", "7", "-5", "i", "j", "o.n", "count(t)", "count(m)"], &[
            "(<I> + <I>)", "(<I> - <I>)", "(<I> * <I> % 997)", "(<I> % 7)", "(-<I>)", "(i = <I> % 100)", "noisy(<I>)",
            "<L>[1]", "count(<L>)", "abs(<I>)", "min(<I>, <I>)", "both(<I>, <I>)", "f(<I>)", "<O>->step(<I>)",
            "math.floor(<F>)", "string.ord(<T>)",
        ]),
        ('F', &["0.25", "-1.5", "3.0", "x"], &[
            "(<F> + <I>)", "(<I> - <F>)", "(<F> * 0.3)", "(<I> / 4.0)", "max(<F>, <F>)", "math.sqrt(abs(<F>))", "noisy(<F>)",
        ]),
        ('B', &["true", "false", "b", "(v == none)", "(m[1] != none)"], &[
            "(<I> < <I>)", "(<F> >= <I>)", "(<I> == <I>)", "(<T> != <T>)", "(<B> and <B>)", "(<B> or <B>)", "(not <B>)",
            "noisy(<B>)", "istypeof(int | String, <X>)",
        ]),
        ('T', &["\"a\"", "\"ñandú\"", "t"], &["string.cat(<T>, <T>)", "<T>[0]", "toString(abs(<I>))", "typename(<X>)"]),
        ('L', &["l", "k"], &["[<I>, <I>]", "l", "k"]),
        ('O', &["o", "p"], &["counter(<I>)", "scaler(<I>)", "(p = <O>)"]),
        ('X', &["none", "i", "x", "t", "m[0]"], &["<I>", "<F>", "<B>", "<T>", "[<X>, <I>]", "{a: <X>}"]),
    ],
};

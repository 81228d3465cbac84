//! `N` and `B` are a number and a boolean, and `F` a number in a function. The interpreter can print
//! only its result, so `sum` gathers all that happens.

#[rustfmt::skip]
pub(super) static GRAMMAR: super::Grammar = super::Grammar {
    program: "var a = 3 var b = 1 / 8 var c = 40 var p = true var sum = 0
fun: Int mix(x: Int, y: Int) { var z = <F> if (<F> < y) { z = <F> } return z % 1000 }
<P>
return sum + a + b * 3 + c * 7
",
    rules: &[
        ('S', &["a = <N> % 1000", "b = <N> / 64 % 9", "c -= <N> % 50", "p = <B>", "sum = (sum * 3 + <N>) % 100003"], &[
            "if (<B>) { <S> } else { <S> <S> }", "if (<B>) { <S> }", "sum += <N> % 17",
            "var i@ = 0 while (i@ < 3) { i@ += 1 <S> <S> }", "sum = (sum * 3 + <N>) % 100003",
            "val d@ = <N> sum -= d@ % 5",
        ]),
        ('N', &["0", "1", "7", "12345", "a", "b", "c"], &[
            "(<N> + <N>)", "(<N> - <N>)", "(<N> * <N>)", "(<N> / 3)", "(<N> % 7)", "(<N> % -5)", "-(<N>)", "mix(<N>, <N>)",
            "<N> - <N> * 2",
        ]),
        ('F', &["2", "x", "y"], &["(<F> + <F>)", "(<F> * <F>)", "(<F> / 7)", "-(<F>)"]),
        ('B', &["true", "false", "p"], &[
            "(<N> < <N>)", "(<N> >= <N>)", "(<N> == <N>)", "(<N> != <N>)", "(<B> && <B>)", "(<B> || <B>)", "!(<B>)",
        ]),
    ],
};

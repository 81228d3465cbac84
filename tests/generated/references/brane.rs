//! `I`, `R`, `B` and `T` are an integer, a real, a boolean and a text, `A` an array of integers. `U`
//! is an integer whose type is not known, and `Q` one without side effects.

#[rustfmt::skip]
pub(super) static GRAMMAR: super::Grammar = super::Grammar {
    program: r#"let i := 3; let j := -8; let x := 0.5; let b := true; let t := "é"; let a := [1, 2, 3];
class Pair { left: int; right: int; func gap(self, by) { return self.left - self.right + by; } }
let p := new Pair { left := 1, right := 2 };
func same(v) { return v; }
func noisy(v) { print(v); return v + 0; }
func bump(by) { j := (j * j + by * by) % 89; return j; }
<P>
println([i, j]); println(x); println(b); println(t); println(a); println(p.left);
"#,
    rules: &[
        ('S', &["i := <I>;", "j := <U>;", "x := <R> / 8.0;", "b := <B>;", "println(<I>);", "println(<T>);"], &[
            "if (<B>) { <S> } else { <S> <S> }", "if (<I>) { <S> }", "x := <I>;", "t := <I>;", "b := <I>;",
            "for (let c@ := 0; c@ < 3; c@ := c@ + 1) { <S> <S> }", "{ let d@ := <I>; <S> println(d@); }",
            "a := <A>;", "p := new Pair { right := <I>, left := <I> };", "println(<R>);", "println([<R>, <I>]);",
            "let s@ := parallel [sum] [{ return <Q>; }, { i := 1; return <Q>; }]; println(s@);",
        ]),
        ('I', &["0", "1", "7", "-5", "i", "j", "len(a)"], &[
            "(<I> + <I>)", "(<I> - <U>)", "(<I> * 3)", "(i * i % 97)", "(j * j / 53 % 11)", "(-(<I>))", "noisy(<I>)",
            "bump(<Q>)", "a[1]", "(<B> + <I>)",
        ]),
        ('Q', &["2", "i", "j"], &["(<Q> + <Q>)", "(<Q> - a[0])"]),
        ('U', &["p.left", "p.right"], &["same(<I>)", "p.gap(i)"]),
        ('R', &["0.25", "-1.5", "3e2", "x"], &["(<R> + <R>)", "(<R> * 0.3)", "(<R> - <R>)", "(<R> / 7.0)"]),
        ('B', &["true", "false", "b"], &[
            "(<I> < <I>)", "(<R> >= <R>)", "(<I> == <I>)", "(<T> != <T>)", "(<B> && <Q> > 2)", "(<B> || b)", "(!<B>)",
            "(<A> == <A>)",
        ]),
        ('T', &["\"a\"", "\"ñandú\"", "t"], &["(<T> + <T>)", "(<T> + <U>)"]),
        ('A', &["a"], &["[<I>, <I>]", "[<I>, <U>, <B>]"]),
    ],
};

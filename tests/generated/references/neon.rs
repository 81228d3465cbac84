//! `N`, `B` and `T` are a number, a boolean and a text, and `A` an array of numbers.

#[rustfmt::skip]
pub(super) static GRAMMAR: super::Grammar = super::Grammar {
    program: r#"IMPORT math
IMPORT string
EXCEPTION OddException
TYPE Pair IS RECORD
    left: Number
    items: Array<Number>
END RECORD
VAR n: Number := 3
VAR m: Number := -0.125
VAR b: Boolean := TRUE
VAR t: String := string.upper("t")
VAR a: Array<Number> := [1, 2, 3]
VAR d: Dictionary<Number> := {"k": math.abs(1)}
VAR p: Pair := Pair(left WITH 1, items WITH [4, 5])
FUNCTION noisy(value: Number): Number
    print(value)
    m := m + 1
    RETURN value
END FUNCTION
FUNCTION even(value: Number): Number
    IF value MOD 2 <> 0 THEN
        RAISE OddException
    END IF
    RETURN value
END FUNCTION
FUNCTION swap(INOUT x: Number, INOUT y: Number)
    LET old := x
    x := y
    y := old
END FUNCTION
<P>
print("\(n) \(m) \(b) \(t) \(a) \(d) \(p.left) \(p.items)")
"#,
    rules: &[
        ('S', &["n := <N> MOD 1000", "m := <N> / 64", "b := <B>", "print(<N>)", "print(<T>)", "INC n"], &[
            "IF <B> THEN\n    <S>\nELSIF <B> THEN\n    <S>\nELSE\n    <S>\nEND IF",
            "FOR i@ := 1 TO 2 STEP 0.5 DO\n    <S>\n    n := n + i@\nEND FOR",
            "FOREACH e@ IN <A>[0 TO 2] DO\n    <S>\n    print(e@)\nEND FOREACH",
            "CASE <N>\n    WHEN < 0 DO\n        <S>\n    WHEN 1 TO 5, 7 DO\n        <S>\nEND CASE",
            "TRY\n    n := even(<N>) MOD 99\n    <S>\nTRAP OddException DO\n    <S>\nEND TRY",
            "a.append(<N>)", "a[1] := <N>", "a := <A>", "p.items := <A>", "p.items[0] := <N>", "swap(INOUT n, INOUT m)",
            "d[<T>] := <N>", "t.append(str(<N> INTDIV 100))", "p := Pair(left WITH <N>, items WITH <A>)", "print(<A>)",
        ]),
        ('N', &["0", "1", "7", "(-5)", "0.1", "3037000500", "n", "m", "p.left", "a.size()", "d[\"k\"]"], &[
            "(<N> + <N>)", "(<N> - <N>)", "(<N> * <N>)", "(<N> / 3)", "(<N> MOD 7)", "(<N> MOD (-2.5))", "(<N> INTDIV 4)",
            "(-<N>)", "((<N> MOD 9) ^ 3)", "noisy(<N>)", "<A>[1]", "math.floor(<N>)", "math.round(2, <N>)",
            "math.sqrt(math.abs(<N>))", "(IF <B> THEN <N> ELSE <N>)", "(TRY even(<N>) TRAP OddException GIVES 9)",
            "<T>.length()",
        ]),
        ('B', &["TRUE", "FALSE", "b"], &[
            "(<N> < <N>)", "(<N> <= <N> < <N>)", "(<N> = <N>)", "(<T> > <T>)", "(<B> AND <B>)", "(<B> OR <B>)", "(NOT <B>)",
            "(<N> IN <A>)", "(<T> IN d)", "(<A> = <A>)",
        ]),
        ('T', &["\"\"", "\"a\"", "\"a longer text\"", "t"], &["(<T> & <T>)", "str(<N>)", "<T>[1 TO LAST]", "string.upper(<T>)"]),
        ('A', &["a", "p.items"], &["[<N>, <N>]", "(<A>[0 TO 2] & [<N>])", "<A>.reversed()"]),
    ],
};

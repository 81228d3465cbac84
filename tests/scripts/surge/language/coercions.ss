// Every operator on every pair of kinds, once with dynamic operands and once with typed ones.
object "Application"
{
    state "main"
    {
        all = [null, false, true, 0, -0, 1, -2.5, "", "1", "a", "-.5", "true"];
        foreach(a in all) {
            Console.print(typeof a + " " + a + ": " + !a + " " + (a ? 1 : 0) + " " + -(a == "a" || a == "true" ? 0 : a) + " " + Boolean(a));
            foreach(b in all)
                Console.write(" " + order(a, b) + ((a + b) === (b + a) ? "" : "~"));
            Console.print("");
        }
        Console.print([order(1, 2), order("b", "a"), order(true, false), order(null, 0), order(null, -0), order("1", 1), order(true, 1), order(this, null), order(this, true), order(this, "[object]"), order([], [])]);
        Console.print([1 + true, null + null, true + "x", "x" + null, 0.5 + "", "" + [1], this + "!", "3" * "4", "7" % -4, -7 % "4", -4 % 2, +"5" + 1]);
        Console.print([null || 0, 0 || null, "" && 1, -0 && "a", 0 && 1, (1 > 2) || "b", (1 < 2) && null, !(0 || "")]);
        Console.print([Number("+."), Number("1."), Number(""), Number(" 1"), Number("-"), Number([]), Number("-0")]);
        x = "5"; y = x++; z = null; z--; w += 2; v += "s";
        Console.print([x, y, z, w, v]);
        exit();
    }

    fun order(a, b)
    {
        return (a < b ? "<" : "") + (a > b ? ">" : "") + (a == b ? "=" : "") + (a === b ? "=" : "") + ((a <= b) == !(a > b) && (a >= b) == !(a < b) && (a != b) == !(a == b) ? "" : "?");
    }
}

// Calls on receivers of one known class, of several, and of the library's.
using Tools.Make;
object "Application"
{
    shapes = [spawn("Circle"), spawn("Square"), spawn("Line"), spawn("Dot"), Make("Dot")];
    nobody = null;

    state "main"
    {
        foreach(shape in shapes)
            Console.write(shape.name() + " " + shape.size + "; ");
        Console.print(shapes[3].name() + " " + Make("Circle").parent);
        foreach(each in ["text", [1, 2], spawn("Line"), args])
            Console.write(each.length + " " + each[0] + "; ");
        line = spawn("Line");
        line[1] = 2; line[3] += 4; line[5]++;
        line.width = 3; line.width *= 2; line.width++;
        Console.print(line.width + " " + line.length + " " + line(1)(2) + " " + line);
        Console.print(line.spawn("Dot") + " " + shapes[0].spawn("Dot").parent + " " + Console.spawn("Dot") + " " + [].spawn("Dot").parent);
        Console.print(line.who() + " " + line.__invoke("who", []) + " " + line.__invoke("get", [7]) + " " + shapes.__invoke("get_length", []));
        Console.print(line.__functions);
        Console.print([line.hasFunction("who"), line.hasFunction("spawn"), line.hasFunction("state:main"), hasFunction("exit"), line.hasFunction("exit"), line.__arity("set"), Math.__arity("clamp"), line.__arity("absent")]);
        math = Math; print = Console;
        print.print(math.max("3", 2) + " " + (5).toString() + true.toString() + "abc".toUpperCase() + (2).isInteger() + "x".equals("x") + line.equals(line));
        a = [1]; b = a;
        a[(a = [9]).length] = 5;
        Console.print(a + " " + b + " " + (1 + line.width = 5) + " " + (Math = 3) + " " + Math);
        Console.print(Plugin.spawn("Dot") == Plugin.Dot && Plugin.spawn("Dot") == Plugin["Dot"]);
        exit();
    }

    fun toString() { return "app"; }
}
object "Circle" { public size = 1; fun name() { return "circle"; } }
object "Square" { public readonly size = "two"; fun name() { return 4; } }
object "Dot" { fun name() { return caller.__name; } fun get_size() { return null; } }
object "Line"
{
    stored = 0;
    fun name() { return [caller]; }
    fun get_size() { return true; }
    fun get_length() { return "long"; }
    fun get(key) { Console.write("<get " + key + ">"); return key * 10; }
    fun set(key, value) { Console.write("<set " + key + " " + value + ">"); }
    fun get_width() { Console.write("<width>"); return stored; }
    fun set_width(width) { stored = width; return "ignored"; }
    fun call(x) { stored += x; return this; }
    fun spawn(name) { return "no " + name; }
    fun who() { return caller; }
    fun toString() { return stored; }
}
@Package
object "Tools" { make = spawn("Factory"); fun get_Make() { return make; } }
object "Factory" { fun call(name) { return caller.spawn(name); } }

// The order of destructors, and what each can still see.
object "Application"
{
    kids = [];
    list = spawn("Array");
    frame = 0;

    state "main"
    {
        Console.write("\n" + (++frame) + ":");
        if(frame == 1) {
            foreach(name in ["a", "b", "c", "d", "e"]) kids.push(spawn("Kid").named(name, this));
            kids[0].adopt("a1").adopt("a11"); kids[0].adopt("a2");
            list.push(list.spawn("Kid").named("in list", this));
        }
        if(frame == 2) { kids[0].destroy(); kids[1].destroy(); kids[4].destroy(); }
        if(frame == 3) Console.write(" " + __childCount + " " + child(1).label + " " + typeof kids[0] + " " + (kids[0] == kids[0]));
        if(frame == 4) list.destroy();
        if(frame == 6) exit();
    }

    fun constructor() { Console.write("app"); }
    fun destructor() { Console.write(" ~app " + (Application == this) + " " + parent); }
}
object "Kid"
{
    public label = "";
    owner = null;
    children_ = [];
    state "main" { Console.write(" " + label); }
    fun named(name, by) { label = name; owner = by; return this; }
    fun adopt(name) { kid = spawn("Kid").named(name, this); children_.push(kid); return kid; }
    fun destructor()
    {
        Console.write(" ~" + label + "(" + (parent == this) + " " + owner.__name + " " + (Application != null) + ")");
        if(label == "e") owner.spawn("Kid").named("late", owner);
    }
}

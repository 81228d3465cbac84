// `collect()` spares whatever a running function or a reachable object holds.
object "Application"
{
    typed = spawn("Thing").named("typed");
    things = [spawn("Thing").named("listed")];
    array = spawn("Array");
    orphan = spawn("Thing").named("parent").spawn("Thing").named("orphan");

    state "main"
    {
        typed.destroy();
        state = "more";
    }
    state "more"
    {
        things[0].destroy();
        state = "yet more";
    }
    state "yet more"
    {
        array.destroy();
        state = "collect";
    }
    state "collect"
    {
        local = spawn("Thing").named("local");
        spawn("Thing").named("unnamed");
        cycle = [spawn("Thing").named("in a cycle")];
        cycle.push(cycle);
        cycle = null;
        Console.print([typeof typed, typeof things[0], typeof array]);
        System.gc.collect();
        Console.print([typeof typed, typed == null, typed === things[0], typed + 1, "" + typed, !array, things, typeof orphan]);
        System.gc.collect();
        Console.print(orphan);
        exit();
    }
}
object "Thing"
{
    name = "";
    fun named(n) { name = n; return this; }
    fun destructor() { Console.print("~" + name); }
}

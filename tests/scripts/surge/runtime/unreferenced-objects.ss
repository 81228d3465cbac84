// Enough objects for the unreferenced ones to be freed in mid-frame, which must not show.
object "Application"
{
    doomed = spawn("Talker").named("doomed");
    kept = [];
    last = null;
    frame = 0;

    state "main"
    {
        if(++frame == 1) {
            local = spawn("Cell").holding("local");
            for(i = 0; i < 40000; i++) {
                cell = local.spawn("Cell").holding(i);
                if(i % 10000 == 0) kept.push(cell.spawn("Cell").holding([cell.spawn("Cell").holding(-i)]));
                if(i == 5) cell.spawn("Talker").named("under garbage");
                if(i % 4 == 0) spawn("Cell").holding(i);
            }
            last = spawn("Talker").named("last");
            doomed.destroy();
            foreach(cell in kept) Console.print(cell.parent.value + " " + cell.value[0].value + " " + cell.parent.parent.value);
        }
        else exit();
    }
}
object "Cell" { public value = null; fun holding(v) { value = v; return this; } }
object "Talker"
{
    name = "";
    state "main" { Console.print(name); }
    fun named(n) { name = n; return this; }
    fun destructor() { Console.print("~" + name); }
}

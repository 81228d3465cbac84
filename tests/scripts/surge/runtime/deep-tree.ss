// Walking, searching and deleting a tree take no stack.
object "Application"
{
    state "main"
    {
        link = top = spawn("Link");
        for(i = 0; i < 1000000; i++) link = link.spawn("Link");
        link.spawn("End");
        Console.print(findObject("End").parent == link);
        Console.print(depth(15000));
        exit();
    }
    fun depth(n) { return n == 0 ? 0 : 1 + depth(n - 1); }
}
object "Link" { }
object "End"
{
    state "main" { Console.print("reached"); }
    fun destructor() { Console.print("deleted"); }
}

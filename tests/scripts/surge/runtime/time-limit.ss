// It never exits, and its helper is in another file.
object "Application"
{
    helper = spawn("Helper");
    state "main" { if(timeout(0.02)) { Console.print("waited"); state = "idle"; } }
    state "idle" { }
    fun destructor() { Console.print("~Application"); }
}

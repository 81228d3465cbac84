object "Application"
{
    public lives = 3;
    state "idle" { }
    state "idle" { }
    fun get_lives(a, a) { }
    fun exit() { }
}
object "Array" { }
object "Application" { state "main" { } }

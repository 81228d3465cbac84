object "Application"
{
    state "main"
    {
        if(true) {
    }

    fun f() { }
}

object "Application"
{
    public readonly player = spawn("Player");
    rings = [spawn("Ring").at(4), spawn("Ring").at(9), spawn("Ring").at(18)];
    collected = 0;

    state "main"
    {
        if(timeout(2))
            exit();
    }

    fun collect() { collected++; }
    fun score() { return collected * 100; }
}

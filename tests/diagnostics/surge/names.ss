using Engine.Math;
object "Application"
{
    speed = limit;
    limit = 3;
    state "main"
    {
        Console.print(sped + total + size + jump);
        total = 1;
    }
    fun get_size() { return 1; }
    fun jump() { }
}

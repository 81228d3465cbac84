using SurgeEngine.Level;
using SurgeEngine.Vector2;

object "Application"
{
    public score = 0;
    public camera = Vector2.zero;

    state "main"
    {
        Level.spawnEntity("Camera", Vector2.zero);
        Level.spawnEntity("Player", Vector2.zero);
        foreach(x in [4, 9, 18])
            Level.spawnEntity("Ring", Vector2(x, 0));
        Level.spawnEntity("Spring", Vector2(13, 0));
        state = "playing";
    }

    state "playing"
    {
    }
}

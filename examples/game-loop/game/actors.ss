using Engine.Actor;
using Engine.Input;

object "Player"
{
    public readonly actor = Actor("@", 0);
    speed = 4;

    state "main"
    {
        actor.move(speed * Time.delta);
        if(Input.pressed("boost"))
            state = "boosting";
    }

    state "boosting"
    {
        actor.move(3 * speed * Time.delta);
        if(timeout(0.5))
            state = "main";
    }
}

object "Ring"
{
    actor = null;

    state "main"
    {
        if(Application.player.actor.x >= actor.x) {
            Application.collect();
            destroy();
        }
    }

    fun at(x)
    {
        actor = Actor("o", x);
        return this;
    }
}

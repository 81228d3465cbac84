using SurgeEngine.Collisions.CollisionBox;
using SurgeEngine.Input;
using SurgeEngine.Level;
using SurgeEngine.Sprite;
using SurgeEngine.Transform;
using SurgeEngine.Vector2;

object "Player" is "entity", "player"
{
    public readonly transform = Transform();
    public velocity = Vector2(4, 0);
    sprite = Sprite("@");
    collider = CollisionBox(1, 1);

    state "main"
    {
        transform.translate(velocity.scaledBy(Time.delta));
        if(Input.pressed("boost"))
            state = "boosting";
    }

    state "boosting"
    {
        transform.translate(velocity.scaledBy(3 * Time.delta));
        if(timeout(0.5))
            state = "main";
    }
}

object "Ring" is "entity"
{
    sprite = Sprite("o");
    collider = CollisionBox(1, 1);

    fun onCollision(other)
    {
        if(other.entity.hasTag("player")) {
            Application.score += 100;
            destroy();
        }
    }
}

// Reflects what runs into it.
object "Spring" is "entity"
{
    sprite = Sprite("<");
    collider = CollisionBox(1, 1);
    normal = Vector2(-1, 0);

    fun onCollision(other)
    {
        v = other.entity.velocity;
        other.entity.velocity = v.minus(normal.scaledBy(2 * v.dot(normal)));
    }
}

// It is spawned before the player, so only `lateUpdate` sees where that is in this frame.
object "Camera" is "entity"
{
    fun lateUpdate()
    {
        Application.camera = Level.child("Player").transform.position;
    }
}

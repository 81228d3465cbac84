using Engine.Player;

object "Door" {
    public key = null;
    public active = false;
    sound = spawn("EngineSound");
    state "main" {
        if (active) key.turn();
        Player.active.jump();
        if (this.hasFunction("onOpen")) this.onOpen();
        state = "opne";
    }
    state "open" { }
}

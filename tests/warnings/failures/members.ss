object "Application" {
    p = spawn("Player");
    q = spawn("Plyer");
    state "main" {
        p.jmup();
        p.jump(1, 2);
        p.health = 3;
        Console.print(p.secret);
        Console.print(p.jump);
        Console.prnt("abc".lenght);
        hurt(p);
        hurt(3);
        state = "mian";
    }
    fun hurt(who) { who.jump(); }
    fun fill() { rows = []; rows.psuh([]); rows[0].push(1); }
    fun greet() { parent.wvae(); findObject("Player").jump(1); }
    fun unused() { nobody = null; nobody.wave(); wave(); }
}

object "Player" {
    public readonly health = 3;
    secret = 1;
    fun jump() { }
    fun wave() { }
}

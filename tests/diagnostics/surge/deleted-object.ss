object "Application"
{
    enemy = spawn("Enemy");
    state "main" { enemy.destroy(); enemy.hit(); }
}
object "Enemy" { fun hit() { Console.print("ouch"); } }

object "Application"
{
    state "main" { report(spawn("Player")); }
    fun report(player) { Console.print(player.lives); }
}
object "Player" { lives = 3; }

object "Application"
{
    state "main" { }
    lives = 3;
}

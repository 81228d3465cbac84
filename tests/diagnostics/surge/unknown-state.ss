object "Application"
{
    state "main" { state = "Run" + "ning"; }
    state "running" { }
}

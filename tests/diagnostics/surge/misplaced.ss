object "Application"
{
    state "main" { break; return 1; }
    fun f(x)
    {
        switch(x) {
            case 1: if(timeout(1)) break;
            case 1.0: continue; break;
        }
        constructor();
    }
}

object "Application"
{
    state "main"
    {
        if(true) {
            exit();
    }
}

object "Application"
{
    state "main"
    {
        for(i = 0; i < 10000000; i++) {
            array = [];
            array.push(array);
            first = spawn("Node");
            first.other = spawn("Node");
            first.other.other = first;
        }
        Console.print(i);
        exit();
    }
}

object "Node" { public other = null; }

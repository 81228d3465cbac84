object "Application"
{
    state "main"
    {
        cell = spawn("Cell");
        switch(cell.value) {
            case 1:
                cell = null;
                if(Math.random() < 2)
                    break;
                Console.print(cell.value);
                break;
        }
        Console.print(cell.value);
    }
}

object "Cell" { public value = 1; }

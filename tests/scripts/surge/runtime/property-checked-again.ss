object "Application"
{
    state "main"
    {
        cell = spawn("Cell");
        for(i = 0; i < 2; i++) {
            Console.print(cell.value + cell.value);
            cell.value++;
            cell = null;
        }
    }
}

object "Cell" { public value = 1; }

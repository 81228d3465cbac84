// A field is null until its declaration has run, to whatever reads it early.
object "Application"
{
    first = peek();
    number = 5;
    probe = spawn("Probe");
    public label = "set";
    text = "is " + this;
    word = "late";
    number = number + 1;
    sleeper = spawn("Sleeper");
    frames = 0;

    state "main"
    {
        Console.print([first, number, probe.seen, text, sleeper.__active, Math.__active, Time.delta < 0.01667]);
        state = "st" + "op";
        Console.print(state + " " + (state == "stop") + " " + (state != "main") + " " + (state = "1"));
    }
    state "stop" { }
    state "1"
    {
        for(i = 0; i < 6; i++) {
            switch(i % 2 ? i : "" + i) {
                case "0": case 1: Console.write("a"); break;
                default: Console.write("d"); break;
                case 3: { Console.write("b"); break; };
                case -1: case null: case true: return;
            }
            do { if(i > 3) break; Console.write(i); continue; } while(false);
            if(i == 1) late = "kept";
        }
        Console.print(late);
        exit();
    }

    fun peek() { return number; }
    fun toString() { return word; }
}
object "Probe" { public readonly seen = parent.label; }
object "Sleeper" { __active = false; Math = 1; state "main" { Console.print("awake"); } }

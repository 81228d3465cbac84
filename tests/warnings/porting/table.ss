object "Application" {
    state "main" {
        x = 1;
        x += (x = 5);
        a = [0.1];
        a[0]++;
        Console.print(a[0]++);
        Console.print(x == Math.NaN || this == 1);
        Console.print(__active = true);
        d = { "k": 1 };
        foreach (entry in d) { assert(x > 0); d.delete(entry.key); }
        System.gc.collect();
        Console.print(System.objectCount + __timespent);
    }
}

// A test makes a number small only on the path that it guards, and only until it is assigned again.
object "Application" {
    state "main" {
        i = 0;
        while((child = 2 * i + 1) < 1000) i = child;
        Console.print(i + " " + child);

        x = 1;
        for(step = 0; step < 70; step++) {
            if(x < 100) small = x;
            x *= 2;
        }
        Console.print(small + " " + x);

        y = 1;
        for(step = 0; step < 70; step++)
            if(y < (y = y * 2) && step >= 0) last = y;
        Console.print(last);

        sum = 0;
        for(step = 0; step < 5000; step++) sum += 4000000000000000;
        Console.print(sum % 10007);

        for(k = -1; k <= 0; k++) Console.print(k * 0 + " " + k * 3 + " " + (k - 6) % 3);
        exit();
    }
}

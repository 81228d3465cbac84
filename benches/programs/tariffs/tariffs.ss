// Bills customers on tariffs of several kinds: methods that are chosen at run time, and a table.
object "Application"
{
    state "main"
    {
        tariffs = [
            spawn("Flat").init(3),
            spawn("Tiered").init(40, 2),
            spawn("Capped").init(spawn("Flat").init(5), 300),
            spawn("Capped").init(spawn("Tiered").init(20, 4), 250),
            spawn("Flat").init(1)
        ];
        bills = {};
        seed = 1;
        for(round = 0; round < @N@; round++) {
            seed = (seed * 75 + 74) % 65537;
            customer = seed % 500 * 1009;
            if(!bills.has(customer))
                bills[customer] = 0;
            bills[customer] += tariffs[seed % 7 % 5].price(seed % 101);
        }

        total = 0;
        foreach(bill in bills)
            total += bill.value % 1000;
        Console.print(total);
        exit();
    }
}

object "Flat"
{
    rate = 0;
    fun init(r) { rate = r; return this; }
    fun price(units) { return rate * units; }
}

object "Tiered"
{
    limit = 0;
    rate = 0;
    fun init(l, r) { limit = l; rate = r; return this; }
    fun price(units)
    {
        if(units <= limit)
            return rate * units;
        return rate * limit + (rate + 2) * (units - limit);
    }
}

object "Capped"
{
    inner = null;
    cap = 0;
    fun init(i, c) { inner = i; cap = c; return this; }
    fun price(units) { return Math.min(inner.price(units), cap); }
}

object "Application"
{
    state "main"
    {
        numbers = [1, 2];
        numbers[4] = 5; numbers.unshift(0); numbers.push(numbers.pop() + numbers.shift());
        Console.print(numbers + " " + [numbers[-1], numbers[-0.5], numbers[1.9], numbers["1"], numbers[true], numbers[99], numbers.indexOf(null), numbers.indexOf("5"), numbers.indexOf(7)]);
        grid = [[0, 1], [2]];
        grid[1][2] = grid[0][1]++; grid[0][0] += 0.5;
        Console.print(grid + " " + [].pop() + [].shift() + [][0]);
        Console.print([3, "10", 2, true, null, "b", 1.5, false, "a"].sort(null));
        Console.print([0, -0, 0, -1, -0].sort(null) + " " + ["b", "", "B", "ab"].sort(null).reverse());
        pairs = [];
        for(i = 0; i < 12; i++) pairs.push([i * 7 % 3, i]);
        Console.print(pairs.sort(spawn("ByFirst")));

        d = { 5: "five", 0.5: "half", "q\"\n": [1, { }], };
        foreach(key in ["m", "c", "x", "a", "e", "d", "z", "y", null, true, [1]]) d[key] = d.count;
        d.delete("m"); d.delete("x"); d.delete("absent"); d["m"] = d; d["c"]++;
        Console.print(d.keys() + " " + d.has(5) + d.has("0.5") + d[0.5] + d["absent"]);
        d.delete("m");
        foreach(entry in d) { entry.value += "!"; if(entry.key == "c") d["ca"] = d["zz"] = 0; }
        Console.print(d);
        d.clear();
        Console.print(d + " " + d.count + " " + d.iterator().next() + " " + d.iterator().parent + " " + d.__name);

        deep = [spawn("ByFirst"), "\t\\"];
        for(i = 0; i < 15; i++) deep = i == 13 ? { "k": [deep] } : [deep];
        Console.print(deep);
        Console.print([[spawn("Odd")], { "odd": spawn("Odd") }, "" + spawn("Odd")]);
        exit();
    }
}
object "ByFirst" { fun call(a, b) { return a[0] - b[0]; } }
object "Odd" { fun toString() { return [1]; } }

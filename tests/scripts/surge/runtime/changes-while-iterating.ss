d = { "m": 1, "c": 2, "x": 3, "a": 4, "e": 5, "z": 6 };
foreach(entry in d) {
    d.delete(entry.key);
    d.delete("e");
    Console.write(entry.key + entry.value + " ");
}
Console.print(d);
Console.print([[1][Math.NaN], [1][4294967296], "ab"[Math.NaN], [Math.NaN, 1].indexOf(1), [1, Math.NaN].indexOf(Math.NaN)]);
list = [1, 2, 3];
foreach(item in list)
    Console.print(item + " " + list.pop());

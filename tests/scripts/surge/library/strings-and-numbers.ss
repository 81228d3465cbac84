object "Application"
{
    state "main"
    {
        s = "añb€ long enough";
        Console.print([s.length, s[1], s[3], s[-1], s[99], s.indexOf("€"), s.indexOf(""), s.indexOf(1)]);
        Console.print([s.substr(1, 3), s.substr(-3, 2), s.substr(-16, 2), s.substr(-17, 9), s.substr(99, 1), s.substr(2, -1), s.substr(Math.infinity, 3), s.substr("2", 1.9)]);
        Console.print([s.replace("n", 1), s.replace("", "x"), "aaa".replace("aa", "a"), s.toUpperCase(), s.concat(null), (s[0] = "z") + s]);
        Console.print([String.toString(5), String.valueOf("v"), String.equals(1, 2), String.isNullOrEmpty(null), String.isNullOrEmpty(0), "".isNullOrEmpty(), (5)[0], true[1], "abc".hasTag()]);
        Console.print([(1).equals(1.0000001), (1).equals(1.000001), (1).equals("1"), Number.isInteger(Math.infinity), Number.isNaN("x"), Number.isFinite(null), Boolean.toString(""), Boolean.valueOf("0"), Number.toString([])]);
        foreach(x in [-2.5, -0.5, -0.2, -0, 0, 0.49999999999999994, 0.5, 2.5, 9007199254740993, Math.infinity])
            Console.print([Math.floor(x), Math.ceil(x), Math.round(x), Math.trunc(x), Math.sign(x), Math.signum(x), Math.abs(x), Math.min(x, 0), Math.max(x, 0), Math.clamp(x, 1, -1)]);
        Console.print([Math.mod(-7, 3), Math.mod(7, -3), Math.mod(-6, 3), Math.mod(5.5, 2), Math.min(Math.NaN, 1), Math.max(1, Math.NaN), Math.clamp(Math.NaN, 1, 2), Math.pow(2, -1), Math.log10(1000), Math.atan2(1, -1), Math.rad2deg(Math.pi), Math.deg2rad(90)]);
        Console.print([Math.lerp(1, 3, 2), Math.smoothstep(0, 10, 0.25), Math.lerpAngle(350, 30, 0.5), Math.lerpAngle(0, 180, 0.25), Math.deltaAngle(10, 300), Math.approximately(0.1 + 0.2, 0.3), Math.approximately(1, 1.001)]);
        Console.print([0.0000005, 0.0000015, 123456789.1234565, Math.pow(2, 70), -Math.pow(10, 31), 1 / 3]);
        r = Math.random();
        Console.print([r >= 0 && r < 1, [1, 2, 3].shuffle().sort(null), Date.year > 2000, ("" + Date).length, Date.weekday < 7, Time.now >= Time.time]);
        exit();
    }
}

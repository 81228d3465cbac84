object "Application" { calls = 0; ring = null; state "main" {}
    fun bump() { return ++calls; }
    fun gross(net, country) { return net * (1 + rate(country)); }
    fun echo(value) { return value; }
    fun greet(name) { Console.print("hello " + name); note(name); }
    fun deep(n) { return 1 + deep(n + 1); }
    fun tangle() { ring = [this, { "text": "on the heap, " + calls }]; ring.push(ring); }
}

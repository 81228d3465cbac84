object "Application"
{
    state "main" { Console.print(fib(20)); exit(); }
    fun fib(n) { return n < 2 ? n : fib(n - 1) + fib(n - 2); }
}

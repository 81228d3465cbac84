assert(1 < 2) // always
// and then
Console.print("next");

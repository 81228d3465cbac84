Console.print("hello);

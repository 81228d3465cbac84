Console.print("text".substr(1));

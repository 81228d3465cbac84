object "Helper" { fun destructor() { Console.print("~Helper of " + __file); } }

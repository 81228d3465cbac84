Console.write("so far");
s = "ab";
while(true) s += s;

a = [];
for(i = 0; i < 3000000; i++) a = [a];
Console.print(("" + a).length);
a = null;
d = {};
for(i = 0; i < 500000; i++) d = { "next": d };
d = null;
Console.print("dropped");

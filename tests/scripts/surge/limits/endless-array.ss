a = [];
while(true) a.push(1);

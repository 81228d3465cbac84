a = b = 1;
if(a && b = 2) exit();

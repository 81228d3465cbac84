x = 1; /* the rest
y = 2;

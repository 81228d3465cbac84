d = { name: 1 };

class = "warrior";

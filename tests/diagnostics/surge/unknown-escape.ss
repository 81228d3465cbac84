path = "C:\data";

object "Application" {
    state "main" {
        limit = System.tags.list()[0];
        sum = 0;
        for (i = 0; i < limit; i++) sum += i;
        exit();
    }
}

object "Application" { state "main" {} fun spin(n) { while(n != 0) n--; } }

object "Player" { }

object Application { }

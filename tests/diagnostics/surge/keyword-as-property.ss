Console.print(this.state);

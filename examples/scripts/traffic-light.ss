// A crossing as a tree of state machines: a light, and the cars that wait for it.
object "Application"
{
    light = spawn("Light");
    cars = [];
    passed = { "north": 0, "south": 0 };

    state "main"
    {
        foreach(name in ["taxi", "bus", "van", "tram", "truck"])
            cars.push(spawn("Car").arrive(name, cars.length % 2 == 0 ? "north" : "south"));
        state = "watching";
    }

    state "watching"
    {
        if(cars.length == 0) {
            Console.print("passed: " + passed);
            exit();
        }
    }

    fun mayGo(car)
    {
        return car == cars[0] && light.letOneThrough();
    }

    fun leave(car)
    {
        passed[car.heading]++;
        cars.shift().destroy();
    }
}

object "Light"
{
    room = 0;

    state "main"
    {
        if(timeout(0.05)) {
            Console.print("green");
            room = 2;
            state = "green";
        }
    }

    state "green"
    {
        if(room == 0) {
            Console.print("red");
            state = "main";
        }
    }

    fun letOneThrough()
    {
        if(room == 0)
            return false;
        room--;
        return true;
    }
}

object "Car" is "vehicle"
{
    public readonly heading = "";
    name = "";

    state "main"
    {
        if(parent.mayGo(this)) {
            Console.print("  the " + name + " drives " + heading);
            parent.leave(this);
        }
    }

    fun arrive(itsName, itsHeading)
    {
        name = itsName;
        heading = itsHeading;
        return this;
    }
}

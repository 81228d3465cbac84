// Cheapest routes across a grid of streets: objects with methods and properties.
object "Application"
{
    town = [];

    state "main"
    {
        layOut(50);
        total = 0;
        for(round = 0; round < @N@; round++)
            total += farthest(round * 37 % town.length);
        Console.print(total);
        exit();
    }

    fun layOut(side)
    {
        while(town.length < side * side)
            town.push([]);
        seed = 1;
        for(place = 0; place < side * side; place++) {
            seed = (seed * 75 + 74) % 65537;
            if(place % side > 0)
                connect(place, place - 1, 1 + seed % 9);
            if(place >= side)
                connect(place, place - side, 1 + seed % 7);
        }
    }

    fun connect(a, b, minutes)
    {
        town[a].push(spawn("Stop").at(b, minutes));
        town[b].push(spawn("Stop").at(a, minutes));
    }

    fun farthest(start)
    {
        best = [];
        while(best.length < town.length)
            best.push(null);
        queue = spawn("Queue");
        queue.push(0, start);
        last = 0;
        while(queue.size > 0) {
            cost = queue.cheapest();
            place = queue.pop();
            if(best[place] === null) {
                best[place] = last = cost;
                foreach(street in town[place]) {
                    if(best[street.place] === null)
                        queue.push(cost + street.cost, street.place);
                }
            }
        }
        return last;
    }
}

object "Stop"
{
    public readonly place = 0;
    public readonly cost = 0;

    fun at(where, minutes)
    {
        place = where;
        cost = minutes;
        return this;
    }
}

// Nothing that is spawned is freed within a frame, so the heap is two arrays of numbers.
object "Queue"
{
    public readonly size = 0;
    costs = [];
    places = [];

    fun cheapest() { return costs[0]; }

    fun push(cost, place)
    {
        i = size++;
        while(i > 0) {
            above = Math.floor((i - 1) / 2);
            if(costs[above] <= cost)
                break;
            put(i, costs[above], places[above]);
            i = above;
        }
        put(i, cost, place);
    }

    fun pop()
    {
        top = places[0];
        size--;
        cost = costs[size];
        place = places[size];
        i = 0;
        while((below = 2 * i + 1) < size) {
            if(below + 1 < size && costs[below + 1] < costs[below])
                below++;
            if(cost <= costs[below])
                break;
            put(i, costs[below], places[below]);
            i = below;
        }
        put(i, cost, place);
        return top;
    }

    fun put(i, cost, place)
    {
        costs[i] = cost;
        places[i] = place;
    }
}

#[derive(Clone, Copy)]
struct Stop {
    cost: i64,
    place: usize,
}

#[derive(Clone)]
struct Street {
    to: usize,
    minutes: i64,
}

#[derive(Default)]
struct Queue(Vec<Stop>);

impl Queue {
    fn push(&mut self, stop: Stop) {
        let mut i = self.0.len();
        self.0.push(stop);
        while i > 0 && self.0[(i - 1) / 2].cost > stop.cost {
            self.0[i] = self.0[(i - 1) / 2];
            i = (i - 1) / 2;
        }
        self.0[i] = stop;
    }

    fn pop(&mut self) -> Option<Stop> {
        let items = &mut self.0;
        let moved = items.pop()?;
        let Some(&top) = items.first() else { return Some(moved) };
        let mut i = 0;
        while 2 * i + 1 < items.len() {
            let mut child = 2 * i + 1;
            if child + 1 < items.len() && items[child + 1].cost < items[child].cost {
                child += 1;
            }
            if moved.cost <= items[child].cost {
                break;
            }
            items[i] = items[child];
            i = child;
        }
        items[i] = moved;
        Some(top)
    }
}

fn new_town(side: usize) -> Vec<Vec<Street>> {
    let mut town = vec![Vec::new(); side * side];
    let mut connect = |a: usize, b: usize, minutes| {
        town[a].push(Street { to: b, minutes });
        town[b].push(Street { to: a, minutes });
    };
    let mut seed = 1;
    for place in 0..side * side {
        seed = (seed * 75 + 74) % 65537;
        if place % side > 0 {
            connect(place, place - 1, 1 + seed % 9);
        }
        if place >= side {
            connect(place, place - side, 1 + seed % 7);
        }
    }
    town
}

fn farthest(town: &[Vec<Street>], start: usize) -> i64 {
    let mut best = vec![None; town.len()];
    let mut queue = Queue::default();
    queue.push(Stop { cost: 0, place: start });
    let mut last = 0;
    while let Some(stop) = queue.pop() {
        if best[stop.place].is_none() {
            (best[stop.place], last) = (Some(stop.cost), stop.cost);
            for street in town[stop.place].iter().filter(|street| best[street.to].is_none()) {
                queue.push(Stop { cost: stop.cost + street.minutes, place: street.to });
            }
        }
    }
    last
}

fn main() {
    let town = new_town(50);
    println!("{}", (0..@N@).map(|round| farthest(&town, round * 37 % town.len())).sum::<i64>());
}

use std::collections::HashMap;

trait Tariff {
    fn price(&self, units: i64) -> i64;
}

struct Flat(i64);

impl Tariff for Flat {
    fn price(&self, units: i64) -> i64 {
        self.0 * units
    }
}

struct Tiered {
    limit: i64,
    rate: i64,
}

impl Tariff for Tiered {
    fn price(&self, units: i64) -> i64 {
        if units <= self.limit {
            return self.rate * units;
        }
        self.rate * self.limit + (self.rate + 2) * (units - self.limit)
    }
}

struct Capped(Box<dyn Tariff>, i64);

impl Tariff for Capped {
    fn price(&self, units: i64) -> i64 {
        self.0.price(units).min(self.1)
    }
}

fn main() {
    let tariffs: [Box<dyn Tariff>; 5] = [
        Box::new(Flat(3)),
        Box::new(Tiered { limit: 40, rate: 2 }),
        Box::new(Capped(Box::new(Flat(5)), 300)),
        Box::new(Capped(Box::new(Tiered { limit: 20, rate: 4 }), 250)),
        Box::new(Flat(1)),
    ];
    let (mut bills, mut seed) = (HashMap::new(), 1_i64);
    for _ in 0..@N@ {
        seed = (seed * 75 + 74) % 65537;
        let price = tariffs[(seed % 7 % 5) as usize].price(seed % 101);
        *bills.entry(seed % 500 * 1009).or_insert(0) += price;
    }
    println!("{}", bills.values().map(|bill| bill % 1000).sum::<i64>());
}

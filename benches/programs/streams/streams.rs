#[derive(Clone, Copy)]
struct Order {
    amount: i64,
    shop: i64,
}

fn generator(mut seed: i64) -> impl FnMut() -> i64 {
    move || {
        seed = (seed * 75 + 74) % 65537;
        seed
    }
}

fn map<T: Copy, U>(items: &[T], change: impl Fn(T) -> U) -> Vec<U> {
    items.iter().map(|&item| change(item)).collect()
}

fn sorted<T: Copy>(items: &[T], before: &impl Fn(T, T) -> bool) -> Vec<T> {
    if items.len() == 1 {
        return vec![items[0]];
    }
    let (left, right) = items.split_at(items.len() / 2);
    let (left, right) = (sorted(left, before), sorted(right, before));
    let (mut merged, mut i, mut j) = (Vec::new(), 0, 0);
    while i < left.len() || j < right.len() {
        if i == left.len() || j < right.len() && before(right[j], left[i]) {
            merged.push(right[j]);
            j += 1;
        } else {
            merged.push(left[i]);
            i += 1;
        }
    }
    merged
}

fn compose(first: impl Fn(i64) -> i64, second: impl Fn(i64) -> i64) -> impl Fn(i64) -> i64 {
    move |n| second(first(n))
}

fn checksum(round: i64) -> i64 {
    let drawn: Vec<i64> = std::iter::repeat_with(generator(round + 1)).take(1000).collect();
    let amounts = map(&drawn, compose(|n| n * (round % 7 + 2) % 1009, |n| n + round % 5));
    let orders = map(&amounts, |amount| Order { amount, shop: amount % 17 });
    let open: Vec<Order> = orders.into_iter().filter(|order| order.shop != round % 17).collect();
    let mix = |total, order: Order| (total * 31 + order.amount + order.shop) % 1000003;
    sorted(&open, &|a: Order, b: Order| a.amount < b.amount).into_iter().fold(0, mix)
}

fn main() {
    println!("{}", (0..@N@).map(checksum).sum::<i64>());
}

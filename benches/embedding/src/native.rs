//! The cases in plain Rust and through ferrify. All are out of line, so that one real call is
//! compared with another.

use ferrify_macros::noja;

use crate::shop::model::{Order, pricing};
use crate::{Data, Way};

pub struct Plain<'a>(pub &'a Data);

impl Way for Plain<'_> {
    #[inline(never)]
    fn expression(&mut self, net: f64, rate: f64) -> f64 {
        net * (1.0 + rate)
    }

    #[inline(never)]
    fn item(&mut self, index: i64) -> f64 {
        self.0.numbers[index as usize]
    }

    #[inline(never)]
    fn sum(&mut self) -> f64 {
        self.0.numbers.iter().sum()
    }

    #[inline(never)]
    fn order(&mut self) -> f64 {
        let Order { rate, lines } = &self.0.order;
        let mut net = 0.0;
        for line in lines {
            let cost = line.price * f64::from(line.quantity);
            net += if line.quantity >= 10 { cost * 0.9 } else { cost };
        }
        net * (1.0 + rate)
    }

    #[inline(never)]
    fn total(&mut self, price: f64, count: f64) -> f64 {
        let mut net = price * count;
        if count >= 10.0 {
            net *= 0.9;
        }
        if net < 50.0 {
            net += 4.95;
        }
        net * 1.21
    }
}

pub struct Ferrify<'a>(pub &'a Data, pub pricing::Script);

impl Way for Ferrify<'_> {
    #[inline(never)]
    fn expression(&mut self, net: f64, rate: f64) -> f64 {
        noja!(net: f64, rate: f64 => { net * (1.0 + rate) }).unwrap()
    }

    #[inline(never)]
    fn item(&mut self, index: i64) -> f64 {
        noja!(numbers: &[f64] = self.0.numbers, index: i64 => { numbers[index] }).unwrap()
    }

    #[inline(never)]
    fn sum(&mut self) -> f64 {
        self.1.sum(&self.0.numbers).unwrap()
    }

    #[inline(never)]
    fn order(&mut self) -> f64 {
        self.1.price(&self.0.order).unwrap()
    }

    #[inline(never)]
    fn total(&mut self, price: f64, count: f64) -> f64 {
        self.1.total(price, count).unwrap()
    }
}

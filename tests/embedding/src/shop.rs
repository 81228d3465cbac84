//! A host with types of its own.
#![allow(missing_docs, clippy::pedantic)]

#[ferrify_macros::bridge]
pub mod offered {
    use std::collections::BTreeMap;
    use std::rc::Rc;

    use ferrify_runtime::{AnyScript, Closure, Handle, ScriptError};

    #[derive(Clone, Debug, Default, PartialEq)]
    pub struct Order {
        pub country: String,
        pub tier: Tier,
        pub lines: Vec<Line>,
        pub discount: Option<Discount>,
        pub extras: BTreeMap<String, f64>,
    }

    #[derive(Clone, Debug, PartialEq)]
    pub struct Line {
        pub unit_price: f64,
        pub quantity: u32,
    }

    #[derive(Clone, Copy, Debug, Default, PartialEq)]
    pub enum Tier {
        #[default]
        Basic,
        Gold,
    }

    #[derive(Clone, Debug, PartialEq)]
    pub enum Discount {
        Free,
        Percent(f64),
        Fixed { amount: f64 },
    }

    impl Order {
        pub fn item_count(&self) -> u32 {
            self.lines.iter().map(|line| line.quantity).sum()
        }

        pub fn add(&mut self, line: &Line) -> &mut Self {
            self.lines.push(line.clone());
            self
        }

        pub fn clear(&mut self) {
            self.lines.clear();
        }
    }

    #[derive(Clone, Copy, Debug, PartialEq)]
    pub struct Vector {
        pub x: f64,
        pub y: f64,
    }

    impl Vector {
        pub fn new(x: f64, y: f64) -> Self {
            Self { x, y }
        }

        pub fn dot(&self, other: &Self) -> f64 {
            self.x * other.x + self.y * other.y
        }

        pub fn plus(self, other: Self) -> Self {
            Self::new(self.x + other.x, self.y + other.y)
        }
    }

    /// Neither `Clone` nor `Send`.
    #[derive(Debug, Default)]
    pub struct Ticket {
        pub uses: u8,
        pub(crate) _owner: Rc<()>,
    }

    pub fn redeem(ticket: Ticket) -> u8 {
        ticket.uses
    }

    pub fn parse(text: &str) -> Result<f64, std::num::ParseFloatError> {
        text.parse()
    }

    pub fn twice(script: &mut AnyScript, function: Handle, x: f64) -> Result<f64, ScriptError> {
        let once: f64 = script.call_handle(&function, (x,))?;
        script.call_handle(&function, (once,))
    }

    pub mod db {
        pub fn get(stock: &mut crate::Log, key: &str) -> usize {
            stock.iter().filter(|item| *item == key).count()
        }
    }

    #[script(mod in_noja_shop = "bridged/shop.noja", limits, forbid(files, processes, network))]
    extern "Script" {
        static mut vat: f64;
        fn total(order: &Order) -> f64;
        fn upgrade(order: &mut Order);
        fn saving(discount: &Discount, net: f64) -> f64;
        fn geometry(v: Vector) -> Vector;
        fn keep(order: &Order);
        fn apply(function: Closure, x: f64) -> f64;
        fn counter() -> Handle;
        fn quantity(order: &Order) -> f64;
        fn sum(numbers: &[f64]) -> f64;
        fn pick(numbers: &[f64], index: i64) -> f64;
        fn spoil(numbers: &[f64]) -> Vec<f64>;
    }

    #[script(mod in_surge_shop = "bridged/shop.ss", limits)]
    extern "Script" {
        static mut vat: f64;
        fn total(order: &Order) -> f64;
        fn upgrade(order: &mut Order);
        fn saving(discount: &Discount, net: f64) -> f64;
        fn geometry(v: Vector) -> Vector;
        fn keep(order: &Order);
        fn apply(function: Closure, x: f64) -> f64;
        fn counter() -> Handle;
    }

    #[script(mod ledger)]
    extern "Script" {
        fn doubled(line: &Line) -> Line;
        fn total(order: &Order) -> f64;
    }

    #[script(mod in_brane_shop = "bridged/shop.bs")]
    extern "Script" {
        fn cost(line: &Line) -> f64;
        fn doubled(line: &Line) -> Line;
    }
}

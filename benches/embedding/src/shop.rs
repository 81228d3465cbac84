#[ferrify_macros::bridge]
pub mod model {
    #[derive(Clone)]
    pub struct Order {
        pub rate: f64,
        pub lines: Vec<Line>,
    }

    #[derive(Clone)]
    pub struct Line {
        pub sku: String,
        pub price: f64,
        pub quantity: u32,
    }

    #[script(mod pricing = "pricing.noja")]
    extern "Script" {
        fn total(price: f64, count: f64) -> f64;
        fn sum(numbers: &[f64]) -> f64;
        fn price(order: &Order) -> f64;
    }
}

#[ferrify_macros::bridge]
mod generic {
    pub fn first<T>(items: Vec<T>) {}
}

#[ferrify_macros::bridge]
mod lost_change {
    pub fn bump(step: f64, total: &mut f64) {}
}

#[ferrify_macros::bridge]
mod misfit {
    #[script(mod shapes = "tests/scripts/shapes.ttr")]
    extern "Script" {
        fn aria(width: f64, height: f64) -> f64;
    }

    #[script(mod others = "tests/scripts/shapes.ttr")]
    extern "Script" {
        static scale: f64;
    }
}

fn main() {
    let (net, _rate) = (1.0, 0.2);
    ferrify_macros::noja!(net => { net * _rate });
}

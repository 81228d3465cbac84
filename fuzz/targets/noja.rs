#![no_main]

ferrify_fuzz::target!("noja");

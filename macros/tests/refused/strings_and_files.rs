use ferrify_macros::{noja, script_module, tutara};

script_module!(mod missing = "missing.ttr");
script_module!(mod unknown = "notes.txt");

fn main() {
    let _ = tutara!("return 'a' * 2");
    let twice = 1;
    let _ = noja!(twice, twice => { twice });
}

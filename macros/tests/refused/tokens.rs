use ferrify_macros::{brane, neon, noja, surge, tutara};

fn main() {
    let width = 3;
    let _ = noja!(width => { area = width * ; });
    let _ = tutara!(width => {
        val area = widht * 2
        return area + true
    });
    let _ = brane!({ let size := 1; size := sise + 1; });
    let _ = surge!({ total = 1; totl + 1; });
    let _ = neon!({ LET name: String := 5 });
}

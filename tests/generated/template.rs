//! Text with holes, each a capital letter between `<` and `>`.

/// The later lines of what goes in a hole are indented as the hole's own line is.
pub fn fill(template: &str, mut text_for: impl FnMut(char) -> String) -> String {
    let (mut filled, mut rest) = (String::new(), template);
    while let Some(first) = rest.chars().next() {
        if let [b'<', hole @ b'A'..=b'Z', b'>', ..] = *rest.as_bytes() {
            let line = filled.rsplit('\n').next().unwrap_or_default();
            let line_break = format!("\n{}", &line[..line.len() - line.trim_start().len()]);
            filled += &text_for(hole.into()).replace('\n', &line_break);
            rest = &rest["<X>".len()..];
        } else {
            filled.push(first);
            rest = &rest[first.len_utf8()..];
        }
    }
    filled
}

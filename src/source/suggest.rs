//! Finds the name that was probably meant.

/// The candidate closest to `unknown`, if it is close enough to be a slip of the keyboard.
pub(crate) fn nearest<'a>(
    unknown: &str,
    candidates: impl IntoIterator<Item = &'a str>,
) -> Option<&'a str> {
    // rustc's measure: one edit for every three characters. Letter case is free.
    let most_edits = unknown.chars().count() / 3;
    let lower_case = unknown.to_lowercase();
    candidates
        .into_iter()
        .filter(|&name| name != unknown && name.len().abs_diff(unknown.len()) <= 4 * most_edits)
        .map(|name| (strsim::osa_distance(&lower_case, &name.to_lowercase()), name))
        .filter(|&(edits, _)| edits <= most_edits)
        .min()
        .map(|(_, name)| name)
}

#[cfg(test)]
mod tests {
    use super::nearest;

    #[test]
    fn finds_a_swap_a_gap_and_another_case() {
        let names = ["print", "count", "x"];
        assert_eq!(nearest("pritn", names), Some("print"));
        assert_eq!(nearest("cont", names), Some("count"));
        assert_eq!(nearest("X", names), Some("x"));
    }

    #[test]
    fn offers_nothing_far_fetched() {
        assert_eq!(nearest("y", ["x"]), None);
        assert_eq!(nearest("height", ["width"]), None);
    }
}

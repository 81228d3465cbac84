//! Follows places from the text that was analysed to the text as it is now, and back.

use std::collections::HashMap;
use std::ops::Range;

/// The stretches that two texts have in common, in their order.
pub(super) struct Drift(Vec<Stretch>);

#[derive(Clone, Copy)]
struct Stretch {
    old: usize,
    new: usize,
    length: usize,
}

impl Drift {
    /// Pairs lines that are equal, but for their ends, and then what is left between them.
    pub fn between(old: &str, new: &str) -> Self {
        let (old_lines, new_lines) = (lines(old), lines(new));
        let mut drift = Self(Vec::new());
        let (mut old_end, mut new_end) = (0, 0);
        for (left, right) in pairs(&old_lines, &new_lines) {
            let ((old_start, line), (new_start, _)) = (old_lines[left], new_lines[right]);
            drift.add_edges(&old[old_end..old_start], &new[new_end..new_start], old_end, new_end);
            drift.0.push(Stretch { old: old_start, new: new_start, length: line.len() });
            (old_end, new_end) = (old_start + line.len(), new_start + line.len());
        }
        drift.add_edges(&old[old_end..], &new[new_end..], old_end, new_end);
        drift
    }

    /// Adds the start and the end that two texts share.
    fn add_edges(&mut self, left: &str, right: &str, old: usize, new: usize) {
        let ((old, left), (new, right)) = (within_breaks(old, left), within_breaks(new, right));
        let start = common_length(left.chars(), right.chars());
        let end = common_length(left[start..].chars().rev(), right[start..].chars().rev());
        let last =
            Stretch { old: old + left.len() - end, new: new + right.len() - end, length: end };
        self.0.extend(
            [Stretch { old, new, length: start }, last].into_iter().filter(|it| it.length > 0),
        );
    }

    /// Where an offset of the new text was. For one in text that is new, the start of that, and false.
    pub fn back(&self, offset: usize) -> (usize, bool) {
        let after = self.0.partition_point(|it| it.new <= offset);
        let Some(stretch) = after.checked_sub(1).map(|it| self.0[it]) else { return (0, false) };
        let inside = offset - stretch.new;
        (stretch.old + inside.min(stretch.length), inside <= stretch.length)
    }

    /// Where a range of the old text is, if both its ends are still there.
    pub fn forth(&self, range: Range<usize>) -> Option<Range<usize>> {
        let follow = |offset: usize, after: usize| {
            let stretch = self.0[after.checked_sub(1)?];
            (offset <= stretch.old + stretch.length).then(|| stretch.new + offset - stretch.old)
        };
        let start = follow(range.start, self.0.partition_point(|it| it.old <= range.start))?;
        let end = if range.is_empty() {
            start
        } else {
            follow(range.end, self.0.partition_point(|it| it.old < range.end))?
        };
        Some(start..end)
    }
}

/// A text at `offset` without the line breaks around it, which two texts may spell differently.
fn within_breaks(offset: usize, text: &str) -> (usize, &str) {
    let rest = text.trim_start_matches(['\r', '\n']);
    (offset + text.len() - rest.len(), rest.trim_end_matches(['\r', '\n']))
}

fn common_length(left: impl Iterator<Item = char>, right: impl Iterator<Item = char>) -> usize {
    left.zip(right).take_while(|(left, right)| left == right).map(|(it, _)| it.len_utf8()).sum()
}

/// Each with its offset.
fn lines(text: &str) -> Vec<(usize, &str)> {
    let with_offset = |start: &mut usize, line| {
        let offset = std::mem::replace(start, *start + str::len(line) + 1);
        Some((offset, str::trim_end_matches(line, '\r')))
    };
    text.split_terminator('\n').scan(0, with_offset).collect()
}

/// The numbers of equal lines. After a difference it takes up again at the nearest line that the
/// new text has only once, or failing that where their ends agree.
fn pairs(old: &[(usize, &str)], new: &[(usize, &str)]) -> Vec<(usize, usize)> {
    let ends = old
        .iter()
        .rev()
        .zip(new.iter().rev())
        .take_while(|(left, right)| left.1 == right.1)
        .count();
    let (old_count, new_count) = (old.len() - ends, new.len() - ends);
    let mut unique = HashMap::new();
    for (number, (_, line)) in new[..new_count].iter().enumerate() {
        unique.entry(*line).and_modify(|it| *it = None).or_insert(Some(number));
    }
    let (mut pairs, mut next) = (Vec::new(), 0);
    for (number, (_, line)) in old[..old_count].iter().enumerate() {
        let in_step = (next < new_count && new[next].1 == *line).then_some(next);
        let anchor = || {
            unique.get(line).copied().flatten().filter(|&it| it >= next && line.trim().len() > 3)
        };
        if let Some(partner) = in_step.or_else(anchor) {
            pairs.push((number, partner));
            next = partner + 1;
        }
    }
    pairs.extend((old_count..).zip(new_count..).take(ends));
    pairs
}

#[cfg(test)]
mod tests {
    use super::Drift;

    #[test]
    fn places_between_and_within_edited_lines_are_followed() {
        let old = "first = 1;\nsecond = 2;\nthird = 3;\n";
        let new = "# é\r\nfirst = 1;\r\nsecond = 2;\r\nthird = (3;";
        let drift = Drift::between(old, new);
        for word in ["first", "second", "third", "3"] {
            let (was, is) = (old.find(word).unwrap(), new.find(word).unwrap());
            assert_eq!(drift.forth(was..was + word.len()), Some(is..is + word.len()), "{word}");
            assert_eq!(drift.back(is), (was, true), "{word}");
        }
        assert!(!drift.back(2).1);
    }
}

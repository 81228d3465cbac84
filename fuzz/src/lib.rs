//! What the fuzz targets share. Each takes one language from bytes to Rust.
//!
//! Changing bytes at random seldom leaves a script that parses. So most changes here are to whole
//! tokens and lines, which keeps the checks, inference and emission at work.

use std::ops::Range;

use fastrand::Rng;

/// The body of the target for one language.
#[macro_export]
macro_rules! target {
    ($language:literal) => {
        libfuzzer_sys::fuzz_target!(|file: &[u8]| {
            ferrify::fuzzing::compile($language, file, file.len().is_multiple_of(4));
        });
        libfuzzer_sys::fuzz_mutator!(|buffer: &mut [u8], size: usize, limit: usize, seed: u32| {
            $crate::mutate(buffer, size, limit, seed)
        });
    };
}

/// Changes the script in the first `size` bytes of `buffer`, and gives its new size.
pub fn mutate(buffer: &mut [u8], size: usize, limit: usize, seed: u32) -> usize {
    let mut random = Rng::with_seed(seed.into());
    let changed = (random.u8(..5) > 0).then(|| change(&buffer[..size], &mut random)).flatten();
    match changed.filter(|script| script.len() <= limit) {
        Some(script) => {
            buffer[..script.len()].copy_from_slice(&script);
            script.len()
        }
        None => libfuzzer_sys::fuzzer_mutate(buffer, size, limit),
    }
}

/// Puts one part of the script in the place of another like it, or before it, or drops one.
fn change(script: &[u8], random: &mut Rng) -> Option<Vec<u8>> {
    let parts = match random.u8(..8) {
        0..3 => lines(script),
        3..5 => runs(script, |byte| byte.is_ascii_alphanumeric() || b"_\"'".contains(&byte)),
        5 => runs(script, |byte| b"+-*/%<>=!&|^".contains(&byte)),
        _ => enclosed(script),
    };
    let (target, source) = (random.choice(&parts)?.clone(), random.choice(&parts)?.clone());
    let (replaced, inserted) = match random.u8(..6) {
        0 => (target, 0..0),
        1 | 2 if script[source.clone()].ends_with(b"\n") => (target.start..target.start, source),
        _ => (target, source),
    };
    Some([&script[..replaced.start], &script[inserted], &script[replaced.end..]].concat())
}

fn lines(script: &[u8]) -> Vec<Range<usize>> {
    ranges(script.split_inclusive(|&byte| byte == b'\n')).collect()
}

fn runs(script: &[u8], belongs: impl Fn(u8) -> bool) -> Vec<Range<usize>> {
    let all = ranges(script.chunk_by(|&left, &right| belongs(left) == belongs(right)));
    all.filter(|run| belongs(script[run.start])).collect()
}

/// What stands in brackets or after `=`, which as a rule is an expression.
fn enclosed(script: &[u8]) -> Vec<Range<usize>> {
    let (mut open, mut found) = (Vec::new(), Vec::new());
    for (offset, byte) in script.iter().enumerate() {
        match byte {
            b'(' | b'[' => open.push(offset + 1),
            b')' | b']' => found.extend(open.pop().map(|start| start..offset)),
            b'=' if open.is_empty() => {
                let length = script[offset..].iter().position(|byte| b";\n".contains(byte));
                found.extend(length.map(|length| offset + 1..offset + length));
            }
            _ => {}
        }
    }
    found
}

fn ranges<'a>(pieces: impl Iterator<Item = &'a [u8]>) -> impl Iterator<Item = Range<usize>> {
    pieces.scan(0, |end, piece| {
        let start = std::mem::replace(end, *end + piece.len());
        Some(start..*end)
    })
}

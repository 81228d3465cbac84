use std::collections::HashMap;
use std::fmt::Write;

const SYLLABLES: [&str; 8] = ["ka", "lor", "mi", "nun", "pe", "ras", "si", "ton"];

fn roll(seed: &mut usize, sides: usize) -> usize {
    *seed = (*seed * 75 + 74) % 65537;
    *seed % sides
}

fn sentence(seed: &mut usize) -> String {
    let mut text = String::new();
    for _ in 0..12 {
        for _ in 0..=roll(seed, 3) {
            text.push_str(SYLLABLES[roll(seed, 8)]);
        }
        text.push(' ');
    }
    text
}

fn index(lines: &[String]) -> HashMap<&str, Vec<usize>> {
    let mut places: HashMap<&str, Vec<usize>> = HashMap::new();
    for (number, line) in lines.iter().enumerate() {
        for word in line.split_terminator(' ').collect::<Vec<_>>() {
            places.entry(word).or_default().push(number);
        }
    }
    places
}

fn report(places: &HashMap<&str, Vec<usize>>) -> usize {
    let mut length = 0;
    for (word, numbers) in places {
        let mut row = format!("{word}:");
        for number in numbers {
            write!(row, " {number}").unwrap();
        }
        length += row.len();
    }
    length
}

fn main() {
    let (mut seed, mut total) = (1, 0);
    for _ in 0..@N@ {
        let lines: Vec<String> = (0..200).map(|_| sentence(&mut seed)).collect();
        total += report(&index(&lines));
    }
    println!("{total}");
}

use std::collections::HashMap;

const NAMES: [&str; 4] = ["width", "height", "margin", "depth"];
const OPERATORS: [&str; 3] = [" + ", " - ", " * "];

enum Token {
    Number(i64),
    Name(String),
    Sign(char),
}

enum Node {
    Number(i64),
    Name(String),
    Operation(char, Box<Node>, Box<Node>),
}

fn roll(seed: &mut usize, sides: usize) -> usize {
    *seed = (*seed * 75 + 74) % 65537;
    *seed % sides
}

fn write(seed: &mut usize, depth: u32) -> String {
    if depth > 0 {
        let left = write(seed, depth - 1);
        let operator = OPERATORS[roll(seed, 3)];
        return ["(", &left, operator, &write(seed, depth - 1), ")"].concat();
    }
    if roll(seed, 2) == 0 { NAMES[roll(seed, 4)].to_owned() } else { roll(seed, 1000).to_string() }
}

fn scan(text: &str) -> Vec<Token> {
    let mut tokens = Vec::new();
    let mut rest = text.chars().peekable();
    while let Some(&c) = rest.peek() {
        if c.is_ascii_digit() {
            let mut value = 0;
            while let Some(digit) = rest.next_if(char::is_ascii_digit) {
                value = value * 10 + (digit as i64 - 48);
            }
            tokens.push(Token::Number(value));
        } else if c.is_ascii_lowercase() {
            let letters = std::iter::from_fn(|| rest.next_if(char::is_ascii_lowercase));
            tokens.push(Token::Name(letters.collect()));
        } else if rest.next() != Some(' ') {
            tokens.push(Token::Sign(c));
        }
    }
    tokens
}

fn parse(tokens: &mut impl Iterator<Item = Token>) -> Node {
    match tokens.next() {
        Some(Token::Number(value)) => Node::Number(value),
        Some(Token::Name(name)) => Node::Name(name),
        _ => {
            let left = parse(tokens);
            let Some(Token::Sign(sign)) = tokens.next() else { panic!("an operator is missing") };
            let right = parse(tokens);
            tokens.next();
            Node::Operation(sign, Box::new(left), Box::new(right))
        }
    }
}

fn evaluate(node: &Node, variables: &HashMap<&str, i64>) -> i64 {
    match node {
        Node::Number(value) => *value,
        Node::Name(name) => variables[name.as_str()],
        Node::Operation(sign, left, right) => {
            let (left, right) = (evaluate(left, variables), evaluate(right, variables));
            match sign {
                '+' => (left + right) % 10007,
                '-' => (left - right + 10007) % 10007,
                _ => left * right % 10007,
            }
        }
    }
}

fn main() {
    let mut variables = HashMap::from([("width", 12), ("height", 7), ("margin", 3), ("depth", 40)]);
    let (mut seed, mut total) = (1, 0);
    for round in 0..@N@ {
        let value = evaluate(&parse(&mut scan(&write(&mut seed, 5)).into_iter()), &variables);
        variables.insert(NAMES[round % 4], value);
        total += value;
    }
    println!("{total}");
}

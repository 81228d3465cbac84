//! How each language says the few things that these tests need to say.

use crate::common::languages;

/// Templates. Each but `quote` is one or more whole lines.
pub struct Dialect {
    pub name: &'static str,
    quote: char,
    pub comment: &'static str,
    print: &'static str,
    variable: &'static str,
    /// Gives its parameter.
    function: &'static str,
    /// Makes a program of function definitions and statements.
    program: &'static str,
    /// The start, a further branch and the end of a chain of conditions, if it has those.
    chain: Option<[&'static str; 3]>,
}

static DIALECTS: [Dialect; 5] = [
    Dialect {
        name: "noja",
        quote: '"',
        comment: "#",
        print: "print(VALUE, \"\\n\");",
        variable: "NAME = VALUE;",
        function: "fun NAME(given) { return given; }",
        program: "FUNCTIONS\nSTATEMENTS",
        chain: Some(["if TEST: { BODY }", "else if TEST: { BODY }", ""]),
    },
    Dialect {
        name: "tutara",
        quote: '\'',
        comment: "//",
        print: "print(VALUE)",
        variable: "var NAME = VALUE",
        function: "fun: Int NAME(given: Int) { return given }",
        program: "FUNCTIONS\nSTATEMENTS",
        chain: Some(["if (TEST) { BODY }", "else if (TEST) { BODY }", ""]),
    },
    Dialect {
        name: "brane",
        quote: '"',
        comment: "//",
        print: "println(VALUE);",
        variable: "let NAME := VALUE;",
        function: "func NAME(given) { return given; }",
        program: "FUNCTIONS\nSTATEMENTS",
        chain: None,
    },
    Dialect {
        name: "surge",
        quote: '"',
        comment: "//",
        print: "Console.print(VALUE);",
        variable: "NAME = VALUE;",
        function: "fun NAME(given) { return given; }",
        program: "object \"Application\" {\nstate \"main\" {\nSTATEMENTS\nexit();\n}\nFUNCTIONS\n}",
        chain: Some(["if (TEST) { BODY }", "else if (TEST) { BODY }", ""]),
    },
    Dialect {
        name: "neon",
        quote: '"',
        comment: "--",
        print: "print(VALUE)",
        variable: "VAR NAME: Number := VALUE",
        function: "FUNCTION NAME(given: Number): Number\nRETURN given\nEND FUNCTION",
        program: "FUNCTIONS\nSTATEMENTS",
        chain: Some(["IF TEST THEN BODY", "ELSIF TEST THEN BODY", "END IF"]),
    },
];

/// Each language of this build, with a name for a script in it.
pub fn dialects() -> impl Iterator<Item = (&'static Dialect, String)> {
    languages().map(|language| {
        let dialect = DIALECTS.iter().find(|dialect| dialect.name == language.name);
        (dialect.expect("every language has one"), format!("script.{}", language.extension))
    })
}

impl Dialect {
    pub fn string(&self, text: &str) -> String {
        let quote = self.quote;
        let escaped = text.replace('\\', "\\\\").replace(quote, &format!("\\{quote}"));
        format!("{quote}{escaped}{quote}")
    }

    pub fn print(&self, value: &str) -> String {
        self.print.replace("VALUE", value) + "\n"
    }

    pub fn variable(&self, name: &str, value: &str) -> String {
        self.variable.replace("VALUE", value).replace("NAME", name) + "\n"
    }

    pub fn function(&self, name: &str) -> String {
        self.function.replace("NAME", name) + "\n"
    }

    /// Calls itself without end.
    pub fn runaway_function(&self, name: &str) -> String {
        let function = self.function(name);
        let (head, tail) = function.rsplit_once("given").expect("it gives its parameter");
        format!("{head}given + {name}(given + 1){tail}")
    }

    pub fn program(&self, functions: &str, statements: &str) -> String {
        self.program.replace("FUNCTIONS", functions).replace("STATEMENTS", statements) + "\n"
    }

    /// Prints the first number below `length` that is greater than `variable`.
    pub fn chain(&self, variable: &str, length: usize) -> Option<String> {
        let [first, further, end] = self.chain?;
        let branch = |number: usize| {
            let template = if number == 0 { first } else { further };
            let template = template.replace("TEST", &format!("{variable} < {number}"));
            template.replace("BODY", &self.print(&number.to_string())) + "\n"
        };
        Some((0..length).map(branch).collect::<String>() + end + "\n")
    }
}

//! What holds for an embedded script whatever its language.

use std::error::Error;
use std::num::ParseFloatError;

use embedding_tests::*;
use ferrify_runtime::{CapturedOutput, ErrorKind, ScriptError, Setup};

macro_rules! test_language {
    ($language:ident, $script:ident, $spinner:ident, $file:literal, $line:literal, $number:ty) => {
        mod $language {
            use super::$script::Script;
            use super::*;

            #[test]
            fn instances_own_their_globals() {
                let (mut first, mut second) = (Script::load().unwrap(), Script::load().unwrap());
                let counts: [Result<$number, _>; 3] = [first.bump(), first.bump(), second.bump()];
                assert_eq!(counts.map(|count| count.unwrap() as i32), [1, 2, 1]);
            }

            #[test]
            fn calls_go_both_ways() {
                let mut script = Script::load().unwrap();
                assert_eq!(script.gross(200.0, "NL").unwrap(), 250.0);
                let echoed: String = script.echo("a \"word\"").unwrap();
                assert_eq!(echoed, "a \"word\"");
            }

            #[test]
            fn a_host_error_has_its_place_and_its_source() {
                let mut script = Script::load().unwrap();
                let error = script.gross(1.0, "??").unwrap_err();
                let at = error.stack()[0];
                assert_eq!((at.file, at.line), ($file, $line));
                assert!(at.function.ends_with("gross"), "{}", at.function);
                assert!(error.source().unwrap().is::<ParseFloatError>());
                assert!(format!("{error:#}").contains("rate(country)"));
                assert_eq!(script.gross(4.0, "0.5").unwrap(), 6.0);
            }

            #[test]
            fn output_is_captured_and_state_is_lent() {
                let output = CapturedOutput::new();
                let setup = Setup::new().output(output.clone()).state(Log::new());
                let mut script = Script::load_with(setup).unwrap();
                let () = script.greet("Ada").unwrap();
                assert_eq!(output.take(), "hello Ada\n");
                assert_eq!(script.state::<Log>().unwrap(), &["Ada"]);
            }

            #[test]
            fn missing_state_is_an_error() {
                let mut script = Script::load_with(Setup::new().output(std::io::sink())).unwrap();
                let result: Result<(), _> = script.greet("Ada");
                assert!(result.unwrap_err().message().starts_with("a host function needs a"));
            }

            #[test]
            fn runaway_recursion_is_an_error_on_a_small_stack() {
                let run = || -> [Result<$number, ScriptError>; 2] {
                    let mut script = Script::load().unwrap();
                    [script.deep(0.0), script.bump()]
                };
                let thread = std::thread::Builder::new().stack_size(2 << 20).spawn(run).unwrap();
                let [deep, afterwards] = thread.join().unwrap();
                assert_eq!(deep.unwrap_err().kind(), ErrorKind::StackOverflow);
                assert_eq!(afterwards.unwrap() as i32, 1);
            }

            #[test]
            fn the_step_limit_is_for_each_call() {
                let mut script = $spinner::Script::load().unwrap();
                let results: [Result<(), _>; 3] =
                    [900, -1, 900].map(|n| script.spin(<$number>::from(n)));
                let [first, endless, again] = results;
                assert!(first.is_ok() && again.is_ok());
                assert!(endless.unwrap_err().message().contains("limit of 1000 steps"));
            }
        }
    };
}

test_language!(noja, in_noja, spin_noja, "scripts/in_noja.noja", 3, i64);
test_language!(tutara, in_tutara, spin_tutara, "scripts/in_tutara.ttr", 3, f64);
test_language!(brane, in_brane, spin_brane, "scripts/in_brane.bs", 3, i64);
test_language!(surge, in_surge, spin_surge, "scripts/in_surge.ss", 3, f64);
test_language!(neon, in_neon, spin_neon, "scripts/in_neon.neon", 3, i64);

//! Limits that are set when a script is loaded.

use std::time::Duration;

use embedding_tests::{awkward, in_noja, spin_brane, spin_neon, spin_surge, spin_tutara};
use ferrify_runtime::{Canceller, ErrorKind, Metered, Setup};

#[global_allocator]
static ALLOCATOR: Metered = Metered(std::alloc::System);

fn load(setup: Setup) -> awkward::Script {
    awkward::Script::load_with(setup).unwrap()
}

#[test]
fn the_error_of_an_empty_loop_has_its_place() {
    let error = load(Setup::new().step_limit(10)).spin::<()>().unwrap_err();
    assert_eq!((error.kind(), error.stack()[0].line), (ErrorKind::StepLimit, 10));
}

#[test]
fn steps_are_counted_exactly() {
    let mut script = load(Setup::new().step_limit(200));
    let results = [199, 200, 199].map(|turns| script.churn::<()>(turns).is_ok());
    assert_eq!(results, [true, false, true]);
}

#[test]
fn a_deadline_stops_each_language() {
    let setup = || Setup::new().step_limit(u64::MAX).time_limit(Duration::from_millis(1));
    let errors = [
        load(setup()).spin::<()>().unwrap_err(),
        spin_tutara::Script::load_with(setup()).unwrap().spin(-1.0).unwrap_err(),
        spin_brane::Script::load_with(setup()).unwrap().spin::<()>(-1).unwrap_err(),
        spin_surge::Script::load_with(setup()).unwrap().spin::<()>(-1).unwrap_err(),
        spin_neon::Script::load_with(setup()).unwrap().spin(-1).unwrap_err(),
    ];
    for error in errors {
        assert_eq!((error.kind(), error.stack().len()), (ErrorKind::TimeLimit, 1), "{error}");
    }
}

#[test]
fn another_thread_cancels() {
    let canceller = Canceller::new();
    let setup = Setup::sendable().canceller(canceller.clone());
    let mut script = awkward::Script::load_with(setup).unwrap();
    let running = std::thread::spawn(move || (script.spin::<()>().unwrap_err(), script));
    canceller.cancel();
    let (error, mut script) = running.join().unwrap();
    assert_eq!(error.kind(), ErrorKind::Cancelled);
    assert!(script.start::<u8>().is_err());
    canceller.reset();
    assert!(script.start::<u8>().is_ok());
}

#[test]
fn memory_counts_what_is_held() {
    let mut script = load(Setup::new().memory_limit(100_000));
    for error in [script.hoard::<()>().unwrap_err(), script.double::<()>().unwrap_err()] {
        assert_eq!((error.kind(), error.stack().len()), (ErrorKind::Memory, 1), "{error}");
    }
    script.churn::<()>(100_000).unwrap();
}

#[test]
fn a_limit_that_cannot_be_kept_is_refused() {
    let error = in_noja::Script::load_with(Setup::new().step_limit(1)).err().unwrap();
    assert!(error.kind() == ErrorKind::Setup && error.message().contains("without limits"));
}

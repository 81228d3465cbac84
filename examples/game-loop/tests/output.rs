#[test]
fn prints_what_is_expected() {
    let output =
        std::process::Command::new(env!("CARGO_BIN_EXE_example-game-loop")).output().unwrap();
    assert_eq!(String::from_utf8_lossy(&output.stderr), "");
    assert_eq!(String::from_utf8_lossy(&output.stdout), include_str!("expected.txt"));
}

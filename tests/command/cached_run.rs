//! A run that is not translated again must be just like one that is.

use std::fs::{self, File};

use crate::common::{FERRIFY, Run, Scratch};

#[test]
fn an_edit_is_seen_that_keeps_the_files_length_and_time() {
    let scratch = Scratch::new();
    scratch.write("main.noja", "print(1, import(\"part.noja\"));").write("part.noja", "return 1;");
    let mut run = scratch.unoptimised(["run", "main.noja"]);
    run.run().prints("11");
    for (name, output) in [("part.noja", "12"), ("main.noja", "22")] {
        let time = fs::metadata(scratch.path(name)).unwrap().modified().unwrap();
        scratch.write(name, scratch.read(name).replace('1', "2"));
        File::options().write(true).open(scratch.path(name)).unwrap().set_modified(time).unwrap();
        run.run().prints(output);
        run.run().prints(output);
    }
}

#[cfg(feature = "neon")]
#[test]
fn a_new_file_that_shadows_an_import_is_seen_as_is_another_path() {
    let scratch = Scratch::new();
    let module = |place| format!("EXPORT CONSTANT Place: String := \"{place}\"");
    scratch.write("main.neon", "IMPORT part\nprint(part.Place)");
    scratch.write("far/part.neon", module("far")).write("other/part.neon", module("other"));
    let mut run = scratch.unoptimised(["run", "main.neon"]);
    run.env("NEONPATH", "far").run().prints("far\n");
    run.env("NEONPATH", "other").run().prints("other\n");
    scratch.write("part.neon", module("near"));
    run.run().prints("near\n");
}

#[test]
fn the_same_words_in_another_folder_run_that_folders_script() {
    let scratch = Scratch::new();
    for folder in ["a", "b", "a"] {
        scratch.write(format!("{folder}/main.noja"), "print(import(\"part.noja\"));");
        scratch.write(format!("{folder}/part.noja"), format!("return \"{folder}\";"));
        let mut run = scratch.unoptimised(["run", "main.noja"]);
        run.current_dir(scratch.path(folder)).run().prints(folder);
    }
}

#[test]
fn code_from_a_stream_is_read_once_and_is_never_taken_for_the_last() {
    let scratch = Scratch::new();
    for file in ["-", "/dev/stdin"] {
        for number in ["1", "1", "2"] {
            let line = format!("echo 'print({number});' | \"$0\" run --lang noja {file}");
            scratch.command("sh").args(["-c", &line, FERRIFY]).run().prints(number);
        }
    }
}

#[test]
fn warnings_are_repeated() {
    let scratch = Scratch::new();
    let mut run = scratch.write("old.noja", b"print(1); # \xe9").unoptimised(["run", "old.noja"]);
    let first = run.run();
    first.says("Windows-1252");
    assert_eq!(run.run(), first);
    assert!(run.env("CLICOLOR_FORCE", "1").run().stderr.contains('\x1b'));
}

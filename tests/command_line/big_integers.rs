//! When a program loads GMP, and that limits on memory hold with it and without it.

use crate::Folder;
use std::process::Command;

/// Prints the remainder of a power, and whether GMP is in its memory afterwards.
const PROGRAM: &str = r#"
fun grow (n : IntInf.int) = if n = 0 then () else grow (n * n)
val () = TextIO.output (TextIO.stdOut, "start ")
val exponent = case CommandLine.arguments () of [n] => valOf (Int.fromString n) | _ => (grow 3; 0)
val () = print (IntInf.toString (IntInf.pow (3, exponent) mod 1000003))
val () = print (if String.isSubstring "libgmp" (TextIO.inputAll (TextIO.openIn "/proc/self/maps")) then " GMP" else "")
"#;

const SHORT: &str = "start 73216";
const LONG: &str = "start 222223";

fn built(flags: &[&str]) -> Folder {
    let folder = Folder::with(&[("a.sml", PROGRAM)]);
    let built = folder.bareml(&[&["build", "a.sml"], flags].concat());
    assert_eq!((built.status, built.stderr.as_str()), (Some(0), ""));
    folder
}

/// The output for long operands where GMP is allowed. A machine may not have it, but one with GCC does.
fn long_with_gmp(folder: &Folder) -> String {
    let libraries = folder.run(Command::new("/sbin/ldconfig").arg("-p")).succeeds();
    format!("{LONG}{}", if libraries.contains("libgmp.so.10 ") { " GMP" } else { "" })
}

#[test]
fn gmp_is_loaded_only_for_long_operands_and_can_be_switched_off() {
    for flags in [&[][..], &["-lm"]] {
        let folder = built(flags);
        assert_eq!(folder.shell("./a 1000").succeeds(), SHORT);
        assert_eq!(folder.shell("./a 1000000").succeeds(), long_with_gmp(&folder));
        assert_eq!(folder.shell("BAREML_GMP=0 ./a 1000000").succeeds(), LONG);
        assert_eq!(folder.shell("BAREML_MAX_STACK=64K ./a 1000000").succeeds(), LONG);
        folder.shell("BAREML_GMP=no ./a 1").fails(1, &["BAREML_GMP must be a whole number"]);
    }
}

#[test]
fn a_program_does_without_a_gmp_that_cannot_be_loaded() {
    let folder = built(&[]);
    folder.write("libgmp.so.10", "not a library, though long enough to have the header of one".repeat(4));
    assert_eq!(folder.shell("LD_LIBRARY_PATH=. ./a 1000000").succeeds(), LONG);
    assert_eq!(built(&["--static"]).shell("./a 1000000").succeeds(), LONG);
}

#[test]
fn a_number_that_outgrows_memory_gets_a_clear_error() {
    let folder = built(&[]);
    for limit in ["export BAREML_MAX_HEAP=4M", "ulimit -v 30000", "ulimit -d 16000"] {
        for gmp in [0, 1] {
            let ran = folder.shell(&format!("{limit}; BAREML_GMP={gmp} exec ./a"));
            assert_eq!(
                (ran.status, ran.stdout.as_str(), ran.stderr.lines().count()),
                (Some(1), "start ", 1),
                "{ran:?}"
            );
            assert!(ran.stderr.starts_with("bareml: out of memory"), "{ran:?}");
        }
    }
}

//! C code that calls Standard ML. The programs that need no C file are in `tests/cases/callbacks`.

use crate::Folder;
use crate::machines::{HOST, OTHER};

#[test]
fn values_cross_in_both_directions_however_the_program_is_built() {
    let folder = Folder::with(&[
        ("a.sml", include_str!("c_calls/callbacks.sml")),
        ("a.c", include_str!("c_calls/callbacks.c")),
    ]);
    let builds =
        [(HOST, ""), (HOST, "-O0"), (HOST, "--repr shared"), (HOST, "--repr boxed -O0"), (OTHER, "--static")];
    for (machine, flags) in builds {
        let target = machine.triple;
        let line = format!("$bareml build a.sml a.c --header callbacks.h --verify --target {target} {flags}");
        folder.shell(&line).succeeds();
        for (name, value) in
            [("BAREML_GC_STRESS", "0"), ("BAREML_GC_STRESS", "1"), ("BAREML_CHECKED_RUN", "1")]
        {
            let output = folder.run(machine.command(&folder.path("a")).env(name, value)).succeeds();
            assert_eq!(output, include_str!("c_calls/callbacks.out"), "{line}, with {name}={value}");
        }
    }
}

const EXPORTS: &str = r#"
val () = _export "twice" : (int * char -> MLton.Pointer.t) -> unit; (fn _ => MLton.Pointer.null)
val _ = _symbol "hidden" alloc private : (unit -> bool) * (bool -> unit);
"#;

#[test]
fn the_header_declares_what_the_program_defines() {
    let folder = Folder::with(&[("a.sml", EXPORTS), ("use.c", "#include \"a.h\"\n#include \"a.h\"\n")]);
    folder.shell("$bareml mlton -export-header a.h -stop tc a.sml").succeeds();
    let header = String::from_utf8(folder.read("a.h")).unwrap();
    assert!(header.contains("PUBLIC CPointer twice(Int32 x0, Char8 x1);"), "{header}");
    assert!(header.contains("PRIVATE extern Bool hidden;"), "{header}");
    folder
        .run(HOST.tool("gcc").args(["-c", "-Wall", "-Wstrict-prototypes", "-pedantic", "use.c"]))
        .succeeds();

    folder.shell("$bareml build a.sml --header a.sml").fails(2, &["is one of the inputs"]);
    folder.shell("$bareml build a.sml -o b --header b").fails(2, &["is another output too"]);
}

#[test]
fn a_library_that_is_loaded_later_finds_the_public_names() {
    const PROGRAM: &str = r#"
        type pointer = MLton.Pointer.t
        val () = _export "triple" : (Int32.int -> Int32.int) -> unit; (fn n => 3 * n)
        val () = _export "hidden" private : (unit -> unit) -> unit; ignore
        val () = _export "unused" : (unit -> unit) -> unit; ignore
        val () = _export "unused_too" : (unit -> unit) -> unit; ignore
        val () = #2 (_symbol "start" alloc : (unit -> Int32.int) * (Int32.int -> unit);) 14
        val library = (_import "dlopen" : string * Int32.int -> pointer;) ("./plugin.so\000", 2)
        fun find (library, name) = (_import "dlsym" : pointer * string -> pointer;) (library, name ^ "\000")
        val () = print (Int32.toString ((_import * reentrant : pointer -> unit -> Int32.int;) (find (library, "run")) ()))
        fun report name = if find (MLton.Pointer.null, name) = MLton.Pointer.null then () else print (" " ^ name)
        val () = app report ["hidden", "unused", "unused_too", "bareml_callback"]
    "#;
    const PLUGIN: &str = "extern int start; int triple(int); int run(void) { return triple(start); }";
    let folder = Folder::with(&[("a.sml", PROGRAM), ("plugin.c", PLUGIN)]);
    for machine in [HOST, OTHER] {
        folder.run(machine.tool("gcc").args(["-shared", "-fPIC", "plugin.c", "-o", "plugin.so"])).succeeds();
        // The second needs the C compiler.
        for flags in ["", "-lm"] {
            folder.shell(&format!("$bareml build a.sml --target {} {flags}", machine.triple)).succeeds();
            let output = folder.run(&mut machine.command(&folder.path("a"))).succeeds();
            assert_eq!(output, "42 unused unused_too", "on {} {flags}", machine.cpu);
        }
    }
}

#[test]
fn a_call_from_a_second_system_thread_stops_the_program() {
    const THREAD: &str = r#"
        #include <pthread.h>
        void *work(void *);
        void in_thread(void) { pthread_t thread; pthread_create(&thread, 0, work, 0); pthread_join(thread, 0); }
    "#;
    for attribute in ["reentrant", ""] {
        let program = format!(
            r#"val () = _export "work" : (MLton.Pointer.t -> MLton.Pointer.t) -> unit; (fn p => p)
               val () = (_import "in_thread" {attribute} : unit -> unit;) ()"#
        );
        let folder = Folder::with(&[("a.sml", &program), ("a.c", THREAD)]);
        let ran = folder.shell("$bareml run a.sml a.c -lpthread");
        ran.fails(1, &["C called the export `work` from a second system thread"]);
    }
}

#[test]
fn the_c_side_has_a_stack_under_the_limits_of_the_system() {
    let folder = Folder::with(&[("a.sml", include_str!("../cases/callbacks/nested-deeply.sml"))]);
    folder.shell("$bareml build a.sml").succeeds();
    for limit in ["-d 200000", "-v 1000000"] {
        assert_eq!(folder.shell(&format!("ulimit {limit}; ./a")).succeeds(), "100000\n");
    }
}

#[test]
fn faults_in_names_and_attributes_are_errors() {
    for (form, message) in [
        (r#"_import "f" pure reentrant : unit -> unit;"#, "`reentrant` contradicts `pure`"),
        (r#"_export "f" private public : (unit -> unit) -> unit;"#, "`public` contradicts `private`"),
        (r#"_export "f" external : (unit -> unit) -> unit;"#, "does not support the attribute `external`"),
        (r#"_export "main" : (unit -> unit) -> unit;"#, "is kept for the runtime"),
        (r#"_export "a.b" : (unit -> unit) -> unit;"#, "is not a name that C can declare"),
        (
            r#"#2 (_symbol "nowhere" : (unit -> real) * (real -> unit);) 1.0"#,
            "no variable or function `nowhere`",
        ),
    ] {
        let folder = Folder::with(&[("a.sml", &format!("val _ = {form}"))]);
        folder.shell("$bareml build a.sml").fails(1, &[message]);
    }
}

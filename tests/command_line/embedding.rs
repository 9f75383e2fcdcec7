//! Libraries for other languages: `--emit lib`, `--emit shared` and `bareml mlton -format`.

use crate::machines::{HOST, Machine, OTHER};
use crate::{Folder, HELLO, Ran};

const ANSWER: &str = r#"val () = _export "answer" : (unit -> Int32.int) -> unit; (fn () => 42)"#;

impl Folder {
    /// In `line`, `build` and `cc` are for the machine, and `run` starts one of its executables.
    fn for_machine(&self, machine: Machine, line: &str) -> Ran {
        let (gcc, triple) = (machine.tool("gcc"), machine.triple);
        let emulator = if machine == HOST {
            String::new()
        } else {
            format!("qemu-{} -L {}", machine.cpu, machine.library_root())
        };
        self.shell(&format!(
            "build() {{ \"$bareml\" build --target {triple} \"$@\"; }}; cc() {{ {} -Wall -Werror \"$@\"; }}
            run() {{ LD_LIBRARY_PATH=. {emulator} \"$@\"; }}; {line}",
            gcc.get_program().display()
        ))
    }
}

/// The indented blocks of a page, without their indentation.
fn blocks(page: &str) -> Vec<String> {
    let lines = Vec::from_iter(page.lines());
    let is_code = |line: &str| line.is_empty() || line.starts_with("    ");
    let groups = lines.split(|line| !is_code(line));
    let texts =
        groups.map(|group| Vec::from_iter(group.iter().map(|line| line.get(4..).unwrap_or(""))).join("\n"));
    texts.map(|text| text.trim().to_owned() + "\n").filter(|text| text.len() > 1).collect()
}

/// A block of the manual is a session, or a file whose first line is a comment with its name.
#[test]
fn the_manuals_examples_run() {
    let folder = Folder::with(&[]);
    let mut commands = 0;
    for block in blocks(include_str!("../../docs/embedding.md")) {
        let Some(session) = block.strip_prefix("$ ") else {
            folder.write(block.split_whitespace().nth(1).unwrap(), &block);
            continue;
        };
        for step in session.replace("\n$ ", "\n\0").split('\0') {
            let (line, expected) = step.split_once('\n').unwrap();
            let ran = folder.shell(&format!("bareml() {{ \"$bareml\" \"$@\"; }}; {line}"));
            assert_eq!(ran.succeeds(), expected, "{line}");
            commands += 1;
        }
    }
    assert_eq!(commands, 6);
}

/// Has `libone` and `libtwo` in both forms.
fn with_guests(machine: Machine) -> Folder {
    let folder = Folder::with(&[("host.c", include_str!("embedding/host.c"))]);
    for (name, flags) in [("one", "--verify"), ("two", "-g --repr shared")] {
        folder.write(&format!("{name}.sml"), include_str!("embedding/guest.sml").replace("GUEST", name));
        let line = format!("build {name}.sml {flags} --emit lib && build {name}.sml {flags} --emit shared");
        folder.for_machine(machine, &line).succeeds();
    }
    folder
}

fn guests_behave(machine: Machine) {
    let folder = with_guests(machine);
    let shell = |line: &str| folder.for_machine(machine, line);
    let opens_and_closes = |times| "one opens\none closes\n".repeat(times);
    for libraries in ["libone.a libtwo.a -static", "-L. -lone -ltwo", "libone.a -L. -ltwo"] {
        shell(&format!("cc host.c {libraries} -pthread -lm -o host")).succeeds();
        let both = "first word opens\ntwo opens\none closes\nagain opens\ntwo closes\none closes\n";
        assert_eq!(shell("run ./host both").succeeds(), both);
        assert_eq!(shell("BAREML_GC_STRESS=50 run ./host both").succeeds(), both);
        assert_eq!(shell("run ./host threads").succeeds(), "one opens\ntwo opens\none closes\ntwo closes\n");
        // The blocks that `malloc` keeps for a thread would count as in use.
        assert_eq!(
            shell("GLIBC_TUNABLES=glibc.malloc.tcache_count=0 run ./host memory").succeeds(),
            opens_and_closes(4)
        );
        assert_eq!(shell("run ./host process").succeeds(), opens_and_closes(2));
    }
    for (mistake, message) in [
        ("early", "`one_add` was called before `one_open`, or after `one_close`"),
        ("late", "`one_add` was called before `one_open`, or after `one_close`"),
        ("unopened", "`one_close` was called, but the library is not open"),
        ("twice", "`one_open` was called, but the library is open already"),
        ("inside", "`one_close` was called while a call of the library was under way"),
        ("raise", "`one_raise`"),
    ] {
        shell(&format!("run ./host {mistake} >/dev/null")).fails(1, &[message]);
    }
    assert_eq!(shell("run ./host exit; echo $?").succeeds(), "one opens\none closes\nhost ends\n1\n");
    let overflow = "ulimit -c 0; (BAREML_MAX_STACK=1M run ./host overflow) &>/dev/null; kill -l $?";
    assert_eq!(shell(overflow).stdout, "SEGV\n");
    // Under such a limit a program's stack grows by faults, which a library does not catch.
    if machine == HOST {
        assert_eq!(shell("ulimit -d 400000; run ./host process").succeeds(), opens_and_closes(2));
    }

    let exports = "one_add one_apply one_close one_deep one_exit one_fill one_open one_raise one_round";
    for (file, table) in [("libone.a", "--extern-only"), ("libone.so", "--dynamic")] {
        let names =
            folder.run(machine.tool("nm").args([table, "--defined-only", "--format=just-symbols", file]));
        assert_eq!(Vec::from_iter(names.succeeds().split_whitespace()).join(" "), exports);
    }
}

#[test]
fn two_libraries_are_good_guests() {
    guests_behave(HOST);
}

#[test]
fn two_libraries_are_good_guests_on_the_other_target() {
    guests_behave(OTHER);
}

#[test]
fn c_files_go_into_a_library_and_private_names_stay_there() {
    let program = r#"val () = _export "inner" private : (unit -> Int32.int) -> unit; (fn () => VALUE)"#;
    let glue = "#define PART_OF_UPPER\n#include \"NAME.h\"\n\
        PRIVATE int factor = FACTOR;\nint NAME_outer(void) { return factor * inner(); }";
    let host = "#include \"a.h\"\n#include \"b.h\"\nint a_outer(void), b_outer(void);\nint inner(void) { return 0; }\n\
        int main(void) { a_open(0, 0); b_open(0, 0); return a_outer() + b_outer() + inner() != 4 + 30; }";
    let folder = Folder::with(&[("host.c", host)]);
    for (name, value) in [("a", "2"), ("b", "15")] {
        folder.write(&format!("{name}.sml"), program.replace("VALUE", value));
        folder.write(
            &format!("src/{name}.c"),
            glue.replace("NAME", name).replace("UPPER", &name.to_uppercase()),
        );
    }
    for machine in [HOST, OTHER] {
        let line = "build a.sml src/a.c --emit lib --link-arg=-DFACTOR=2 &&
            build b.sml src/b.c --emit lib --link-arg=-DFACTOR=2 && cc host.c liba.a libb.a -lm -o host && run ./host &&
            build b.sml src/b.c --emit shared --link-arg=-DFACTOR=2 &&
            cc -shared -Wl,--whole-archive liba.a -Wl,--no-whole-archive -lm -o liba.so &&
            cc host.c -L. -la -lb -o host && run ./host";
        folder.for_machine(machine, line).succeeds();
    }
}

#[test]
fn a_library_with_continuations_and_a_handler_can_be_unloaded() {
    let folder = Folder::with(&[
        ("control.sml", include_str!("embedding/control.sml")),
        ("control.c", include_str!("embedding/control.c")),
    ]);
    for machine in [HOST, OTHER] {
        let line = "build control.sml --verify --emit shared && cc control.c -ldl -o host && run ./host";
        folder.for_machine(machine, line).succeeds();
    }
}

#[test]
fn a_program_in_standard_ml_can_be_the_host() {
    let host = r#"val () = (_import "a_open" : Int32.int * MLton.Pointer.t -> unit;) (0, MLton.Pointer.null)
        val () = print (Int32.toString ((_import "answer" : unit -> Int32.int;) ()))"#;
    let folder = Folder::with(&[("a.sml", ANSWER), ("host.sml", host)]);
    assert_eq!(
        folder.for_machine(HOST, "build a.sml --emit lib && build host.sml liba.a && ./host").succeeds(),
        "42"
    );
}

#[test]
fn a_static_library_needs_no_tool_and_is_always_the_same() {
    let folder = Folder::with(&[("my-sums.sml", ANSWER)]);
    for machine in [HOST, OTHER] {
        let line = "PATH= build my-sums.sml --emit lib --depfile d && build my-sums.sml --emit lib -o - | cmp - libmy_sums.a";
        folder.for_machine(machine, line).succeeds();
    }
    assert_eq!(folder.listing(), ["d", "libmy_sums.a", "my-sums.sml", "my_sums.h"]);
    let line =
        "mkdir out && build my-sums.sml --emit shared -o out/libsums.so.1 && grep -c sums_open out/sums.h &&
        build my-sums.sml --emit lib --lib-name n --header - | grep -c n_close && ls libn.a";
    assert_eq!(folder.for_machine(HOST, line).succeeds(), "1\n1\nlibn.a\n");
}

#[test]
fn a_library_that_cannot_be_built_leaves_nothing_behind() {
    let folder = Folder::with(&[
        ("a.sml", ANSWER),
        ("3d.sml", HELLO),
        ("own.sml", HELLO),
        ("own.h", "int mine;"),
        ("bad.o", "text"),
        ("wrong.sml", "val x : int = ()"),
        ("taken.sml", &ANSWER.replace("answer", "taken_open")),
        ("lacks.sml", "val () = (_import \"nowhere\" : unit -> unit;) ()"),
    ]);
    let before = folder.listing();
    for (arguments, status, message) in [
        ("3d.sml --emit lib", 2, "name the library with --lib-name"),
        ("a.sml --emit lib --lib-name a-b", 2, "an identifier of C"),
        ("a.sml --lib-name a", 2, "is for `--emit lib`"),
        ("a.sml --emit lib --main main", 2, "a library has no --main"),
        ("a.sml --emit lib -l m", 2, "a static library is not linked"),
        ("a.sml --emit shared --static", 2, "--static is for executables"),
        ("a.sml --emit lib --header liba.a", 2, "a file of its own"),
        ("a.sml --emit lib --header a.sml", 2, "is one of the inputs"),
        ("own.sml --emit lib", 2, "which bareml did not write"),
        ("a.sml bad.o --emit lib", 1, "cannot put `bad.o` in a static library"),
        ("wrong.sml --emit shared", 1, "wrong.sml"),
        ("taken.sml --emit lib", 1, "needs the name `taken_open`"),
        ("lacks.sml --emit shared", 1, "nowhere"),
    ] {
        folder.for_machine(HOST, &format!("build {arguments}")).fails(status, &[message]);
        assert_eq!(folder.listing(), before, "{arguments}");
    }
}

/// The names of the files are those that MLton gives.
#[test]
fn mltons_formats_make_libraries() {
    let host =
        "#include HEADER\nint main(int argc, const char **argv) { OPEN(argc, argv); return answer() != 42; }";
    let folder = Folder::with(&[("src/libfoo.sml", ANSWER), ("host.c", host)]);
    for (options, library, header, name) in [
        ("-format archive", "src/libfoo.a", "foo.h", "foo"),
        ("-format libarchive -libname n", "src/libfoo.a", "n.h", "n"),
        ("-format library -export-header x.h", "src/libfoo.so", "x.h", "foo"),
        ("-format library -output src/libz-y.so.1", "src/libz-y.so.1", "z_y_so.h", "z_y_so"),
        ("-format archive -stop o", "src/libfoo.0.o", "foo.h", "foo"),
    ] {
        let line = format!(
            "\"$bareml\" mlton {options} src/libfoo.sml && cc -DHEADER='\"{header}\"' -DOPEN={name}_open host.c {library} -lm &&
            ./a.out @MLton max-heap 100m -- && rm {library} {header}"
        );
        folder.for_machine(HOST, &line).succeeds();
    }
}

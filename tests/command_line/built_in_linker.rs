//! The executables that bareml links by itself.

use crate::machines::{HOST, Machine, OTHER};
use crate::{Folder, HELLO};
use bareml_link::glibc::{OLDEST_RELEASE, exports, release_order};
use std::collections::BTreeSet;
use std::fs;
use std::process::Command;

const AARCH64: Machine = if cfg!(target_arch = "aarch64") { HOST } else { OTHER };

/// Any link option brings in the C compiler.
const BY_C_COMPILER: &str = "-lm";

fn build(folder: &Folder, machine: Machine, flags: &[&str]) {
    folder.bareml(&[&["build", "a.sml", "--target", machine.triple], flags].concat()).succeeds();
}

fn output(folder: &Folder, machine: Machine) -> String {
    folder.run(&mut machine.command(&folder.path("a"))).succeeds()
}

/// With single spaces between words.
fn readelf(folder: &Folder, option: &str, file: &str) -> String {
    let text = folder.run(Command::new("readelf").args(["--wide", option, file])).succeeds();
    text.lines().map(|line| Vec::from_iter(line.split_whitespace()).join(" ") + "\n").collect()
}

fn newest_version(text: &str) -> Vec<u32> {
    let versions = text.split_whitespace().filter_map(|word| word.strip_prefix("GLIBC_"));
    versions.map(release_order).max().unwrap()
}

/// A program that needs all these names, and calls none of them.
fn importing<'a>(names: impl IntoIterator<Item = &'a str>) -> String {
    let calls: String =
        names.into_iter().map(|name| format!("(_import \"{name}\" : unit -> unit;) ();\n")).collect();
    format!("val () = if null (CommandLine.arguments ()) then print \"loaded\" else ({calls} ())")
}

#[test]
fn it_needs_no_tool_and_no_temporary_folder() {
    let folder = Folder::with(&[("a.sml", HELLO)]);
    for machine in [HOST, OTHER] {
        for command in ["build --target", "mlton -target"] {
            let line = format!("PATH= TMPDIR=nowhere \"$bareml\" {command} {} a.sml", machine.triple);
            folder.shell(&line).succeeds();
            assert_eq!(output(&folder, machine), "hello\n");
            fs::remove_file(folder.path("a")).unwrap();
        }
    }
}

#[test]
fn an_executable_is_hardened_and_holds_only_what_it_uses() {
    let folder = Folder::with(&[("a.sml", HELLO)]);
    for machine in [HOST, OTHER] {
        build(&folder, machine, &["-g"]);
        // It must find nothing to complain of.
        let all = readelf(&folder, "--all", "a");
        for text in ["Position-Independent Executable", "Flags: NOW PIE", "GNU_EH_FRAME", " bareml_refill\n"]
        {
            assert!(all.contains(text), "no `{text}` in\n{all}");
        }
        for text in ["TEXTREL", " RWE ", "libm.so", "bareml_int_quot", "posix_spawn"] {
            assert!(!all.contains(text), "`{text}` in\n{all}");
        }
        let segment =
            |name| Vec::from_iter(all.lines().find(|line| line.starts_with(name)).unwrap().split(' '));
        assert_eq!(segment("GNU_STACK")[6], "RW");
        // The loader would leave a part of a page writable.
        let [start, size] = [2, 5].map(|at| u64::from_str_radix(&segment("GNU_RELRO")[at][2..], 16).unwrap());
        assert_eq!((start + size) % if machine == AARCH64 { 65536 } else { 4096 }, 0);
        assert!(all.contains(" .data.rel.ro .dynamic .got\n"), "{all}");

        folder.run(machine.tool("strip").arg("a")).succeeds();
        assert_eq!(output(&folder, machine), "hello\n");
    }
}

#[test]
fn the_build_id_follows_the_contents() {
    let id = |program| {
        let folder = Folder::with(&[("a.sml", program)]);
        build(&folder, OTHER, &[]);
        readelf(&folder, "--notes", "a").split_once("Build ID: ").unwrap().1.to_owned()
    };
    assert_eq!(id(HELLO), id(HELLO));
    assert_ne!(id(HELLO), id(&HELLO.replace("hello", "jello")));
}

#[test]
fn pages_may_have_any_size() {
    let program =
        "val sum = foldl op+ 0 (List.tabulate (300000, fn n => n))\nval () = print (Int.toString sum)";
    let folder = Folder::with(&[("a.sml", program)]);
    build(&folder, AARCH64, &[]);
    for size in ["4096", "16384", "65536"] {
        assert_eq!(folder.run(AARCH64.emulator().args(["-p", size, "./a"])).succeeds(), "44999850000");
    }
}

#[test]
fn the_library_and_the_runtime_need_only_the_oldest_glibc() {
    let basis = concat!(env!("CARGO_MANIFEST_DIR"), "/compiler/basis");
    let folder = Folder::with(&[]);
    let found = folder.run(Command::new("grep").args(["-rhoP", r#"_import "\K\w+"#, basis])).succeeds();
    // The first kind takes a descriptor, and the compiler answers the second itself.
    let is_plain = |name: &&str| !name.starts_with("bareml_holder_") && !name.starts_with("bareml_query_");
    let names = BTreeSet::from_iter(found.lines().filter(is_plain));
    assert!(names.contains("bareml_stat") && names.contains("pow"));
    folder.write("a.sml", importing(names));
    for machine in [HOST, OTHER] {
        build(&folder, machine, &[]);
        assert!(newest_version(&readelf(&folder, "--version-info", "a")) <= release_order(OLDEST_RELEASE));
        assert_eq!(output(&folder, machine), "loaded");
    }
}

/// The loader binds every name before the program starts.
#[test]
fn the_list_of_names_agrees_with_this_machines_glibc() {
    let folder = Folder::with(&[]);
    for (machine, linked) in [HOST, OTHER].map(|machine| match machine == AARCH64 {
        true => (machine, bareml_link::Machine::Aarch64),
        false => (machine, bareml_link::Machine::X86_64),
    }) {
        let path = |name| folder.run(machine.tool("gcc").arg(format!("-print-file-name={name}"))).succeeds();
        let libraries = ["libc.so.6", "libm.so.6"].map(path);
        let release = newest_version(&readelf(&folder, "--version-info", libraries[0].trim_end()));
        let listed = exports(linked).filter(|export| release_order(export.version) <= release);
        let listed = BTreeSet::from_iter(listed.map(|export| export.name));
        let newest_listed = exports(linked).map(|export| release_order(export.version)).max().unwrap();
        for library in &libraries {
            let symbols = readelf(&folder, "--dyn-syms", library.trim_end());
            for (name, version) in symbols.split_whitespace().filter_map(|word| word.split_once("@@GLIBC_")) {
                let is_beyond = version == "PRIVATE" || release_order(version) > newest_listed;
                assert!(is_beyond || listed.contains(name), "{name} on {}", machine.cpu);
            }
        }
        folder.write("a.sml", importing(listed));
        let built = folder.bareml(&["build", "a.sml", "-O0", "--target", machine.triple]);
        assert!(built.status == Some(0) && !built.stderr.contains("C compiler"), "{built:?}");
        assert_eq!(output(&folder, machine), "loaded");
    }
}

/// What is printed includes `errno` and the signs of NaNs, in which old versions of a function may differ.
#[test]
fn imports_behave_as_they_do_when_a_c_compiler_links() {
    for program in [include_str!("built_in_linker/maths.sml"), include_str!("built_in_linker/moved.sml")] {
        let folder = Folder::with(&[("a.sml", program)]);
        for machine in [HOST, OTHER] {
            build(&folder, machine, &[BY_C_COMPILER]);
            let expected = output(&folder, machine);
            build(&folder, machine, &[]);
            assert_eq!(output(&folder, machine), expected, "on {}", machine.cpu);
            assert!(expected.lines().count() > 10);
        }
    }
}

#[test]
fn an_unknown_name_is_an_error_at_its_import() {
    let program = "val unused = _import \"never_called\" : unit -> unit;\n\
                   functor F () = struct val f = _import \"sine\" : real -> real; end\n\
                   structure A = F () structure B = F ()\n\
                   val _ = (_import \"cosine\" : real -> real;) (A.f (B.f 1.0))";
    let folder = Folder::with(&[("a.sml", program)]);
    let expected = "a.sml:2:39: error[E0607]: the C library has no function `sine`: not in libc or libm\n\
                    a.sml:4:18: error[E0607]: the C library has no function `cosine`: not in libc or libm\n";
    for setting in ["", "PATH="] {
        let ran = folder.shell(&format!("{setting} \"$bareml\" build a.sml --message-format short"));
        assert_eq!((ran.status, ran.stderr.as_str()), (Some(1), expected));
    }
    folder.bareml(&["mlton", "a.sml"]).fails(1, &["a.sml:2:39", "a.sml:4:18"]);
    assert_eq!(folder.listing(), ["a.sml"]);
}

#[test]
fn a_name_that_only_the_c_compiler_knows_still_links() {
    let program =
        "val () = print (Int32.toString ((_import \"__popcountdi2\" : Int64.int -> Int32.int;) 255))";
    let folder = Folder::with(&[("a.sml", program)]);
    let ran = folder.bareml(&["run", "a.sml"]);
    assert!(ran.stdout == "8" && ran.stderr.contains("warning[E0608]"), "{ran:?}");
    folder.shell("PATH= \"$bareml\" build a.sml").fails(1, &["error[E0607]"]);
}

#[test]
fn a_newer_name_and_a_variable_link_with_warnings() {
    let folder = Folder::with(&[("a.sml", &importing(["gettid", "stdout"]))]);
    let ran = folder.shell("PATH= \"$bareml\" build a.sml");
    assert_eq!(ran.status, Some(0));
    for text in ["`gettid` needs glibc 2.30 or later", "`stdout` is a variable"] {
        assert!(ran.stderr.contains(text), "{ran:?}");
    }
}

/// glibc's `backtrace` finds each function's unwind data by `.eh_frame_hdr`.
#[test]
fn an_unwinder_finds_the_frames() {
    let program = "val backtrace = _import \"backtrace\" : Word64.word array * Int32.int -> Int32.int;\n\
                   fun down 0 = backtrace (Array.array (99, 0w0), 99) | down n = Int32.max (down (n - 1), 0)\n\
                   val () = print (Int32.toString (down 30 - down 10))";
    let folder = Folder::with(&[("a.sml", program)]);
    for machine in [HOST, OTHER] {
        build(&folder, machine, &["-g", "-O0"]);
        assert_eq!(output(&folder, machine), "20");
    }
}

#[test]
fn code_that_a_cortex_a53_may_run_wrongly_is_patched() {
    let folder = Folder::with(&[("a.s", include_str!("built_in_linker/erratum.s"))]);
    folder.run(AARCH64.tool("gcc").args(["-c", "a.s"])).succeeds();
    let linked = bareml_link::link(bareml_link::Machine::Aarch64, &folder.read("a.o"), b"!<arch>\n").unwrap();
    folder.write("linked", linked.bytes);
    folder.shell("install linked a").succeeds();
    assert_eq!(folder.run(&mut AARCH64.command(&folder.path("a"))).status, Some(1 + 2 + 4 + 8 + 16 + 32));

    let option = "--disassemble=bareml.erratum_843419";
    let patches = folder.run(AARCH64.tool("objdump").args([option, "a"])).succeeds();
    let moved = Vec::from_iter(patches.split("\tldr\t").skip(1).map(|rest| &rest[..2]));
    assert_eq!(moved, ["x2", "x3"], "{patches}");
}

//! Building for the other target, and what a release holds.

use crate::machines::{HOST, OTHER};
use crate::{Folder, HELLO};
use std::process::Command;

#[test]
fn run_emulates_the_other_target() {
    let program = "val arch = MLton.Platform.Arch.toString MLton.Platform.Arch.host\n\
                   val () = print (String.concatWith \"|\" (arch :: CommandLine.name () :: CommandLine.arguments ()))\n\
                   val () = TextIO.flushOut TextIO.stdOut\n\
                   val () = Posix.Process.exit 0w42";
    let folder = Folder::with(&[
        ("a.mlb", "$(SML_LIB)/basis/basis.mlb $(SML_LIB)/basis/mlton.mlb a.sml"),
        ("a.sml", program),
    ]);
    let ran = folder.bareml(&["run", "a.mlb", "--target", OTHER.triple, "--", "-g", "two words"]);
    let arch = if OTHER.cpu == "aarch64" { "ARM64" } else { "AMD64" };
    assert_eq!((ran.status, ran.stdout), (Some(42), format!("{arch}|a|-g|two words")), "{}", ran.stderr);
    assert_eq!(folder.listing(), ["a.mlb", "a.sml"]);
}

#[test]
fn a_static_executable_needs_no_loader() {
    let folder = Folder::with(&[("a.sml", HELLO)]);
    for machine in [HOST, OTHER] {
        let segments = |flags: &[&str]| {
            folder.bareml(&[&["build", "a.sml", "--target", machine.triple], flags].concat()).succeeds();
            folder.run(machine.tool("readelf").args(["--segments", "a"])).succeeds()
        };
        assert!(segments(&[]).contains("INTERP"));
        assert!(!segments(&["--static"]).contains("INTERP"));
        assert_eq!(folder.run(&mut machine.command(&folder.path("a"))).succeeds(), "hello\n");
    }
}

#[test]
fn missing_tools_are_named_with_the_way_to_get_them() {
    let folder = Folder::with(&[("a.sml", HELLO)]);
    let without_tools = |arguments: &[&str]| {
        let mut command = Command::new(env!("CARGO_BIN_EXE_bareml"));
        folder.run(
            command.args(arguments).args(["a.sml", "--target", OTHER.triple]).env("PATH", folder.path("")),
        )
    };
    let (linker, emulator) = (format!("{}-linux-gnu-gcc", OTHER.cpu), format!("qemu-{}", OTHER.cpu));
    let [remedy, lighter_remedy] =
        ["", " --no-c-compiler"].map(|flag| format!("bareml add-target {}{flag}\n", OTHER.triple));
    without_tools(&["build", "--static"]).fails(1, &[&linker, &remedy]);
    without_tools(&["run", "--static"]).fails(1, &[&linker, &emulator, &remedy]);
    without_tools(&["run"]).fails(1, &[&emulator, &lighter_remedy]);
    without_tools(&["build", "--emit", "obj"]).succeeds();
}

#[test]
fn target_cpu_picks_the_instructions() {
    let program = "val x = real (length (CommandLine.arguments ())) + 1.5\n\
                   val () = print (Int.toString (floor (x * x)))";
    let folder = Folder::with(&[("a.sml", program)]);
    assert_eq!(folder.bareml(&["run", "a.sml", "--target-cpu", "native"]).succeeds(), "2");
    folder
        .bareml(&["build", "a.sml", "--target-cpu", "native", "--target", OTHER.triple])
        .fails(2, &[OTHER.triple]);
    #[cfg(target_arch = "x86_64")]
    {
        let uses_avx = |flags: &[&str]| {
            folder
                .bareml(&[&["build", "a.sml", "--emit", "asm"], flags].concat())
                .succeeds()
                .contains("vmulsd")
        };
        assert!(!uses_avx(&[]));
        assert_eq!(uses_avx(&["--target-cpu", "native"]), is_x86_feature_detected!("avx"));
    }
}

#[test]
fn assembly_has_the_instructions_of_the_object() {
    let program = "structure Sums = struct\n\
                     fun total [] = 0 | total (x :: rest) = x + total rest\n\
                     fun pick n = case n of 0 => 7 | 1 => total [n] | 2 => n * n | 3 => raise Div | 4 => 9 | 5 => n - 9\n\
                                          | 6 => 1 | 7 => 2 | 8 => n div 2 | 9 => 4 | 10 => 5 | 11 => 3\n\
                                          | 12 => 6 | 13 => 8 | _ => 0\n\
                   end\n\
                   val n = length (CommandLine.arguments ())\n\
                   val () = print (\"total \" ^ Int.toString (Sums.total [n, Sums.pick n] handle Div => 0))";
    let folder = Folder::with(&[("a.sml", program)]);
    for machine in [HOST, OTHER] {
        let emit =
            |what| folder.bareml(&["build", "a.sml", "--target", machine.triple, "--emit", what]).succeeds();
        let listing = emit("asm");
        for text in ["\"total \"", "bareml_refill", "; roots fp-", "handler .L", ".table"] {
            assert!(listing.contains(text), "no `{text}` in\n{listing}");
        }
        let function = listing.split("\n\n").find(|function| function.starts_with("Sums.total.")).unwrap();
        let symbol = function.split(':').next().unwrap();
        assert!(function[symbol.len()..].contains(symbol), "no call in\n{function}");

        emit("obj");
        let mut objdump = machine.tool("objdump");
        objdump.args(["--no-show-raw-insn", "--no-addresses", &format!("--disassemble={symbol}"), "a.o"]);
        let theirs = folder.run(objdump.args((machine.cpu == "x86_64").then_some("-Mintel"))).succeeds();
        let mnemonics = |text: &'_ str, indent| -> Vec<String> {
            let lines = text.lines().filter_map(|line| line.strip_prefix(indent));
            lines.filter_map(|line| Some(line.split_whitespace().next()?.to_owned())).collect()
        };
        assert_eq!(mnemonics(function, "    "), mnemonics(&theirs, "\t"), "{function}\n{theirs}");
    }
}

#[test]
fn an_aarch64_object_tells_its_data_from_its_instructions() {
    let rules: Vec<_> = (0..12).map(|n| format!("{n} => print \"{n}\"")).collect();
    let program = format!(
        "fun pick n = (case n of {} | _ => (); if n < 20 then pick (n + 1) else ())\nval () = pick 0",
        rules.join(" | ")
    );
    let folder = Folder::with(&[("a.sml", &program)]);
    let machine = if HOST.cpu == "aarch64" { HOST } else { OTHER };
    let emit =
        |what| folder.bareml(&["build", "a.sml", "--target", machine.triple, "--emit", what]).succeeds();
    let listing = emit("asm");
    let tables = listing.lines().filter_map(|line| line.trim_start().strip_prefix(".table"));
    let entries: usize = tables.map(|table| table.split(',').count()).sum();
    assert!(entries >= 12, "{listing}");

    emit("obj");
    let symbols = folder.run(machine.tool("readelf").args(["--syms", "--wide", "a.o"])).succeeds();
    let addresses = |ending: &dyn Fn(&str) -> bool| -> Vec<_> {
        symbols
            .lines()
            .filter(|line| ending(line))
            .filter_map(|line| line.split_whitespace().nth(1))
            .collect()
    };
    let code = addresses(&|line| line.contains("NOTYPE  LOCAL") && line.ends_with(" $x"));
    assert!(
        addresses(&|line| line.contains(" FUNC ")).iter().all(|function| code.contains(function)),
        "{symbols}"
    );
    let theirs = folder.run(machine.tool("objdump").args(["--disassemble", "a.o"])).succeeds();
    assert!(theirs.matches("\t.word\t").count() >= entries && !theirs.contains("undefined"), "{theirs}");
    assert_eq!(theirs.matches("\tret").count(), listing.matches("    ret").count());
}

#[test]
fn the_man_page_and_the_completions_follow_the_command_line() {
    let folder = Folder::with(&[]);
    let page = folder.bareml(&["man-page"]).succeeds();
    for text in [".TH bareml 1", "BAREML LINK-FLAGS", r"\-\-target\-cpu", "BAREML_MAX_HEAP"] {
        assert!(page.contains(text), "no `{text}` in\n{page}");
    }
    folder.write("completions", folder.bareml(&["completions", "bash"]).succeeds());
    let script = "source completions; COMP_WORDS=(bareml build --target aa); COMP_CWORD=3\n\
                  _bareml bareml aa --target; echo ${COMPREPLY[@]}";
    assert_eq!(
        folder.run(Command::new("bash").args(["-c", script])).succeeds(),
        "aarch64-unknown-linux-gnu\n"
    );
}

#[test]
fn a_checked_loop_on_aarch64_takes_nine_instructions() {
    let program = "fun sum ([], total) = total | sum (x :: rest, total) = sum (rest, total + x * 3)\n\
                   val () = print (Int.toString (sum (map size (CommandLine.arguments ()), 0)))";
    let folder = Folder::with(&[("a.sml", program)]);
    let length = |flags: &[&str]| {
        let build = ["build", "a.sml", "--target", "aarch64-unknown-linux-gnu", "--emit", "asm"];
        let listing = folder.bareml(&[&build, flags].concat()).succeeds();
        let lines = Vec::from_iter(listing.lines());
        let product = lines.iter().position(|line| line.contains("smulh")).unwrap();
        let top = lines[..product].iter().rposition(|line| line.starts_with(".L")).unwrap();
        lines[top + 1..].iter().position(|line| line.ends_with(lines[top].trim_end_matches(':'))).unwrap() + 1
    };
    assert!(length(&[]) <= 9, "{}", length(&[]));
    assert!(length(&["--skip", "polish"]) > 9);
}

//! `bareml mlton`, and the programs that it builds. What is expected comes from MLton's guide, or from MLton.

use crate::{Folder, HELLO, Ran};

const BASIS: &str = "$(SML_LIB)/basis/basis.mlb\n";
const WIDTHS: &str = r#"val () = print (getOpt (Option.map Int.toString Int.precision, "inf") ^ " "
    ^ Int.toString Word.wordSize ^ " " ^ Word.toString (Word.fromInt ~1 + 0w0))"#;

/// Prints its arguments, after filling the heap or the stack if the first says so.
const ECHO: &str = r#"
fun deep 0 = 0 | deep n = Int.max (deep (n - 1), n mod 7)
val () = case CommandLine.arguments () of
    ["heap", n] => print (Int.toString (length (rev (List.tabulate (valOf (Int.fromString n), Int.toString)))))
  | ["stack", n] => print (Int.toString (deep (valOf (Int.fromString n))))
  | ["raise"] => raise Fail "no"
  | words => print (String.concatWith "," words)"#;

impl Folder {
    /// In `line`, `mlton` is `bareml mlton`.
    fn with_mlton(&self, line: &str) -> Ran {
        self.shell(&format!("mlton() {{ \"$bareml\" mlton \"$@\"; }}; {line}"))
    }
}

#[test]
fn a_makefile_works_through_a_link_and_through_a_variable() {
    let makefile = "MLTON = mlton\n\
        src/app: $(shell $(MLTON) -stop f src/app.mlb)\n\
        \t$(MLTON) @MLton fixed-heap 0.5g gc-summary -- -codegen native -drop-pass deepFlatten src/app.mlb\n\
        made.sml:\n\techo 'val word = \"made\"' > $@\n";
    let folder = Folder::with(&[
        ("Makefile", makefile),
        ("src/app.mlb", &format!("{BASIS} ../made.sml main.sml")),
        ("src/main.sml", "val () = print word"),
    ]);
    let linked = "mkdir bin && ln -s \"$bareml\" bin/mlton && PATH=$PWD/bin:$PATH make -s && src/app";
    assert_eq!(folder.shell(linked).succeeds(), "made");
    folder.write("made.sml", "val word = \"changed\"");
    let named = "touch -d 2000-01-01 src/app && make -s MLTON=\"$bareml mlton\" && src/app";
    assert_eq!(folder.shell(named).succeeds(), "changed");
}

#[test]
fn without_a_file_it_prints_a_version_that_makefiles_can_compare() {
    let line = Folder::with(&[]).with_mlton("mlton").succeeds();
    let words: Vec<_> = line.split_whitespace().collect();
    assert!(words[0] == "MLton" && words[1].parse::<u32>().unwrap() > 20200000, "{line}");
    assert!(line.contains("bareml") && line.lines().count() == 1, "{line}");
}

#[test]
fn int_and_word_have_32_bits_and_are_chosen_apart() {
    let folder = Folder::with(&[("a.sml", WIDTHS)]);
    for (options, expected) in [
        ("", "32 32 FFFFFFFF"),
        ("-default-type intinf", "inf 32 FFFFFFFF"),
        ("-default-type int64 -default-type real64", "64 32 FFFFFFFF"),
        ("-default-type word64", "32 64 FFFFFFFFFFFFFFFF"),
    ] {
        assert_eq!(
            folder.with_mlton(&format!("mlton -type-check true {options} a.sml && ./a")).succeeds(),
            expected
        );
    }
}

#[test]
fn stop_f_lists_the_files_without_reading_the_sources() {
    let folder = Folder::with(&[
        ("app/app.mlb", &format!("{BASIS} ../lib/lib.mlb missing.sml ../lib/lib.mlb")),
        ("lib/lib.mlb", "broken.sml"),
        ("lib/broken.sml", "val ="),
    ]);
    let listed = folder.with_mlton("mlton -stop f app/app.mlb").succeeds();
    assert_eq!(listed, "app/app.mlb\nlib/lib.mlb\nlib/broken.sml\napp/missing.sml\n");
    folder.with_mlton("mlton -stop f none.mlb").fails(1, &["none.mlb"]);
}

#[test]
fn stop_tc_writes_only_what_is_asked_for() {
    let folder = Folder::with(&[("a.sml", "val n = 1"), ("b.sml", "val n : string = 1")]);
    folder.with_mlton("mlton -stop tc -show-basis a.basis a.sml").succeeds();
    folder.with_mlton("mlton -stop tc -show-basis b.basis b.sml").fails(1, &["b.sml"]);
    assert_eq!(folder.listing(), ["a.basis", "a.sml", "b.sml"]);
    assert_eq!(folder.read("a.basis"), b"val n : int\n");
}

#[test]
fn c_files_get_their_options_and_the_header_and_objects_link_later() {
    let folder = Folder::with(&[
        ("a.sml", "val () = print (Int.toString ((_import \"scale\" : int -> int;) ~2))"),
        ("scale.c", "#include \"a.h\"\nPRIVATE Int32 scale(Int32 n) { return n * A * B; }"),
    ]);
    let options = "-export-header a.h -cc-opt '-DA=3 -DUNUSED' -target-cc-opt linux -DB=7 \
                   -target-cc-opt darwin -DB=0 -target-link-opt mingw -lnone";
    assert_eq!(folder.with_mlton(&format!("mlton {options} a.sml scale.c && ./a")).succeeds(), "~42");
    assert_eq!(folder.listing(), ["a", "a.h", "a.sml", "scale.c"]);

    folder.with_mlton(&format!("mlton {options} -stop o a.sml scale.c")).succeeds();
    let linked = "ar rc libscale.a scale.o && mlton -cc 'env cc' -link-opt '-L. -lscale' -output b a.0.o";
    assert_eq!(folder.with_mlton(&format!("{linked} && ./b @MLton --")).succeeds(), "~42");
    folder.with_mlton("mlton -output c a.sml scale.c").fails(1, &["cannot compile `scale.c`"]);
    folder.with_mlton("mlton -output scale.c a.sml scale.c").fails(1, &["is one of the inputs"]);
    folder.with_mlton("mlton -export-header a.sml -stop tc a.sml").fails(1, &["is one of the inputs"]);
}

#[test]
fn the_last_definition_of_a_path_variable_counts() {
    let folder = Folder::with(&[("a.mlb", "$(V).sml"), ("map", "V mapped\n")]);
    let listed = |options| folder.with_mlton(&format!("mlton {options} -stop f a.mlb")).succeeds();
    assert_eq!(listed("-mlb-path-var 'V given' -mlb-path-map map"), "a.mlb\nmapped.sml\n");
    assert_eq!(listed("-mlb-path-map map -mlb-path-var 'V given'"), "a.mlb\ngiven.sml\n");
    let shown = folder.with_mlton("mlton -mlb-path-map map -default-type word64 -show path-map").succeeds();
    for line in ["V mapped", "TARGET_OS linux", "DEFAULT_INT int32", "DEFAULT_WORD word64"] {
        assert!(shown.lines().any(|shown| shown == line), "{shown}");
    }
}

#[test]
fn the_path_map_always_names_a_folder_of_libraries() {
    let folder = Folder::with(&[("libraries/one/one.mlb", "")]);
    let shown = |setting: &str, options: &str| {
        let line = format!(
            "unset SML_LIB; export XDG_DATA_HOME=$PWD/data BAREML_PREFIXES= PATH= {setting}; \
             mlton {options} -show path-map"
        );
        let map = folder.with_mlton(&line).succeeds();
        map.lines().find_map(|line| line.strip_prefix("SML_LIB ")).unwrap().to_owned()
    };
    assert!(shown("", "").ends_with("/data/bareml/sml-lib"));
    assert!(shown("SML_LIB=libraries", "").ends_with("/libraries"));
    assert_eq!(shown("SML_LIB=libraries", "-mlb-path-var 'SML_LIB given'"), "given");
}

#[test]
fn annotations_are_set_and_disabled() {
    let folder = Folder::with(&[
        ("a.mlb", &format!("{BASIS} ann \"nonexhaustiveMatch ignore\" in a.sml end")),
        ("a.sml", "fun f 1 = 2"),
        ("b.sml", "fun f Div = 1 val n = 1 handle _ => 2 | Div => 3"),
    ]);
    let check =
        |rest| folder.with_mlton(&format!("mlton -stop tc -default-ann 'nonexhaustiveMatch error' {rest}"));
    check("-default-ann 'deadCode true' a.mlb").succeeds();
    check("-disable-ann nonexhaustiveMatch a.mlb").fails(1, &["not exhaustive"]);
    check("b.sml").fails(1, &["not exhaustive", "redundant"]);
    check("-default-ann 'nonexhaustiveExnMatch ignore' a.sml").fails(1, &["not exhaustive"]);
    check("-default-ann 'nonexhaustiveExnMatch ignore' -default-ann 'redundantRaise ignore' b.sml")
        .succeeds();
}

#[test]
fn what_cannot_be_honoured_is_refused_by_name_with_status_1() {
    let folder = Folder::with(&[("a.sml", HELLO)]);
    for (options, message) in [
        ("-profile time", "`-profile time`: not supported"),
        ("-format libexecutable", "`-format libexecutable`: not supported"),
        ("-stop g", "`-stop g`: not supported"),
        ("-default-type real32", "`-default-type real32`: not supported"),
        ("-const 'MLton.detectOverflow false'", "MLton.detectOverflow false`: not supported"),
        ("-target wasm32-wasi", "`-target wasm32-wasi`: not supported"),
        ("-stop tc -show-def-use a.du", "`-show-def-use a.du`: not supported"),
        ("-runtime 'max-heap lots'", "`max-heap` needs a size"),
        ("-default-ann 'noSuch true'", "unknown annotation `noSuch`"),
        ("-inline much", "-inline takes a number"),
        ("-ouput b", "did you mean `-output`?"),
        ("@MLton gc-summary", "must end with --"),
    ] {
        folder.with_mlton(&format!("mlton {options} a.sml")).fails(1, &[message]);
    }
    folder.with_mlton("mlton a.sml -output").fails(1, &["-output needs a value"]);
    assert_eq!(folder.listing(), ["a.sml"]);
    folder.with_mlton("mlton -show-def-use a.du a.sml").fails(0, &["`-show-def-use a.du` is ignored"]);
    assert_eq!(folder.listing(), ["a", "a.sml"]);
}

#[test]
fn a_program_takes_mltons_options_off_its_arguments() {
    let folder = Folder::with(&[("echo.sml", ECHO)]);
    folder.with_mlton("mlton echo.sml").succeeds();
    for (arguments, expected) in [
        ("@MLton fixed-heap 10k -- a b", "a,b"),
        ("@MLton ram-slop 0.4 -- @MLton -- -- a", "--,a"),
        ("a @MLton --", "a,@MLton,--"),
        ("@MLton stop -- @MLton --", "@MLton,--"),
        ("@MLton max-heap 1m fixed-heap 0 -- heap 1000000", "1000000"),
    ] {
        assert_eq!(folder.shell(&format!("./echo {arguments}")).succeeds(), expected);
    }
    for (arguments, message) in [
        ("@MLton max-heap 4m -- heap 1000000", "limit is 4194304 bytes (set @MLton max-heap"),
        ("@MLton fixed-heap 2.5M -- stack 10000000", "out of stack"),
        ("@MLton max-heap 4m", "must end with --"),
        ("@MLton max-heap --", "needs a size"),
        ("@MLton nonsense --", "`nonsense` does not exist"),
        ("@MLton load-world w --", "`load-world` is not supported"),
        ("raise", "unhandled exception: Fail"),
    ] {
        folder.shell(&format!("./echo {arguments}")).fails(1, &[message]);
    }
    folder.shell("./echo @MLton gc-summary --").fails(0, &["max bytes live"]);
    assert!(
        folder.shell("./echo @MLton gc-summary-file f -- && cat f").succeeds().contains("max bytes live")
    );
    assert_eq!(folder.bareml(&["run", "echo.sml", "--", "@MLton", "--"]).succeeds(), "@MLton,--");
}

#[test]
fn runtime_options_are_built_in() {
    let folder = Folder::with(&[("echo.sml", ECHO)]);
    folder.with_mlton("mlton -runtime max-heap -runtime '4m ram-slop 0.4' echo.sml").succeeds();
    folder.shell("./echo heap 1000000").fails(1, &["out of memory"]);
    assert_eq!(folder.shell("./echo @MLton max-heap 1g -- heap 1000000").succeeds(), "1000000");
    assert_eq!(folder.shell("BAREML_MAX_HEAP=1G ./echo heap 1000000").succeeds(), "1000000");
    assert_eq!(folder.with_mlton("mlton -runtime stop echo.sml && ./echo @MLton --").succeeds(), "@MLton,--");
}

#[test]
fn other_subcommands_recognise_mltons_options() {
    let folder = Folder::with(&[("a.sml", HELLO)]);
    folder.bareml(&["build", "-output", "a", "a.sml"]).fails(2, &["`-output`", "`-o`", "bareml mlton"]);
    folder.bareml(&["-link-opt", "-lm", "a.sml"]).fails(2, &["`--link-arg`", "bareml mlton"]);
    folder.bareml(&["check", "-stop", "tc", "a.sml"]).fails(2, &["`-stop`", "bareml mlton"]);
    assert_eq!(folder.bareml(&["run", "a.sml", "--", "-output"]).succeeds(), "hello\n");
    assert_eq!(folder.bareml(&["a.sml", "-output"]).succeeds(), "hello\n");
}

#[test]
fn opening_mlton_hides_what_it_always_has_and_in_mltons_mode_all_that_it_does_there() {
    let released = "val sizeAll = 2.0 val handled = \"!\" open MLton open Signal\n\
        val () = print (Real.toString sizeAll ^ handled ^ Bool.toString (isSome (SOME Syslog.INFO)))";
    let mltons =
        "open MLton val () = print (CharVector.fromPoly (#1 (Vector.unfoldi (2, (), fn _ => (#\"a\", ())))))";
    let project = |file: &str| format!("{BASIS} own.sml $(SML_LIB)/basis/mlton.mlb {file} uses-own.sml");
    let folder = Folder::with(&[
        ("own.sml", "signature MLTON_EXN = sig end"),
        ("uses-own.sml", "structure Empty : MLTON_EXN = struct end"),
        ("released.sml", released),
        ("released.mlb", &project("released.sml")),
        ("mltons.sml", mltons),
        ("mltons.mlb", &format!("{BASIS} $(SML_LIB)/basis/mlton.mlb mltons.sml")),
    ]);
    assert_eq!(folder.bareml(&["run", "released.mlb"]).succeeds(), "2!true");
    assert_eq!(folder.with_mlton("mlton mltons.mlb && ./mltons").succeeds(), "aa");
}

//! `bareml bench`, on a user's own folder.

use crate::{Folder, HELLO, Ran};
use serde_json::{Value, json};
use std::process::Command;

const TWO: [&str; 4] = ["--config", "plain=", "--config", "<slow> & sure=-O0 --skip 'inline'"];
const SIZED: &str = r#"(* quick size: 3 *)
val n = case CommandLine.arguments () of [] => 4000000 | arg :: _ => valOf (Int.fromString arg)
val numbers = Array.tabulate (n, fn i => i)
val () = print (Int.toString (Array.foldl op + 0 numbers) ^ "\n")
"#;

fn bench(folder: &Folder, arguments: &[&str]) -> (Ran, Value) {
    let ran = folder.bareml(&[&["bench", "."], arguments].concat());
    assert!(folder.path("bench-results/results.json").exists(), "{ran:?}");
    (ran, serde_json::from_slice(&folder.read("bench-results/results.json")).unwrap())
}

#[test]
fn it_measures_each_program_under_each_configuration() {
    let folder = Folder::with(&[
        ("sized.sml", SIZED),
        ("sized.out", "7999998000000\n"),
        ("echo/echo.mlb", "$(SML_LIB)/basis/basis.mlb main.sml"),
        (
            "echo/main.sml",
            "val () = print (TextIO.inputAll TextIO.stdIn)
             fun spin () = if Time.toReal (#usr (Timer.checkCPUTimer (Timer.totalCPUTimer ()))) < 0.03 then spin () else ()
             val () = spin ()",
        ),
        ("echo/echo.in", "in\n"),
        ("echo/echo.out", "in\n"),
    ]);
    let (ran, results) = bench(&folder, &[&TWO[..], &["--runs", "3"]].concat());
    assert_eq!(ran.status, Some(0), "{}", ran.stderr);
    assert_eq!(ran.stdout.as_bytes(), folder.read("bench-results/results.md"));
    let order = ["[1/12] round 1 of 3: echo (plain)", "[5/12] round 2 of 3: echo (<slow> & sure)"];
    assert!(order.iter().all(|step| ran.stderr.contains(step)), "{}", ran.stderr);

    let [echo, sized] = [0, 1].map(|row| &results["programs"][row]["results"]["plain"]);
    assert_eq!(sized["runs"]["wall"]["seconds"].as_array().unwrap().len(), 3);
    let figure = |result: &Value, name: &str| result["figures"][name].as_u64().unwrap();
    assert!(
        figure(sized, "allocated_bytes") >= 32_000_000 && figure(sized, "peak_memory_bytes") >= 32_000_000
    );
    assert!(figure(echo, "peak_memory_bytes") < 12_000_000, "the runner's own memory must not count");
    assert!(figure(echo, "code_bytes") > 0);
    assert_eq!(
        results["configurations"][0]["geometric_means"]["code_bytes"],
        json!({"ratio": 1.0, "programs": 2})
    );
    assert_eq!(results["configurations"][1]["flags"], json!(["-O0", "--skip", "inline"]));

    let chart = String::from_utf8(folder.read("bench-results/results.svg")).unwrap();
    assert!(chart.contains(">sized<") && chart.contains(">&lt;slow&gt; &amp; sure ("), "{chart}");
}

#[test]
fn a_failure_is_reported_and_the_rest_are_measured() {
    let folder = Folder::with(&[
        ("good.sml", HELLO),
        ("ill-typed.sml", "val x : int = true"),
        ("raises.sml", "val () = raise Div"),
        ("sleeps.sml", "val () = OS.Process.sleep (Time.fromSeconds 1000)"),
        ("wrong.sml", HELLO),
        ("wrong.out", "goodbye\n"),
    ]);
    let (ran, results) = bench(&folder, &["--config", "plain=", "--runs", "1", "--timeout", "10"]);
    assert_eq!(ran.status, Some(1));
    assert_eq!(results["programs"][0]["results"]["plain"]["status"], "measured");
    let reasons = [
        "E0301",
        "Div",
        "took more than 10 s",
        r#"wrong.out at line 1: expected "goodbye\n", found "hello\n""#,
    ];
    for (row, reason) in (1..).zip(reasons) {
        let result = &results["programs"][row]["results"]["plain"];
        assert!(result["reason"].as_str().unwrap().contains(reason), "{result}");
    }
}

#[test]
fn quick_sizes_and_peers() {
    let folder = Folder::with(&[("sized.sml", SIZED), ("sized.quick.out", "3\n"), ("other.sml", "(")]);
    let (ran, results) =
        bench(&folder, &["--compare", "O0", "--quick", "--only", "sized", "--runs", "1", "--peer", "polyml"]);
    assert_eq!(ran.status, Some(0), "{}", ran.stderr);
    assert_eq!(results["programs"][0]["size"], "3");
    assert_eq!(results["programs"][0]["results"]["polyml"]["status"], "measured");

    let mut command = Command::new(env!("CARGO_BIN_EXE_bareml"));
    let ran = folder.run(command.args(["bench", "absent", "--peer", "mlton"]).env("PATH", ""));
    ran.fails(1, &["leaving out mlton", "cannot read `absent`"]);
}

#[test]
fn gcc_builds_the_twin_of_a_program_that_has_one() {
    let twin = "#include <stdio.h>\nint main(int n, char **args) { puts(args[1]); return 0; }";
    let folder = Folder::with(&[("sized.sml", SIZED), ("sized.c", twin), ("alone.sml", HELLO)]);
    let (ran, results) = bench(&folder, &["--compare", "O0", "--quick", "--runs", "1", "--peer", "gcc"]);
    assert_eq!(ran.status, Some(0), "{}", ran.stderr);
    assert_eq!(results["programs"][0]["results"]["gcc"]["status"], "unsupported");
    assert_eq!(results["programs"][1]["results"]["gcc"]["status"], "measured");
}

#[test]
fn wrong_usage_is_refused_before_anything_is_built() {
    let folder = Folder::with(&[("a.sml", HELLO), ("empty/notes.txt", "")]);
    for (arguments, message) in [
        (["--compare", "fastest"], "no configuration `fastest`"),
        (["--config", "-O0"], "-O"),
        (["--config", "nameless"], "NAME=FLAGS"),
        (["--config", "a='"], "not closed"),
        (["--compare", "O0,O0"], "two configurations"),
        (["--baseline", "absent"], "not among those compared"),
        (["--only", "b"], "no program named `b`"),
        (["--runs", "0"], "--runs"),
    ] {
        folder.bareml(&[&["bench", "."], &arguments[..]].concat()).fails(2, &[message]);
    }
    folder.bareml(&["bench", "empty"]).fails(1, &["holds no .sml or .mlb"]);
    folder.bareml(&["bench", ".", "-o", "a.sml"]).fails(1, &["cannot write to `a.sml`"]);
    assert_eq!(folder.listing(), ["a.sml", "empty"]);
}

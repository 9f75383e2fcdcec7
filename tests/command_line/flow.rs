//! `bareml flow`, and `--flow`.

use crate::Folder;
use serde_json::{Value, json};

const PROGRAM: &str = r#"fun id x = x
val up = id (fn n => n + 1)
val down = id (fn n => n - 1)
val seen = ref 0
val chosen = if !seen = 0 then SOME up else NONE
val table = List.tabulate (3, fn n => down n)
val () = case chosen of SOME f => seen := f 1 | NONE => ()
"#;

fn ask(question: &str) -> crate::Ran {
    let arguments: Vec<&str> = ["flow", "a.sml"].into_iter().chain(question.split_whitespace()).collect();
    Folder::with(&[("a.sml", PROGRAM)]).bareml(&arguments)
}

fn json_of(question: &str) -> Value {
    serde_json::from_str(&ask(&format!("{question} --format json")).succeeds()).unwrap()
}

fn place(line: u32, column: u32, kind: &str) -> Value {
    json!({ "file": "a.sml", "line": line, "column": column, "kind": kind })
}

#[test]
fn the_analysis_decides_which_functions_reach_an_expression() {
    let (up, down) = (place(2, 14, "function"), place(3, 16, "function"));
    for precise in ["", "--flow graph", "--flow let", "--flow poly", "--flow intersection"] {
        assert_eq!(json_of(&format!("--at 7:43 {precise}")), json!({ "sources": [up] }), "{precise}");
    }
    for merging in ["simple", "0cfa", "types", "types:2"] {
        assert_eq!(
            json_of(&format!("--at 7:43 --flow {merging}")),
            json!({ "sources": [up, down] }),
            "{merging}"
        );
    }
}

#[test]
fn constructors_reach_a_variable_that_is_matched() {
    assert_eq!(
        ask("--at a.sml:7:15").succeeds(),
        "a.sml:5:32: constructor SOME\na.sml:5:45: constructor NONE\n"
    );
    assert_eq!(json_of("--at 4:16"), json!({ "sources": [] }));
}

#[test]
fn an_expression_starts_at_its_parenthesis_and_inside_it() {
    for position in ["2:13", "2:14"] {
        assert_eq!(ask(&format!("--at {position}")).succeeds(), "a.sml:2:14: function fn\n");
    }
}

#[test]
fn to_lists_where_a_value_goes() {
    let expected = "a.sml:1:12: expression x\n\
                    a.sml:3:12: expression id (fn n => n - 1)\n\
                    a.sml:3:16: expression fn n => n - 1\n\
                    a.sml:6:39: operator down\n";
    assert_eq!(ask("--to 3:16").succeeds(), expected);
    assert_eq!(ask("--at 3:16 --to").succeeds(), expected);
    assert_eq!(json_of("--to 3:16")["destinations"][3], place(6, 39, "operator"));
}

#[test]
fn calls_are_listed_with_their_callees() {
    assert!(ask("").succeeds().ends_with("a.sml:7:43: call f 1\n  a.sml:2:14: function fn\n"));
    let first = json!({ "file": "a.sml", "line": 2, "column": 10, "callees": [place(1, 5, "function")] });
    assert_eq!(json_of("")["calls"][0], first);
}

#[test]
fn the_call_graph_includes_calls_back_from_the_library() {
    let graph = ask("--format dot").succeeds();
    let node = |label: &str| {
        let line = graph.lines().find(|line| line.contains(label)).expect(label);
        line.split_whitespace().next().unwrap()
    };
    assert!(graph.starts_with("digraph calls {\n") && graph.ends_with("}\n"));
    assert!(graph.contains(&format!("top -> {};", node("id\\na.sml:1:5"))), "{graph}");
    assert!(graph.contains(&format!("{} -> {};", node("a.sml:6:31"), node("a.sml:3:16"))), "{graph}");
    assert!(graph.contains(&format!("-> {};", node("a.sml:6:31"))), "{graph}");
}

#[test]
fn binding_times_mark_each_declaration() {
    let lines = ask("--binding-times").succeeds();
    let marks: Vec<&str> = lines.lines().map(|line| line.split_once(' ').unwrap().1).collect();
    assert_eq!(
        marks.join(", "),
        "static id, static up, static down, dynamic seen, dynamic chosen, computed table, dynamic _"
    );
}

#[test]
fn reachability_leaves_out_the_arms_that_cannot_run() {
    let program = "val debug = false\nval level = if debug then SOME 2 else NONE\n\
                   val show = case level of SOME _ => (fn n => n + 1) | NONE => (fn n => n)\nval y = show 1";
    let folder = Folder::with(&[("a.sml", program)]);
    let ask = |more: &[&str]| folder.bareml(&[&["flow", "a.sml"], more].concat());
    assert_eq!(ask(&["--at", "4:9"]).succeeds(), "a.sml:3:37: function fn\na.sml:3:63: function fn\n");
    assert_eq!(ask(&["--at", "4:9", "--reachability"]).succeeds(), "a.sml:3:63: function fn\n");
    assert!(ask(&["--reachability"]).succeeds().ends_with("call show 1\n  a.sml:3:63: function fn\n"));
    ask(&["--reachability", "--binding-times"]).fails(2, &["--reachability"]);
}

#[test]
fn wrong_questions_are_refused() {
    ask("--at 4:1").fails(1, &["a.sml:4:1: no expression starts here"]);
    ask("--at 99:1").fails(1, &["no expression starts here"]);
    ask("--at b.sml:1:1").fails(1, &["b.sml"]);
    ask("--at 0:1").fails(2, &["a line and a column"]);
    ask("--to").fails(2, &["needs a position"]);
    ask("--at 2:14 --format dot").fails(2, &["call graph"]);
    ask("--flow 1cfa").fails(2, &["the analyses are"]);
    ask("--flow intersection --work-limit 10")
        .fails(1, &["`intersection`", "work limit of 10 steps", "--work-limit"]);
    let folder = Folder::with(&[("a.sml", PROGRAM), ("bad.sml", "val x = 1 + true")]);
    folder.bareml(&["build", "a.sml", "--flow", "intersection"]).fails(2, &["only `bareml flow`"]);
    folder.bareml(&["flow", "bad.sml"]).fails(1, &["bad.sml:1:"]);
}

#[test]
fn names_stay_text_in_a_graph() {
    let file = "a\"]; b -> <c>.sml";
    let folder = Folder::with(&[(file, "fun \\ x = x + 1\nfun <&> x = \\ x\nval y = <&> 1")]);
    let graph = folder.bareml(&["flow", file, "--format", "dot"]).succeeds();
    for label in [r#""\\\na\"]; b -> <c>.sml:1:5""#, r#""<&amp;>\na\"]; b -> <c>.sml:2:5""#] {
        assert!(graph.contains(label), "no {label} in\n{graph}");
    }
}

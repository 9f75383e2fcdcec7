//! Programs on either side of the limits on size.

use crate::Folder;

fn joined(count: usize, separator: &str, item: impl Fn(usize) -> String) -> String {
    (0..count).map(item).collect::<Vec<_>>().join(separator)
}

fn nested(depth: usize) -> String {
    format!("val x = {}1{}", "~ (".repeat(depth), ")".repeat(depth))
}

/// Declarations that each build on the one before, whose numbers `next` gets.
fn doubling(first: &str, next: fn(usize, usize) -> String) -> String {
    format!("{first}\n{}\n", joined(40, "\n", |index| next(index + 1, index)))
}

/// Says that `holes + 1` pigeons cannot each have a hole, which takes any order of tests exponential time to see.
fn pigeonholes(holes: usize) -> String {
    let field = |pigeon: usize, hole: usize, value: bool| format!("p{pigeon}h{hole} = {value}");
    let all =
        joined((holes + 1) * holes, ", ", |index| format!("p{}h{} : bool", index / holes, index % holes));
    let mut rules: Vec<_> =
        (0..=holes).map(|pigeon| joined(holes, ", ", |hole| field(pigeon, hole, false))).collect();
    for (hole, second) in (0..holes).flat_map(|hole| (1..=holes).map(move |second| (hole, second))) {
        rules.extend(
            (0..second).map(|first| format!("{}, {}", field(first, hole, true), field(second, hole, true))),
        );
    }
    format!(
        "fun f (r : {{{all}}}) =\ncase r of {}",
        joined(rules.len(), "\n| ", |rule| format!("{{{}, ...}} => {rule}", rules[rule]))
    )
}

/// Writes `large.sml`, which is past the limit that has this code.
pub fn write_excess(folder: &Folder, code: &str) {
    let program = match code {
        "E0007" => {
            let twice = |index: usize| format!("use \"{index}.sml\";\n").repeat(2);
            (0..40).for_each(|index| folder.write(&format!("{index}.sml"), twice(index + 1)));
            folder.write("40.sml", "");
            twice(0)
        }
        "E0112" => nested(1_000_000),
        "E0311" => doubling("fun f0 x = (x, x)", |new, old| format!("fun f{new} x = f{old} (f{old} x)")),
        "E0407" => {
            let functors = doubling("functor F0 () = struct val x = 1 end", |new, old| {
                format!("functor F{new} () = let structure A = F{old} () in F{old} () end")
            });
            functors + "structure S = F40 ()"
        }
        "E0503" => pigeonholes(12),
        _ => panic!("the explanation of {code} has no example"),
    };
    folder.write("large.sml", program);
}

#[test]
fn deep_nesting_is_accepted_up_to_the_limit() {
    Folder::with(&[("deep.sml", &nested(40_000))]).bareml(&["check", "deep.sml"]).succeeds();
}

#[test]
fn a_long_match_is_not_too_complex() {
    let rules = joined(20_000, "\n| ", |index| format!("({}, {}) => {index}", index / 100, index % 100));
    let folder = Folder::with(&[("long.sml", &format!("val f = fn {rules} | _ => 0"))]);
    folder.bareml(&["check", "long.sml"]).succeeds();
}

#[test]
fn modules_that_double_are_refused() {
    let signatures = doubling("signature S0 = sig type t end", |new, old| {
        format!("signature S{new} = sig structure A : S{old} and B : S{old} end")
    });
    let functors = doubling("functor F0 () = struct end", |new, old| {
        format!("functor F{new} () = struct structure A = F{old} () and B = F{old} () end")
    });
    let folder = Folder::with(&[("a.sml", &signatures), ("b.sml", &functors)]);
    folder.bareml(&["check", "a.sml"]).fails(1, &["E0407", "more than 100000 types", "1 error;"]);
    folder.bareml(&["check", "b.sml"]).fails(1, &["E0407", "more than 100000 types", "1 error;"]);
}

fn shown_types(program: &str) -> String {
    Folder::with(&[("a.sml", program)]).bareml(&["check", "a.sml", "--show-types"]).succeeds()
}

#[test]
fn types_that_double_are_shown_cut_short() {
    let shown = shown_types(&doubling("val x0 = 1", |new, old| format!("val x{new} = (x{old}, x{old})")));
    let lines: Vec<_> = shown.lines().collect();
    assert_eq!((lines.len(), lines[2]), (41, "val x2 : (int * int) * (int * int)"));
    assert!(lines[40].ends_with(" * ...") && lines[40].matches("int").count() <= 300, "{}", lines[40]);
}

#[test]
fn structures_that_double_are_shown_cut_short() {
    let shown = shown_types(&doubling("structure S0 = struct val x = 1 end", |new, old| {
        format!("structure S{new} = struct structure A = S{old} and B = S{old} end")
    }));
    let structures: Vec<_> = shown.split("\nstructure S").collect();
    assert_eq!((structures.len(), structures[8].matches("val x : int").count()), (41, 1 << 8));
    assert!(structures[40].contains("structure B : sig ... end"));
    assert!(structures.iter().all(|structure| structure.lines().count() < 2100));
}

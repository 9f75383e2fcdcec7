//! Copying and binding times.

use crate::{Labelled, on_large_stack, solve};
use bareml_core::{Dec, Expr, ExprKind, Program};
use bareml_flow::{Analysis, BindingTimes, Flow, Model, Plan, Tracking, copy_by_flow, static_values};

const MAP: &str = "
    fun map f [] = [] | map f (x :: rest) = f x :: map f rest
    fun up (n : int) = n + 1
    fun down (n : int) = n - 1";

fn copied(source: &str) -> Program {
    let program = Labelled::new(source).program;
    let copied =
        copy_by_flow(&mut solve(&Model::new(&program, Tracking::Functions), "poly").unwrap(), true).unwrap();
    assert_eq!(bareml_core::check(&copied), Ok(()));
    copied
}

fn copies_of(name: &str, program: &Program) -> usize {
    let declared = |dec: &Dec| match dec {
        Dec::Fun { functions, .. } => {
            functions.iter().filter(|(var, _)| program.vars[*var].name == name).count()
        }
        _ => 0,
    };
    program.decs.iter().map(declared).sum()
}

/// The most functions that reach one call, when all uses of a function are merged.
fn most_callees(program: &Program) -> usize {
    let model = Model::new(program, Tracking::Functions);
    let mut flow = solve(&model, "simple").unwrap();
    model.calls.iter().map(|call| flow.functions(call.function).unwrap().len()).max().unwrap()
}

#[test]
fn there_is_one_copy_for_each_set_of_functions() {
    let source = format!("{MAP} val _ = (map up [1], map down [2], map up [3])");
    assert_eq!(most_callees(&Labelled::new(&source).program), 2);
    assert_eq!((copies_of("map", &copied(&source)), most_callees(&copied(&source))), (2, 1));
}

#[test]
fn polymorphic_functions_can_be_kept_to_one_body() {
    let source = format!(
        "{MAP} fun twice (f : int -> int) n = f (f n)
         fun alternate (f, g, x, n) = if n = 0 then x else alternate (g, f, f x, n - 1)
         val _ = (map up [1], map down [2], twice up 1, twice down 2, alternate (up, down, 0, 10))"
    );
    for (copies_polymorphic, expected) in [(true, [2, 2, 2]), (false, [1, 1, 2])] {
        let plan = Plan::new(&mut Labelled::new(&source).program, Analysis::Graph, copies_polymorphic);
        let program = plan.copied.unwrap();
        assert_eq!(bareml_core::check(&program), Ok(()));
        assert_eq!(["map", "alternate", "twice"].map(|name| copies_of(name, &program)), expected);
    }
}

#[test]
fn a_copy_asks_for_copies_of_what_it_calls() {
    let program = copied(&format!(
        "{MAP} fun both {{first, second}} list = map second (map first list)
         val _ = (both {{first = up, second = down}} [1], both {{first = down, second = fn n => n}} [2])"
    ));
    assert_eq!((copies_of("both", &program), copies_of("map", &program), most_callees(&program)), (2, 3, 1));
}

#[test]
fn a_recursion_that_swaps_its_functions_is_split() {
    let program = copied(&format!(
        "{MAP} fun alternate (f, g, n) = if n = 0 then 0 else f n + alternate (g, f, n - 1)
         val _ = alternate (up, down, 10)"
    ));
    assert_eq!((copies_of("alternate", &program), most_callees(&program)), (2, 1));
}

#[test]
fn a_recursion_that_builds_continuations_is_not_unrolled() {
    let program = copied(
        "fun count (n, k : int -> int) = if n = 0 then k 0 else count (n - 1, fn m => k (m + 1))
         val _ = count (10, fn m => m)",
    );
    assert_eq!(copies_of("count", &program), 1);
}

#[test]
fn a_function_whose_argument_comes_later_is_copied_for_each_use() {
    let program = copied(&format!(
        "{MAP} fun range (low, high) yield = if low = high then 0 else yield low + range (low + 1, high) yield
         val (first, second) = (range (1, 3), range (4, 6))
         val _ = (first up, second down)"
    ));
    assert_eq!((copies_of("range", &program), most_callees(&program)), (2, 1));
}

#[test]
fn functions_in_data_and_behind_type_variables_are_told_apart() {
    let program = copied(
        "datatype stream = End | More of int * (unit -> stream)
         fun ones () = More (1, ones)  fun twos () = More (2, twos)
         fun second (More (_, rest)) = rest () | second End = End
         fun pass x = x
         val _ = (second (pass (ones ())), second (pass (twos ())))",
    );
    assert_eq!(
        (copies_of("second", &program), copies_of("pass", &program), most_callees(&program)),
        (2, 2, 1)
    );
}

/// Each function passes two new ones to the one before it.
fn doubling(levels: usize) -> String {
    let level = |i| format!("fun f{i} g = (f{0} (fn x => g x); f{0} (fn x => g (g x)))\n", i - 1);
    let chain: String = (1..=levels).map(level).collect();
    format!("fun f0 g = fn x => g x\n{chain}val _ = f{levels} (fn n => n + 1) 1")
}

#[test]
fn copying_stays_within_its_budget() {
    let size = |levels| Model::new(&copied(&doubling(levels)), Tracking::Functions).size;
    assert_eq!(copies_of("f0", &copied(&doubling(5))), 32);
    assert!(size(40) < 8000, "{}", size(40));
}

#[test]
fn the_budget_goes_to_a_use_in_a_loop_before_those_that_run_once() {
    let once = "val _ = apply (fn n => n + 1)\n".repeat(200);
    let program = copied(&format!(
        "fun apply (f : int -> int) = f 0{}
         fun hot (n : int) = n
         fun loop n = if n = 0 then 0 else apply hot + loop (n - 1)
         {once} val _ = loop 10",
        " + 1".repeat(20)
    ));
    assert!(copies_of("apply", &program) < 200);
    let model = Model::new(&program, Tracking::Functions);
    let mut flow = solve(&model, "simple").unwrap();
    let mut callees = model.calls.iter().map(|call| flow.functions(call.function).unwrap());
    assert!(callees.any(|callees| matches!(callees[..], [only] if model.sources[only].name == "hot")));
}

#[test]
fn a_graph_that_would_pass_the_limit_shares_the_wires_of_datatypes() {
    let fields = |text: &str, between| vec![text; 20].join(between);
    let labelled = Labelled::new(&format!(
        "datatype t = T of {}  fun pass (x : t) = x
         val a = T ({})  val b = T ({})
         val _ = {}
         val _ = case a of T fields => let val f = #1 fields in (*at*)f end",
        fields("(int -> int)", " * "),
        fields("fn n => n", ", "),
        fields("fn n => n", ", "),
        "pass (".repeat(200) + "a" + &")".repeat(200),
    ));
    let model = Model::new(&labelled.program, Tracking::Functions);
    let found = |limit| {
        let mut flow = Flow::solve(&model, Analysis::Graph, limit).unwrap();
        flow.functions(labelled.point(&model, "at")).unwrap().len()
    };
    assert_eq!((found(1_000_000), found(20_000)), (1, 2));
}

#[test]
fn poly_needs_one_summary_where_let_needs_exponentially_many_instances() {
    let mut program = Labelled::new(&doubling(40)).program;
    assert!(solve(&Model::new(&program, Tracking::Functions), "let").is_err());
    assert_eq!(Plan::new(&mut program, Analysis::Poly, true).analysis, Some(Analysis::Poly));
}

#[test]
fn the_default_falls_back_to_simple_on_exponentially_large_types() {
    let pairs: String = (1..=16).map(|i| format!("val p{i} = (p{0}, p{0})\n", i - 1)).collect();
    let mut program = Labelled::new(&format!("val p0 = fn (n : int) => n\n{pairs}")).program;
    assert_eq!(Plan::new(&mut program, Analysis::FOR_BUILDS, true).analysis, Some(Analysis::Simple));
}

/// The names of the dynamic values, and of those that are computed.
fn binding_times(analysis: &str, source: &str) -> (String, String) {
    let mut program = Labelled::new(source).program;
    let times =
        BindingTimes::new(&mut solve(&Model::new(&program, Tracking::Functions), analysis).unwrap()).unwrap();
    let computed = static_values(&mut program, &times);
    assert_eq!(bareml_core::check(&program), Ok(()));
    let dynamic = program.vars.keys().filter(|&var| times.is_dynamic(var));
    let names =
        |vars: Vec<_>| Vec::from_iter(vars.iter().map(|&var| program.vars[var].name.as_str())).join(" ");
    (names(dynamic.collect()), names(computed))
}

#[test]
fn a_function_is_not_blamed_for_its_arguments() {
    let source = format!("{MAP} val pure = map up [1, 2]  val effectful = map (fn n => input ()) [1, 2]");
    assert_eq!(binding_times("simple", &source), ("effectful".into(), "pure".into()));
}

#[test]
fn binding_times_are_as_precise_as_the_flow() {
    let source = "
        val operations = {pure = fn (n : int) => n + 1, effectful = fn (n : int) => (input (); n)}
        val unrelated = if true then #pure operations else #effectful operations
        val value = #pure operations 1";
    assert_eq!(binding_times("poly", source), ("".into(), "value".into()));
    assert_eq!(binding_times("simple", source), ("value".into(), "".into()));
}

#[test]
fn state_is_dynamic_only_if_it_outlives_its_declaration() {
    let source = "
        val local_state = let val cell = ref 1 in cell := 2; !cell end
        val next = let val cell = ref 1 in fn () => (cell := !cell + 1; !cell) end
        val first = next ()";
    assert_eq!(binding_times("poly", source), ("next first".into(), "local_state".into()));
}

#[test]
fn a_value_that_raises_or_does_not_end_is_left_to_run_time() {
    on_large_stack(|| {
        let source = "
        fun forever (n : int) : int = forever n
        fun deeper (n : int) : int = 1 + deeper n
        val (endless, deep) = (forever 1, deeper 1)
        val raises : int = (fn () => raise Match) ()
        val later = 1 + 2";
        assert_eq!(binding_times("poly", source), ("".into(), "later".into()));
    });
}

#[test]
fn a_computed_value_becomes_a_literal() {
    let mut program =
        Labelled::new(&format!("{MAP} val table = map (fn n => SOME (up n)) [1, 2, 3]")).program;
    let times =
        BindingTimes::new(&mut solve(&Model::new(&program, Tracking::Functions), "poly").unwrap()).unwrap();
    static_values(&mut program, &times);
    let Some(Dec::Val { value: Expr { kind: ExprKind::List(elements), .. }, .. }) = program.decs.last()
    else {
        panic!("{}", bareml_core::print(&program))
    };
    let number = |element: &Expr| match &element.kind {
        ExprKind::Construct(_, Some(arg)) => format!("{:?}", arg.kind),
        other => panic!("{other:?}"),
    };
    assert_eq!(Vec::from_iter(elements.iter().map(number)), [2, 3, 4].map(|n| format!("Const(Scalar({n}))")));
}

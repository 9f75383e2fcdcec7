//! Each pass once, in the order of their first runs. CONTRIBUTING.md says how to add one.
//!
//! A row has the pass's name, its function and what it does. `after` gives the passes that it needs, with the reasons.

use crate::pass::Run::{Convert, Core, InBuild, Ssa};
use crate::pass::{Pass, optional, required};
use crate::steps;
use bareml_closures as closures;
use bareml_layout as layout;
use bareml_specialize as specialize;
use bareml_ssa::opt;
use bareml_usage as usage;

const FIRST_ORDER: (&str, &str) = ("defunctionalize", "it must know the callee of every call");
const DIRECT_CALLS: (&str, &str) =
    ("defunctionalize", "it can do nothing for a call whose callee it does not know");

#[rustfmt::skip]
pub static PASSES: &[Pass] = &[
    required("shake", Core(steps::shake),
        "drops the declarations that the program cannot reach, which are most of the library"),
    required("repeatable-top-level", Core(steps::repeatable_top_level),
        "makes local the top-level values that a continuation can declare again")
        .after(&[("shake", "code that is never reached must not count")]),
    optional("flow", Core(steps::flow),
        "finds the functions that can reach each call, and the values that are known while compiling")
        .after(&[("shake", "its limit on work is in proportion to the program's size")]),
    optional("copy-by-flow", Core(|core, build| build.plan.copied.take().unwrap_or(core)),
        "gives a higher-order function a copy for each set of functions that it is passed")
        .after(&[("flow", "the analysis finds those sets")])
        .alias("copy"),
    optional("static-values", Core(steps::static_values),
        "computes the top-level values that depend on no input, and puts literals in their place")
        .after(&[("flow", "that says which values those are"), ("copy-by-flow", "its program is from before this")])
        .alias("static"),
    optional("narrow", Core(steps::narrow),
        "has `defunctionalize` give each call an arm for just the functions that can reach it")
        .after(&[("flow", "the analysis finds those functions")]),
    optional("copy-per-use", Core(steps::copy_per_use),
        "has `specialize` give a small higher-order function a copy for each use"),
    required("specialize", Core(steps::specialize),
        "gives a polymorphic binding an instance for each type at which it is used, within a budget")
        .after(&[("copy-per-use", "that only leaves a setting for this")]),
    required("derive", Core(|core, _| specialize::derive(core)),
        "writes record updates and the inspections of `Debug`, and if any code is shared, equalities")
        .after(&[("specialize", "it writes them for the types that the instances have")])
        .when(steps::has_derivations),
    required("represent", Core(|core, build| specialize::represent(core, build.settings.representation)),
        "if any code is shared, gives it attributes, and converts values to and from generic form")
        .after(&[("derive", "what that writes may be shared code, and nothing can look inside a generic form")])
        .when(steps::has_shared_code),
    required("convert", Convert(|core, build| closures::convert(core, build.origins.clone())),
        "turns Core into SSA: closed functions, direct calls of named ones, and globals")
        .after(&[("represent", "SSA has no type variables")]),
    required("backtraces", Ssa(opt::backtraces),
        "under `-g`, lets a handler that raises its exception again keep the backtrace")
        .after(&[("convert", "it knows a handler by the block that this gives it, which simplifying would merge")])
        .when(|_, build| build.origins.is_detailed()),
    required("simplify", Ssa(opt::simplify),
        "folds constants and cases, shares values and loads, makes loops, keeps refs in registers, drops dead code")
        // The other two runs remove the copies and dead variables that `convert` and `flatten` leave.
        .optional_in_run(2),
    optional("inline-small", Ssa(opt::inline_small), "inlines the functions that are hardly larger than a call")
        .after(&[("simplify", "a function's size must not count dead code")]),
    optional("inline", Ssa(opt::inline), "also inlines larger functions that have few calls")
        .after(&[("inline-small", "a fast path must be inlined before it takes in the slow path that only it calls")]),
    required("defunctionalize", InBuild(steps::defunctionalize),
        "makes each set of closures that can meet a datatype, and each call of one a switch")
        .after(&[("narrow", "that has the arms"), ("inline", "a closure that is inlined never joins a set")]),
    required("capture-globals", InBuild(|ssa, build| closures::capture_globals(ssa, &build.closures)),
        "has closures capture the large top-level values that they use, so that those can be freed")
        .after(&[("defunctionalize", "it must know the code of each closure, which inlining would hide")])
        .when(steps::returns_once),
    required("instrument", InBuild(steps::instrument),
        "under `--instrument`, has the program report its counters, and count its indirect calls")
        .after(&[("defunctionalize", "it counts in the dispatchers, before they are inlined")])
        .when(|_, build| build.settings.instrument),
    optional("constants", Ssa(opt::constants),
        "replaces the parameters, results, fields and globals that only ever hold one value")
        .after(&[FIRST_ORDER]),
    optional("unused-constructors", Ssa(opt::unused_constructors),
        "removes the constructors that are never built, and the arms that match them")
        .after(&[("defunctionalize", "closures are then constructors too, and a type that can hold one can change")]),
    optional("unused-values", Ssa(opt::unused_values),
        "removes the parameters, results, fields, elements and globals that affect nothing")
        .after(&[FIRST_ORDER, ("constants", "that leaves the places that it has replaced unused")]),
    optional("descriptors", Ssa(opt::descriptors),
        "gives a static type to each word of shared code whose descriptor is always the same")
        .after(&[FIRST_ORDER]),
    optional("contify", Ssa(opt::contify), "makes the functions that always return to one place blocks of that place")
        .after(&[DIRECT_CALLS]),
    optional("split-types", Ssa(opt::split_types), "gives the values of one type that never meet a type each")
        .after(&[FIRST_ORDER, ("inline", "all the values that are passed to one function meet there")]),
    optional("reachability", Ssa(opt::reachability), "removes the arms of switches that no value can take")
        .after(&[FIRST_ORDER, ("split-types", "a field has one set of values for its whole type")]),
    optional("ref-fields", Ssa(layout::ref_fields),
        "makes the refs that belong to one record of a collection fields of one mutable cell")
        .after(&[
            FIRST_ORDER,
            ("inline", "a ref must be made in the function that builds its record"),
            ("unused-values", "a field that nothing reads must not make a ref seem shared, or a record large"),
        ])
        .when(steps::returns_once),
    optional("merge-types", Ssa(opt::merge_types), "joins the parts of a split type that have come out alike")
        .after(&[("split-types", "that makes the parts"), ("ref-fields", "that decides for each part on its own")]),
    optional("unbox", Ssa(opt::unbox), "passes and returns the fields of a large record, where that saves building it")
        .after(&[FIRST_ORDER, ("unused-values", "only the fields that are used should take registers")]),
    required("flatten", Ssa(layout::flatten), "replaces each value of a small type by its fields, everywhere")
        .after(&[
            ("defunctionalize", "a closure's type has room for only one argument and one result"),
            ("unused-values", "a type's size decides, so its unused fields must be gone"),
            ("ref-fields", "that needs each record whole, and leaves one that only points to its cell"),
            ("unbox", "that loads the fields of any record, and after this a record may be null"),
        ]),
    optional("global-refs", Ssa(opt::global_refs),
        "turns a top-level ref that is only loaded from and stored to into mutable globals")
        .after(&[("constants", "a ref that is passed to functions is then read from its global there")]),
    required("safe-points", Ssa(opt::safe_points),
        "has a program with signal handlers look for a signal in each loop and each recursion")
        .after(&[("inline", "the calls would make small functions look too large to inline")])
        .when(steps::moves_frames),
    optional("counters", Ssa(opt::counters),
        "makes a loop that ends at `i = n` end at `i >= n`, where that is the same")
        .after(&[("inline", "the loop and the start of its counter must be in one function")]),
    optional("ranges", Ssa(opt::ranges),
        "removes the checks, comparisons, arms and signs of divisions that the ranges of numbers decide")
        .after(&[("counters", "`i < n` bounds a counter, and `i <> n` does not")]),
    optional("empty-loops", Ssa(opt::empty_loops), "ends a loop that only counts in one step")
        .after(&[("counters", "it looks for `<`"), ("ranges", "a loop that checks its counter is not empty")]),
    optional("divisions", Ssa(opt::divisions),
        "turns an unsigned division by a constant into a multiplication")
        .after(&[("ranges", "that makes a division unsigned where its operand cannot be negative")]),
    optional("short-loops", Ssa(opt::short_loops),
        "writes out all the turns of a small loop whose counter runs between two constants")
        .after(&[("ranges", "a turn should not be copied with a check that can be proved away")]),
    optional("invariants", Ssa(opt::invariants),
        "takes the checks and loads that a small loop does not need to repeat out of it, by copying the first turn")
        .after(&[("ranges", "a loop should not be copied for a check that can be proved away")]),
    optional("reassociate", Ssa(opt::reassociate),
        "orders a sum of words so that the operand that is ready last is added last")
        .after(&[("short-loops", "a chain of sums can then run through several turns")]),
    optional("outcomes", Ssa(opt::outcomes),
        "drops a handler that can catch nothing that its call raises, and the code after a call that cannot return")
        .after(&[DIRECT_CALLS, ("ranges", "a function with any check left in it can raise")]),
    optional("peel", Ssa(opt::peel), "tests a recursive function's base case before it calls itself")
        .after(&[("inline", "the copies of the base case would make the function look too large to inline")]),
    optional("returned-raises", Ssa(opt::returned_raises),
        "has a function return an exception whose handler is near and runs often, with a flag")
        .after(&[DIRECT_CALLS, ("peel", "that is the last to simplify, which would drop the marks of the raises")]),
    optional("sink", Ssa(opt::sink),
        "moves selections and allocations down to the branch that needs them, and reads globals again after calls")
        .after(&[("peel", "that is the last to simplify, which would merge the reads of a global again")]),
    required("static-cells", Ssa(opt::static_cells),
        "makes constants of the cells of shared code whose fields are constants, and of the cells that hold those")
        .after(&[("flatten", "the passes that change layouts do not look inside such a constant")]),
    optional("tail-cons", Ssa(opt::tail_cons),
        "makes a loop of a recursion whose result goes straight into a new cell")
        .after(&[("static-cells", "a cell with a hole must never be shared or made a constant")])
        .when(steps::returns_once),
    optional("linear", InBuild(|ssa, build| build.signatures = Some(usage::linear(ssa))),
        "infers how often each part of each value is used, drops what is not, takes values out of refs, and marks cells for reuse")
        .after(&[
            FIRST_ORDER,
            ("flatten", "a cell is reused only as one of the same shape, so shapes must be final"),
            ("sink", "a cell built above its branch shares its fields with the other arm, so they seem not linear"),
            ("tail-cons", "it must see every write to an immutable cell"),
        ])
        .when(steps::returns_once)
        .checked_by(steps::check_uses),
    required("recycle", InBuild(steps::recycle),
        "turns each reuse into tests and stores, and passes spare cells to callees")
        .after(&[("linear", "that marks the reuses. Without it, neither this nor `regions` nor `views` runs")])
        .when(steps::has_uses),
    optional("regions", Ssa(usage::regions),
        "frees at one stroke all that a stretch of code has allocated, where none of it is used again")
        .after(&[FIRST_ORDER, ("recycle", "a region may not write to an older cell, so it must see every reuse")])
        .when(steps::has_uses),
    optional("vectorize", Ssa(opt::vectorize),
        "puts a loop on vectors, or one without checks, in front of a loop over sequences")
        .after(&[
            ("invariants", "that would copy the first turn of both loops"),
            ("regions", "the passes that find uses then see each loop only once, and no vector"),
        ]),
    required("split-descriptors", Ssa(layout::split_descriptors), "parts each word of shared code from its descriptor")
        .after(&[("regions", "no pass that changes code knows that such a word needs its descriptor kept")]),
    required("views", Ssa(usage::views),
        "tells the collector, at each point where it may run, which fields of each root are still in use")
        .after(&[("split-descriptors", "it names instructions by their positions, so none may move again")])
        .when(steps::has_uses),
];

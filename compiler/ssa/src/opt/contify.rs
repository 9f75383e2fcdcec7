//! Makes the functions that always return to one place blocks of that place, which is called contification.
//!
//! Inlining cannot remove functions that call each other. But if they do so only by tail calls, and are entered
//! from one call, they need no frames and no return address. Their calls can be jumps:
//!
//! ```text
//! fun even 0 = true | even n = odd (n - 1)   =>   fun f n = goto even(n)
//! and odd 0 = false | odd n = even (n - 1)          even(n): if n = 0 then goto done(true) else goto odd(n - 1)
//! fun f n = use (even n)                            odd(n):  if n = 0 then goto done(false) else goto even(n - 1)
//!                                                   done(answer): use answer
//! ```
//!
//! This is the dominator analysis of Fluet and Weeks, "Contification Using Dominators". A call's *continuation* is
//! the block that gets its results together with its handler. In a graph with an edge from each continuation to its
//! callee, and from each tail caller to its callee, a function belongs to the topmost node below the root that
//! dominates it. The function that has that node is the *host*, and those that move into it are its *guests*.
//!
//! It assumes that the call graph shows every way into a function: one that escapes, as the code of a closure does,
//! hangs from the root and stays as it is. Every call of a guest then ends at the same continuation, so its returns
//! and raises can jump there.

use super::inline::LARGE;
use super::splice::{Continuation, continuation_of, splice};
use super::{Context, reachable_call_graph};
use crate::analysis::{CallGraph, cold_blocks, size};
use crate::*;
use cranelift_entity::{EntityRef, SecondaryMap};
use rustc_hash::{FxHashMap, FxHashSet};

/// A function and a place in it to return to. Without a continuation, that is its own caller.
type Place = (Func, Continuation);

pub fn contify(program: &mut Program) {
    let graph = reachable_call_graph(program);
    let (hosts, mut guests) = assign(program, &graph);
    let main = program.main;
    let (mut context, functions) = Context::split(program);
    for func in hosts.into_iter().filter(|&func| func != main) {
        let mut host = std::mem::take(&mut functions[func]);
        let mut host_size = size(&host);
        let mut entries = FxHashMap::default();
        let cold = cold_blocks(&host, &host.reverse_postorder());
        let hot_calls = host.blocks.iter().filter(|&(block, _)| !cold.contains(block));
        let wanted: FxHashSet<Func> =
            hot_calls.filter_map(|(_, data)| data.terminator.direct_callee()).collect();
        for (continuation, members) in std::mem::take(&mut guests[func]) {
            let added: usize = members.iter().map(|&member| size(&functions[member])).sum();
            // Guests that would make the host too large, or that it only calls from cold code, stay functions.
            let is_pinned =
                context.moves_frames && members.iter().any(|&member| functions[member].is_pinned());
            if !is_pinned
                && host_size + added <= LARGE
                && members.iter().any(|member| wanted.contains(member))
            {
                host_size += added;
                let enters = |data: &&BlockData| {
                    data.terminator.direct_callee().is_some_and(|callee| members.contains(&callee))
                };
                let call = host.blocks.values().find(enters).map(|data| data.span).unwrap_or_default();
                for member in members {
                    let guest = std::mem::take(&mut functions[member]);
                    entries.insert(member, splice(&mut host, &guest, continuation, call, context.origins));
                }
            }
        }
        for data in host.blocks.values_mut() {
            if let Some(&entry) = data.terminator.direct_callee().and_then(|callee| entries.get(&callee)) {
                data.terminator = Terminator::Goto(entry, data.terminator.operands().into());
            }
        }
        if !entries.is_empty() {
            context.simplify(func, &mut host);
        }
        functions[func] = host;
    }
}

/// The functions that go into each host, by continuation.
type Guests = SecondaryMap<Func, Vec<(Continuation, Vec<Func>)>>;

/// Finds the hosts and their guests. A host may itself be a guest, so each is listed before the one that it goes
/// into.
fn assign(program: &Program, graph: &CallGraph) -> (Vec<Func>, Guests) {
    // A function's node has its own index. Continuations follow, and the root is last.
    let mut places: Vec<Place> = program.functions.keys().map(|func| (func, None)).collect();
    let mut edges: Vec<Vec<usize>> = vec![Vec::new(); places.len()];
    let mut callees = edges.clone();
    let mut nodes: FxHashMap<Place, usize> = FxHashMap::default();
    for (func, function) in program.live_functions() {
        for call in function.blocks.values().map(|data| &data.terminator) {
            let Some(callee) = call.direct_callee() else { continue };
            let node = match continuation_of(call) {
                None => func.index(),
                continuation => *nodes.entry((func, continuation)).or_insert_with(|| {
                    places.push((func, continuation));
                    edges.push(Vec::new());
                    places.len() - 1
                }),
            };
            edges[node].push(callee.index());
            callees[func.index()].push(callee.index());
        }
    }
    let escaping: Vec<usize> =
        program.functions.keys().filter(|&func| graph.escapes[func]).map(Func::index).collect();
    let root = edges.len();
    edges.push(escaping.iter().copied().chain(program.functions.len()..root).collect());

    let order = graph::reverse_postorder(edges.len(), root, |node| edges[node].iter().copied());
    let mut positions = vec![0; edges.len()];
    order.iter().enumerate().for_each(|(position, &node)| positions[node] = position);
    let mut sources = vec![Vec::new(); order.len()];
    for (position, &node) in order.iter().enumerate() {
        edges[node].iter().for_each(|&target| sources[positions[target]].push(position));
    }
    let mut topmost = graph::immediate_dominators(order.len(), |position| sources[position].iter().copied());
    let mut members = vec![Vec::new(); order.len()];
    for position in 1..order.len() {
        if topmost[position] == 0 {
            topmost[position] = position;
        } else {
            topmost[position] = topmost[topmost[position]];
            members[topmost[position]].push(Func::new(order[position]));
        }
    }
    let mut guests = Guests::new();
    for (&node, members) in order.iter().zip(members).filter(|(_, members)| !members.is_empty()) {
        guests[places[node].0].push((places[node].1, members));
    }

    // A host dominates its guests in the call graph, so it comes after them in postorder.
    callees.push(escaping);
    let calls =
        graph::reverse_postorder(callees.len(), callees.len() - 1, |node| callees[node].iter().copied());
    (
        calls[1..]
            .iter()
            .rev()
            .map(|&node| Func::new(node))
            .filter(|&func| !guests[func].is_empty())
            .collect(),
        guests,
    )
}

//! Who mentions whom, among the functions that `main` can reach.

use crate::*;
use cranelift_entity::{EntityRef, SecondaryMap};

pub struct CallGraph {
    /// The sets of functions that mention each other, callees before callers.
    pub components: Vec<Vec<Func>>,
    /// The number of direct call sites.
    pub calls: SecondaryMap<Func, u32>,
    /// Whether something other than a direct call may enter it: it is `main` or a closure's code.
    pub escapes: SecondaryMap<Func, bool>,
    /// Whether it is one of several that mention each other.
    pub recursive: SecondaryMap<Func, bool>,
    edges: Vec<Vec<usize>>,
}

impl CallGraph {
    /// Blocks must be sorted, so that calls in unreachable ones do not count.
    pub fn new(program: &Program) -> Self {
        let mut edges = vec![Vec::new(); program.functions.len()];
        let mut calls = SecondaryMap::<Func, u32>::new();
        let mut escapes = SecondaryMap::new();
        escapes[program.main] = true;
        let has_closures = program.functions.values().any(|function| function.captures.is_some());
        let mut reached = vec![false; edges.len()];
        let mut pending = vec![program.main];
        while let Some(func) = pending.pop() {
            if std::mem::replace(&mut reached[func.index()], true) {
                continue;
            }
            let first_new = pending.len();
            let function = &program.functions[func];
            for callee in function.blocks.values().filter_map(|data| data.terminator.direct_callee()) {
                calls[callee] += 1;
                pending.push(callee);
            }
            if has_closures {
                function.for_each_closure_code(&program.constants, |code| {
                    escapes[code] = true;
                    pending.push(code);
                });
            }
            edges[func.index()] = pending[first_new..].iter().map(|func| func.index()).collect();
        }
        let components = graph::components(&edges, [program.main.index()]);
        let cycles = components.iter().filter(|members| members.len() > 1).flatten();
        let recursive = cycles.map(|&member| (Func::new(member), true)).collect();
        let components = components.into_iter().map(|members| members.into_iter().map(Func::new).collect());
        CallGraph { components: components.collect(), calls, escapes, recursive, edges }
    }

    /// Whether it mentions itself, directly or through others.
    pub fn is_on_cycle(&self, func: Func) -> bool {
        self.recursive[func] || self.edges[func.index()].contains(&func.index())
    }

    /// Every reachable function, in groups. One that comes before another in `bottom_up` and is mentioned by
    /// it is in an earlier group.
    pub fn waves(&self) -> Vec<Vec<Func>> {
        let mut waves: Vec<Vec<Func>> = Vec::new();
        let mut next_wave = vec![0; self.edges.len()];
        for func in self.bottom_up() {
            let wave = self.edges[func.index()].iter().map(|&callee| next_wave[callee]).max().unwrap_or(0);
            waves.resize_with(waves.len().max(wave + 1), Vec::new);
            waves[wave].push(func);
            next_wave[func.index()] = wave + 1;
        }
        waves
    }

    /// Every reachable function, callees first where there is no cycle.
    pub fn bottom_up(&self) -> impl DoubleEndedIterator<Item = Func> {
        self.components.iter().flat_map(|members| members.iter().rev().copied())
    }
}

impl Function {
    fn for_each_closure_code(&self, constants: &Constants, mut visit: impl FnMut(Func)) {
        for data in self.blocks.values() {
            for inst in &data.insts {
                // A capture keeps the code's description alive even if no such closure is made.
                if let Op::Closure(code) | Op::Capture { code, .. } = inst.op {
                    visit(code);
                }
            }
            for operand in data.operands() {
                if let Some(&ConstValue::Closure(code)) = constants.value_of(operand) {
                    visit(code);
                }
            }
        }
    }
}

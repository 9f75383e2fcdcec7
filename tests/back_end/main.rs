//! The code generator and the runtime, on shapes of SSA that no source program can be relied on to keep.

mod builder;
#[path = "../harness/machines.rs"]
mod machines;

use bareml_ssa::*;
use builder::{Builder, datatype};

#[test]
fn overflow_tests_are_exact_whichever_operand_is_constant() {
    let mut b = Builder::new();
    for bits in [8, 32, 64] {
        let (ty, max) = (Type::int(bits), i64::MAX >> (64 - bits));
        let edges = [-max - 1, -max, -1, 0, 1, max];
        for op in [ScalarOp::AddOverflows, ScalarOp::SubOverflows, ScalarOp::MulOverflows] {
            for x in edges {
                // Gives `x op y`, `y op x`, and the first again without knowing `x`.
                let test = b.declare(&[ty, ty], &[Type::BOOL; 3]);
                let constant = b.scalar(ty, x);
                b.define(test, |b, params| {
                    let pairs = [[constant, params[1]], [params[1], constant], [params[0], params[1]]];
                    let results =
                        pairs.iter().map(|pair| b.value(Type::BOOL, Op::Scalar(op), pair)).collect();
                    b.end(Terminator::Return(results));
                });
                for y in edges {
                    let args = [constant, b.scalar(ty, y)];
                    let (x, y) = (i128::from(x), i128::from(y));
                    for (result, (x, y)) in
                        b.call(test, &args, None).into_iter().zip([(x, y), (y, x), (x, y)])
                    {
                        let exact = match op {
                            ScalarOp::AddOverflows => x + y,
                            ScalarOp::SubOverflows => x - y,
                            _ => x * y,
                        };
                        b.expect(result, (exact > max.into() || exact < (-max - 1).into()).into());
                    }
                }
            }
        }
    }
    b.run();
}

#[test]
fn switches_find_every_key_and_only_those() {
    let mut b = Builder::new();
    let dense = (1000..1020).filter(|key| key % 7 != 0);
    let keys: Vec<i64> =
        [0, 1, 2, 3, 4, 5, 77, 1 << 40, i64::MAX, i64::MIN, -1].into_iter().chain(dense).collect();
    let find = b.declare(&[Type::I64], &[Type::I64]);
    b.define(find, |b, params| {
        let (arms, default): (Vec<_>, _) =
            (keys.iter().map(|&key| (key as u64, b.new_block(&[]))).collect(), b.new_block(&[]));
        b.end(Terminator::Switch { on: params[0], arms: arms.clone(), default: Some(default) });
        for (index, block) in (-1..).zip([default].into_iter().chain(arms.iter().map(|arm| arm.1))) {
            b.enter(block);
            let index = b.int(index);
            b.end(Terminator::Return([index].as_slice().into()));
        }
    });
    for key in keys.iter().flat_map(|key| [-1, 0, 1, 1 << 32].map(|step| key.wrapping_add(step))) {
        let argument = b.int(key);
        let found = b.call(find, &[argument], None)[0];
        b.expect(found, keys.iter().position(|&other| other == key).map_or(-1, |index| index as i64));
    }
    b.run();
}

#[test]
fn switches_find_runs_of_keys_whose_arms_are_alike() {
    let mut b = Builder::new();
    // Few runs are compared, more are searched, and many get a table.
    for (first, count, run) in [(0, 6, 3), (5, 6, 3), (3, 24, 4), (0, 60, 2), (200, 56, 2)] {
        let answer =
            |key: i64| if (first..first + count).contains(&key) { (key - first) / run % 5 } else { -1 };
        let find = b.declare(&[Type::I8], &[Type::I64]);
        b.define(find, |b, params| {
            let arms = Vec::from_iter((first..first + count).map(|key| (key as u64, b.new_block(&[]))));
            let default = b.new_block(&[]);
            b.end(Terminator::Switch { on: params[0], arms: arms.clone(), default: Some(default) });
            for (key, block) in arms.into_iter().chain([(256, default)]) {
                b.enter(block);
                let result = b.int(answer(key as i64));
                b.end(Terminator::Return([result].as_slice().into()));
            }
        });
        for key in (first - 2..first + count + 2).map(|key| key & 0xff) {
            let argument = b.scalar(Type::I8, key);
            let found = b.call(find, &[argument], None)[0];
            b.expect(found, answer(key));
        }
    }
    b.run();
}

#[test]
fn a_choice_between_two_indexes_is_the_same_at_any_index() {
    let mut b = Builder::new();
    let smaller = b.declare(&[Type::WORDS, Type::I64, Type::I64], &[Type::I64]);
    b.define(smaller, |b, params| {
        let elements =
            [1, 2].map(|index| b.value(Type::I64, Op::LoadElement(0), &[params[0], params[index]]));
        let on = b.value(Type::BOOL, Op::Scalar(ScalarOp::Less), &elements);
        let (arms, join) = ([(); 2].map(|()| b.new_block(&[])), b.new_block(&[Type::I64]));
        b.end(Terminator::branch(on, arms[0], arms[1]));
        for (arm, &index) in arms.into_iter().zip(&params[1..]) {
            b.enter(arm);
            b.end(Terminator::Goto(join, [index].as_slice().into()));
        }
        let chosen = b.enter(join);
        b.end(Terminator::Return(chosen.as_slice().into()));
    });
    let length = b.int(200_000);
    let words = b.value(Type::WORDS, Op::NewSequence, &[length]);
    for low in [0, 199_000] {
        let indexes = [b.int(low), b.int(low + 1)];
        indexes.iter().for_each(|&index| b.emit(None, Op::StoreElement(0), &[words, index, index]));
        for [first, second] in [indexes, [indexes[1], indexes[0]]] {
            let found = b.call(smaller, &[words, first, second], None)[0];
            b.expect(found, low);
        }
    }
    b.run();
}

#[test]
fn every_tagging_survives_storing_collecting_and_matching() {
    let mut b = Builder::new();
    for has_field in
        [&[false, true, false, false][..], &[true, false, true], &[[true, false, true]; 4].concat()]
    {
        let list = b.list;
        let ty = b.program.types.declare(datatype(has_field.iter().map(|&has| vec![list; has.into()])));
        let reference = b.program.types.reference(vec![ty]);
        let undefined = Operand::Const(b.program.constants.undefined(ty));
        let cell = b.value(reference, Op::Construct(0), &[undefined]);
        b.emit(None, Op::Collect, &[]);
        for (constructor, &has) in (0..).zip(has_field) {
            let number = b.int(constructor.into());
            let field = [b.singleton(number)];
            let built = b.value(ty, Op::Construct(constructor), &field[..has.into()]);
            b.emit(None, Op::Store(0), &[cell, built]);
            b.emit(None, Op::Collect, &[]);
            let loaded = b.value(ty, Op::Load(0), &[cell]);
            for tested in 0..has_field.len() as u32 {
                let join = b.new_block(&[Type::I64]);
                let [no, yes] =
                    [0, 1].map(|answer| Terminator::Goto(join, [b.int(answer)].as_slice().into()));
                b.when(loaded, tested.into(), |b| b.end(yes));
                b.end(no);
                let matched = b.enter(join)[0];
                b.expect(matched, (tested == constructor).into());
            }
            if has {
                let field = b.value(list, Op::Select { con: constructor, field: 0 }, &[loaded]);
                let number = b.head(field);
                b.expect(number, constructor.into());
            }
        }
    }
    b.run();
}

#[test]
fn tail_calls_and_returns_pass_more_values_than_there_are_registers() {
    const VALUES: usize = 20;
    const ROUNDS: i64 = 100_003;
    let mut b = Builder::new();
    let lists = [b.list; VALUES];
    let rotate = b.declare(&[&[Type::I64], &lists[..]].concat(), &lists);
    b.define(rotate, |b, params| {
        b.when(params[0], 0, |b| b.end(Terminator::Return(params[1..].into())));
        let first = b.head(params[1]);
        let args = [&[b.plus(params[0], -1)], &params[2..], &[b.singleton(first)]].concat();
        b.end(Terminator::TailCall { callee: Callee::Direct(rotate), args: args.into() });
    });
    let mut args = vec![b.int(ROUNDS)];
    for number in 0..VALUES as i64 {
        let number = b.int(number);
        args.push(b.singleton(number));
    }
    for (index, list) in (0..).zip(b.call(rotate, &args, None)) {
        let number = b.head(list);
        b.expect(number, (index + ROUNDS) % VALUES as i64);
    }
    b.run();
}

#[test]
fn a_raise_passes_marked_frames_and_finds_the_handlers_roots() {
    let mut b = Builder::new();
    // Goes down, raises at the bottom, handles at every thousandth frame, and raises one more from there.
    let descend = b.declare(&[Type::I64], &[]);
    b.define(descend, |b, params| {
        let own = b.singleton(params[0]);
        b.when(params[0], 0, |b| b.end(Terminator::Raise(own, Raising::Anew)));
        let (deeper, thousand) = (b.plus(params[0], -1), b.int(1000));
        let phase = b.value(Type::I64, Op::Scalar(ScalarOp::Rem), &[params[0], thousand]);
        b.when(phase, 0, |b| {
            let handler = b.new_block(&[b.list]);
            b.call(descend, &[deeper], Some(handler));
            let raised = b.enter(handler)[0];
            let heads = [b.head(raised), b.head(own)];
            let sum = b.value(Type::I64, Op::Scalar(ScalarOp::Add), &heads);
            let exception = b.cons(sum, raised);
            b.end(Terminator::Raise(exception, Raising::Anew));
        });
        b.call(descend, &[deeper], None);
    });
    for _ in 0..2 {
        let (handler, depth) = (b.new_block(&[b.list]), b.int(100_000));
        b.call(descend, &[depth], Some(handler));
        let raised = b.enter(handler)[0];
        let sum = b.head(raised);
        b.expect(sum, 5050 * 1000);
    }
    b.run();
}

#[test]
fn roots_are_kept_in_a_loop_with_two_entries() {
    let mut b = Builder::new();
    let boxed = b.declare(&[Type::I64], &[b.list]);
    b.define(boxed, |b, params| {
        let list = b.singleton(params[0]);
        b.end(Terminator::Return([list].as_slice().into()));
    });
    let count = b.declare(&[Type::I64, b.list], &[Type::I64]);
    b.define(count, |b, params| {
        let [calling, allocating] = [(); 2].map(|()| b.new_block(&[Type::I64, b.list]));
        let start = [b.int(1000), params[1]];
        b.when(params[0], 0, |b| b.end(Terminator::Goto(calling, start.as_slice().into())));
        b.end(Terminator::Goto(allocating, start.as_slice().into()));
        for (block, other) in [(calling, allocating), (allocating, calling)] {
            let state = b.enter(block);
            let heads = [b.head(state[1]), b.head(params[1])];
            b.when(state[0], 0, |b| b.end(Terminator::Return(heads[..1].into())));
            let sum = b.value(Type::I64, Op::Scalar(ScalarOp::Add), &heads);
            let total = if block == calling { b.call(boxed, &[sum], None)[0] } else { b.singleton(sum) };
            let state = [b.plus(state[0], -1), total];
            b.end(Terminator::Goto(other, state.as_slice().into()));
        }
    });
    for entry in [0, 1] {
        let step = b.int(3);
        let args = [b.int(entry), b.singleton(step)];
        let total = b.call(count, &args, None)[0];
        b.expect(total, 3003);
    }
    b.run();
}

#[test]
fn stress_stops_a_use_after_free() {
    let mut b = Builder::new();
    let [one, two] = [1, 2].map(|number| b.int(number));
    let (cell, nil) = (b.singleton(one), b.nil());
    // The inference would never do this, since the cell is read below.
    let reused = b.value(b.list, Op::Cell(CellOp::Reuse { from: 1, con: 1 }), &[cell, two, nil]);
    for list in [reused, cell] {
        let head = b.head(list);
        b.expect(head, 2);
    }
    b.end(Terminator::Return(Operands::new()));
    bareml_usage::recycle(&mut b.program, bareml_usage::Observation { counts: false, poisons: true });
    b.block = b.new_block(&[]);
    b.run_expecting(|stress, output| match stress {
        "0" => output.status.success(),
        "1" => {
            output.status.code() == Some(70)
                && String::from_utf8_lossy(&output.stderr).contains("use after free")
        }
        // No collection comes in time, but the program reads poison.
        _ => output.status.code() == Some(2),
    });
}

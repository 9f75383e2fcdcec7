//! The checker rejects a false signature, and a call that breaks a true one. SSA text has no signatures, so
//! these two cases cannot be files like those in tests/passes/check-uses.

use crate::ownership::Owned;
use crate::{Signatures, check};
use bareml_ssa::*;
use bareml_syntax::Span;

const HEAD: Op = Op::Select { con: 1, field: 0 };
const TAIL: Op = Op::Select { con: 1, field: 1 };

/// The type `int list`, and what `main` has to work with.
struct Given {
    list: Type,
    /// A new list of two cells.
    fresh: Operand,
    /// Takes a list and returns it with another first cell.
    bump: Callee,
}

fn program(body: impl FnOnce(&mut Builder, &Given)) -> Program {
    let (mut types, mut constants) = (Types::default(), Constants::default());
    let list = types.declare(TypeDef::IntInf);
    let constructors = [vec![], vec![Type::I64, list]].map(|fields| Constructor { name: "C".into(), fields });
    *types.redefine(list) =
        TypeDef::Data(Data { name: "list".into(), constructors: constructors.into(), mutable: false });
    let (one, nil) =
        (constants.scalar(Type::I64, 1).into(), constants.intern(list, ConstValue::Object(0, [].into())));
    let (globals, mut functions) = (cranelift_entity::PrimaryMap::new(), cranelift_entity::PrimaryMap::new());

    let mut code = Builder::new("bump".into(), Span::NONE, [list], vec![list]);
    let tail = code.value(list, TAIL, &[code.param(Block::ENTRY, 0)]);
    let bumped = code.value(list, Op::Construct(1), &[one, tail]);
    code.finish(Terminator::Return([bumped].into_iter().collect()));
    let bump = Callee::Direct(functions.push(code.function));

    let mut code = Builder::new("main".into(), Span::NONE, [], vec![]);
    let last = code.value(list, Op::Construct(1), &[one, nil.into()]);
    let fresh = code.value(list, Op::Construct(1), &[one, last]);
    body(&mut code, &Given { list, fresh, bump });
    code.finish(Terminator::Return(Operands::new()));
    let main = functions.push(code.function);
    let origins = Origins::default();
    Program {
        types,
        constants,
        globals,
        functions,
        main,
        exn: list,
        rounding_varies: false,
        moves_frames: false,
        origins,
    }
}

fn read(code: &mut Builder, list: Operand) {
    code.value(Type::I64, HEAD, &[list]);
}

/// Checks a program under the claim that `bump` returns an owned list if it owns this much.
fn check_claiming(owned: u32, body: impl FnOnce(&mut Builder, &Given)) -> Result<(), String> {
    let program = program(body);
    let mut signatures = Signatures::default();
    signatures.add(Func::from_u32(0), &Owned::from_slice(&[owned]), &Owned::from_slice(&[1]));
    signatures.add(program.main, &Owned::new(), &Owned::new());
    check(&program, &signatures)
}

#[test]
fn a_false_signature_or_a_call_that_breaks_one_is_rejected() {
    let message = check_claiming(1, |code, given| {
        let result = code.call(given.list, given.bump, &[given.fresh], None);
        [result, given.fresh].into_iter().for_each(|list| read(code, list));
    });
    assert!(message.unwrap_err().contains("gives less than the callee frees"));
    let message = check_claiming(0, |code, given| {
        let result = code.call(given.list, given.bump, &[given.fresh], None);
        read(code, result);
    });
    assert!(message.unwrap_err().contains("the results are not owned"));
}

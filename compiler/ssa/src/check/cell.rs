//! The types and order of the operations on cells. Whether a cell has a further use is for `bareml_usage::check`.

use crate::*;

pub fn fits(types: &Types, op: CellOp, args: &[Type], result: Option<Type>) -> bool {
    let fields = |ty: Type, con: u32| {
        let data = types.data(ty).filter(|data| !data.mutable)?;
        data.constructors.get(con as usize).map(|con| &con.fields[..]).filter(|fields| !fields.is_empty())
    };
    let has_cell = |ty, con| fields(ty, con).is_some();
    let field_of = |ty, con, field: u32| fields(ty, con)?.get(field as usize).copied();
    match (op, args, result) {
        (CellOp::Hole, &[cell], Some(result)) => cell == result,
        (CellOp::Offset { con, field }, &[cell], Some(Type::I64)) => field_of(cell, con, field) == Some(cell),
        (CellOp::Fill, &[first, hole, Type::I64, value], Some(result)) => [first, hole, value] == [result; 3],
        (
            CellOp::Reuse { from, con } | CellOp::Overwrite { from, con, .. },
            &[cell, ref rest @ ..],
            Some(result),
        ) => has_cell(cell, from) && fields(result, con) == Some(rest),
        (CellOp::Free(con) | CellOp::Discard(con) | CellOp::Push { con, .. }, &[cell], None) => {
            has_cell(cell, con)
        }
        (CellOp::IsWritable, &[cell], Some(Type::BOOL)) => types.data(cell).is_some(),
        (CellOp::IsRecycling | CellOp::HasSpare(_), [], Some(Type::BOOL)) => true,
        (CellOp::Pop { con, .. }, [], Some(result)) => has_cell(result, con),
        (CellOp::Mark, [], Some(Type::I64)) | (CellOp::Release, [Type::I64], None) => true,
        _ => false,
    }
}

/// Whether each `Pop` among these instructions finds its list as the test before them did.
pub fn pops_follow_their_tests(insts: &[Inst]) -> bool {
    let mut later =
        insts.iter().skip_while(|inst| matches!(inst.op, Op::Count(_) | Op::Cell(CellOp::Mark))).skip(1);
    !later.any(|inst| matches!(inst.op, Op::Cell(CellOp::Pop { .. })))
}

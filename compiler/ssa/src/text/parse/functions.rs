//! Functions: their blocks, instructions and terminators.

use super::{Line, Locals, Parser, at_line, look_up};
use crate::text::cursor::{Cursor, Outcome, suffixes};
use crate::text::print::mnemonic;
use crate::*;
use bareml_syntax::Span;

struct Body<'p> {
    parser: &'p mut Parser,
    function: Function,
    vars: Locals<Var, Type>,
    blocks: Locals<Block, BlockData>,
    /// `None` between a terminator and the next block.
    block: Option<Block>,
}

impl Parser {
    pub(super) fn signature(&mut self, line: &mut Cursor) -> Outcome<Func> {
        let func = self.func(line)?;
        let is_at_captures = |line: &Cursor| line.0.trim_start().starts_with("captures (");
        if !is_at_captures(line) && { *line }.name() != "->" {
            self.parsed.program.functions[func].name = line.name().into();
        }
        let captures =
            (is_at_captures(line) && line.eat("captures")).then(|| self.types(line)).transpose()?;
        line.expect("->")?;
        let returns = self.types(line)?;
        let function = &mut self.parsed.program.functions[func];
        (function.captures, function.returns) = (captures, returns);
        Ok(func)
    }

    /// The first line is the signature, which has been read.
    pub(super) fn body(&mut self, func: Func, lines: &[Line]) -> Outcome<()> {
        let function = std::mem::take(&mut self.parsed.program.functions[func]);
        let mut body =
            Body { parser: self, function, vars: Locals::new(), blocks: Locals::new(), block: None };
        lines[1..].iter().try_for_each(|&line| at_line(line, |line| body.line(line)))?;
        let Body { function, vars, blocks, block, .. } = body;
        self.parsed.program.functions[func] = at_line((lines[0].0, Cursor("")), |_| {
            if block.is_some() || blocks.items.is_empty() {
                return Err("the function does not end in a terminator".into());
            }
            Ok(Function { vars: vars.finish()?, blocks: blocks.finish()?, ..function })
        })?;
        Ok(())
    }

    fn op(&mut self, line: &mut Cursor) -> Outcome<Op> {
        let word = line.word()?;
        Ok(match word {
            "get" => Op::GetGlobal(look_up(&self.parsed.globals, "global", line)?),
            "set" => Op::SetGlobal(look_up(&self.parsed.globals, "global", line)?),
            "closure" => Op::Closure(self.func(line)?),
            "foreign" | "pure_foreign" => {
                let symbol = String::from_utf8_lossy(&line.string()?).as_ref().into();
                Op::Foreign(Foreign { symbol, pure: word != "foreign" })
            }
            _ if word.starts_with("capture.") => {
                Op::Capture { code: self.func(line)?, index: suffixes(word)[0] }
            }
            _ if let Some(op) = ScalarOp::from_name(word) => Op::Scalar(op),
            _ if let Some(op) = IntInfOp::from_name(word) => Op::IntInf(op),
            _ if let Some((name, _)) = word.strip_prefix("each_").and_then(|rest| rest.split_once('.'))
                && let Some(op) = ScalarOp::from_name(name) =>
            {
                Op::Vector(VectorOp::Each(op, suffixes(word)[0]))
            }
            _ if let Some(&op) = self.operations.get(word) => op,
            _ => {
                let op = operations(suffixes(word)).find(|&op| mnemonic(op) == word);
                *self
                    .operations
                    .entry(word.into())
                    .or_insert(op.ok_or(format!("there is no operation `{word}`"))?)
            }
        })
    }
}

/// Every operation that is written as its `mnemonic`, with these numbers.
fn operations([a, b, c]: [u32; 3]) -> impl Iterator<Item = Op> {
    let plain = {
        use Op::*;
        [
            [Copy, Construct(a), Select { con: a, field: b }, Load(a), Store(a), NewSequence, Length]
                .as_slice(),
            &[LoadElement(a), StoreElement(a), CopyElements, LoadBytes, StoreBytes, Peek, Poke, Identical],
            &[Count(Counter::ReusedBytes), Count(Counter::IndirectCalls), Collect, Rarely, Raised],
        ]
        .concat()
    };
    let cell = {
        use CellOp::*;
        [
            [Hole, Offset { con: a, field: b }, Fill, Reuse { from: a, con: b }, Free(a), IsRecycling]
                .as_slice(),
            &[IsWritable, Overwrite { from: a, con: b, kept: c as u16 }, Discard(a), Mark, Release, Take],
        ]
        .concat()
    };
    let generic = {
        use GenericOp::*;
        let variant = Variant { con: a, count: b };
        [
            [Pack, Cast, Address, DescriptorOf, Instantiate, Construct(variant), Field(variant), Tag(a)]
                .as_slice(),
            &[NewRef, Load, Store, NewSequence, Length, LoadElement, StoreElement, CopyElements],
        ]
        .concat()
    };
    let vector = {
        use VectorOp::*;
        [
            [Load, Store, Splat, Ramp, Min(a), Max(a), UnsignedMin(a), UnsignedMax(a), AndNot, Choose]
                .as_slice(),
            &[
                Widen(a, b),
                UnsignedWiden(a, b),
                Narrow(a),
                SumPairs(a),
                Reverse(a),
                Rotate(a),
                First,
                Any,
                Find,
            ],
        ]
        .concat()
    };
    (plain.into_iter().chain(cell.into_iter().map(Op::Cell)))
        .chain(generic.into_iter().map(Op::Generic))
        .chain(vector.into_iter().map(Op::Vector))
}

impl Body<'_> {
    fn line(&mut self, line: &mut Cursor) -> Outcome<()> {
        let Some(block) = self.block else { return self.start_block(line) };
        let mut ahead = *line;
        let has_result = ahead.word().is_ok() && ahead.eat(":");
        if !has_result && line.eat_word("views") {
            let views = line.list("", |line| {
                let var = self.var(line)?;
                line.expect("as")?;
                Ok((var, self.parser.view(line)?))
            });
            let mut views = views?;
            views.sort_unstable();
            self.function.views.insert((block, self.blocks.items[block].insts.len()), views);
        } else if !has_result && let Some(terminator) = self.terminator(line)? {
            (self.blocks.items[block].terminator, self.block) = (terminator, None);
        } else {
            let result = has_result.then(|| self.definition(line)).transpose()?;
            result.map_or(Ok(()), |_| line.expect("="))?;
            let (op, args) = (self.parser.op(line)?, self.operands("", line)?);
            self.blocks.items[block].insts.push(Inst { result, op, args, span: Span::NONE });
        }
        Ok(())
    }

    fn start_block(&mut self, line: &mut Cursor) -> Outcome<()> {
        let block = self.block(line)?;
        self.blocks.undefined.remove(&block).ok_or("the block is defined twice")?;
        self.blocks.items[block].params = line.in_parentheses(|line| self.definition(line))?;
        self.block = Some(block);
        line.expect(":")
    }

    fn block(&mut self, line: &mut Cursor) -> Outcome<Block> {
        Ok(self.blocks.mention(line.word()?, BlockData::default()))
    }

    fn var(&mut self, line: &mut Cursor) -> Outcome<Var> {
        Ok(self.vars.mention(line.word()?, Type::UNIT))
    }

    /// A second definition of a variable is left for the checker to find.
    fn definition(&mut self, line: &mut Cursor) -> Outcome<Var> {
        let var = self.var(line)?;
        line.expect(":")?;
        self.vars.undefined.remove(&var);
        self.vars.items[var] = self.parser.ty(line)?;
        if line.eat_word("with") {
            self.function.descriptors[var] = Some(self.var(line)?);
        }
        Ok(var)
    }

    fn operand(&mut self, line: &mut Cursor) -> Outcome<Operand> {
        Ok(if self.parser.is_at_constant(*line) {
            self.parser.constant(line)?.into()
        } else {
            self.var(line)?.into()
        })
    }

    fn operands(&mut self, close: &str, line: &mut Cursor) -> Outcome<Operands> {
        line.list(close, |line| self.operand(line)).map(Operands::from_vec)
    }

    fn arguments(&mut self, line: &mut Cursor) -> Outcome<Operands> {
        line.expect("(")?;
        self.operands(")", line)
    }

    /// The name after a function's identifier is only for the reader.
    fn call(&mut self, line: &mut Cursor) -> Outcome<(Callee, Operands)> {
        let is_closure = line.eat_word("closure");
        let callee = if is_closure {
            Callee::Closure(Default::default())
        } else {
            Callee::Direct(self.parser.func(line)?)
        };
        line.name();
        Ok((callee, self.arguments(line)?))
    }

    fn terminator(&mut self, line: &mut Cursor) -> Outcome<Option<Terminator>> {
        let start = *line;
        Ok(Some(match line.word()? {
            "goto" => Terminator::Goto(self.block(line)?, self.arguments(line)?),
            "switch" => {
                let (on, mut arms, mut default) = (self.operand(line)?, Vec::new(), None);
                line.expect("[")?;
                line.list("]", |line| {
                    let key = (!line.eat_word("_")).then(|| line.number()).transpose()?;
                    line.expect(":")?;
                    let target = self.block(line)?;
                    match key {
                        Some(key) => arms.push((key, target)),
                        None => default = Some(target),
                    }
                    Ok(())
                })?;
                Terminator::Switch { on, arms, default }
            }
            "call" => {
                let (callee, args) = self.call(line)?;
                line.expect("then")?;
                let next = self.block(line)?;
                let handler = line.eat_word("handle").then(|| self.block(line)).transpose()?;
                Terminator::Call { callee, args, next, handler }
            }
            "tail_call" => self.call(line).map(|(callee, args)| Terminator::TailCall { callee, args })?,
            "return" => Terminator::Return(self.operands("", line)?),
            "raise" => Terminator::Raise(self.operand(line)?, Raising::Anew),
            "reraise" => Terminator::Raise(self.operand(line)?, Raising::PassedOn),
            "unreachable" => Terminator::Unreachable,
            _ => {
                *line = start;
                return Ok(None);
            }
        }))
    }
}

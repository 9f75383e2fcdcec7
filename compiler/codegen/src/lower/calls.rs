//! Calls of ML functions, of C functions and of the runtime's stubs; returns and raises.
//!
//! | callee | may collect | registers that it keeps |
//! | --- | --- | --- |
//! | an ML function | yes | none that we rely on: `places` saves whatever is live |
//! | a C function | no | those of the system's convention |
//! | a stub | some do; see `bareml_abi::symbols` | all but the allocation pointer |
//!
//! Cranelift can return only so many values, and `polish` assumes that no argument of an ML function is on the
//! stack. So arguments and results that do not fit in registers go through the *transfer area* of the
//! `Variables`. All calls share that area, so the receiver loads its values before it does anything else.
//!
//! A handler costs nothing to enter: the call becomes a `try_call`, and a raise finds it in a table by its
//! return address. Every callee must be known, as it is in a first-order program.

use super::memory::Region;
use super::{Lowering, UNREACHABLE, WORD, machine_type};
use crate::glue;
use crate::machine_code::Target;
use crate::unit::Unit;
use bareml_abi::{ELEMENTS_OFFSET, symbols};
use bareml_layout::{Layout, Passing};
use bareml_ssa::{Block, Foreign, Func, Function, Operand, Type};
use cranelift_codegen::ir::{self, AbiParam, BlockArg, InstBuilder, Signature, Value};
use cranelift_codegen::isa::CallConv;

pub fn signature(unit: &Unit, function: &Function) -> Signature {
    let in_registers = |types: &mut dyn Iterator<Item = Type>| {
        let passed = unit.layouts.passing(types).filter(|&(_, passing)| passing == Passing::Register);
        passed.map(|(class, _)| AbiParam::new(machine_type(class))).collect()
    };
    Signature {
        params: in_registers(&mut function.param_types()),
        returns: in_registers(&mut function.returns.iter().copied()),
        call_conv: CallConv::Tail,
    }
}

impl Lowering<'_> {
    fn callee(&mut self, target: Target, signature: Signature) -> ir::FuncRef {
        let name = self.name(target);
        *self.callees.entry((target, signature)).or_insert_with_key(|(_, signature)| {
            let signature = self.builder.import_signature(signature.clone());
            self.builder.import_function(ir::ExtFuncData {
                name,
                signature,
                colocated: true,
                patchable: false,
            })
        })
    }

    fn ml_callee(&mut self, func: Func, call_conv: CallConv) -> ir::FuncRef {
        let signature = signature(self.unit, &self.unit.program.functions[func]);
        self.callee(Target::Function(func), Signature { call_conv, ..signature })
    }

    /// Stores the operands that do not fit in registers, and returns the others.
    fn send(&mut self, operands: &[Operand]) -> Vec<Value> {
        let types: Vec<Type> = operands.iter().map(|&operand| self.type_of(operand)).collect();
        let mut in_registers = vec![];
        for (&operand, (_, passing)) in operands.iter().zip(self.unit.layouts.passing(types)) {
            let value = self.operand(operand);
            match passing {
                Passing::Register => in_registers.push(value),
                Passing::Transfer(offset) => {
                    self.store_variable(self.unit.variables.transfer + offset, value)
                }
            }
        }
        in_registers
    }

    /// All the values of these types that were sent, given those that came in registers.
    fn receive(&mut self, types: impl Iterator<Item = Type>, in_registers: Vec<Value>) -> Vec<Value> {
        let mut in_registers = in_registers.into_iter();
        let values = self.unit.layouts.passing(types).filter_map(|(class, passing)| match passing {
            Passing::Register => in_registers.next(),
            Passing::Transfer(offset) => {
                Some(self.load_variable(self.unit.variables.transfer + offset, machine_type(class)))
            }
        });
        values.collect()
    }

    fn add_params(&mut self, block: ir::Block, params: Vec<AbiParam>) -> Vec<Value> {
        params.into_iter().map(|param| self.add_param(block, param.value_type)).collect()
    }

    pub(super) fn receive_arguments(&mut self) -> Vec<Value> {
        let entry = self.new_block(false);
        self.builder.switch_to_block(entry);
        let in_registers = self.add_params(entry, self.builder.func.signature.params.clone());
        self.receive(self.function.param_types(), in_registers)
    }

    pub(super) fn return_results(&mut self, results: &[Operand]) {
        let results = self.send(results);
        self.builder.ins().return_(&results);
    }

    /// An uncaught exception is reported with the place where it was raised. A handler that does not match
    /// must leave that place as it is, so it passes the exception on through another entry of the runtime.
    pub(super) fn raise(&mut self, exception: Operand) {
        let exception = self.operand(exception);
        let payload = self.resize(exception, WORD, false);
        let passes_on = self.function.blocks[self.block].passes_exception_on();
        self.call_c(if passes_on { symbols::PASS_ON } else { symbols::RAISE }, &[payload], None);
        self.builder.ins().trap(UNREACHABLE);
    }

    pub(super) fn tail_call(&mut self, func: Func, args: &[Operand]) {
        let (callee, args) = (self.ml_callee(func, CallConv::Tail), self.send(args));
        self.builder.ins().return_call(callee, &args);
    }

    /// `polish` removes the code that saves registers for the caller, so Cranelift must be told that a call
    /// of a polished function loses them all. It assumes so of a `try_call`, and of the cheaper plain call
    /// with the `Winch` convention. But `Winch` agrees with the callee's `Tail` only on x86-64 and up to
    /// one result, so any other call is a `try_call` even if it has no handler. A frame that comes back from the heap
    /// has lost its registers too.
    pub(super) fn call(&mut self, func: Func, args: &[Operand], next: Block, handler: Option<Block>) {
        let returns = &self.unit.program.functions[func].returns;
        let loses_all = self.unit.polished || self.unit.program.moves_frames;
        let is_plain = handler.is_none() && (!loses_all || self.unit.is_x86() && returns.len() <= 1);
        let convention = if is_plain && loses_all { CallConv::Winch } else { CallConv::Tail };
        let (callee, args) = (self.ml_callee(func, convention), self.send(args));
        let roots = self.save_for_call();
        self.addresses.clear();
        let (call, in_registers) = if is_plain {
            let call = self.builder.ins().call(callee, &args);
            (call, self.builder.inst_results(call).to_vec())
        } else {
            self.try_call(callee, &args, handler)
        };
        self.record_safepoint(call, &roots, 0);
        let results = self.receive(returns.iter().copied(), in_registers);
        self.leave_for(next, results);
    }

    /// Returns the call and its results, and leaves the builder where it returns normally.
    fn try_call(
        &mut self,
        callee: ir::FuncRef,
        args: &[Value],
        handler: Option<Block>,
    ) -> (ir::Inst, Vec<Value>) {
        let returned = self.new_block(false);
        let raised = handler.map(|handler| self.new_block(self.flow.cold.contains(handler)));
        let signature = self.builder.func.dfg.ext_funcs[callee].signature;
        let results = self.add_params(returned, self.builder.func.dfg.signatures[signature].returns.clone());

        let dfg = &mut self.builder.func.dfg;
        let on_return = dfg
            .block_call(returned, &(0..results.len() as u32).map(BlockArg::TryCallRet).collect::<Vec<_>>());
        let on_raise = raised.map(|raised| {
            ir::ExceptionTableItem::Default(dfg.block_call(raised, &[BlockArg::TryCallExn(0)]))
        });
        let table = dfg.exception_tables.push(ir::ExceptionTableData::new(signature, on_return, on_raise));
        let call = self.builder.ins().try_call(callee, args, table);

        if let Some((handler, raised)) = handler.zip(raised) {
            let payload = self.add_param(raised, WORD);
            self.builder.switch_to_block(raised);
            let exception = self.resize(payload, self.machine_type(self.unit.program.exn), false);
            self.leave_for(handler, vec![exception]);
        }
        self.builder.switch_to_block(returned);
        (call, results)
    }

    /// Calls a function of the runtime that keeps every register.
    pub(super) fn call_stub(&mut self, name: &str, args: &[Value]) -> ir::Inst {
        let params = vec![AbiParam::new(WORD); args.len()];
        let signature = Signature { params, returns: vec![], call_conv: CallConv::PreserveAll };
        let callee = self.callee(Target::External(name.into()), signature);
        self.builder.ins().call(callee, args)
    }

    pub(super) fn call_c(&mut self, name: &str, args: &[Value], result: Option<ir::Type>) -> Option<Value> {
        let signature = Signature {
            params: args.iter().map(|&arg| AbiParam::new(self.value_type(arg))).collect(),
            returns: result.map(AbiParam::new).into_iter().collect(),
            call_conv: self.unit.isa.default_call_conv(),
        };
        let callee = self.callee(Target::External(name.into()), signature);
        let call = self.builder.ins().call(callee, args);
        self.addresses.clear();
        self.builder.inst_results(call).first().copied()
    }

    /// No ML code runs while this frame waits for C, so this is no safepoint: a callback comes as a result.
    pub(super) fn call_foreign(
        &mut self,
        foreign: Foreign,
        args: &[Operand],
        result: Option<Type>,
    ) -> Option<Value> {
        if foreign.symbol == bareml_ssa::SIGNAL_IS_WAITING {
            let address = self.fresh_address(Target::External(symbols::WAITING_SIGNALS.into()));
            let flags = self.flags(Region::Variables);
            let waiting = self.builder.ins().load(WORD, flags, address, 0);
            return Some(self.builder.ins().icmp_imm_u(ir::condcodes::IntCC::NotEqual, waiting, 0));
        }
        if foreign.symbol.starts_with(Foreign::ADDRESS) {
            let (word, flags) =
                (self.fresh_address(Target::External(foreign.symbol)), self.flags(Region::Variables));
            return Some(self.builder.ins().load(WORD, flags, word, 0));
        }
        let (holder, args) = args.split_at(usize::from(foreign.takes_holder()).min(args.len()));
        let holder = holder.first().map(|&holder| {
            let dynamic = holder.as_var().and_then(|var| self.function.descriptors[var]);
            let descriptor = match dynamic {
                Some(descriptor) => self.value_of(descriptor),
                None => self.fresh_address(Target::Descriptor(self.type_of(holder))),
            };
            [self.operand(holder), descriptor]
        });
        let args = args.iter().map(|&arg| {
            let value = self.operand(arg);
            let is_sequence = matches!(self.unit.layouts.layout(self.type_of(arg)), Layout::Sequence(_));
            self.offset(value, if is_sequence { ELEMENTS_OFFSET.into() } else { 0 })
        });
        let args: Vec<Value> = holder.into_iter().flatten().chain(args).collect();
        // The runtime counts allocated bytes from the allocation pointer, which a C function is not passed.
        let (symbol, result) = (foreign.symbol.as_str(), result.map(|ty| self.machine_type(ty)));
        if !foreign.pure && symbol.starts_with(symbols::PREFIX) {
            let pointer = self.builder.ins().get_pinned_reg(WORD);
            let address = self.fresh_address(Target::External(symbols::ALLOCATION_POINTER.into()));
            let flags = self.flags(Region::Variables);
            self.builder.ins().store(flags, pointer, address, 0);
        }
        if symbol == Foreign::INDIRECT || symbol == Foreign::START {
            let params = Vec::from_iter(args.iter().map(|&arg| self.value_type(arg)));
            // One `start` serves a type whether or not its result is used.
            let given = if symbol == Foreign::START { Some(WORD) } else { result };
            return self.call_c(&glue::name(symbol, &params, given), &args, result);
        }
        self.call_c(symbol, &args, result)
    }
}

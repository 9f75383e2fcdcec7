//! From an SSA function to Cranelift's IR.
//!
//! Most instructions translate one for one. The difficulty is the collector, which moves objects and which
//! Cranelift knows nothing of. At a *safepoint*, a call during which the collector may run, every live pointer
//! must be in a slot of the frame, where the collector finds it and updates it:
//!
//! ```text
//! y = f ()                 store v1, slot0
//! z = #1 x         =>      v2 = call f          ; a safepoint, with the root slot0
//!                          v3 = load slot0      ; from here on, x is v3
//!                          v4 = load v3
//! ```
//!
//! The lowering decides for itself what is kept in the frame (`places`), and a pointer gets a new Cranelift
//! value after every safepoint. Cranelift sees no connection between the old value and the new, so it cannot
//! reuse an address that it worked out before the object moved. The input is in SSA form already, so values and
//! block parameters are passed to `FunctionBuilder` directly, and its variables are not used.
//!
//! The program must be first-order, and the `Reuse` and `Free` of linear cells must have been expanded. Blocks
//! are lowered in reverse postorder, so a variable is defined before it is used.

mod allocation;
mod barrier;
mod calls;
mod cells;
mod choice;
mod edges;
mod generic;
mod locations;
mod memory;
mod overflow;
mod places;
mod scalar;
mod switch;
mod vector;

use crate::analysis::{ControlFlow, Liveness};
use crate::constants::{self, Encoding};
use crate::machine_code::Target;
use crate::unit::Unit;
use allocation::Reservation;
use bareml_abi::symbols;
use bareml_layout::Class;
use bareml_ssa::{Block, Const, Func, Function, Inst, Op, Operand, Terminator, Traced, Type};
use bareml_syntax::Span;
use cranelift_codegen::ir::immediates::{Ieee32, Ieee64};
use cranelift_codegen::ir::{self, InstBuilder, MemFlagsData, TrapCode, Value, types};
use cranelift_entity::{EntitySet, SecondaryMap};
use cranelift_frontend::{FunctionBuilder, FunctionBuilderContext};
use edges::{Arrivals, Split};
use memory::Region;
use overflow::CheckedOperations;
use places::Places;
use rustc_hash::FxHashMap;

const WORD: ir::Type = types::I64;
/// Cranelift does not report where it puts a jump table, but it reports the bytes of each source location. So
/// a jump through a table gets this location, whose bytes end where the table does.
pub const JUMP_TABLE: u32 = u32::MAX - 1;
const UNREACHABLE: TrapCode = TrapCode::unwrap_user(1);

/// What accompanies the Cranelift function.
pub struct Lowered {
    /// What the code refers to. Cranelift knows each only as an external name, whose number is an index here.
    pub targets: Vec<Target>,
    /// The source location of a safepoint's call is its index here.
    pub safepoints: Vec<Safepoint>,
    /// See `locations`.
    spans: Vec<Span>,
    /// All the slots of `places`, a word each.
    pub slots: ir::StackSlot,
    pub gains_by_hoisting: bool,
}

pub struct Safepoint {
    /// The block of the call, and the index of its instruction. The terminator comes after the last index.
    pub point: (Block, usize),
    /// The bytes that a failed heap check wants.
    pub request: u32,
    /// The slot of each live pointer, and how the collector is to trace it.
    pub roots: Vec<(u32, Traced)>,
    /// In shared code, a word's type may be known only from a descriptor that is passed at run time. This has
    /// the slot of each such word, and the slot of its descriptor.
    pub dynamic_roots: Vec<(u32, u32)>,
    pub is_cold: bool,
    span: Span,
}

struct Lowering<'a> {
    unit: &'a Unit<'a>,
    function: &'a Function,
    flow: &'a ControlFlow,
    liveness: &'a Liveness,
    builder: FunctionBuilder<'a>,
    lowered: Lowered,
    names: FxHashMap<Target, ir::UserExternalNameRef>,
    callees: FxHashMap<(Target, ir::Signature), ir::FuncRef>,
    /// The addresses that the current block has computed.
    addresses: FxHashMap<Target, Value>,
    regions: [ir::AliasRegion; Region::ALL.len()],
    places: Places,
    arrivals: SecondaryMap<Block, Arrivals>,
    splits: Vec<Split>,
    /// The blocks that were lowered as part of their predecessor.
    absorbed: EntitySet<Block>,
    checked: CheckedOperations,
    reservation: Option<Reservation>,
    block: Block,
    /// In `block`, counted as by `analysis::uses`. The parameters are defined at 0.
    position: u32,
    /// The place in the source that new instructions are given.
    span: Span,
}

/// Fills an empty Cranelift function.
pub fn lower(unit: &Unit, func: Func, output: &mut ir::Function) -> Lowered {
    let function = &unit.program.functions[func];
    let flow = ControlFlow::new(function);
    let liveness =
        Liveness::new(function, &flow, |var| unit.layouts.class(function.vars[var]) == Class::Pointer);
    output.name = ir::UserFuncName::user(1, func.as_u32());
    output.signature = calls::signature(unit, function);
    let slots = output.create_sized_stack_slot(ir::StackSlotData::new(ir::StackSlotKind::ExplicitSlot, 0, 3));
    let mut context = FunctionBuilderContext::new();
    let mut lowering = Lowering {
        unit,
        function,
        flow: &flow,
        liveness: &liveness,
        regions: Region::ALL.map(|region| region.declare(output)),
        builder: FunctionBuilder::new(output, &mut context),
        lowered: Lowered {
            targets: vec![],
            safepoints: vec![],
            spans: vec![],
            slots,
            gains_by_hoisting: flow.gains_by_hoisting(),
        },
        names: FxHashMap::default(),
        callees: FxHashMap::default(),
        addresses: FxHashMap::default(),
        places: Places::default(),
        arrivals: SecondaryMap::new(),
        splits: vec![],
        absorbed: EntitySet::new(),
        checked: CheckedOperations::default(),
        reservation: None,
        block: Block::ENTRY,
        position: 0,
        span: Span::NONE,
    };
    for &block in &flow.order {
        if !lowering.absorbed.contains(block) {
            lowering.lower_block(block);
        }
    }
    let Lowering { mut builder, splits, places, lowered, .. } = lowering;
    // Sealing only serves the builder's variables, of which there are none, so it can wait until now.
    builder.seal_all_blocks();
    builder.finalize(unit.isa.frontend_config());
    edges::undo_splits(&mut output.layout, &splits);
    output.sized_stack_slots[slots].size = 8 * places.slot_count();
    lowered
}

fn machine_type(class: Class) -> ir::Type {
    match class {
        Class::Int(1) => types::I8,
        Class::Int(2) => types::I16,
        Class::Int(4) => types::I32,
        Class::Int(_) | Class::Pointer => WORD,
        Class::Real(4) => types::F32,
        Class::Real(8) => types::F64,
        Class::Real(_) => vector::BYTES,
    }
}

impl Lowering<'_> {
    fn lower_block(&mut self, block: Block) {
        let data = &self.function.blocks[block];
        (self.block, self.position) = (block, 0);
        self.addresses.clear();
        self.locate(Span::NONE);
        self.note_last_uses();
        self.checked.enter(data);
        let params = if block == Block::ENTRY { self.receive_arguments() } else { self.arrive() };
        for (&param, value) in data.params.iter().zip(params) {
            self.define(param, value);
        }
        for inst in &data.insts {
            self.position += 1;
            if let (Some(value), Some(result)) = (self.lower_inst(inst), inst.result) {
                self.define(result, value);
            }
        }
        self.position += 1;
        self.lower_terminator(&data.terminator);
    }

    fn lower_inst(&mut self, inst: &Inst) -> Option<Value> {
        self.locate_inst(inst);
        let args = &inst.args[..];
        let result = inst.result.map_or(Type::UNIT, |result| self.function.vars[result]);
        match inst.op {
            Op::Copy => return Some(self.operand(args[0])),
            Op::Scalar(op) => return Some(self.scalar(op, args, result)),
            Op::IntInf(op) => return Some(self.int_inf(op, args[0])),
            Op::Identical => return Some(self.identical(args[0], args[1])),
            Op::Construct(constructor) => return Some(self.construct(result, constructor, args)),
            Op::NewSequence => return Some(self.new_sequence(result, args[0])),
            Op::Select { con, field } => return Some(self.load_field(args[0], con, field)),
            Op::Load(field) => return Some(self.load_field(args[0], 0, field)),
            Op::Length => return Some(self.length(args[0])),
            Op::LoadElement(field) => return Some(self.load_element(args[0], args[1], field)),
            Op::LoadBytes => return Some(self.load_bytes(args[0], args[1], result)),
            Op::Peek => return Some(self.peek(args[0], result)),
            Op::GetGlobal(global) => return Some(self.get_global(global)),
            Op::Foreign(foreign) => return self.call_foreign(foreign, args, inst.result.map(|_| result)),
            Op::Store(field) => self.store_field(args[0], field, args[1]),
            Op::StoreElement(field) => self.store_element(args[0], args[1], field, args[2]),
            Op::CopyElements => self.copy_elements(args),
            Op::StoreBytes => self.store_bytes(args[0], args[1], args[2]),
            Op::Poke => self.poke(args[0], args[1]),
            Op::SetGlobal(global) => self.set_global(global, args[0]),
            Op::Rarely => {}
            Op::Raised => _ = self.call_stub(symbols::NOTE_RAISE, &[]),
            Op::Generic(op) => return self.generic(op, args, result),
            Op::Cell(op) => return self.cell_op(op, args, result),
            Op::Vector(op) => return self.vector(op, args, result),
            Op::Count(counter) => self.count(counter, args[0]),
            Op::Collect => self.collect(),
            Op::Closure(_) | Op::Capture { .. } => panic!("flow analysis left a closure"),
        }
        None
    }

    fn lower_terminator(&mut self, terminator: &Terminator) {
        self.locate_terminator();
        let callee = || terminator.direct_callee().expect("flow analysis left a call of a closure");
        match terminator {
            Terminator::Goto(target, args) => {
                let args = self.operands(args);
                self.leave_for(*target, args);
            }
            Terminator::Switch { on, arms, default } => {
                if !self.choose_without_branch(*on, terminator) {
                    self.switch(*on, arms, *default);
                }
            }
            Terminator::Call { args, next, handler, .. } => self.call(callee(), args, *next, *handler),
            Terminator::TailCall { args, .. } => self.tail_call(callee(), args),
            Terminator::Return(results) => self.return_results(results),
            Terminator::Raise(exception, _) => self.raise(*exception),
            Terminator::Unreachable => _ = self.builder.ins().trap(UNREACHABLE),
        }
    }

    fn type_of(&self, operand: Operand) -> Type {
        self.function.type_of(operand, &self.unit.program.constants)
    }

    fn machine_type(&self, ty: Type) -> ir::Type {
        machine_type(self.unit.layouts.class(ty))
    }

    fn value_type(&self, value: Value) -> ir::Type {
        self.builder.func.dfg.value_type(value)
    }

    fn flags(&self, region: Region) -> MemFlagsData {
        MemFlagsData::trusted().with_alias_region(Some(self.regions[region as usize]))
    }

    fn current(&self) -> ir::Block {
        self.builder.current_block().expect("the builder is always in a block")
    }

    /// A block that is cold if asked, or if the code being lowered is.
    fn new_block(&mut self, cold: bool) -> ir::Block {
        let block = self.builder.create_block();
        self.builder.func.layout.append_block(block);
        if cold || self.flow.cold.contains(self.block) {
            self.builder.set_cold_block(block);
        }
        block
    }

    fn add_param(&mut self, block: ir::Block, ty: ir::Type) -> Value {
        self.builder.append_block_param(block, ty)
    }

    fn jump(&mut self, block: ir::Block, args: impl IntoIterator<Item = Value>) {
        let args: Vec<ir::BlockArg> = args.into_iter().map(Into::into).collect();
        self.builder.ins().jump(block, &args);
    }

    /// Jumps to `block`, and goes on there.
    fn continue_in(&mut self, block: ir::Block, args: impl IntoIterator<Item = Value>) {
        self.jump(block, args);
        self.builder.switch_to_block(block);
    }

    /// Goes to `exit` unless the condition holds, and carries on in a new block if it does.
    fn continue_if(&mut self, condition: Value, exit: ir::Block, cold: bool) {
        let next = self.new_block(cold);
        self.builder.ins().brif(condition, next, &[], exit, &[]);
        self.builder.switch_to_block(next);
    }

    fn operand(&mut self, operand: Operand) -> Value {
        match operand {
            Operand::Var(var) => self.value_of(var),
            Operand::Const(constant) => self.constant(constant),
        }
    }

    fn operands(&mut self, operands: &[Operand]) -> Vec<Value> {
        operands.iter().map(|&operand| self.operand(operand)).collect()
    }

    fn constant(&mut self, constant: Const) -> Value {
        match constants::encode(self.unit, constant) {
            Encoding::Bits(bits) => {
                self.bits(self.machine_type(self.unit.program.constants[constant].ty), bits)
            }
            Encoding::Static { tag } => {
                let address = self.address(Target::Constant(constant));
                self.offset(address, tag as i64)
            }
        }
    }

    /// A constant of any machine type, from as many of the low bits as it has.
    fn bits(&mut self, ty: ir::Type, bits: u64) -> Value {
        match ty {
            types::F32 => self.builder.ins().f32const(Ieee32::with_bits(bits as u32)),
            types::F64 => self.builder.ins().f64const(Ieee64::with_bits(bits)),
            _ => self.builder.ins().iconst(ty, (bits & (u64::MAX >> (64 - ty.bits()))) as i64),
        }
    }

    fn offset(&mut self, address: Value, bytes: i64) -> Value {
        if bytes == 0 { address } else { self.builder.ins().iadd_imm_s(address, bytes) }
    }

    fn name(&mut self, target: Target) -> ir::ExternalName {
        ir::ExternalName::User(*self.names.entry(target).or_insert_with(|| {
            self.lowered.targets.push(target);
            let index = self.lowered.targets.len() as u32 - 1;
            self.builder.func.declare_imported_user_function(ir::UserExternalName::new(0, index))
        }))
    }

    /// Reuses the address if this block has computed it already. A value from a side path, such as a slow
    /// path, is not defined after that path rejoins, so side paths must use `fresh_address`.
    fn address(&mut self, target: Target) -> Value {
        let address = self.addresses.get(&target).copied().unwrap_or_else(|| self.fresh_address(target));
        self.addresses.insert(target, address);
        address
    }

    /// Cranelift merges two mentions of one global value, and may then keep the address in the frame, though
    /// it is cheaper to compute again. So each mention gets a global value of its own.
    fn fresh_address(&mut self, target: Target) -> Value {
        let symbol = ir::GlobalValueData::Symbol {
            name: self.name(target),
            offset: 0.into(),
            colocated: true,
            tls: false,
        };
        let symbol = self.builder.create_global_value(symbol);
        self.builder.ins().symbol_value(WORD, symbol)
    }
}

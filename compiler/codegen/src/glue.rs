//! The small functions and the data that stand between ML code and C. All follow C's convention.
//!
//! | piece | what it does |
//! | --- | --- |
//! | an export | puts its arguments in a `Request` in its own frame, and has the runtime switch to the ML side |
//! | `indirect:TYPES` | calls the address in its first argument with the others. So ML code has only direct calls, as `polish` needs |
//! | `start:TYPES` | stores the same in its frame, and has the runtime run the matching `invoke:TYPES` on the C side |
//! | `address:NAME` | a word that the loader fills with the symbol's address, wherever that is defined |
//!
//! The lowering mentions the last three as external names, which have a colon and so are no C function's.

use bareml_abi::{Request, symbols};
use bareml_ssa::{CDefinition, CKind, CType, Foreign, Scalar};
use cranelift_codegen::ir::types::{F32, F64, I8, I16, I32, I64};
use cranelift_codegen::ir::{
    self, AbiParam, InstBuilder, MemFlagsData, Signature, StackSlotData, StackSlotKind, Value,
};
use cranelift_frontend::{FunctionBuilder, FunctionBuilderContext};
use cranelift_module::{DataDescription, FuncId, FuncOrDataId, Linkage, Module, ModuleRelocTarget};
use cranelift_object::ObjectModule;
use std::mem::offset_of;

pub type Failure = Box<dyn std::error::Error>;

const LETTERS: [(char, ir::Type); 6] =
    [('b', I8), ('h', I16), ('i', I32), ('l', I64), ('f', F32), ('d', F64)];

/// The name of the piece of this kind for a call with these types.
pub fn name(kind: &str, params: &[ir::Type], result: Option<ir::Type>) -> String {
    let letter = |ty: &ir::Type| LETTERS.iter().find(|entry| entry.1 == *ty).expect("C gets only scalars").0;
    format!(
        "{kind}{}_{}",
        String::from_iter(params.iter().map(letter)),
        String::from_iter(result.iter().map(letter))
    )
}

/// The module needs a signature only to compile calls, and those of ML code are compiled already. So all functions
/// are declared with an empty one, which also lets a program import one C function at two types.
pub fn declare(module: &mut ObjectModule, name: &str, linkage: Linkage) -> Result<FuncId, Failure> {
    Ok(module.declare_function(name, linkage, &module.make_signature())?)
}

/// Defines the program's variables for C. This comes before `define` is asked for their addresses.
pub fn define_variables(module: &mut ObjectModule, definitions: &[CDefinition]) -> Result<(), Failure> {
    for definition in definitions {
        if let CKind::Variable(ty) = definition.kind {
            let size = machine_type(ty).bytes();
            let mut zeros = DataDescription { align: Some(size.into()), ..DataDescription::new() };
            zeros.define_zeroinit(size as usize);
            let id = module.declare_data(&definition.name.name, linkage(definition), true, false)?;
            module.define_data(id, &zeros)?;
        }
    }
    Ok(())
}

pub fn define_exports(module: &mut ObjectModule, definitions: &[CDefinition]) -> Result<(), Failure> {
    for (number, definition) in (1..).zip(definitions) {
        if let CKind::Function { params, result } = &definition.kind {
            define_export(module, definition, number, params, *result)?;
        }
    }
    Ok(())
}

/// Declares the piece of this name, if it is one.
pub fn declare_piece(module: &mut ObjectModule, name: &str) -> Result<Option<ModuleRelocTarget>, Failure> {
    Ok(match name {
        _ if name.starts_with(Foreign::ADDRESS) => {
            Some(module.declare_data(name, Linkage::Local, false, false)?.into())
        }
        _ if name.contains(':') => Some(declare(module, name, Linkage::Local)?.into()),
        _ => None,
    })
}

/// This comes after the ML functions, whose places in the code are fixed.
pub fn define_piece(module: &mut ObjectModule, name: &str) -> Result<(), Failure> {
    if let Some(symbol) = name.strip_prefix(Foreign::ADDRESS) {
        return define_address(module, name, symbol);
    }
    let (params, result) =
        name.split_once(':').and_then(|(_, types)| types.split_once('_')).expect("`name` made it");
    let types = |letters: &str| {
        let types = letters.chars().filter_map(|letter| LETTERS.iter().find(|entry| entry.0 == letter));
        Vec::from_iter(types.map(|entry| entry.1))
    };
    let (params, results) = (types(params), types(result));
    if name.starts_with(Foreign::START) {
        return define_start(module, name, &params);
    }
    let (own, callee) = (signature(module, &params, &results), signature(module, &params[1..], &results));
    define_function(module, name, Linkage::Local, own, |_, builder, args| {
        let callee = builder.import_signature(callee);
        let call = builder.ins().call_indirect(callee, args[0], &args[1..]);
        Ok(builder.inst_results(call).to_vec())
    })?;
    Ok(())
}

fn linkage(definition: &CDefinition) -> Linkage {
    if definition.is_public { Linkage::Export } else { Linkage::Hidden }
}

fn machine_type(ty: CType) -> ir::Type {
    match ty.scalar() {
        Scalar::Real(32) => F32,
        Scalar::Real(_) => F64,
        scalar => ir::Type::int(scalar.storage_bits().into()).expect("a storage width is a machine's"),
    }
}

fn signature(module: &ObjectModule, params: &[ir::Type], results: &[ir::Type]) -> Signature {
    let [params, returns] = [params, results].map(|types| types.iter().copied().map(AbiParam::new).collect());
    Signature { params, returns, call_conv: module.isa().default_call_conv() }
}

/// `body` gets the arguments, and gives the results.
fn define_function(
    module: &mut ObjectModule,
    name: &str,
    linkage: Linkage,
    signature: Signature,
    body: impl FnOnce(&mut ObjectModule, &mut FunctionBuilder, &[Value]) -> Result<Vec<Value>, Failure>,
) -> Result<FuncId, Failure> {
    let (mut context, mut scratch) = (module.make_context(), FunctionBuilderContext::new());
    context.func.signature = signature;
    let mut builder = FunctionBuilder::new(&mut context.func, &mut scratch);
    let entry = builder.create_block();
    builder.append_block_params_for_function_params(entry);
    builder.switch_to_block(entry);
    builder.seal_block(entry);
    let args = builder.block_params(entry).to_vec();
    let results = body(module, &mut builder, &args)?;
    builder.ins().return_(&results);
    let id = declare(module, name, linkage)?;
    module.define_function(id, &mut context)?;
    Ok(id)
}

/// The function at its real type, and near enough to be reached without a table.
fn near(
    module: &mut ObjectModule,
    builder: &mut FunctionBuilder,
    id: FuncId,
    signature: Signature,
) -> ir::FuncRef {
    let function = module.declare_func_in_func(id, builder.func);
    let signature = builder.import_signature(signature);
    let data = &mut builder.func.dfg.ext_funcs[function];
    (data.signature, data.colocated) = (signature, true);
    function
}

/// The address of so many bytes in the frame.
fn reserve(builder: &mut FunctionBuilder, size: usize) -> Value {
    let slot =
        builder.create_sized_stack_slot(StackSlotData::new(StackSlotKind::ExplicitSlot, size as u32, 3));
    builder.ins().stack_addr(I64, slot, 0)
}

fn store(builder: &mut FunctionBuilder, value: Value, start: Value, offset: usize) {
    builder.ins().store(MemFlagsData::trusted(), value, start, offset as i32);
}

fn load(builder: &mut FunctionBuilder, ty: ir::Type, start: Value, offset: usize) -> Value {
    builder.ins().load(ty, MemFlagsData::trusted(), start, offset as i32)
}

fn define_export(
    module: &mut ObjectModule,
    definition: &CDefinition,
    number: i64,
    params: &[CType],
    result: Option<CType>,
) -> Result<(), Failure> {
    let name = definition.name.name.as_str();
    let (mut text, text_id) =
        (DataDescription::new(), module.declare_data(&format!("name:{name}"), Linkage::Local, false, false)?);
    text.define([name.as_bytes(), b"\0"].concat().into());
    module.define_data(text_id, &text)?;
    let mut own = signature(module, &Vec::from_iter(params.iter().copied().map(machine_type)), &[]);
    // Some C compilers count on a narrow result having been extended.
    own.returns.extend(result.map(|ty| match (ty.scalar(), AbiParam::new(machine_type(ty))) {
        (scalar, whole) if scalar.storage_bits() >= 32 => whole,
        (Scalar::Int(_), narrow) => narrow.sext(),
        (_, narrow) => narrow.uext(),
    }));
    define_function(module, name, linkage(definition), own, |module, builder, args| {
        let request = reserve(builder, Request::value_offset(args.len().max(1)));
        let text = module.declare_data_in_func(text_id, builder.func);
        let (number, text) = (builder.ins().iconst(I64, number), builder.ins().symbol_value(I64, text));
        store(builder, number, request, offset_of!(Request, number));
        store(builder, text, request, offset_of!(Request, name));
        (0..).zip(args).for_each(|(index, &arg)| store(builder, arg, request, Request::value_offset(index)));
        let (callback, types) =
            (declare(module, symbols::CALLBACK, Linkage::Import)?, signature(module, &[I64], &[]));
        let callback = near(module, builder, callback, types);
        builder.ins().call(callback, &[request]);
        Ok(Vec::from_iter(
            result.map(|ty| load(builder, machine_type(ty), request, Request::value_offset(0))),
        ))
    })?;
    Ok(())
}

/// The first of `params` is the C function's address.
fn define_start(module: &mut ObjectModule, name: &str, params: &[ir::Type]) -> Result<(), Failure> {
    // A result comes in the first integer register or the first real one, so keeping both serves any type.
    let (own, callee) = (signature(module, &[I64, I64], &[]), signature(module, &params[1..], &[I64, F64]));
    let invoke = name.replacen(Foreign::START, "invoke:", 1);
    let invoke = define_function(module, &invoke, Linkage::Local, own.clone(), |_, builder, places| {
        let args =
            Vec::from_iter((0..).zip(params).map(|(index, &ty)| load(builder, ty, places[0], 8 * index)));
        let callee = builder.import_signature(callee);
        let call = builder.ins().call_indirect(callee, args[0], &args[1..]);
        let results = builder.inst_results(call).to_vec();
        (0..).zip(results).for_each(|(index, result)| store(builder, result, places[1], 8 * index));
        Ok(vec![])
    })?;
    define_function(
        module,
        name,
        Linkage::Local,
        signature(module, params, &[I64]),
        |module, builder, args| {
            let place = reserve(builder, 8 * args.len());
            (0..).zip(args).for_each(|(index, &arg)| store(builder, arg, place, 8 * index));
            let invoke = near(module, builder, invoke, own);
            let invoke = builder.ins().func_addr(I64, invoke);
            let start = declare(module, symbols::CALLBACK_START, Linkage::Import)?;
            let types = signature(module, &[I64, I64], &[I64]);
            let start = near(module, builder, start, types);
            let call = builder.ins().call(start, &[invoke, place]);
            Ok(builder.inst_results(call).to_vec())
        },
    )?;
    Ok(())
}

fn define_address(module: &mut ObjectModule, name: &str, symbol: &str) -> Result<(), Failure> {
    let mut word = DataDescription { align: Some(8), ..DataDescription::new() };
    word.define([0; 8].into());
    if let Some(FuncOrDataId::Data(id)) = module.get_name(symbol) {
        let variable = module.declare_data_in_data(id, &mut word);
        word.write_data_addr(0, variable, 0);
    } else {
        // An imported function becomes an ELF symbol without a type, which serves a variable too.
        let id = declare(module, symbol, Linkage::Import)?;
        let function = module.declare_func_in_data(id, &mut word);
        word.write_function_addr(0, function);
    }
    let id = module.declare_data(name, Linkage::Local, false, false)?;
    Ok(module.define_data(id, &word)?)
}

//! Puts the code and the data together as a position-independent ELF object.
//!
//! Cranelift's `ObjectModule` is given the finished bytes of each function, and three pieces of data: the
//! `Statics`, the `Variables`, and the `Program` that leads the runtime to all the rest. It writes the symbols and
//! relocations. Mapping symbols and DWARF, which it does not write, are then added to its product.

use crate::glue::{self, Failure};
use crate::machine_code::{MachineCode, Target};
use crate::statics::Statics;
use crate::{Error, Options, debug, live_globals, mapping_symbols, positions, tables, unit::Unit};
use bareml_abi::{Program, SiteTable, symbols};
use bareml_ssa::Func;
use cranelift_module::{
    DataDescription, DataId, FuncId, Linkage, Module, ModuleError, ModuleReloc, default_libcall_names,
};
use cranelift_object::{ObjectBuilder, ObjectModule, ObjectProduct};
use object::write::StandardSection;
use rustc_hash::FxHashMap;
use std::collections::BTreeSet;
use std::mem::offset_of;

struct Writer {
    module: ObjectModule,
    functions: FxHashMap<Func, FuncId>,
    statics: DataId,
    variables: DataId,
    /// The names of the pieces of `glue` that the code mentions.
    pieces: BTreeSet<&'static str>,
}

pub fn write(unit: &Unit, functions: &[MachineCode], options: &Options) -> Result<Vec<u8>, Error> {
    let failed = |why: Failure| match why.downcast_ref() {
        Some(ModuleError::IncompatibleDeclaration(name)) => {
            Error::Unsupported(format!("`{name}` is the program's own data, and cannot be imported"))
        }
        _ => Error::Internal(format!("cannot write the object: {why}")),
    };
    let placed = place(functions);
    let mut object = define_all(unit, &placed, options).map_err(failed)?.object;
    let (architecture, code) = (unit.isa.triple().architecture, object.section_id(StandardSection::Text));
    if let target_lexicon::Architecture::Aarch64(_) = architecture {
        mapping_symbols::add(architecture, &placed, &mut object, code);
    }
    if unit.program.origins.is_detailed() {
        debug::add_sections(unit, &placed, options.folder.as_os_str().as_encoded_bytes(), &mut object, code)?;
    }
    object.write().map_err(|why| failed(why.into()))
}

/// Each function with its offset in the code. The tables in the statics hold these offsets, but the module
/// reveals them only when it is finished. So they are worked out here, and checked against the module's then.
fn place(functions: &[MachineCode]) -> Vec<(u32, &MachineCode)> {
    let placed = functions.iter().scan(0, |end: &mut u32, function| {
        let start = end.next_multiple_of(function.alignment);
        *end = start + function.bytes.len() as u32;
        Some((start, function))
    });
    placed.collect()
}

fn define_all(
    unit: &Unit,
    placed: &[(u32, &MachineCode)],
    options: &Options,
) -> Result<ObjectProduct, Failure> {
    // A linker gives this name as the source file in its messages.
    let builder = ObjectBuilder::new(unit.isa.clone(), "program", default_libcall_names())?;
    let mut module = ObjectModule::new(builder);
    let mut writer = Writer {
        functions: FxHashMap::default(),
        statics: module.declare_data("bareml.statics", Linkage::Local, false, false)?,
        variables: module.declare_data("bareml.globals", Linkage::Local, true, false)?,
        pieces: BTreeSet::new(),
        module,
    };
    for (_, function) in placed {
        let id = writer.declare(&unit.symbol_name(function.func), Linkage::Local)?;
        writer.functions.insert(function.func, id);
    }
    glue::define_variables(&mut writer.module, &options.c_definitions)?;
    let mut statics = Statics::new(unit);
    placed.iter().try_for_each(|(_, function)| writer.define_function(function, &mut statics))?;
    glue::define_exports(&mut writer.module, &options.c_definitions)?;
    writer.pieces.iter().try_for_each(|name| glue::define_piece(&mut writer.module, name))?;
    writer.define_data(unit, statics, placed, options)?;
    let product = writer.module.finish();
    for &(start, function) in placed {
        let symbol = product.object.symbol(product.function_symbol(writer.functions[&function.func]));
        assert_eq!(symbol.value, start.into(), "the module placed {} elsewhere", function.func);
    }
    Ok(product)
}

/// Data that is aligned to a word.
fn words() -> DataDescription {
    DataDescription { align: Some(8), ..DataDescription::new() }
}

impl Writer {
    fn declare(&mut self, name: &str, linkage: Linkage) -> Result<FuncId, Failure> {
        glue::declare(&mut self.module, name, linkage)
    }

    fn define_function(&mut self, function: &MachineCode, statics: &mut Statics) -> Result<(), Failure> {
        let mut relocations = Vec::with_capacity(function.relocations.len());
        for relocation in &function.relocations {
            let (name, offset) = match relocation.target {
                Target::Function(func) => (self.functions[&func].into(), 0),
                Target::Constant(constant) => (self.statics.into(), statics.constant(constant)),
                Target::Descriptor(ty) => (self.statics.into(), statics.descriptor(ty)),
                Target::Variables => (self.variables.into(), 0),
                Target::External(name) if let Some(piece) = glue::declare_piece(&mut self.module, &name)? => {
                    self.pieces.insert(name.as_str());
                    (piece, 0)
                }
                // An imported function becomes an ELF symbol without a type, which serves the runtime's data too.
                Target::External(name) => (self.declare(&name, Linkage::Import)?.into(), 0),
            };
            let addend = relocation.addend + i64::from(offset);
            relocations.push(ModuleReloc { offset: relocation.offset, kind: relocation.kind, name, addend });
        }
        let id = self.functions[&function.func];
        Ok(self.module.define_function_bytes(id, function.alignment.into(), &function.bytes, &relocations)?)
    }

    /// Adds the runtime's tables to the statics, and defines those, the variables and the `Program`.
    fn define_data(
        &mut self,
        unit: &Unit,
        mut statics: Statics,
        functions: &[(u32, &MachineCode)],
        options: &Options,
    ) -> Result<(), Failure> {
        let variables = &unit.variables;
        let (frames, handlers) = tables::build(&mut statics, functions);
        let (positions, position_count) = positions::build(unit, &mut statics, functions);
        let read_globals = live_globals::build(unit, &mut statics, functions);
        let descriptors = Vec::from_iter(variables.pointers.iter().map(|global| {
            statics.traced(global.traced) | if global.is_freeable { Program::FREEABLE } else { 0 }
        }));
        let descriptors = statics.add_table(&descriptors);
        let (bytes, addresses) = statics.finish();

        let mut numbers = [0; size_of::<Program>()];
        for (field, number) in [
            (offset_of!(Program, statics_size), bytes.len()),
            (offset_of!(Program, frames) + offset_of!(SiteTable, mask), frames.mask),
            (offset_of!(Program, handlers) + offset_of!(SiteTable, mask), handlers.mask),
            (offset_of!(Program, position_count), position_count),
            (offset_of!(Program, is_detailed), unit.program.origins.is_detailed().into()),
            (offset_of!(Program, mutable_globals), variables.mutable_pointers),
            (offset_of!(Program, all_globals), variables.pointers.len()),
            (offset_of!(Program, read_global_count), read_globals.site_count),
            (offset_of!(Program, global_union_count), read_globals.union_count),
        ] {
            numbers[field..][..8].copy_from_slice(&(number as u64).to_le_bytes());
        }
        let mut program = words();
        program.define(numbers.into());
        // The first function is at the start of the code.
        for (field, func) in
            [(offset_of!(Program, main), unit.program.main), (offset_of!(Program, code), functions[0].1.func)]
        {
            let function = self.module.declare_func_in_data(self.functions[&func], &mut program);
            program.write_function_addr(field as u32, function);
        }
        let [statics_start, variables_start] =
            [self.statics, self.variables].map(|id| self.module.declare_data_in_data(id, &mut program));
        for (field, start, offset) in [
            (offset_of!(Program, statics), statics_start, 0),
            (offset_of!(Program, frames) + offset_of!(SiteTable, buckets), statics_start, frames.offset),
            (offset_of!(Program, handlers) + offset_of!(SiteTable, buckets), statics_start, handlers.offset),
            (offset_of!(Program, positions), statics_start, positions),
            (offset_of!(Program, globals), variables_start, 0),
            (offset_of!(Program, global_descriptors), statics_start, descriptors),
            (offset_of!(Program, globals_written), variables_start, variables.written_flag),
            (offset_of!(Program, read_globals), statics_start, read_globals.sites),
            (offset_of!(Program, global_unions), statics_start, read_globals.unions),
        ] {
            program.write_data_addr(field as u32, start, offset.into());
        }
        if let Some(built_in) = &options.mlton_options {
            self.take_mlton_arguments(&mut program, built_in)?;
        }

        let (mut constants, mut zeros) = (words(), words());
        constants.define(bytes.into());
        let start = self.module.declare_data_in_data(self.statics, &mut constants);
        addresses.into_iter().for_each(|(at, addend)| constants.write_data_addr(at, start, addend as i64));
        self.module.define_data(self.statics, &constants)?;
        zeros.define_zeroinit(variables.size as usize);
        self.module.define_data(self.variables, &zeros)?;
        let id = self.module.declare_data(symbols::PROGRAM, Linkage::Hidden, false, false)?;
        Ok(self.module.define_data(id, &program)?)
    }

    fn take_mlton_arguments(
        &mut self,
        program: &mut DataDescription,
        built_in: &[u8],
    ) -> Result<(), Failure> {
        let take = self.declare(symbols::TAKE_MLTON_ARGUMENTS, Linkage::Import)?;
        let take = self.module.declare_func_in_data(take, program);
        program.write_function_addr(offset_of!(Program, take_arguments) as u32, take);
        let mut text = DataDescription::new();
        text.define([built_in, b"\0"].concat().into());
        let id = self.module.declare_data("bareml.options", Linkage::Local, false, false)?;
        self.module.define_data(id, &text)?;
        let start = self.module.declare_data_in_data(id, program);
        program.write_data_addr(offset_of!(Program, built_in_options) as u32, start, 0);
        Ok(())
    }
}

//! Takes one function through Cranelift, and collects its `MachineCode`.

use crate::lower::{self, Lowered};
use crate::machine_code::{FrameSite, HandlerSite, MachineCode, Relocation, Target};
use crate::{Emit, Error, listing, polish, unit::Unit};
use bareml_ssa::Func;
use bareml_syntax::Span;
use cranelift_codegen::control::ControlPlane;
use cranelift_codegen::ir::{self, ExternalName};
use cranelift_codegen::print_errors::pretty_error;
use cranelift_codegen::{CompiledCode, Context, FinalizedMachExceptionHandler, FinalizedRelocTarget};

pub fn compile(unit: &Unit, func: Func, emit: Emit, context: &mut Context) -> Result<MachineCode, Error> {
    let failed = |message: String| Error::Internal(format!("in {}: {message}", unit.symbol_name(func)));
    context.clear();
    let lowered = lower::lower(unit, func, &mut context.func);
    let clif = (emit == Emit::Clif).then(|| listing::clif(unit, func, &context.func, &lowered.targets));
    let isa = if lowered.gains_by_hoisting { &unit.isa } else { &unit.isa_without_hoisting };
    if let Err(error) = context.compile(&**isa, &mut ControlPlane::default()) {
        let error = error.inner;
        return Err(failed(pretty_error(&context.func, error)));
    }
    let code = context.compiled_code().ok_or_else(|| failed("Cranelift gave no code".into()))?;
    let tables =
        code.buffer.get_srclocs_sorted().iter().filter(|range| range.loc.bits() == lower::JUMP_TABLE);
    let mut machine_code = MachineCode {
        func,
        bytes: code.code_buffer().to_vec(),
        alignment: code.buffer.alignment.max(unit.isa.function_alignment().preferred),
        relocations: relocations(code, &context.func, &lowered).map_err(failed)?,
        frames: frames(code, &lowered),
        handlers: handlers(code),
        table_ends: tables.map(|range| range.end).collect(),
        call_spans: calls(code)
            .filter_map(|(offset, location)| Some((offset, lowered.span(location)?)))
            .collect(),
        line_spans: if unit.program.origins.is_detailed() { line_spans(code, &lowered) } else { vec![] },
        listing: clif.unwrap_or_default(),
    };
    if unit.polished {
        polish::polish(
            unit,
            &mut machine_code,
            &context.func,
            &lowered.targets,
            landmarks(code, &context.func, &lowered),
        );
    }
    if emit == Emit::Assembly {
        machine_code.listing = listing::assembly(unit, &machine_code);
    }
    Ok(machine_code)
}

fn landmarks(code: &CompiledCode, function: &ir::Function, lowered: &Lowered) -> polish::Landmarks {
    let slots = code.buffer.frame_layout().map_or(0, |layout| layout.stackslots[lowered.slots].offset);
    // Cranelift puts the cold blocks after all others.
    let is_cold = |location: ir::SourceLoc| {
        lowered.safepoints.get(location.bits() as usize).is_some_and(|call| call.is_cold)
    };
    polish::Landmarks {
        first_spill: slots + function.sized_stack_slots[lowered.slots].size,
        first_cold: calls(code).find(|&(_, location)| is_cold(location)).map_or(u32::MAX, |(end, _)| end - 1),
    }
}

fn relocations(
    code: &CompiledCode,
    function: &ir::Function,
    lowered: &Lowered,
) -> Result<Vec<Relocation>, String> {
    let relocations = code.buffer.relocs().iter().map(|reloc| {
        let target = match &reloc.target {
            FinalizedRelocTarget::ExternalName(ExternalName::User(name)) => {
                lowered.targets[function.params.user_named_funcs()[*name].index as usize]
            }
            &FinalizedRelocTarget::ExternalName(ExternalName::LibCall(call)) => {
                Target::External(cranelift_module::default_libcall_names()(call).as_str().into())
            }
            other => return Err(format!("unexpected reference to {other:?}")),
        };
        Ok(Relocation { offset: reloc.offset, kind: reloc.kind, target, addend: reloc.addend })
    });
    relocations.collect()
}

/// The return address and the source location of each call that has one.
fn calls(code: &CompiledCode) -> impl Iterator<Item = (u32, ir::SourceLoc)> {
    let locations = code.buffer.get_srclocs_sorted();
    code.buffer.call_sites().filter_map(|call| {
        let location = locations.get(locations.partition_point(|location| location.end < call.ret_addr))?;
        (location.start < call.ret_addr).then_some((call.ret_addr, location.loc))
    })
}

fn line_spans(code: &CompiledCode, lowered: &Lowered) -> Vec<(u32, Span)> {
    let ranges = code.buffer.get_srclocs_sorted().iter();
    let mut spans: Vec<_> =
        ranges.filter_map(|range| Some((range.start, lowered.span(range.loc)?))).collect();
    spans.dedup_by_key(|&mut (_, span)| span);
    spans
}

/// Cranelift's stack maps have no room for descriptors. So the lowering gives each safepoint's call the
/// index of its own record as a source location, which Cranelift reports for the machine instructions.
fn frames(code: &CompiledCode, lowered: &Lowered) -> Vec<FrameSite> {
    let Some(layout) = code.buffer.frame_layout() else { return vec![] };
    let slots_depth = layout.frame_to_fp_offset - layout.stackslots[lowered.slots].offset;
    let frames = calls(code).filter_map(|(return_offset, location)| {
        let safepoint = lowered.safepoints.get(location.bits() as usize)?;
        let roots = safepoint.roots.iter().map(|&(slot, ty)| (slots_depth - 8 * slot, ty)).collect();
        let dynamic_roots = safepoint
            .dynamic_roots
            .iter()
            .map(|&(word, descriptor)| (slots_depth - 8 * word, slots_depth - 8 * descriptor))
            .collect();
        let lower::Safepoint { point, request, .. } = *safepoint;
        Some(FrameSite { return_offset, point, request, roots, dynamic_roots })
    });
    frames.collect()
}

fn handlers(code: &CompiledCode) -> Vec<HandlerSite> {
    let handlers =
        code.buffer.call_sites().filter_map(|call| match (call.exception_handlers, call.frame_offset) {
            (&[FinalizedMachExceptionHandler::Default(code_offset)], Some(frame_size)) => {
                Some(HandlerSite { return_offset: call.ret_addr, code_offset, frame_size })
            }
            _ => None,
        });
    handlers.collect()
}

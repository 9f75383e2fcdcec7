//! Cranelift's settings for a target.

use crate::{Cpu, Error, Options};
use cranelift_codegen::isa::{self, OwnedTargetIsa};
use cranelift_codegen::settings::{self, Configurable};
use target_lexicon::{Aarch64Architecture, Architecture, OperatingSystem, Triple};

/// With `hoists`, Cranelift takes what does not change out of loops.
pub fn configure(options: &Options, rounding_varies: bool, hoists: bool) -> Result<OwnedTargetIsa, Error> {
    let target = &options.target;
    let is_x86 = target.architecture == Architecture::X86_64;
    let is_arm = target.architecture == Architecture::Aarch64(Aarch64Architecture::Aarch64);
    if target.operating_system != OperatingSystem::Linux || !(is_x86 || is_arm) {
        return Err(Error::Unsupported(format!(
            "cannot compile for {target}: only for Linux on x86-64 or AArch64"
        )));
    }
    let internal =
        |error: &dyn std::fmt::Display| Error::Internal(format!("cannot set up Cranelift: {error}"));

    let mut flags = settings::builder();
    for (name, value) in [
        // Cranelift's optimiser folds and moves real arithmetic as if it always rounded to nearest. So it is
        // off for a program that may change the rounding mode.
        ("opt_level", if options.optimize && !rounding_varies { "speed" } else { "none" }),
        ("enable_licm", if hoists { "true" } else { "false" }),
        ("enable_verifier", if options.verify { "true" } else { "false" }),
        ("preserve_frame_pointers", "true"),
        // It holds the allocation pointer.
        ("enable_pinned_reg", "true"),
        ("unwind_info", "false"),
        // Every symbol is addressed relative to the code, which is position-independent without a GOT.
        ("is_pic", "false"),
        ("use_colocated_libcalls", "true"),
        // A huge frame must not step over the stack's guard.
        ("enable_probestack", "true"),
        ("probestack_strategy", "inline"),
        ("probestack_size_log2", "16"),
    ] {
        flags.set(name, value).map_err(|error| internal(&error))?;
    }

    let mut builder = isa::lookup(target.clone()).map_err(|error| internal(&error))?;
    match options.cpu {
        Cpu::Baseline if is_x86 => builder.enable("x86-64-v2").map_err(|error| internal(&error))?,
        Cpu::Baseline => {}
        Cpu::Native if target.architecture == Triple::host().architecture => {
            cranelift_native::infer_native_flags(&mut builder).map_err(|error| internal(&error))?;
        }
        Cpu::Native => {
            return Err(Error::Unsupported(format!("this machine's processor cannot run {target}")));
        }
    }
    builder.finish(settings::Flags::new(flags)).map_err(|error| internal(&error))
}

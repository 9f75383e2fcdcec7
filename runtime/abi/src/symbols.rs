//! The names by which compiled code and the runtime find each other.
//!
//! A *stub* keeps every register but the allocation pointer. A *safepoint* may move objects.

/// What the name of every function of the runtime starts with.
pub const PREFIX: &str = "bareml_";

/// The `Program`, which is the only global symbol of a compiled object.
pub const PROGRAM: &str = "bareml_program";

/// A C function that takes `@MLton ... --` off the arguments, before the program starts.
pub const TAKE_MLTON_ARGUMENTS: &str = "bareml_take_mlton_arguments";

/// A stub and a safepoint, called when taking `Frame::request` from the allocation pointer has left it
/// outside the nursery. It finds that many bytes, and leaves the allocation pointer at their start.
pub const REFILL: &str = "bareml_refill";

/// `(length, descriptor)`: a stub and a safepoint. It leaves a sequence in `NEW_SEQUENCE_RESULT`.
pub const NEW_SEQUENCE: &str = "bareml_new_sequence";
pub const NEW_SEQUENCE_RESULT: &str = "bareml_new_sequence_result";

/// A stub and a safepoint that makes a major collection.
pub const COLLECT: &str = "bareml_collect";

/// `(slot, descriptor)`: a stub, called just before a young pointer is stored in an old object.
pub const REMEMBER: &str = "bareml_remember";

/// `(cell, size)`: a stub, called under stress for a linear cell that has no further use.
pub const DISCARD: &str = "bareml_discard";

/// `(mark)`: a stub that frees all that has been allocated since `Recycling::origin` gave this mark.
pub const RELEASE: &str = "bareml_release";

/// The `Recycling`.
pub const RECYCLING: &str = "bareml_recycling";

/// A C function that adds `Recycling::counters` to the statistics.
pub const INSTRUMENT: &str = "bareml_instrument";

/// `(destination, source, count, descriptor)`: a C function that copies elements that have pointers.
pub const COPY_ELEMENTS: &str = "bareml_copy_elements";

/// `(descriptor, destination, start, source, start, count)`: likewise, for sequences of any type.
pub const COPY_GENERIC_ELEMENTS: &str = "bareml_copy_generic_elements";

/// `(template, descriptor)`: a C function that gives a template its next argument.
pub const INSTANTIATE: &str = "bareml_instantiate";

/// `(exception)`: continues at the nearest handler.
pub const RAISE: &str = "bareml_raise";

/// `(exception)`: likewise from a handler that does not match, which leaves the place of the raise as it is.
pub const PASS_ON: &str = "bareml_pass_on";

/// A stub that makes its call the place of the latest raise.
pub const NOTE_RAISE: &str = "bareml_note_raise";

/// A word where the program leaves the allocation pointer for the runtime's functions to count bytes.
pub const ALLOCATION_POINTER: &str = "bareml_allocation_pointer";

/// A word that is not zero while a signal waits for its handler.
pub const WAITING_SIGNALS: &str = "bareml_waiting_signals";

/// `(request)`: a C function that has the ML side answer a `Request` whose number, name and arguments are set.
pub const CALLBACK: &str = "bareml_callback";

/// `(invoke, arguments)`: a C function that runs `invoke(arguments, results)` on the C side, and gives the first
/// `Request` that comes of that.
pub const CALLBACK_START: &str = "bareml_callback_start";

/// The C functions that a library has as `NAME_open` and `NAME_close`.
pub const LIBRARY_OPEN: &str = "bareml_library_open";
pub const LIBRARY_CLOSE: &str = "bareml_library_close";

/// What a library has in place of `CALLBACK`. It also waits for the host's other threads.
pub const LIBRARY_CALLBACK: &str = "bareml_library_callback";

/// Data in a section of its own, which starts with the `LibraryRecord`.
pub const LIBRARY_RECORD: &str = "bareml_library_record";

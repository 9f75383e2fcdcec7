//! What programs with continuations, threads and signal handlers need, beyond what the others do.
//!
//! Neither the interpreter nor Poly/ML has these. So the reference runs such a program in continuation-passing
//! style (`cps`), where a continuation is a closure, and `model.sml` builds the structure `MLton` on that.

pub mod cps;

/// What a batch uses. The compiler treats a whole program by what it uses anywhere, so each has batches of its own.
#[derive(Clone, Copy, PartialEq)]
pub enum Control {
    Continuations,
    Threads,
    /// Threads that a handler switches, and a timer.
    Signals,
    Everything,
}

pub const MODEL: &str = include_str!("model.sml");

impl Control {
    pub const ALL: [Control; 4] = [Self::Continuations, Self::Threads, Self::Signals, Self::Everything];

    pub fn name(self) -> &'static str {
        ["continuations", "threads", "signals", "everything"][self as usize]
    }

    /// Follows the prelude of all programs. It defines `pause`, `beside` and `finish`.
    pub fn prelude(self) -> String {
        let [continuations, threads, signals] =
            [include_str!("continuations.sml"), include_str!("threads.sml"), include_str!("signals.sml")];
        let (parts, event, finish) = match self {
            Self::Continuations => (vec![continuations], "revisit ()", "revisitLast ()"),
            Self::Threads => (vec![threads], "yield ()", "joinAll ()"),
            Self::Signals => (vec![threads, signals], "interrupt ()", "joinAll ()"),
            // Only the main thread goes back in time, or it could be lost or doubled.
            Self::Everything => (
                vec![continuations, threads, signals],
                "case dice 4 of 0 => yield () | 1 => interrupt () | _ => if !isMain then revisit () else ()",
                "joinAll (); revisitLast ()",
            ),
        };
        format!(
            "{}{}fun pause () = if isTime () then {event} else ()\nfun finish () = ({finish}; reportKept ())\n",
            include_str!("common.sml"),
            parts.concat()
        )
    }
}

//! Decides from a type whether its values need to be followed.

use bareml_core::{Program, Tycon, Type, TypeKind, Types};
use cranelift_entity::SecondaryMap;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Tracking {
    /// Functions and whatever can hold one. This is all that the optimiser needs.
    Functions,
    /// Constructors and refs too.
    Everything,
}

#[derive(Clone)]
pub struct Tracked {
    pub everything: bool,
    /// Whether a type variable is taken to hold something tracked.
    variables: bool,
    /// Whether each datatype holds a function whatever its arguments are.
    datatypes: SecondaryMap<Tycon, bool>,
    exn: bool,
    known: SecondaryMap<Type, Option<bool>>,
}

impl Tracked {
    pub fn new(program: &Program, tracking: Tracking) -> Tracked {
        Tracked { variables: true, ..Tracked::without_variables(program, tracking) }
    }

    /// Counts only what a type shows, and not what its type variables may stand for.
    pub fn without_variables(program: &Program, tracking: Tracking) -> Tracked {
        let (types, everything) = (&program.types, tracking == Tracking::Everything);
        let mut tracked = Tracked {
            everything,
            variables: false,
            datatypes: SecondaryMap::new(),
            exn: false,
            known: SecondaryMap::new(),
        };
        // A datatype mostly mentions earlier ones, so few rounds are needed.
        loop {
            let mut changed = false;
            for (tycon, datatype) in &types.datatypes {
                let mut args = datatype.constructors.iter().filter_map(|constructor| constructor.arg);
                if !tracked.datatypes[tycon] && args.any(|arg| tracked.holds(types, arg)) {
                    (tracked.datatypes[tycon], changed) = (true, true);
                }
            }
            let mut args = program.exceptions.values().filter_map(|exception| exception.arg);
            if !tracked.exn && args.any(|arg| !types.is_ground(arg) || tracked.holds(types, arg)) {
                (tracked.exn, changed) = (true, true);
            }
            tracked.known.clear();
            if !changed {
                return tracked;
            }
        }
    }

    pub fn holds(&mut self, types: &Types, ty: Type) -> bool {
        if let Some(known) = self.known[ty] {
            return known;
        }
        let holds = match types.kind(ty) {
            TypeKind::Scalar(_) | TypeKind::IntInf | TypeKind::Frames => false,
            TypeKind::Arrow(..) => true,
            TypeKind::Var(_) | TypeKind::Shared(..) => self.variables,
            TypeKind::Exn => self.everything || self.exn,
            TypeKind::Record(fields) => fields.iter().any(|&(_, field)| self.holds(types, field)),
            TypeKind::Ref(content) => self.everything || self.holds(types, *content),
            TypeKind::Array(content) | TypeKind::Vector(content) => self.holds(types, *content),
            TypeKind::Data(tycon, args) => {
                self.everything || self.datatypes[*tycon] || args.iter().any(|&arg| self.holds(types, arg))
            }
        };
        self.known[ty] = Some(holds);
        holds
    }
}

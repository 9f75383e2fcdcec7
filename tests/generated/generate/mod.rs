//! Writes a random well-typed program from a seed.
//!
//! It works from the type that is wanted towards an expression that has it. For an `int list` it may
//! take a variable, or an operation whose result matches, such as `List.map {'b -> 'a} {'b list}`: that fixes
//! `'a`, `'b` is chosen freely, and the operands are wanted in their turn.
//!
//! It never has to go back, since every type has a value: a datatype's first constructor is not recursive,
//! and a type variable comes with a parameter of that type. Recursion is on a counter or on a part of the
//! argument. Only a knot tied through a ref can loop, and the reference interpreter sets such a program aside.
//!
//! Those are the general programs. Two seeds in three give programs of the families in `freeing`, `sharing`,
//! `tables` and `parts`. One program in five, of any family, ends with some `array_loops`. The programs of
//! `control` have batches of their own.

mod array_loops;
pub mod control;
mod counting;
mod declaration;
mod expression;
mod freeing;
mod function;
mod looping;
mod module;
mod operation;
mod parts;
mod pattern;
mod ref_records;
mod sharing;
mod tables;
mod types;
mod values;

use crate::code::Code;
use fastrand::Rng;
use operation::{Operation, TyVar};
use types::{Instance, Type};

/// Types are reused only up to this many nodes, or they would grow with each use.
const LARGEST_TYPE: usize = 7;
const BASE_TYPES: [&str; 16] = [
    "int", "int", "int", "int", "real", "real", "string", "string", "bool", "char", "byte", "word32",
    "int32", "exn", "intinf", "instream",
];

/// A structure that prints `program SEED` and then some numbers. With `extensions` it may use record
/// polymorphism, record update and polymorphic recursion.
pub fn program(seed: u64, extensions: bool) -> Code {
    let Sections { modules, body, loops } = sections(seed, extensions);
    Code::new(
        format!("val () = start \"{seed}\"\n$structure P{seed} = struct\n$$end\n"),
        [modules, body, loops],
    )
}

/// The declarations before a program's structure, and the two runs of them inside it.
struct Sections {
    modules: Code,
    body: Code,
    loops: Code,
}

fn sections(seed: u64, extensions: bool) -> Sections {
    let mut generator = Generator {
        rng: Rng::with_seed(seed),
        extensions,
        names: 0,
        scope: Vec::new(),
        freeing: freeing::State::default(),
    };
    let modules = if seed.is_multiple_of(3) && generator.one_in(4) { generator.modules() } else { vec![] };
    let body = match seed % 3 {
        0 => generator.program(modules.is_empty()),
        1 => generator.freeing_program(),
        _ if seed % 9 == 8 => tables::program(generator.rng),
        _ if seed % 18 == 14 => parts::program(generator.rng),
        _ => sharing::program(generator.rng),
    };
    let loops =
        if seed.is_multiple_of(5) { array_loops::declarations(Rng::with_seed(!seed)) } else { vec![] };
    Sections { modules: lines(modules), body, loops: lines(loops) }
}

/// Declarations, each of which the shrinker may drop.
fn lines(decs: Vec<Code>) -> Code {
    Code::joined(decs.into_iter().map(|dec| Code::new("  $\n", [dec]).optional()), "")
}

struct Generator {
    rng: Rng,
    extensions: bool,
    names: usize,
    scope: Vec<Entry>,
    freeing: freeing::State,
}

#[derive(Clone)]
enum Entry {
    Variable { name: String, ty: Type, uses: usize },
    Operation { operation: Operation, uses: usize },
    TyVar(TyVar),
    Datatype(Datatype),
    Exception(Constructor),
}

#[derive(Clone)]
struct Datatype {
    name: String,
    params: Vec<TyVar>,
    constructors: Vec<Constructor>,
    /// Given that its arguments do.
    admits_equality: bool,
}

#[derive(Clone)]
struct Constructor {
    name: String,
    arg: Option<Type>,
}

impl Generator {
    fn fresh(&mut self, prefix: &str) -> String {
        self.names += 1;
        format!("{prefix}{}", self.names)
    }

    fn one_in(&mut self, count: usize) -> bool {
        self.rng.usize(..count) == 0
    }

    fn pick<T: Clone>(&mut self, items: &[T]) -> Option<T> {
        self.rng.choice(items).cloned()
    }

    fn pick_weighted<T>(&mut self, items: Vec<(usize, T)>) -> Option<T> {
        let mut left = self.rng.usize(..items.iter().map(|item| item.0).sum::<usize>().max(1));
        let chosen =
            items.into_iter().find(|item| left.checked_sub(item.0).map(|rest| left = rest).is_none());
        chosen.map(|item| item.1)
    }

    fn scoped<T>(&mut self, body: impl FnOnce(&mut Self) -> T) -> T {
        let outer = self.scope.len();
        let result = body(self);
        self.scope.truncate(outer);
        result
    }

    fn bind(&mut self, ty: &Type) -> String {
        let name = self.fresh("x");
        self.scope.push(Entry::Variable { name: name.clone(), ty: ty.clone(), uses: 0 });
        name
    }

    fn offer(&mut self, operation: Operation) {
        self.scope.push(Entry::Operation { operation, uses: 0 });
    }

    /// Takes a variable whose type suits. One that is new or unused is likelier, so that values flow on.
    fn use_variable(&mut self, suits: impl Fn(&Type) -> bool) -> Option<(String, Type)> {
        let candidates = self.scope.iter().enumerate().filter_map(|(index, entry)| match entry {
            Entry::Variable { ty, uses, .. } if suits(ty) => {
                Some(((index + 1) * if *uses == 0 { 6 } else { 1 }, index))
            }
            _ => None,
        });
        let index = self.pick_weighted(candidates.collect())?;
        let Entry::Variable { name, ty, uses } = &mut self.scope[index] else { return None };
        *uses += 1;
        Some((name.clone(), ty.clone()))
    }

    fn datatypes(&self) -> impl Iterator<Item = &Datatype> {
        self.scope
            .iter()
            .filter_map(|entry| if let Entry::Datatype(datatype) = entry { Some(datatype) } else { None })
    }

    fn tyvars(&self) -> impl Iterator<Item = &TyVar> {
        self.scope.iter().filter_map(|entry| if let Entry::TyVar(tyvar) = entry { Some(tyvar) } else { None })
    }

    /// All those of a datatype, and those of `exn` that are in scope.
    fn constructors(&self, ty: &Type) -> Vec<Constructor> {
        let Type::Named(name, args) = ty else { return vec![] };
        let constructor = |name: &str, arg| Constructor { name: name.into(), arg };
        match &name[..] {
            "bool" => vec![constructor("false", None), constructor("true", None)],
            "option" => vec![constructor("NONE", None), constructor("SOME", Some(args[0].clone()))],
            "list" => vec![
                constructor("nil", None),
                constructor("op ::", Some(Type::tuple(vec![args[0].clone(), ty.clone()]))),
            ],
            "ref" => vec![constructor("ref", Some(args[0].clone()))],
            "exn" => {
                let own = self.scope.iter().filter_map(|entry| {
                    if let Entry::Exception(own) = entry { Some(own.clone()) } else { None }
                });
                [constructor("Div", None), constructor("Overflow", None)].into_iter().chain(own).collect()
            }
            _ => self
                .datatypes()
                .filter(|datatype| datatype.name == *name)
                .flat_map(|datatype| {
                    let instance: Instance = datatype
                        .params
                        .iter()
                        .zip(args)
                        .map(|(param, arg)| (param.name.clone(), Some(arg.clone())))
                        .collect();
                    datatype.constructors.iter().map(move |own| {
                        constructor(&own.name, own.arg.as_ref().map(|arg| arg.substitute(&instance)))
                    })
                })
                .collect(),
        }
    }

    /// Those of a record, or of a variable's record kind.
    fn fields(&self, ty: &Type) -> Vec<(char, Type)> {
        match ty {
            Type::Record(fields) => fields.clone(),
            _ => self
                .tyvars()
                .filter(|tyvar| tyvar.ty() == *ty)
                .filter_map(|tyvar| tyvar.field.clone())
                .collect(),
        }
    }

    fn admits_equality(&self, ty: &Type) -> bool {
        match ty {
            Type::Var(name) => name.starts_with("''"),
            Type::Arrow(..) => false,
            Type::Named(name, _) if name == "ref" || name == "array" => true,
            Type::Named(name, _) if ["real", "exn", "instream"].contains(&&name[..]) => false,
            Type::Named(name, _) if name.starts_with(module::ABSTRACT) => false,
            Type::Named(name, _) if self.datatypes().any(|own| own.name == *name && !own.admits_equality) => {
                false
            }
            _ => ty.parts().into_iter().all(|part| self.admits_equality(part)),
        }
    }

    /// Often one that a variable has already, so that there is something to do with it.
    fn ty(&mut self, depth: usize) -> Type {
        let known: Vec<_> = (self.scope.iter().rev().take(16))
            .filter_map(|entry| match entry {
                Entry::Variable { ty, .. } if ty.size() <= LARGEST_TYPE.min(1 + 3 * depth) => {
                    Some(ty.clone())
                }
                Entry::TyVar(tyvar) => Some(tyvar.ty()),
                _ => None,
            })
            .collect();
        if self.one_in(2)
            && let Some(ty) = self.pick(&known)
        {
            return ty;
        }
        match if depth == 0 { 0 } else { self.rng.usize(..20) } {
            0..5 => Type::base(BASE_TYPES[self.rng.usize(..BASE_TYPES.len())]),
            5..8 => Type::tuple((0..self.rng.usize(2..5)).map(|_| self.ty(depth - 1)).collect()),
            8 => self.record_type(None, depth - 1),
            9..11 => self.ty(depth - 1).to(self.ty(depth - 1)),
            11..16 => {
                let names = ["list", "list", "list", "option", "option", "ref", "ref", "array", "vector"];
                self.ty(depth - 1).apply(names[self.rng.usize(..names.len())])
            }
            _ => self.datatype_instance(depth - 1).unwrap_or(Type::UNIT),
        }
    }

    fn datatype_instance(&mut self, depth: usize) -> Option<Type> {
        let known: Vec<_> =
            self.datatypes().map(|datatype| (datatype.name.clone(), datatype.params.len())).collect();
        let (name, arity) = self.pick(&known)?;
        Some(Type::Named(name, (0..arity).map(|_| self.ty(depth)).collect()))
    }

    fn record_type(&mut self, required: Option<(char, Type)>, depth: usize) -> Type {
        let field = |label| match &required {
            Some(field) if field.0 == label => Some(field.clone()),
            _ => self.one_in(2).then(|| (label, self.ty(depth))),
        };
        Type::Record(('a'..='e').filter_map(field).collect())
    }

    fn allows(&self, tyvar: &TyVar, ty: &Type) -> bool {
        (!tyvar.name.starts_with("''") || self.admits_equality(ty))
            && tyvar.field.as_ref().is_none_or(|field| self.fields(ty).contains(field))
    }

    fn type_for(&mut self, tyvar: &TyVar) -> Type {
        loop {
            let ty = self.ty(2);
            if self.allows(tyvar, &ty) {
                return ty;
            } else if tyvar.field.is_some() {
                return self.record_type(tyvar.field.clone(), 1);
            }
        }
    }
}

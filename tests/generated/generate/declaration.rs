//! Whole programs, and the declarations other than functions.

use super::operation::TyVar;
use super::types::Type;
use super::{Constructor, Datatype, Entry, Generator, lines};
use crate::code::Code;

impl Generator {
    /// The values are global, or local to a function that runs in several rounds. The compiler treats the two differently.
    /// A program that has modules as well is given fewer functions, so that all take about as long to compile.
    pub(super) fn program(&mut self, is_alone: bool) -> Code {
        let mut types: Vec<_> = (0..self.rng.usize(1..3)).map(|_| self.datatype()).collect();
        types.push(self.exception());
        // Functions read and change these from one round to the next.
        types.extend((0..self.rng.usize(..5) / 2).map(|_| self.state()).collect::<Vec<_>>());
        let parameter = (!self.one_in(3)).then(|| self.bind(&Type::base("int")));
        let mut decs = Vec::new();
        for _ in 0..if is_alone { self.rng.usize(2..5) } else { 2 } {
            let size = self.rng.usize(8..28);
            decs.push(self.function(size));
            decs.extend((0..self.rng.usize(1..3)).map(|_| self.observed_value()).collect::<Vec<_>>());
        }
        if parameter.is_some() && self.one_in(2) {
            decs.push(Code::new("val () = report $", [self.counted_loop()]));
        }
        if parameter.is_some() && self.one_in(3) {
            decs.push(Code::new("val () = report $", [self.loop_over_places()]));
        }
        // What was shared or changed must still be right at the end.
        for _ in 0..2 {
            decs.extend(self.use_variable(|ty| ty.size() > 1).map(|(name, ty)| self.observation(&name, &ty)));
        }
        if parameter.is_some() {
            decs.push(Code::new("val () = report $", [self.ref_records()]));
        }
        let template = match parameter {
            Some(name) => {
                format!(
                    "$fun main ({name} : int) = let\n$in () end\nval () = while (main (opaque 0); nextRound ()) do ()\n"
                )
            }
            None => "$$".into(),
        };
        Code::new(template, [lines(types), lines(decs)])
    }

    /// No exception gets out of it. Some values are not printed, so that parts of them are never used.
    fn observed_value(&mut self) -> Code {
        let size = self.rng.usize(4..16);
        let (value, ty) = self.any_expression(size);
        let fallback = self.simplest(&ty);
        let name = self.bind(&ty);
        let observation =
            if self.one_in(5) { Code::default() } else { self.observation(&name, &ty).optional() };
        Code::new(
            format!("val {name} : {ty} = $ handle e => (emit (exnName e); {fallback}) $"),
            [value, observation],
        )
    }

    fn observation(&self, name: &str, ty: &Type) -> Code {
        Code::text(format!("val () = report ({} {name})", self.digest(ty)))
    }

    pub(super) fn local_declaration(&mut self, size: usize) -> Code {
        let dec = match self.rng.usize(..16) {
            0..3 if size > 3 => self.function(size),
            3 => self.exception(),
            4 | 5 => Code::new("val () = $", [self.expression(&Type::UNIT, size)]),
            6 => {
                self.use_variable(|_| true).map_or(Code::default(), |(name, ty)| self.observation(&name, &ty))
            }
            7 | 8 => self.assignment(size),
            _ => {
                let (value, ty) = self.any_expression(size);
                let depth = usize::from(self.one_in(30));
                Code::new(format!("val {} : {ty} = $", self.pattern(&ty, depth)), [value])
            }
        };
        dec.optional()
    }

    /// Changes a ref that has a name, or makes one.
    fn assignment(&mut self, size: usize) -> Code {
        match self.use_variable(|ty| matches!(ty, Type::Named(name, _) if name == "ref")) {
            Some((name, ty)) => {
                Code::new(format!("val () = {name} := $"), [self.expression(ty.parts()[0], size)])
            }
            None => {
                let (value, ty) = self.any_expression(size);
                let ty = ty.apply("ref");
                Code::new(format!("val {} : {ty} = ref $", self.bind(&ty)), [value])
            }
        }
    }

    /// A ref or an array, for the top level of a structure.
    pub(super) fn state(&mut self) -> Code {
        let ty = self.ty(1).apply(if self.one_in(4) { "array" } else { "ref" });
        let (first, fallback) = (self.expression(&ty, 3), self.simplest(&ty));
        Code::new(format!("val {} : {ty} = $ handle _ => {fallback}", self.bind(&ty)), [first])
    }

    pub(super) fn exception(&mut self) -> Code {
        let exception = Constructor { name: self.fresh("E"), arg: (!self.one_in(4)).then(|| self.ty(1)) };
        self.scope.push(Entry::Exception(exception.clone()));
        Code::text(format!("exception {}", exception.declared()))
    }

    /// A datatype and its digest. Its parameters' names start with `'p`.
    pub(super) fn datatype(&mut self) -> Code {
        let name = self.fresh("t");
        let params: Vec<_> = (0..self.rng.usize(..5) / 2).map(|_| TyVar::plain(self.fresh("'p"))).collect();
        let own = Type::Named(name.clone(), params.iter().map(TyVar::ty).collect());
        let constructors: Vec<_> = self.scoped(|this| {
            this.scope.extend(params.iter().cloned().map(Entry::TyVar));
            (0..this.rng.usize(1..6)).map(|index| this.constructor((index > 0).then_some(&own))).collect()
        });
        let equal_params = params.iter().map(|param| (param.name.clone(), Some(Type::UNIT))).collect();
        let mut args = constructors.iter().filter_map(|constructor| constructor.arg.as_ref());
        let admits_equality = args.all(|arg| self.admits_equality(&arg.substitute(&equal_params)));

        let digests: String = params.iter().map(|param| format!("{} ", self.digest(&param.ty()))).collect();
        let rule = |(index, Constructor { name, arg }): (usize, &Constructor)| match arg {
            Some(arg) => format!("{name} y => mix ({index}, {} y)", self.digest(arg)),
            None => format!("{name} => {index}"),
        };
        let rules = constructors.iter().enumerate().map(rule).collect::<Vec<_>>().join(" | ");
        let declared = constructors.iter().map(Constructor::declared).collect::<Vec<_>>().join(" | ");
        let digest = Code::text(format!("\n  fun digest_{name} {digests}x = case x of {rules}")).optional();
        self.scope.push(Entry::Datatype(Datatype { name, params, constructors, admits_equality }));
        Code::new(format!("datatype {own} = {declared}$"), [digest])
    }

    /// `recursive` is the datatype itself, if the constructor may hold it.
    fn constructor(&mut self, recursive: Option<&Type>) -> Constructor {
        let field = |_| match (recursive, self.rng.usize(..10)) {
            (Some(own), 0..3) => own.clone(),
            (Some(own), 3) => own.clone().apply(["list", "option", "vector"][self.rng.usize(..3)]),
            _ => self.ty(1),
        };
        let fields: Vec<_> = (0..4).map(field).collect();
        let count = [0, 0, 1, 1, 2, 2, 3, 4][self.rng.usize(..8)];
        Constructor { name: self.fresh("C"), arg: (count > 0).then(|| Type::tuple(fields[..count].to_vec())) }
    }
}

impl Constructor {
    pub(super) fn declared(&self) -> String {
        self.arg.as_ref().map_or(self.name.clone(), |arg| format!("{} of {arg}", self.name))
    }
}

//! The initial basis, which an ML Basis file of the library names as `_prim`.

use crate::elaborator::Elaborator;
use crate::env::{Status, TyStr, Value};
use crate::tree::{Dec, Tag, Target};
use crate::types::{Base, Definition, Ty, TyFun, Tycon};
use bareml_core::{ObjectOp, Prim};
use bareml_syntax::{Span, Symbol};

impl Elaborator<'_> {
    pub fn declare_initial_basis(&mut self) {
        let (int, word) = (self.types.default_int(), self.types.default_word());
        let abbreviations = [("int", int), ("word", word), ("real", Base::REAL), ("string", Base::STRING)];
        let scalars = Base::scalars().map(|base| (base.primitive_name().into(), base));
        for (name, base) in scalars.chain(abbreviations.map(|(name, base)| (name.into(), base))) {
            self.initial_type(name, TyFun { arity: 0, body: self.types.base_type(base) }, None);
        }
        self.initial_type("unit".into(), TyFun { arity: 0, body: Ty::UNIT }, None);
        for tycon in [Tycon::EXN, Tycon::ARRAY, Tycon::VECTOR, Tycon::FRAMES] {
            let function = self.types.name_function(tycon);
            self.initial_type(self.types.tycons[tycon].name, function, None);
        }

        let element = self.types.param(0, false);
        let list = self.types.con(Tycon::LIST, &[element]);
        let cell = self.types.tuple(&[element, list]);
        self.initial_datatype(Tycon::BOOL, vec![("false".into(), None), ("true".into(), None)]);
        self.initial_datatype(Tycon::LIST, vec![("nil".into(), None), ("::".into(), Some(cell))]);
        let function = self.types.name_function(Tycon::REF);
        let scheme = self.types.arrow(element, function.body);
        let new = value(scheme, Status::Constructor, Target::Prim(Prim::Object(ObjectOp::RefNew)));
        self.initial_type("ref".into(), function, Some(vec![("ref".into(), new)]));

        for name in ["Match", "Bind"] {
            let exn = self.tree.exceptions.push((name.into(), None));
            self.emit(vec![Dec::Exception(exn)], true);
            self.bind_value(name.into(), value(Ty::EXN, Status::Exception, Target::Tag(Tag::Exn(exn))));
        }
        let operand = self.types.param(0, true);
        let operands = self.types.tuple(&[operand, operand]);
        let scheme = self.types.arrow(operands, Ty::BOOL);
        self.bind_value("=".into(), value(scheme, Status::Variable, Target::Prim(Prim::EQUAL)));
        self.initial_basis = self.scope.close(0);
    }

    fn initial_type(&mut self, name: Symbol, function: TyFun, constructors: Option<Vec<(Symbol, Value)>>) {
        self.bind_type(
            name,
            TyStr { function, constructors: constructors.map(Into::into), span: Span::NONE },
        );
    }

    fn initial_datatype(&mut self, tycon: Tycon, constructors: Vec<(Symbol, Option<Ty>)>) {
        let function = self.types.name_function(tycon);
        let values = (0..).zip(&constructors).map(|(index, &(name, arg))| {
            let scheme = arg.map_or(function.body, |arg| self.types.arrow(arg, function.body));
            (name, value(scheme, Status::Constructor, Target::Tag(Tag::Data(tycon, index))))
        });
        let values = values.collect();
        self.types.tycons[tycon].definition = Definition::Data { captured: Vec::new() };
        self.types.tycons[tycon].constructors = constructors;
        self.initial_type(self.types.tycons[tycon].name, function, Some(values));
    }
}

fn value(scheme: Ty, status: Status, target: Target) -> Value {
    Value { scheme, status, target, span: Span::NONE }
}

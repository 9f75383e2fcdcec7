//! Gives the values of one type that never meet a type each.
//!
//! The passes that follow decide for a whole type which constructors are built, which fields are constant or unused,
//! and whether it needs a cell. One use of `int * int` anywhere in the program would so decide for all the others.
//!
//! ```text
//! a: (i64, i64) = construct.0 w, x      =>    a: t1 = construct.0 w, x      t1 = (i64, i64)
//! b: (i64, i64) = construct.0 y, z            b: t2 = construct.0 y, z      t2 = (i64, i64)
//! ... select.0.0 a ... select.0.1 b           ... and each can now lose a field
//! ```
//!
//! Only types change, and no code is copied. `merge_types` joins the parts again that have come out alike.
//!
//! It assumes that every call names its callee. `classes` puts two values in one class wherever the checker demands
//! that they have one type, so the result is well typed, and each operation finds its operand laid out as its own
//! type says. Equality is ordinary code by now. Whatever C or shared code can reach keeps the type that it has.

mod classes;

use super::remove_unreachable;
use crate::analysis::constant_objects;
use crate::*;
use classes::{Class, Field, Meetings};
use rustc_hash::FxHashMap;

pub fn split_types(program: &mut Program) {
    remove_unreachable(program);
    let objects = constant_objects(program);
    let meetings = Meetings::find(program, &objects);
    let Program { types, constants, globals, functions, .. } = program;
    let (parts, undefined, objects_retyped) = Default::default();
    let mut splitter = Splitter { meetings, types, constants, parts, undefined, objects: objects_retyped };
    for (global, data) in globals {
        data.ty = splitter.retype(data.ty, splitter.meetings.globals[global]);
    }
    for (object, ty, con, fields) in objects {
        splitter.object(object, ty, con, &fields);
    }
    for (func, function) in functions.iter_mut().filter(|(_, function)| !function.is_removed()) {
        splitter.function(func, function);
    }
    while let Some((ty, class, part)) = splitter.undefined.pop() {
        splitter.define(ty, class, part);
    }
}

struct Splitter<'a> {
    meetings: Meetings,
    types: &'a mut Types,
    constants: &'a mut Constants,
    /// The new type for the values of an old type in a class.
    parts: FxHashMap<(Type, Class), Type>,
    /// The entries of `parts` whose fields still have their old types.
    undefined: Vec<(Type, Class, Type)>,
    /// The constant objects that have fields.
    objects: FxHashMap<Const, Const>,
}

impl Splitter<'_> {
    fn retype(&mut self, ty: Type, class: Option<Class>) -> Type {
        let Some(class) = class.map(|class| self.meetings.classes.find(class)) else { return ty };
        *self.parts.entry((ty, class)).or_insert_with(|| {
            let part = if self.meetings.keeps_type(ty, class) { ty } else { self.types.declare_part(ty) };
            self.undefined.push((ty, class, part));
            part
        })
    }

    fn field_class(&mut self, class: Class, field: Field) -> Option<Class> {
        self.meetings.classes.parts(class).get(&field).copied()
    }

    fn define(&mut self, ty: Type, class: Class, part: Type) {
        let mut def = self.types[part].clone();
        for (con, fields) in (0..).zip(def.field_lists_mut()) {
            for (index, field) in (0..).zip(fields) {
                *field = match self.field_class(class, Field { owner: ty, con, index }) {
                    // No code reads or writes this field in this class, so it needs no type of its own.
                    None if self.meetings.can_split(*field) => Type::UNIT,
                    inner => self.retype(*field, inner),
                };
            }
        }
        if def != self.types[part] {
            *self.types.redefine(part) = def;
        }
    }

    /// Its fields must have been done.
    fn object(&mut self, object: Const, ty: Type, con: u32, fields: &[Const]) {
        let Some(&class) = self.meetings.objects.get(&object) else { return };
        let fields = (0..).zip(fields).map(|(index, &field)| {
            let inner = self.field_class(class, Field { owner: ty, con, index });
            self.constant(field, inner)
        });
        let (value, ty) = (ConstValue::Object(con, fields.collect()), self.retype(ty, Some(class)));
        self.objects.insert(object, self.constants.intern(ty, value));
    }

    fn constant(&mut self, constant: Const, class: Option<Class>) -> Const {
        if let Some(&known) = self.objects.get(&constant) {
            return known;
        }
        let old = self.constants[constant].ty;
        match self.retype(old, class) {
            ty if ty == old => constant,
            ty => self.constants.intern(ty, self.constants[constant].value.clone()),
        }
    }

    fn function(&mut self, func: Func, function: &mut Function) {
        let classes = std::mem::take(&mut self.meetings.functions[func]);
        let types = function.vars.values_mut().chain(&mut function.returns);
        for (ty, &class) in types.zip(classes.vars.iter().chain(&classes.results)) {
            *ty = self.retype(*ty, class);
        }
        let operands = function.operands_mut().filter(|operand| operand.as_const().is_some());
        for (operand, class) in operands.zip(classes.constants) {
            if let (Operand::Const(constant), Some(_)) = (operand, class) {
                *constant = self.constant(*constant, class);
            }
        }
    }
}

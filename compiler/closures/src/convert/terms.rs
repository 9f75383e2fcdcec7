//! The SSA types of shared code, and the terms from which the runtime makes its descriptors.

use super::types::TypeConverter;
use bareml_core::{self as core, Attribute, Form, Shared, TyVar, Tycon, TypeKind};
use bareml_ssa::*;
use rustc_hash::FxHashMap;

#[derive(Default)]
pub struct Terms {
    interned: FxHashMap<TermDef, Term>,
    ground: FxHashMap<core::Type, Term>,
    datatypes: FxHashMap<Tycon, Term>,
}

/// The type variables that are a term's parameters, and the terms of the open types seen so far.
struct Open<'a> {
    params: &'a [TyVar],
    done: FxHashMap<core::Type, Term>,
}

impl TypeConverter<'_> {
    pub fn shared(&mut self, shared: Shared, meant: core::Type) -> Type {
        let generic = match shared {
            Shared::Word if matches!(self.source.form(meant), Form::Bits(_)) => return Type::I64,
            Shared::Word => Generic::Word(self.term(meant, &[])),
            Shared::Dynamic => Generic::Dynamic,
            Shared::Attribute(Attribute::Descriptor) => Generic::Descriptor,
            Shared::Attribute(Attribute::Size | Attribute::Offset(_)) => return Type::I64,
        };
        self.target.intern(TypeDef::Generic(generic))
    }

    /// The optimiser must not look into a list of frames, and the runtime makes its descriptor, as for a generic form.
    pub fn frames(&mut self) -> Type {
        let term = self.intern_term(TermDef::Frames);
        self.target.intern(TypeDef::Generic(Generic::Word(term)))
    }

    /// The descriptor of a type, or with `params`, a template that waits for theirs.
    pub fn term(&mut self, ty: core::Type, params: &[TyVar]) -> Term {
        let body = self.term_in(ty, &mut Open { params, done: FxHashMap::default() });
        if params.is_empty() { body } else { self.intern_term(TermDef::Template(params.len() as u32, body)) }
    }

    fn intern_term(&mut self, def: TermDef) -> Term {
        *self.terms.interned.entry(def).or_insert_with_key(|def| self.target.terms.push(def.clone()))
    }

    fn term_in(&mut self, ty: core::Type, open: &mut Open) -> Term {
        if let Some(&known) = self.terms.ground.get(&ty).or(open.done.get(&ty)) {
            return known;
        }
        let def = match self.source.form(ty) {
            Form::Unknown(var) => {
                let position = open.params.iter().position(|&param| param == var);
                TermDef::Param(position.expect("a described variable is a parameter") as u32)
            }
            Form::Bits(size) => TermDef::Bits(size),
            Form::Opaque(natural) => TermDef::Natural(self.convert(natural)),
            Form::Closure => {
                let dynamic = self.target.intern(TypeDef::Generic(Generic::Dynamic));
                TermDef::Natural(self.target.intern(TypeDef::Closure(dynamic, dynamic)))
            }
            Form::Sequence(element) => {
                TermDef::Apply(self.intern_term(TermDef::Sequence), vec![self.term_in(element, open)])
            }
            Form::Cells(args) => {
                let constructor = match *self.source.kind(ty) {
                    TypeKind::Data(tycon, _) => self.datatype_term(tycon),
                    _ => {
                        let fields =
                            (0..args.len() as u32).map(|index| self.intern_term(TermDef::Param(index)));
                        let cells = vec![fields.collect()];
                        self.intern_term(TermDef::Cells(cells))
                    }
                };
                TermDef::Apply(constructor, args.iter().map(|&arg| self.term_in(arg, open)).collect())
            }
        };
        let term = self.intern_term(def);
        if self.source.is_ground(ty) { &mut self.terms.ground } else { &mut open.done }.insert(ty, term);
        term
    }

    fn datatype_term(&mut self, tycon: Tycon) -> Term {
        if let Some(&known) = self.terms.datatypes.get(&tycon) {
            return known;
        }
        let term = self.target.terms.push(TermDef::Cells(vec![]));
        self.terms.datatypes.insert(tycon, term);
        let datatype = &self.source.datatypes[tycon];
        let (params, count) = (datatype.params.clone(), datatype.constructors.len() as u32);
        let args = params.iter().map(|&param| self.source.intern(TypeKind::Var(param))).collect();
        let declared = self.source.intern(TypeKind::Data(tycon, args));
        let mut open = Open { params: &params, done: FxHashMap::default() };
        let cells = (0..count).map(|con| {
            let fields = self.source.generic_fields(declared, con);
            fields.into_iter().map(|field| self.term_in(field, &mut open)).collect()
        });
        let cells = cells.collect();
        self.target.terms[term] = TermDef::Cells(cells);
        term
    }
}

//! From the types of inference to Core's, with every opaque type replaced by its representation.

use crate::types::{Base, Definition, Head, Kind, Node, Ty, Tycon, Types};
use bareml_core::{self as core, Constructor, Datatype, Prim, Scalar, TyVar, Type, TypeKind};
use bareml_syntax::Label;
use rustc_hash::{FxHashMap, FxHashSet};
use std::mem::discriminant;

/// What `MLton.Pointer.t` becomes where it must be told from `Word64.word`. No other type has this kind.
pub const POINTER: TypeKind = TypeKind::Scalar(Scalar::Char(64));

pub struct TypeLowering<'t> {
    source: &'t Types,
    pub core: core::Types,
    /// The generic variables whose binders enclose the code at hand. Any other variable is unconstrained.
    bound: FxHashMap<Ty, TyVar>,
    /// What the parameters of type functions become.
    params: Vec<TyVar>,
    datatypes: FxHashMap<Tycon, core::Tycon>,
    /// Results, each with the generation of `bound` that it depends on, if any.
    cache: FxHashMap<Ty, (Type, Option<u32>)>,
    generation: u32,
    /// Counts the uses of `bound`, so that a result can tell whether it made one.
    dependencies: u32,
    /// Whether a type known only by its specification has been met.
    pub met_unknown: bool,
    marks_pointers: bool,
}

impl<'t> TypeLowering<'t> {
    pub fn new(source: &'t Types) -> Self {
        TypeLowering {
            source,
            core: core::Types::default(),
            bound: FxHashMap::default(),
            params: Vec::new(),
            datatypes: [(Tycon::BOOL, core::Tycon::BOOL), (Tycon::LIST, core::Tycon::LIST)]
                .into_iter()
                .collect(),
            cache: FxHashMap::default(),
            generation: 0,
            dependencies: 0,
            met_unknown: false,
            marks_pointers: false,
        }
    }

    pub fn marking_pointers(self) -> Self {
        TypeLowering { marks_pointers: true, ..self }
    }

    fn is_pointer(&self, tycon: Tycon) -> bool {
        let info = &self.source.tycons[tycon];
        info.name == "t" && self.source.qualify(info.path, &info.name) == "MLtonPointer.t"
    }

    /// Enters the scope of these generic variables.
    pub fn bind(&mut self, vars: &[Ty]) -> Vec<TyVar> {
        let bind = |&var: &Ty| {
            let mut kind = core::Kind::default();
            if let Node::Var(Kind { equality, range }) = self.source.node(var) {
                kind.equality = equality;
                if let Some((shape, parts)) = range.fields() {
                    kind.fields = Some(self.fields(self.source.labels(shape), self.source.parts(parts)));
                }
            }
            let tyvar = self.core.tyvars.push(kind);
            self.bound.insert(var, tyvar);
            self.generation += 1;
            tyvar
        };
        vars.iter().map(bind).collect()
    }

    pub fn unbind(&mut self, vars: &[Ty]) {
        for var in vars {
            self.bound.remove(var);
            self.generation += 1;
        }
    }

    fn params(&mut self, count: usize) -> Vec<TyVar> {
        while self.params.len() < count {
            self.params.push(self.core.tyvars.push(core::Kind::default()));
        }
        self.params[..count].to_vec()
    }

    fn fields(&mut self, labels: &[Label], tys: &[Ty]) -> Box<[(Label, Type)]> {
        labels.iter().zip(tys).map(|(&label, &ty)| (label, self.lower(ty))).collect()
    }

    pub fn lower(&mut self, ty: Ty) -> Type {
        let source = self.source;
        let ty = source.resolve(ty);
        if let Some(&(known, generation)) = self.cache.get(&ty)
            && generation.is_none_or(|generation| generation == self.generation)
        {
            self.dependencies += u32::from(generation.is_some());
            return known;
        }
        let dependencies = self.dependencies;
        let kind = match source.node(ty) {
            Node::Var(kind) => {
                self.dependencies += 1;
                match (self.bound.get(&ty), kind.range.fields()) {
                    (Some(&var), _) => TypeKind::Var(var),
                    // Any record of the kind would do, so every use takes the smallest.
                    (None, Some((shape, parts))) => {
                        TypeKind::Record(self.fields(source.labels(shape), source.parts(parts)))
                    }
                    (None, None) => return Type::UNIT,
                }
            }
            Node::Param { index, .. } => TypeKind::Var(self.params(index as usize + 1)[index as usize]),
            Node::App(Head::Record(shape), parts) => {
                TypeKind::Record(self.fields(source.labels(shape), source.parts(parts)))
            }
            Node::App(Head::Arrow, parts) => {
                TypeKind::Arrow(self.lower(source.parts(parts)[0]), self.lower(source.parts(parts)[1]))
            }
            Node::App(Head::Con(tycon), args) => self.application(ty, tycon, source.parts(args)),
            Node::App(Head::Alias(_), _) | Node::Link(_) | Node::Error => {
                self.met_unknown = true;
                return Type::UNIT;
            }
        };
        let result = self.core.intern(kind);
        self.cache.insert(ty, (result, (self.dependencies != dependencies).then_some(self.generation)));
        result
    }

    fn application(&mut self, ty: Ty, tycon: Tycon, args: &[Ty]) -> TypeKind {
        let source = self.source;
        let mut args: Vec<_> = args.iter().map(|&arg| self.lower(arg)).collect();
        match (&source.tycons[tycon].definition, tycon) {
            (Definition::Primitive, Tycon::EXN) => TypeKind::Exn,
            (Definition::Primitive, Tycon::FRAMES) => TypeKind::Frames,
            (Definition::Primitive, Tycon::ARRAY) => TypeKind::Array(args[0]),
            (Definition::Primitive, Tycon::VECTOR) => TypeKind::Vector(args[0]),
            (Definition::Primitive, Tycon::REF) => TypeKind::Ref(args[0]),
            (Definition::Primitive, _) => {
                source.base_of(ty).and_then(Base::scalar).map_or(TypeKind::IntInf, TypeKind::Scalar)
            }
            (Definition::Data { captured }, _) => {
                args.extend(captured.iter().map(|&var| self.lower(var)));
                TypeKind::Data(self.datatype(tycon), args.into())
            }
            (Definition::Opaque(_), _) if self.marks_pointers && self.is_pointer(tycon) => POINTER,
            (Definition::Opaque(body), _) => {
                let (body, params) = (self.lower(*body), self.params(args.len()));
                let representation = self.core.instantiate(body, &params, &args);
                self.core.kind(representation).clone()
            }
            (Definition::Specified | Definition::Realised(_), _) => {
                self.met_unknown = true;
                TypeKind::Exn
            }
        }
    }

    pub fn datatype(&mut self, tycon: Tycon) -> core::Tycon {
        if let Some(&known) = self.datatypes.get(&tycon) {
            return known;
        }
        let source = self.source;
        let info = &source.tycons[tycon];
        let captured = if let Definition::Data { captured } = &info.definition { &captured[..] } else { &[] };
        let outer: Vec<_> = captured.iter().filter_map(|var| Some((*var, *self.bound.get(var)?))).collect();
        let params = [self.params(info.arity), self.bind(captured)].concat();
        // Constructors select no fields, and a kind could mention a later parameter.
        params.iter().for_each(|&param| self.core.tyvars[param].fields = None);
        let name = source.qualify(info.path, &info.name).as_str().into();
        let lowered = self.core.datatypes.push(Datatype { name, params, constructors: Vec::new() });
        self.datatypes.insert(tycon, lowered);
        let constructors = source
            .constructors(tycon)
            .iter()
            .map(|&(name, arg)| Constructor { name, arg: arg.map(|arg| self.lower(arg)) });
        self.core.datatypes[lowered].constructors = constructors.collect();
        self.unbind(captured);
        self.bound.extend(outer);
        lowered
    }

    /// The arguments for `params` that make `scheme` equal to `instance`. One that the type leaves open is
    /// the simplest type of its kind.
    pub fn arguments(&mut self, params: &[TyVar], scheme: Type, instance: Option<Type>) -> Vec<Type> {
        let mut found: FxHashMap<TyVar, Option<Type>> = params.iter().map(|&param| (param, None)).collect();
        let (mut seen, mut pending) =
            (FxHashSet::default(), Vec::from_iter(instance.map(|instance| (scheme, instance))));
        while let Some((general, special)) = pending.pop() {
            if self.core.is_ground(general) || !seen.insert(general) {
                continue;
            }
            match (self.core.kind(general), self.core.kind(special)) {
                (TypeKind::Var(var), _) => {
                    found.entry(*var).and_modify(|slot| *slot = Some(special));
                    let fields = self.core.tyvars[*var].fields.iter().flatten();
                    pending.extend(
                        fields.filter_map(|&(label, field)| Some((field, self.core.field(special, label)?))),
                    );
                }
                (general, special) if discriminant(general) == discriminant(special) => {
                    pending.extend(general.parts().zip(special.parts()))
                }
                _ => {}
            }
        }
        let mut args = Vec::with_capacity(params.len());
        for param in params {
            let arg = found[param].unwrap_or_else(|| {
                let record = TypeKind::Record(self.core.tyvars[*param].fields.clone().unwrap_or_default());
                let record = self.core.intern(record);
                self.core.instantiate(record, &params[..args.len()], &args)
            });
            args.push(arg);
        }
        args
    }

    /// New variables of the same kinds, and those as types.
    pub fn rename(&mut self, params: &[TyVar]) -> (Vec<TyVar>, Vec<Type>) {
        let (mut vars, mut args) = (Vec::new(), Vec::new());
        for &param in params {
            let mut kind = self.core.tyvars[param].clone();
            for (_, field) in kind.fields.iter_mut().flatten() {
                *field = self.core.instantiate(*field, &params[..args.len()], &args);
            }
            let var = self.core.tyvars.push(kind);
            vars.push(var);
            args.push(self.core.intern(TypeKind::Var(var)));
        }
        (vars, args)
    }

    /// The fields of `arg` if the primitive takes those as its operands, and not `arg` itself.
    pub fn operands(&self, prim: Prim, arg: Type) -> Option<Vec<(Label, Type)>> {
        match self.core.kind(arg) {
            TypeKind::Record(fields) if prim.arity() != Some(1) => Some(fields.to_vec()),
            _ => None,
        }
    }
}

/// The rule that `ty` breaks as the type of `prim`, if any. In a functor's definition that may not be known yet.
pub fn primitive_fault(types: &Types, prim: Prim, ty: Ty) -> Option<&'static str> {
    let mut lowering = TypeLowering::new(types);
    lowering.bind(&types.variables(ty));
    let ty = lowering.lower(ty);
    let TypeKind::Arrow(arg, result) = *lowering.core.kind(ty) else {
        return (!lowering.met_unknown).then_some("it must be a function");
    };
    let args =
        lowering.operands(prim, arg).map_or(vec![arg], |fields| fields.iter().map(|field| field.1).collect());
    match prim {
        _ if lowering.met_unknown || lowering.core.prim_accepts(prim, &args, result) => None,
        _ => Some("the primitive has no such instance"),
    }
}

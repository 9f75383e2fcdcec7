//! From Core to the model.

use super::*;
use crate::cuts::Cuts;
use bareml_core::{Con, Dec, ExprKind, Join, ObjectOp, Prim};
use cranelift_entity::{EntitySet, SecondaryMap};

struct Builder<'p, 'c> {
    model: Model<'p>,
    cuts: &'c Cuts,
    vars: SecondaryMap<Var, Option<Point>>,
    /// The variables that are declared as lambdas.
    functions: EntitySet<Var>,
    joins: FxHashMap<Join, &'p [Var]>,
    /// Every raise goes here, and every handler reads from here.
    raised: Option<Point>,
    binding: Binding,
    block: Block,
    function: Option<Source>,
}

impl<'p> Model<'p> {
    pub fn new(program: &'p Program, tracking: Tracking) -> Model<'p> {
        Model::without(&Cuts::default(), program, tracking)
    }

    /// The expressions in the arms that are cut have no points.
    pub fn without(cuts: &Cuts, program: &'p Program, tracking: Tracking) -> Model<'p> {
        let mut model = Model {
            program,
            types: program.types.clone(),
            tracked: Tracked::new(program, tracking),
            points: PrimaryMap::new(),
            sources: PrimaryMap::new(),
            bindings: PrimaryMap::new(),
            blocks: PrimaryMap::new(),
            calls: Vec::new(),
            cases: Vec::new(),
            size: 0,
            expressions: FxHashMap::default(),
            members: FxHashMap::default(),
        };
        let (binding, block) = (Binding::TOP, model.blocks.push(Vec::new()));
        model.bindings.push(BindingData { parent: binding, last: binding, tyvars: &[], block });
        let (vars, functions, joins) = Default::default();
        let mut builder =
            Builder { model, cuts, vars, functions, joins, raised: None, binding, block, function: None };
        builder.raised = builder.point(Type::EXN);
        program.decs.iter().for_each(|dec| builder.dec(dec));
        for (hook, arg) in [(program.on_exit, None), (program.on_uncaught, builder.raised)] {
            let function = builder.var(hook, &[], program.vars[hook].ty).expect("functions are tracked");
            builder.step(Step::Call { to: None, function, arg });
        }
        builder.close(binding);
        builder.model
    }
}

impl<'p> Builder<'p, '_> {
    fn point(&mut self, ty: Type) -> Option<Point> {
        let (model, data) = (&mut self.model, PointData { ty, binding: self.binding, block: self.block });
        model.tracked.holds(&model.types, ty).then(|| model.points.push(data))
    }

    fn bind(&mut self, var: Var) -> Option<Point> {
        self.vars[var] = self.point(self.model.program.vars[var].ty);
        self.vars[var]
    }

    fn step(&mut self, step: Step<'p>) {
        self.model.blocks[self.block].push(step);
    }

    fn copy(&mut self, to: Option<Point>, from: Option<Point>) {
        if let (Some(to), Some(from)) = (to, from) {
            self.step(Step::Copy { to, from });
        }
    }

    fn read(&mut self, ty: Type, whole: Option<Point>, part: Part) -> Option<Point> {
        let to = self.point(ty)?;
        whole.into_iter().for_each(|whole| self.step(Step::Read { to, whole, part }));
        Some(to)
    }

    fn write(&mut self, cell: Option<Point>, value: Option<Point>) {
        if let (Some(cell), Some(value)) = (cell, value) {
            self.step(Step::Write { cell, value });
        }
    }

    fn make(
        &mut self,
        kind: SourceKind,
        name: Symbol,
        (ty, span): (Type, Span),
        parts: impl IntoIterator<Item = (Part, Option<Point>)>,
    ) -> Option<Point> {
        let point = self.point(ty)?;
        let parts = parts.into_iter().filter_map(|(part, point)| Some((part, point?))).collect();
        let source = self.model.sources.next_key();
        self.model.sources.push(SourceData { kind, id: None, name, span, point, last: source, parts });
        self.step(Step::Make(source));
        Some(point)
    }

    fn construct(&mut self, tag: Tag, arg: Option<Point>, expr: &Expr) -> Option<Point> {
        let name = match tag {
            Tag::Data(con) => self.model.types.constructor(con).name,
            Tag::Exn(con) => self.model.program.exceptions[con].name,
        };
        self.make(SourceKind::Constructor, name, (expr.ty, expr.span), [(Part::Arg(tag), arg)])
    }

    fn record(&mut self, fields: Vec<Option<Point>>, ty: Type, span: Span) -> Option<Point> {
        let TypeKind::Record(labels) = self.model.types.kind(ty) else { panic!("a record has another type") };
        let parts: Vec<_> = labels.iter().map(|&(label, _)| Part::Field(label)).zip(fields).collect();
        self.make(SourceKind::Record, Symbol::default(), (ty, span), parts)
    }

    fn dec(&mut self, dec: &'p Dec) {
        match dec {
            Dec::Val { var, tyvars, value, .. } => {
                let is_binding = match &value.kind {
                    ExprKind::Lambda(..) => true,
                    ExprKind::Var(target, _) if self.model.members.contains_key(target) => true,
                    _ => !tyvars.is_empty(),
                };
                if is_binding {
                    self.binding(dec);
                } else {
                    self.vars[*var] = self.expr(value);
                }
            }
            Dec::Fun { .. } => self.binding(dec),
            Dec::Exception(_) => {}
        }
    }

    fn binding(&mut self, dec: &'p Dec) {
        let (tyvars, members) = (dec.tyvars(), dec.members());
        let (parent, outer_block) = (self.binding, self.block);
        self.block = self.model.blocks.push(Vec::new());
        self.binding =
            self.model.bindings.push(BindingData { parent, last: parent, tyvars, block: self.block });
        for &(var, value) in &members {
            if matches!(value.kind, ExprKind::Lambda(..)) {
                self.functions.insert(var);
            }
            if let Some(point) = self.bind(var) {
                self.model.members.insert(var, (self.binding, point));
            }
        }
        for &(var, value) in &members {
            let point = self.named(value, Some(self.model.program.vars[var].name));
            self.copy(self.vars[var], point);
        }
        let binding = self.binding;
        self.close(binding);
        (self.binding, self.block) = (parent, outer_block);
        self.step(Step::Declare(binding));
    }

    fn close(&mut self, binding: Binding) {
        self.model.bindings[binding].last = self.model.bindings.keys().next_back().unwrap_or(binding);
    }

    fn var(&mut self, var: Var, args: &'p [Type], ty: Type) -> Option<Point> {
        let Some(&(binding, member)) = self.model.members.get(&var) else { return self.vars[var] };
        let to = self.point(ty)?;
        self.step(Step::Use { to, binding, member, args });
        Some(to)
    }

    fn expr(&mut self, expr: &'p Expr) -> Option<Point> {
        self.named(expr, None)
    }

    /// `name` is for the expression if it is a function.
    fn named(&mut self, expr: &'p Expr, name: Option<Symbol>) -> Option<Point> {
        self.model.size += 1;
        let point = match &expr.kind {
            ExprKind::Lambda(..) => self.lambda(expr, name),
            _ => self.other(expr),
        }?;
        self.model.expressions.insert(expr, point);
        Some(point)
    }

    fn lambda(&mut self, expr: &'p Expr, name: Option<Symbol>) -> Option<Point> {
        let ExprKind::Lambda(param, ref body, id) = expr.kind else { panic!("not a lambda") };
        let source = self.model.sources.next_key();
        let block = self.model.blocks.push(Vec::new());
        let point =
            self.make(SourceKind::Function(block), name.unwrap_or("fn".into()), (expr.ty, expr.span), []);
        let outer = (self.block, self.function);
        (self.block, self.function) = (block, Some(source));
        let param = self.bind(param);
        // Queries show a source by its text. The lambdas of `fun f x y` are one piece of text, so share a name.
        let result = self.named(body, name.filter(|_| body.span == expr.span));
        (self.block, self.function) = outer;
        let parts = [(Part::Param, param), (Part::Result, result)];
        let last = self.model.sources.keys().next_back().unwrap_or(source);
        let data = &mut self.model.sources[source];
        (data.id, data.last) = (id, last);
        data.parts.extend(parts.iter().filter_map(|&(part, point)| Some((part, point?))));
        point
    }

    /// Evaluates one branch of an expression whose point is `whole`.
    fn branch(&mut self, whole: Option<Point>, body: &'p Expr) {
        if !self.cuts.contains(body) {
            let value = self.expr(body);
            self.copy(whole, value);
        }
    }

    fn other(&mut self, expr: &'p Expr) -> Option<Point> {
        match &expr.kind {
            ExprKind::Var(var, args) => self.var(*var, args, expr.ty),
            ExprKind::Const(_) => None,
            ExprKind::Lambda(..) => unreachable!("`named` deals with lambdas"),
            ExprKind::App(function, arg, id) => {
                let (id, span, operator, caller) = (*id, expr.span, function.span, self.function);
                let is_direct =
                    matches!(function.kind, ExprKind::Var(var, _) if self.functions.contains(var));
                let (function, arg, to) = (self.expr(function), self.expr(arg), self.point(expr.ty));
                // An operator that raises or jumps has no point.
                if let Some(function) = function {
                    self.step(Step::Call { to, function, arg });
                    self.model.calls.push(Call { id, span, operator, function, is_direct, caller });
                }
                to
            }
            ExprKind::Prim(prim, operands) => self.primitive(*prim, operands, expr),
            ExprKind::Record(fields) => {
                let fields = fields.iter().map(|field| self.expr(field)).collect();
                self.record(fields, expr.ty, expr.span)
            }
            ExprKind::Select(label, record) => {
                let record = self.expr(record);
                self.read(expr.ty, record, Part::Field(*label))
            }
            ExprKind::Construct(tag, arg) => {
                let arg = arg.as_ref().and_then(|arg| self.expr(arg));
                self.construct(*tag, arg, expr)
            }
            ExprKind::List(elements) => self.list(elements, expr),
            ExprKind::Case { scrutinee, arms, default } => {
                let (scrutinee, whole) = (self.expr(scrutinee), self.point(expr.ty));
                self.model.cases.push(expr);
                for arm in arms {
                    if let Some(binder) = arm.binder {
                        self.vars[binder] =
                            self.read(self.model.program.vars[binder].ty, scrutinee, Part::Arg(arm.tag));
                    }
                    self.branch(whole, &arm.body);
                }
                default.iter().for_each(|default| self.branch(whole, default));
                whole
            }
            ExprKind::Switch { scrutinee, arms, default } => {
                self.expr(scrutinee);
                let whole = self.point(expr.ty);
                arms.iter()
                    .map(|(_, body)| body)
                    .chain([&**default])
                    .for_each(|body| self.branch(whole, body));
                whole
            }
            ExprKind::Let(decs, body) => {
                decs.iter().for_each(|dec| self.dec(dec));
                self.expr(body)
            }
            ExprKind::LetJoin { join, params, target, scope } => {
                self.joins.insert(*join, params);
                params.iter().for_each(|&param| _ = self.bind(param));
                let whole = self.point(expr.ty);
                [scope, target].into_iter().for_each(|body| self.branch(whole, body));
                whole
            }
            ExprKind::Jump(join, args) => {
                for (&param, arg) in self.joins[join].iter().zip(args) {
                    self.branch(self.vars[param], arg);
                }
                None
            }
            ExprKind::Raise(exn, _) => {
                self.branch(self.raised, exn);
                None
            }
            ExprKind::Handle { body, exn, handler } => {
                self.vars[*exn] = self.raised;
                let whole = self.point(expr.ty);
                [body, handler].into_iter().for_each(|body| self.branch(whole, body));
                whole
            }
        }
    }

    /// However long a literal is, it has three sources: its first cell, its other cells and its end.
    fn list(&mut self, elements: &'p [Expr], expr: &Expr) -> Option<Point> {
        let nil = self.construct(Tag::Data(Con::NIL), None, expr);
        let Some(first) = elements.first() else { return nil };
        let (head, tail) = (self.point(first.ty), self.point(expr.ty));
        elements.iter().for_each(|element| self.branch(head, element));
        self.copy(tail, nil);
        let pair = self.model.types.tuple(&[first.ty, expr.ty]);
        let cell = |this: &mut Self| {
            let pair = this.record(vec![head, tail], pair, expr.span);
            this.construct(Tag::Data(Con::CONS), pair, expr)
        };
        if elements.len() > 1 {
            // `intersection` runs the steps in order, so a cell cannot be its own tail there. The inner cells
            // therefore need a source apart from the first.
            let inner = cell(self);
            self.copy(tail, inner);
        }
        cell(self)
    }

    fn primitive(&mut self, prim: Prim, operands: &'p [Expr], expr: &Expr) -> Option<Point> {
        let points: Vec<_> = operands.iter().map(|operand| self.expr(operand)).collect();
        let place = (expr.ty, expr.span);
        let content_of = |this: &Self, cell: Type| match *this.model.types.kind(cell) {
            TypeKind::Ref(content) | TypeKind::Array(content) | TypeKind::Vector(content) => content,
            _ => panic!("{} is applied to a value without content", prim.name()),
        };
        if let Prim::Foreign(_) = prim {
            // C may store either bool in a ref or an array that it is given.
            for (operand, &cell) in operands.iter().zip(&points) {
                if let TypeKind::Ref(Type::BOOL) | TypeKind::Array(Type::BOOL) =
                    self.model.types.kind(operand.ty)
                {
                    let stored =
                        self.make(SourceKind::Primitive, prim.name().into(), (Type::BOOL, expr.span), []);
                    self.write(cell, stored);
                }
            }
        }
        match prim {
            Prim::Object(op @ (ObjectOp::RefNew | ObjectOp::ArrayNew)) => {
                let content = self.point(content_of(self, expr.ty));
                self.copy(content, points[0]);
                let name = if op == ObjectOp::RefNew { "ref" } else { "array" };
                return self.make(SourceKind::Cell, name.into(), place, [(Part::Content, content)]);
            }
            Prim::Object(ObjectOp::RefGet | ObjectOp::Element) => {
                return self.read(expr.ty, points[0], Part::Content);
            }
            Prim::Object(ObjectOp::RefSet) => self.write(points[0], points[1]),
            Prim::Object(ObjectOp::Update) => self.write(points[0], points[2]),
            Prim::Object(ObjectOp::Copy) => {
                let element = self.read(content_of(self, operands[2].ty), points[2], Part::Content);
                self.write(points[0], element);
            }
            Prim::Object(ObjectOp::Cast) => {
                let result = self.point(expr.ty);
                self.copy(result, points[0]);
                return result;
            }
            Prim::SetField(label) => {
                // The result is taken to be either the old record or a new one that has just this field. That
                // covers the other fields without knowing them, at the price of seeming to keep the field's old
                // value too.
                let (changed, result) = ([(Part::Field(label), points[1])], self.point(expr.ty));
                let changed = self.make(SourceKind::Record, Symbol::default(), place, changed);
                [points[0], changed].into_iter().for_each(|record| self.copy(result, record));
                return result;
            }
            _ if expr.ty == Type::BOOL => {
                return self.make(SourceKind::Primitive, prim.name().into(), place, []);
            }
            // Of the others only `Inspect` gives functions. `derive` writes those, so they have no source here.
            _ => {}
        }
        None
    }
}

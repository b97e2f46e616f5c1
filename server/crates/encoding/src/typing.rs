//! Haskell's types and classes as labels and facts, for a search that adds rules of its own.
//!
//! The encoding errs on the side of letting a term through: what it cannot express becomes a
//! variable. So a term of the automaton still has to pass the type checker.

use std::sync::Arc;

use ecta::{Family, Pattern, Stepper, Symbol};
use inhabit_types::{Declarations, Definition, Instance, Name, Scheme, Type};
use rustc_hash::FxHashSet;

use crate::encode::{Encoded, Encoder, Scope, Signature, flatten};

#[derive(Clone)]
pub struct Typing {
    encoder: Encoder,
    declarations: Arc<dyn Declarations>,
    /// The classes whose instances are facts already.
    loaded: FxHashSet<Name>,
    /// The type constructors that those instances mention.
    with_instances: Arc<FxHashSet<Name>>,
}

/// Reads labels back as types.
#[derive(Clone)]
pub struct Decoder {
    atoms: Arc<[Type]>,
}

/// A signature that is ready to be encoded. Making it needs no [`Typing`], so any thread can.
pub struct Expanded {
    /// Without synonyms.
    pub normal: Signature,
    loose: Signature,
}

impl Expanded {
    pub fn new(scheme: &Scheme, declarations: &dyn Declarations) -> Self {
        let normal = Signature::of(scheme, &|ty| declarations.normalise(ty));
        let mut loosener = Loosener::new(declarations);
        let loose = Signature {
            parameters: normal.parameters.iter().map(|ty| loosener.ty(ty)).collect(),
            result: loosener.ty(&normal.result),
            context: loosener.context(&normal.context),
        };
        Self { normal, loose }
    }
}

impl Typing {
    pub fn new(declarations: Arc<dyn Declarations>) -> Self {
        let (loaded, with_instances) = Default::default();
        Self { encoder: Encoder::new(true), declarations, loaded, with_instances }
    }

    /// Whether a class that some signature needs may be able to make values of `ty`.
    pub fn has_instance_for(&self, ty: Name) -> bool {
        self.with_instances.contains(&ty)
    }

    pub fn family(&mut self) -> &mut Family {
        &mut self.encoder.family
    }

    pub fn finish(self) -> (Stepper, Decoder) {
        let atoms = self.encoder.atoms().into();
        (Stepper::new(self.encoder.family), Decoder { atoms })
    }

    /// `name` over all of `children` at once, as a class is.
    pub fn node(&mut self, name: Name, children: &[Pattern]) -> Pattern {
        let symbol = self.encoder.constructor(name);
        self.encoder.family.pattern(symbol, children)
    }

    pub fn apply(&mut self, function: Pattern, argument: Pattern) -> Pattern {
        let symbol = self.encoder.application().expect("these types are curried");
        self.encoder.family.pattern(symbol, &[function, argument])
    }

    pub fn function(&mut self, parameters: &[Pattern], result: Pattern) -> Pattern {
        parameters.iter().rfold(result, |to, &from| self.encoder.arrow(from, to))
    }

    /// The condition that `class` has an instance for `arguments`.
    pub fn condition(&mut self, class: Name, arguments: &[Pattern]) -> Pattern {
        self.load(vec![Type::Con(class).apply(arguments.iter().map(|_| Type::Unknown))]);
        self.node(class, arguments)
    }

    /// `scheme` without synonyms, and as patterns.
    pub fn signature(&mut self, scheme: &Scheme) -> Option<(Signature, Encoded)> {
        self.encode(Expanded::new(scheme, &*self.declarations))
    }

    pub fn encode(&mut self, Expanded { normal, loose }: Expanded) -> Option<(Signature, Encoded)> {
        let encoded = self.encoder.signature(&loose, &mut Scope::default())?;
        self.load(loose.context);
        Some((normal, encoded))
    }

    pub fn assume(&mut self, given: &Type) {
        let given = Loosener::new(&*self.declarations).ty(given);
        if let Some(label) = self.encoder.constraint(&given, &mut Scope::default()) {
            self.encoder.family.fact(label, &[], 0);
        }
    }

    /// Adds the instances that the constraints of `wanted` may need as facts.
    fn load(&mut self, mut wanted: Vec<Type>) {
        while let Some(constraint) = wanted.pop() {
            let (&Type::Con(class), arguments) = constraint.spine() else { continue };
            if !self.loaded.insert(class) {
                continue;
            }
            // GHC solves these itself: an equality by unification, `Typeable` for any closed type.
            let same = || vec![Type::Var("a".into()); arguments.len()];
            let built_in = (class.is_built_in("~") || class.in_base() == "Typeable").then(|| {
                Instance { class, arguments: same(), context: Vec::new(), overlaps: false }
            });
            for instance in self.declarations.instances(class).iter().chain(&built_in) {
                let mut loosener = Loosener::new(&*self.declarations);
                let head =
                    Type::Con(class).apply(instance.arguments.iter().map(|it| loosener.ty(it)));
                let context = loosener.context(&flatten(instance.context.clone()));
                let mut scope = Scope::default();
                let label = self.encoder.constraint(&head, &mut scope);
                let premises = self.encoder.all(&context, &mut scope, Encoder::constraint);
                if let Some((label, premises)) = label.zip(premises) {
                    self.encoder.family.fact(label, &premises, 0);
                    wanted.extend(context);
                    head.walk(&mut |part| {
                        if let Type::Con(name) = part {
                            Arc::make_mut(&mut self.with_instances).insert(*name);
                        }
                    });
                }
            }
        }
    }
}

/// Puts variables for unknown types and stuck families, and opens nested quantifiers.
struct Loosener<'a> {
    declarations: &'a dyn Declarations,
    /// Each has the variable of its index.
    replaced: Vec<Type>,
}

impl<'a> Loosener<'a> {
    fn new(declarations: &'a dyn Declarations) -> Self {
        Self { declarations, replaced: Vec::new() }
    }

    fn variable(&mut self, ty: &Type) -> Type {
        let known = self.replaced.iter().position(|other| other == ty && *ty != Type::Unknown);
        let index = known.unwrap_or_else(|| {
            self.replaced.push(ty.clone());
            self.replaced.len() - 1
        });
        Type::Var(inhabit_types::unnamed(index))
    }

    fn definition<T>(&self, name: Name, read: impl FnOnce(&Definition, usize) -> T) -> Option<T> {
        let declaration =
            (!name.module.is_empty()).then(|| self.declarations.type_declaration(name))??;
        Some(read(&declaration.definition, declaration.parameters.len()))
    }

    fn ty(&mut self, ty: &Type) -> Type {
        ty.rewrite(&mut |part| match (part, part.head()) {
            (Type::Unknown, _) => Some(self.variable(part)),
            (Type::Forall(scheme), _) => {
                let fresh = |&var| (var, self.variable(&Type::Unknown));
                let bindings: Vec<_> = scheme.vars.iter().map(fresh).collect();
                Some(self.ty(&scheme.body.substitute(&bindings)))
            }
            (_, &Type::Con(name)) => {
                let is_stuck = |definition: &Definition, arity| {
                    matches!(definition, Definition::TypeFamily { .. })
                        && part.spine().1.len() == arity
                };
                self.definition(name, is_stuck)?.then(|| self.variable(part))
            }
            _ => None,
        })
    }

    /// Leaves out the constraints that have no instances to look up.
    fn context(&mut self, context: &[Type]) -> Vec<Type> {
        let has_instances = |constraint: &&Type| match *constraint.head() {
            Type::Con(name) if name.is_built_in("~") => true,
            Type::Con(name) => {
                let by_compiler = matches!(
                    name.in_base(),
                    "Coercible" | "HasField" | "KnownNat" | "KnownSymbol" | "IP"
                );
                let is_class =
                    |definition: &Definition, _| matches!(definition, Definition::Class(_));
                !by_compiler && self.definition(name, is_class) == Some(true)
            }
            _ => false,
        };
        let kept: Vec<_> = context.iter().filter(has_instances).collect();
        kept.into_iter().map(|constraint| self.ty(constraint)).collect()
    }
}

impl Decoder {
    /// Every variable becomes the same meta.
    pub fn ty(&self, stepper: &Stepper, label: Pattern) -> Type {
        let Some((Symbol(symbol), children)) = stepper.parts(label) else { return Type::Meta(0) };
        let mut children = children.into_iter().map(|child| self.ty(stepper, child));
        match &self.atoms[symbol as usize] {
            // The symbol of application is no type.
            Type::Unknown => children.next().unwrap_or(Type::Unknown).apply(children),
            atom => atom.clone().apply(children),
        }
    }
}

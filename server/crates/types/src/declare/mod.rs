//! The interface of a module as far as its declarations state it, before any inference.

mod data;
mod deriving;

use inhabit_syntax::ParsedModule;
use inhabit_syntax::ast::{self, Declaration, ItemKind};

use crate::resolve::Names;
use crate::resolve::types::{TypeNames, WILDCARD};
use crate::{
    Class, Constructor, Declarations, Definition, Export, FamilyEquation, Fixity, Instance,
    Interface, Name, Namespace, Scheme, Symbol, Type, TypeDeclaration, Value, ValueKind, lookup,
    numbered,
};
pub(crate) use deriving::{Derivation, derive};

/// The declarations of a module and of its classes and instances, each with its class.
fn flattened(module: &ParsedModule) -> impl Iterator<Item = (Option<Symbol>, &Declaration)> {
    module.declarations.iter().flat_map(|declaration| {
        let (class, members) = match declaration {
            Declaration::Class(class) => (Some(class.head.name.text), &class.members[..]),
            Declaration::Instance(instance) => (None, &instance.members[..]),
            _ => (None, &[][..]),
        };
        let is_method = |member: &&Declaration| {
            matches!(member, Declaration::Function(..) | Declaration::PatternBinding(..))
        };
        let inner = members.iter().filter(move |member| match member {
            Declaration::Signature(..) => class.is_some(),
            _ => !is_method(member),
        });
        std::iter::once((None, declaration)).chain(inner.map(move |member| (class, member)))
    })
}

pub(crate) fn fixities(module: &ParsedModule) -> Vec<(Symbol, Fixity)> {
    let mut fixities = Vec::new();
    for (_, declaration) in flattened(module) {
        if let Declaration::Fixity { operators, associativity, precedence } = declaration {
            let fixity = Fixity::new((*associativity).into(), *precedence);
            fixities.extend(operators.iter().map(|operator| (operator.text, fixity)));
        }
    }
    fixities
}

/// Everything that the module defines.
pub(crate) fn own_names(module: &ParsedModule) -> Vec<Export> {
    let mut exports = Vec::new();
    let own = |text| Name { module: module.name, text };
    let mut add = |namespace, text, parent: Option<Symbol>| {
        exports.push(Export { name: own(text), namespace, parent: parent.map(own) });
    };
    for (class, declaration) in flattened(module) {
        match declaration {
            Declaration::Signature(names, _) => {
                names.iter().for_each(|n| add(Namespace::Value, n.text, class))
            }
            Declaration::Function(name, _)
            | Declaration::Foreign(name, _)
            | Declaration::Broken(ItemKind::Value, name) => {
                add(Namespace::Value, name.text, None);
            }
            Declaration::Broken(_, name) => add(Namespace::Type, name.text, None),
            Declaration::PatternBinding(pattern, _) => {
                crate::resolve::binders(pattern, &mut |name, record| {
                    if record.is_none() {
                        add(Namespace::Value, name.text, None);
                    }
                })
            }
            Declaration::Data(data) => {
                let parent = data.head.name.text;
                if !data.instance {
                    add(Namespace::Type, parent, None);
                }
                for constructor in &data.constructors {
                    let fields = constructor.fields.iter().filter_map(|(name, _)| *name);
                    fields
                        .chain([constructor.name])
                        .for_each(|n| add(Namespace::Value, n.text, Some(parent)));
                }
            }
            Declaration::Synonym(head, _)
            | Declaration::TypeFamily(head, _)
            | Declaration::DataFamily(head)
            | Declaration::Class(ast::Class { head, .. }) => {
                add(Namespace::Type, head.name.text, class)
            }
            Declaration::PatternSynonym(synonym) => {
                let fields = synonym.parameters.iter().filter(|_| synonym.record);
                fields
                    .chain([&synonym.name])
                    .for_each(|name| add(Namespace::Value, name.text, None));
            }
            _ => {}
        }
    }
    let mut seen = rustc_hash::FxHashSet::default();
    exports.retain(|export| seen.insert(*export));
    exports
}

/// Makes each `_` a variable of its own.
fn pattern_types(names: &Names, types: &[ast::Type]) -> Vec<Type> {
    let mut count = 0;
    let mut name = |part: &Type| {
        matches!(part, Type::Var(name) if *name == WILDCARD).then(|| {
            count += 1;
            Type::Var(format!("_{count}").into())
        })
    };
    names.types(types).iter().map(|ty| ty.rewrite(&mut name)).collect()
}

pub(crate) fn instance_of(
    names: &Names,
    head: &ast::Head,
    context: &[ast::Type],
    overlaps: bool,
) -> Instance {
    Instance {
        class: names.find(Namespace::Type, head.name),
        arguments: pattern_types(names, &head.arguments),
        context: names.context(context),
        overlaps,
    }
}

fn parameters(head: &ast::Head) -> Vec<Symbol> {
    let name = |(index, parameter): (usize, &ast::Type)| match parameter {
        ast::Type::Variable(name) => *name,
        _ => format!("_{index}").into(),
    };
    head.arguments.iter().enumerate().map(name).collect()
}

/// The scheme of a top-level signature. One with wildcards leaves the type unknown.
pub(crate) fn signature_scheme(ty: &Type) -> Scheme {
    let scheme = ty.generalised();
    if scheme.vars.iter().any(|var| *var == WILDCARD) {
        Scheme::mono(Type::Unknown)
    } else {
        scheme
    }
}

pub(crate) struct Declared {
    pub interface: Interface,
    pub derivations: Vec<Derivation>,
}

struct Declarer<'a> {
    names: Names<'a>,
    module: &'a ParsedModule,
    interface: Interface,
    derivations: Vec<Derivation>,
    loose: Vec<Constructor>,
}

pub(crate) fn declare(module: &ParsedModule, names: Names) -> Declared {
    let interface = Interface::clone(names.environment.own());
    let mut declarer =
        Declarer { names, module, interface, derivations: Vec::new(), loose: Vec::new() };
    for (class, declaration) in flattened(module) {
        declarer.declaration(declaration, class.is_some());
    }
    declarer.associated_defaults();
    declarer.settle_fields();
    if let Some(member) = declarer.loose.first() {
        let name = lookup::loose(member.name);
        let definition = Definition::Data { constructors: declarer.loose, newtype: false };
        declarer.interface.types.push(TypeDeclaration { name, parameters: Vec::new(), definition });
    }
    Declared { interface: declarer.interface, derivations: declarer.derivations }
}

impl Declarer<'_> {
    fn own(&self, text: Symbol) -> Name {
        Name { module: self.module.name, text }
    }

    fn value(&mut self, text: Symbol, scheme: Scheme, kind: ValueKind) {
        self.interface.values.push(Value { name: self.own(text), scheme, kind });
    }

    fn ty(&mut self, head: &ast::Head, definition: Definition) {
        let name = self.own(head.name.text);
        self.interface.types.push(TypeDeclaration {
            name,
            parameters: parameters(head),
            definition,
        });
    }

    fn declaration(&mut self, declaration: &Declaration, in_class: bool) {
        match declaration {
            Declaration::Signature(names, ty) if !in_class => {
                let scheme = signature_scheme(&self.names.ty(ty));
                names
                    .iter()
                    .for_each(|name| self.value(name.text, scheme.clone(), ValueKind::Function));
            }
            Declaration::Foreign(name, ty) => {
                self.value(name.text, signature_scheme(&self.names.ty(ty)), ValueKind::Function);
            }
            Declaration::Data(data) => self.data(data),
            Declaration::Synonym(head, ty) => self.ty(head, Definition::Synonym(self.names.ty(ty))),
            Declaration::Class(class) => self.class(class),
            Declaration::Instance(ast::Instance { head, context, overlaps, .. }) => {
                let blanket = ["OverlappingInstances", "IncoherentInstances"];
                let overlaps =
                    *overlaps || blanket.iter().any(|name| self.module.extensions.has(name));
                self.interface.instances.push(instance_of(&self.names, head, context, overlaps));
            }
            Declaration::TypeFamily(head, equations) => {
                let equations = equations.iter().map(|equation| self.equation(equation)).collect();
                self.ty(head, Definition::TypeFamily { equations });
            }
            Declaration::DataFamily(head) => self.ty(head, Definition::Opaque),
            Declaration::FamilyEquation(equation) if !in_class => {
                self.interface.family_instances.push(self.equation(equation));
            }
            Declaration::PatternSynonym(synonym) => self.pattern_synonym(synonym),
            _ => {}
        }
    }

    fn equation(&self, equation: &ast::Equation) -> FamilyEquation {
        FamilyEquation {
            family: self.names.find(Namespace::Type, equation.head.name),
            arguments: pattern_types(&self.names, &equation.head.arguments),
            result: self.names.ty(&equation.result),
        }
    }

    /// Gives the instances of this module's classes the default equations that they leave out.
    fn associated_defaults(&mut self) {
        for declaration in &self.module.declarations {
            let Declaration::Class(class) = declaration else { continue };
            for member in &class.members {
                let Declaration::FamilyEquation(default) = member else { continue };
                let default = self.equation(default);
                let name = self.own(class.head.name.text);
                let instances = self.interface.instances.iter().filter(|i| i.class == name);
                for instance in instances {
                    let bindings: Vec<_> = parameters(&class.head)
                        .into_iter()
                        .zip(instance.arguments.clone())
                        .collect();
                    let arguments: Vec<_> =
                        default.arguments.iter().map(|ty| ty.substitute(&bindings)).collect();
                    let equations = &mut self.interface.family_instances;
                    let heads = |types: &[Type]| {
                        types.iter().map(|ty| ty.as_constructor().map(|c| c.0)).collect::<Vec<_>>()
                    };
                    if !equations.iter().any(|e| {
                        e.family == default.family && heads(&e.arguments) == heads(&arguments)
                    }) {
                        equations.push(FamilyEquation {
                            arguments,
                            result: default.result.substitute(&bindings),
                            ..default
                        });
                    }
                }
            }
        }
    }

    fn class(&mut self, class: &ast::Class) {
        let (of, vars) = (self.own(class.head.name.text), parameters(&class.head));
        let constraint = Type::Con(of).apply(vars.iter().copied().map(Type::Var));
        let mut methods = Vec::new();
        for member in &class.members {
            let Declaration::Signature(names, ty) = member else { continue };
            let mut scheme = self.names.ty(ty).generalised();
            scheme.vars.retain(|var| !vars.contains(var));
            scheme.vars.splice(0..0, vars.iter().copied());
            scheme.context.insert(0, constraint.clone());
            for name in names {
                methods.push(self.own(name.text));
                self.value(name.text, scheme.clone(), ValueKind::Method { of });
            }
        }
        let positions = |side: &[Symbol]| {
            side.iter().filter_map(|v| vars.iter().position(|p| p == v)).collect()
        };
        let dependencies =
            class.dependencies.iter().map(|(from, to)| (positions(from), positions(to))).collect();
        let superclasses = self.names.context(&class.context);
        self.ty(&class.head, Definition::Class(Class { superclasses, dependencies, methods }));
    }

    fn pattern_synonym(&mut self, synonym: &ast::PatternSynonym) {
        let signature = self.module.declarations.iter().find_map(|declaration| match declaration {
            Declaration::PatternSignature(names, ty)
                if names.iter().any(|n| n.text == synonym.name.text) =>
            {
                Some(ty)
            }
            _ => None,
        });
        let scheme = signature.map_or(Scheme::mono(Type::Unknown), |ty| self.synonym_scheme(ty));
        let fields: Vec<_> = synonym
            .parameters
            .iter()
            .filter(|_| synonym.record)
            .map(|p| self.own(p.text))
            .collect();
        let (parameters, result) = scheme.body.arrows();
        for (field, ty) in fields.iter().zip(parameters) {
            let body = Type::function(result.clone(), ty.clone());
            self.value(field.text, Scheme { body, ..scheme.clone() }, ValueKind::Function);
        }
        self.loose.push(Constructor {
            name: self.own(synonym.name.text),
            arity: synonym.parameters.len(),
            fields,
        });
        self.value(synonym.name.text, scheme, ValueKind::PatternSynonym { builds: synonym.builds });
    }

    /// Keeps the required constraints outside and the provided ones inside, also if the first are `()`.
    fn synonym_scheme(&self, ty: &ast::Type) -> Scheme {
        let mut outer = ty;
        while let ast::Type::Forall(_, body) = outer {
            outer = body;
        }
        match outer {
            ast::Type::Context(required, body) => {
                let scheme = Scheme {
                    vars: Vec::new(),
                    context: self.names.context(required),
                    body: self.names.ty(body),
                };
                Type::Forall(scheme.into()).generalised()
            }
            _ => self.names.ty(ty).generalised(),
        }
    }
}

/// Whether the module has an instance that neither its class nor its types lead to.
pub(crate) fn has_orphans(interface: &Interface, declarations: &dyn Declarations) -> bool {
    let own = |ty: &Type| {
        declarations
            .normalise(ty)
            .any(|part| matches!(part, Type::Con(name) if name.module == interface.module))
    };
    let orphan = |head: Name, arguments: &[Type]| {
        let declaration = declarations.type_declaration(head);
        let anchored = match declaration.as_ref().map(|declaration| &declaration.definition) {
            Some(Definition::Class(class)) if !class.dependencies.is_empty() => class
                .dependencies
                .iter()
                .all(|(from, _)| from.iter().filter_map(|&i| arguments.get(i)).any(own)),
            _ => arguments.iter().any(own),
        };
        head.module != interface.module && !anchored
    };
    interface.instances.iter().any(|instance| orphan(instance.class, &instance.arguments))
        || interface
            .family_instances
            .iter()
            .any(|equation| orphan(equation.family, &equation.arguments))
}

fn extra_parameters(parameters: &mut Vec<Symbol>, count: usize) {
    for _ in 0..count {
        parameters.push(numbered("a", |name| !parameters.contains(&name)));
    }
}

//! The value declarations of a module.

use inhabit_syntax::ast::{self, Declaration};
use inhabit_syntax::{Interrupt, ParsedModule};
use rustc_hash::FxHashMap;

use super::binding::into_block;
use super::pattern::Binds;
use super::types::{TypeNames, WILDCARD};
use super::{HoleInfo, LocalInfo, Names, Resolver};
use crate::declare::instance_of;
use crate::term::{Binding, Block, Form, Variable};
use crate::{
    Binder, Declarations, Definition, Head, Instance, Mention, Name, Namespace, Rules, Type,
};

pub(crate) struct Resolved {
    pub block: Block,
    pub locals: Vec<LocalInfo>,
    pub holes: Vec<HoleInfo>,
    /// In file order, with their offsets.
    pub mentions: Vec<(usize, Mention)>,
}

pub(crate) fn resolve(
    module: &ParsedModule,
    names: Names,
    rules: &Rules,
    interrupt: &Interrupt,
) -> Resolved {
    let mut resolver = Resolver {
        names,
        module: module.name,
        rules,
        extensions: &module.extensions,
        locals: Vec::new(),
        stack: Vec::new(),
        visible: FxHashMap::default(),
        form: 0,
        enclosing: Vec::new(),
        anchor: 0,
        within: Default::default(),
        references: Vec::new(),
        mentions: Vec::new(),
        holes: Vec::new(),
    };
    let mut signatures = resolver.signatures(&module.declarations);
    if module.name == "Main" {
        let action = Type::Con(rules.known.io).apply([Type::Var(WILDCARD.into())]);
        signatures.entry(Variable::Global(Name::new("Main", "main"))).or_insert(action);
    }
    let mut bindings = Vec::new();
    for declaration in module.declarations.iter().take_while(|_| !interrupt.is_due()) {
        resolver.top_level(declaration, &signatures, &mut bindings);
        resolver.references.clear();
    }
    let Resolver { locals, holes, mut mentions, .. } = resolver;
    mentions.sort_by_key(|(offset, _)| *offset);
    Resolved { block: into_block(bindings, signatures), locals, holes, mentions }
}

impl Resolver<'_> {
    fn top_level(
        &mut self,
        declaration: &Declaration,
        signatures: &FxHashMap<Variable, Type>,
        bindings: &mut Vec<Binding>,
    ) {
        match declaration {
            Declaration::Class(class) => {
                let head = instance_of(&self.names, &class.head, &[], false);
                let context = vec![Type::Con(head.class).apply(head.arguments.clone())];
                self.methods(&Instance { context, ..head }, &class.members, false, bindings);
            }
            Declaration::Instance(instance) => {
                let head = instance_of(&self.names, &instance.head, &instance.context, false);
                self.methods(&head, &instance.members, true, bindings);
            }
            Declaration::PatternSynonym(synonym) => {
                self.pattern_synonym(synonym, signatures, bindings)
            }
            Declaration::Function(name, _) => self.within = name.text,
            Declaration::PatternBinding(pattern, _) => {
                self.within =
                    self.bound_by(pattern).first().map(|(name, _)| *name).unwrap_or_default();
            }
            _ => {}
        }
        bindings.extend(self.binding(declaration, signatures));
    }

    fn methods(
        &mut self,
        instance: &Instance,
        members: &[Declaration],
        in_instance: bool,
        bindings: &mut Vec<Binding>,
    ) {
        let class = self.names.environment.type_declaration(instance.class);
        let declared = match class.as_ref().map(|class| &class.definition) {
            Some(Definition::Class(class)) => {
                class.methods.iter().map(|&method| (method.text, method)).collect()
            }
            _ => FxHashMap::default(),
        };
        let head = Type::Con(instance.class).apply(instance.arguments.clone());
        let scoped = self.extensions.has("ScopedTypeVariables");
        let mut signatures = FxHashMap::default();
        for member in members {
            match member {
                Declaration::Signature(names, ty) if scoped => {
                    for name in names {
                        signatures.entry(name.text).or_insert(ty);
                    }
                }
                Declaration::DefaultSignature(names, ty) => {
                    signatures.extend(names.iter().map(|n| (n.text, ty)))
                }
                _ => {}
            }
        }
        for member in members {
            let Declaration::Function(name, clauses) = member else { continue };
            self.within = name.text;
            let method = declared.get(&name.text).copied();
            let method = method.unwrap_or(Name { module: instance.class.module, text: name.text });
            bindings.push(self.tracked(Vec::new(), |this| Form::Method {
                method,
                instance: instance.clone(),
                signature: signatures.get(&name.text).map(|ty| this.names.ty(ty)),
                clauses: this.equations(
                    *name,
                    Head::Global(method),
                    clauses,
                    in_instance.then_some(&head),
                ),
            }));
        }
    }

    fn pattern_synonym(
        &mut self,
        synonym: &ast::PatternSynonym,
        signatures: &FxHashMap<Variable, Type>,
        bindings: &mut Vec<Binding>,
    ) {
        self.within = synonym.name.text;
        let name = self.names.find(Namespace::Value, synonym.name);
        let signature = signatures.get(&Variable::Global(name));
        let defines = if signature.is_some() { Vec::new() } else { vec![Variable::Global(name)] };
        bindings.push(self.tracked(defines, |this| {
            this.scoped(|this| {
                let pattern = this.pattern(&synonym.pattern, Binds::New(Binder::Argument), None);
                Form::Synonym(
                    synonym.parameters.iter().map(|p| this.declared(p.text)).collect(),
                    pattern,
                )
            })
        }));
        if !synonym.builder.is_empty() {
            bindings.push(self.tracked(Vec::new(), |this| {
                let clauses =
                    this.equations(synonym.name, Head::Global(name), &synonym.builder, None);
                Form::Function(Some(signature.cloned().unwrap_or(Type::Unknown)), clauses)
            }));
        }
    }
}

//! What a module's splices declare: all that a build of it has and its source lacks.

use inhabit_syntax::ast::Declaration;
use inhabit_syntax::{ParsedModule, Problem, Span};
use rustc_hash::FxHashSet;

use crate::environment::Environment;
use crate::{
    Build, Declarations, Export, Instance, Interface, Name, Namespace, Type, Value, ValueKind,
};

#[derive(Default)]
pub(super) struct Spliced {
    pub names: Vec<Export>,
    build: Option<Build>,
    instances: Vec<Instance>,
}

pub(super) fn splices(module: &ParsedModule) -> impl Iterator<Item = Span> {
    module.declarations.iter().filter_map(|declaration| match declaration {
        Declaration::Splice(span) => Some(*span),
        _ => None,
    })
}

impl Spliced {
    /// `written` are the names that the source defines.
    pub fn new(module: &ParsedModule, written: &[Export], build: Build) -> Self {
        let built = &build.interface;
        let is_written = |namespace, name: Name| {
            written.iter().any(|it| it.namespace == namespace && it.name == name)
        };
        let is_family = |name: Name| {
            let mut all = module.declarations.iter();
            all.any(|it| matches!(it, Declaration::DataFamily(head) if head.name.text == name.text))
        };
        // An old build also has what has been deleted or renamed since. A splice adds no member to
        // a written type, and names its functions after what it is given.
        let given = words_given_to_splices(module);
        let value = |value: &Value| {
            let parent = match value.kind {
                ValueKind::Constructor { of }
                | ValueKind::Field { of }
                | ValueKind::Method { of } => Some(of),
                ValueKind::Function | ValueKind::PatternSynonym { .. } => None,
            };
            let is_spliced = match parent {
                Some(parent) => !is_written(Namespace::Type, parent) || is_family(parent),
                None => {
                    build.is_current || words(&value.name.text).iter().all(|it| given.contains(it))
                }
            };
            is_spliced.then_some(Export { name: value.name, namespace: Namespace::Value, parent })
        };
        let ty = |name| Export { name, namespace: Namespace::Type, parent: None };
        let types = built.types.iter().filter(|it| !it.name.text.starts_with('$'));
        let all = built.values.iter().filter_map(value).chain(types.map(|it| ty(it.name)));
        let names =
            all.filter(|it| it.name.module == module.name && !is_written(it.namespace, it.name));
        Self { names: names.collect(), build: Some(build), instances: Vec::new() }
    }

    /// Adds the values, the types and the equations of families.
    pub fn declare(&self, environment: &mut Environment) {
        let Some(Build { interface: built, .. }) = &self.build else { return };
        let has = |namespace, name| {
            self.names.iter().any(|it| (it.namespace, it.name) == (namespace, name))
        };
        environment.change_own(|own| {
            let values = built.values.iter().filter(|it| has(Namespace::Value, it.name));
            own.values.extend(values.cloned());
            let is_new = |name| own.types.iter().all(|it| it.name != name);
            let types: Vec<_> = built.types.iter().filter(|it| is_new(it.name)).cloned().collect();
            own.types.extend(types);
            let fixities = built.fixities.iter().copied();
            let module = own.module;
            own.fixities
                .extend(fixities.filter(|&(text, _)| has(Namespace::Value, Name { module, text })));
            own.nominal.extend(&built.nominal);
        });
    }

    /// Adds the instances of classes and families that the source neither states nor derives.
    pub fn add_instances(&mut self, environment: &mut Environment) {
        let Some(Build { interface: built, .. }) = &self.build else { return };
        let key = |head: Name, arguments: &[Type]| {
            let blank = &mut |part: &Type| matches!(part, Type::Var(_)).then_some(Type::Unknown);
            let arguments = arguments.iter().map(|it| environment.normalise(it).rewrite(blank));
            Type::Con(head).apply(arguments)
        };
        let Interface { instances, family_instances, .. } = &**environment.own();
        let mut written: FxHashSet<_> =
            instances.iter().map(|it| key(it.class, &it.arguments)).collect();
        written.extend(family_instances.iter().map(|it| key(it.family, &it.arguments)));
        let instances =
            built.instances.iter().filter(|it| !written.contains(&key(it.class, &it.arguments)));
        self.instances = instances.cloned().collect();
        let mut equations = built.family_instances.clone();
        equations.retain(|it| !written.contains(&key(it.family, &it.arguments)));
        environment.change_own(|own| {
            own.instances.extend(self.instances.iter().cloned());
            own.family_instances.extend(equations);
        });
    }

    /// For a module with a hole above a splice, which may be the one that makes an instance.
    pub fn withdraw_instances(&self, environment: &mut Environment) {
        if !self.instances.is_empty() {
            environment.change_own(|own| own.instances.retain(|it| !self.instances.contains(it)));
        }
    }

    /// Says why fills may lack the names of a splice, or use ones that are gone.
    pub fn doubt(&self, module: &ParsedModule) -> Option<Problem> {
        let message = match &self.build {
            Some(build) if build.is_current => return None,
            Some(_) => {
                "what this splice declares is read from the last build, and may be out of date"
            }
            None => "what this splice declares is unknown until the module is built",
        };
        // The parser puts what it knows of a splice right after it, under its span.
        let is_understood = |span: Span| {
            module.declarations.iter().any(|declaration| match declaration {
                Declaration::Signature(names, _) => names.iter().any(|it| it.span == span),
                Declaration::Class(class) => class.head.name.span == span,
                _ => false,
            })
        };
        let span = splices(module).find(|&span| !is_understood(span))?;
        Some(Problem { span, message: message.into() })
    }
}

/// `user` and `name` for `_userName` and `user_name`.
fn words(text: &str) -> Vec<String> {
    let mut spaced = String::new();
    for letter in text.chars() {
        spaced.extend(letter.is_uppercase().then_some(' '));
        spaced.extend(if letter.is_alphanumeric() { letter } else { ' ' }.to_lowercase());
    }
    spaced.split_whitespace().map(str::to_owned).collect()
}

/// Those in the splices, and in the constructors and fields of the types that they name.
fn words_given_to_splices(module: &ParsedModule) -> FxHashSet<String> {
    let mut given: FxHashSet<_> =
        splices(module).flat_map(|span| words(&module.code[span.range()])).collect();
    for declaration in &module.declarations {
        if let Declaration::Data(data) = declaration
            && words(&data.head.name.text).iter().all(|word| given.contains(word))
        {
            for constructor in &data.constructors {
                let fields = constructor.fields.iter().filter_map(|(name, _)| *name);
                given.extend(fields.chain([constructor.name]).flat_map(|name| words(&name.text)));
            }
        }
    }
    given
}

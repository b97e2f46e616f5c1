//! Components as transitions, encoded once for many searches.

use std::sync::Arc;

use ecta::{Cost, Limits, Pattern, Rule, RuleId, State, Stop, Symbol};
use inhabit_types::{Declarations, Instance, Name, Scheme, Type};
use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use crate::encode::{Encoded, Encoder, Scope, Signature, flatten};
use crate::parametricity::{Traits, applies_variable, place, place_of};
use crate::reach::Reach;

/// Something that terms can be built from.
#[derive(Clone, Copy, Debug)]
pub struct Component<'a> {
    pub scheme: &'a Scheme,
    /// It may have reason to take `[]` or `Just x` as it is, as a constructor does.
    pub keeps_arguments: bool,
}

/// Components with one type. The search treats them as one, and the caller tells them apart.
#[derive(Clone, Debug)]
pub(crate) struct Group {
    pub members: SmallVec<[usize; 2]>,
    pub traits: Traits,
    pub parameters: usize,
    /// Those of its constraints.
    classes: SmallVec<[Name; 1]>,
    /// A rule for each number of arguments, from none upwards.
    pub rules: Rules,
}

pub(crate) type Rules = SmallVec<[RuleId; 4]>;

/// A set of components, and the instances of the classes that they mention.
#[derive(Clone)]
pub struct Library {
    pub(crate) encoder: Encoder,
    pub(crate) groups: Vec<Group>,
    pub(crate) reach: Reach,
    pub(crate) classes: Classes,
}

#[derive(Clone)]
pub(crate) struct Classes {
    declarations: Option<Arc<dyn Declarations>>,
    price: fn(&Instance) -> Option<Cost>,
    loaded: FxHashSet<Name>,
}

impl Library {
    /// A library without synonyms or classes.
    pub fn plain(components: &[Component<'_>]) -> Self {
        let curried = components.iter().any(|component| applies_variable(&component.scheme.body));
        let classes = Classes { declarations: None, price: |_| None, loaded: FxHashSet::default() };
        Self::build(components, curried, classes, &Limits::default()).expect("there is no limit")
    }

    /// `price` says what the use of an instance costs, or leaves it out.
    pub fn new(
        components: &[Component<'_>],
        declarations: Arc<dyn Declarations>,
        price: fn(&Instance) -> Option<Cost>,
        limits: &Limits<'_>,
    ) -> Result<Self, Stop> {
        let classes =
            Classes { declarations: Some(declarations), price, loaded: FxHashSet::default() };
        Self::build(components, true, classes, limits)
    }

    fn build(
        components: &[Component<'_>],
        curried: bool,
        mut classes: Classes,
        limits: &Limits<'_>,
    ) -> Result<Self, Stop> {
        let (mut encoder, mut reach) = (Encoder::new(curried), Reach::default());
        let (mut groups, mut group_ids) = (Vec::<Group>::new(), FxHashMap::default());
        let mut instance_types = Vec::new();
        for (index, component) in components.iter().enumerate() {
            limits.check(0)?;
            let signature = classes.signature(component.scheme);
            let traits = Traits::of(&signature);
            let encoded = encoder.signature(&signature, &mut Scope::default());
            let Some(encoded) = encoded.filter(|_| !traits.diverges) else { continue };
            let key = (encoded.clone(), component.keeps_arguments);
            let group = *group_ids.entry(key).or_insert(groups.len());
            if group == groups.len() {
                let parameters = signature.parameters.len();
                let place = |i| {
                    if component.keeps_arguments {
                        place::ANYWHERE
                    } else {
                        place_of(&signature, i)
                    }
                };
                let places: SmallVec<[_; 4]> = (0..parameters).map(place).collect();
                let symbol = Symbol(group as u32);
                let mut rules = encoder.applications(symbol, &encoded, &places);
                if traits.open_ended && !traits.combinator {
                    rules.extend(encoder.over_application(symbol, &signature, &places));
                }
                let own = signature.context.iter().filter_map(class_of).collect();
                groups.push(Group {
                    members: SmallVec::new(),
                    traits,
                    parameters,
                    classes: own,
                    rules,
                });
                reach.add(&signature);
                instance_types.extend(classes.load(&mut encoder, &signature.context));
            }
            groups[group].members.push(index);
        }
        reach.settle(instance_types.iter());
        Ok(Self { encoder, groups, reach, classes })
    }

    pub fn groups(&self) -> usize {
        self.groups.len()
    }

    /// The positions of the components of `group` in the list that the library was made from.
    pub fn members(&self, group: usize) -> &[usize] {
        &self.groups[group].members
    }

    pub fn traits(&self, group: usize) -> Traits {
        self.groups[group].traits
    }

    /// Whether `group` asks for a class that one of `givens` provides.
    pub fn may_need(&self, group: usize, givens: &[Type]) -> bool {
        let classes = &self.groups[group].classes;
        !classes.is_empty() && givens.iter().filter_map(class_of).any(|c| classes.contains(&c))
    }

    /// How many arguments the type of `group` has room for.
    pub fn parameters(&self, group: usize) -> usize {
        self.groups[group].parameters
    }
}

fn class_of(constraint: &Type) -> Option<Name> {
    if let Type::Con(class) = constraint.head() { Some(*class) } else { None }
}

impl Encoder {
    /// The paper's `app` transitions, flattened: a rule for the head with each number of arguments.
    pub(crate) fn applications(
        &mut self,
        symbol: Symbol,
        encoded: &Encoded,
        places: &[State],
    ) -> Rules {
        let children: SmallVec<[(State, Pattern); 4]> =
            places.iter().copied().zip(encoded.parameters.iter().copied()).collect();
        let (mut label, mut rules) = (encoded.result, Rules::new());
        for arguments in (0..=children.len()).rev() {
            let rule = Rule {
                symbol,
                label,
                children: &children[..arguments],
                conditions: &encoded.conditions,
            };
            // A function with more parameters than a rule can have is only applied in part.
            rules.extend(self.family.rule(rule).ok());
            if let Some(last) = arguments.checked_sub(1) {
                label = self.arrow(children[last].1, label);
            }
        }
        rules.reverse();
        rules
    }

    /// The rule for `fst pair x`, where the result turns out to be a function.
    fn over_application(
        &mut self,
        symbol: Symbol,
        signature: &Signature,
        places: &[State],
    ) -> Option<RuleId> {
        let Type::Var(result) = signature.result else { return None };
        let [from, to] = ["#from", "#to"].map(|name| Type::Var(name.into()));
        let function = Type::function(from.clone(), to.clone());
        let specialised = |ty: &Type| {
            ty.rewrite(&mut |part| (*part == Type::Var(result)).then(|| function.clone()))
        };
        let parameters = signature.parameters.iter().map(specialised).chain([from]).collect();
        let longer = Signature { context: Vec::new(), parameters, result: to };
        let encoded = self.signature(&longer, &mut Scope::default())?;
        let places = places.iter().copied().chain([place::ANYWHERE]);
        let children: Vec<_> = places.zip(encoded.parameters).collect();
        self.family
            .rule(Rule { symbol, label: encoded.result, children: &children, conditions: &[] })
            .ok()
    }
}

impl Classes {
    pub fn normalise(&self, ty: &Type) -> Type {
        self.declarations
            .as_ref()
            .map_or_else(|| ty.clone(), |declarations| declarations.normalise(ty))
    }

    pub fn signature(&self, scheme: &Scheme) -> Signature {
        Signature::of(scheme, &|ty| self.normalise(ty))
    }

    /// Adds the instances that `context` may need as facts, and returns the types that they are for.
    pub fn load(&mut self, encoder: &mut Encoder, context: &[Type]) -> Vec<Type> {
        let Some(declarations) = &self.declarations else { return Vec::new() };
        let (mut wanted, mut instance_types) = (context.to_vec(), Vec::new());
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
            for instance in declarations.instances(class).iter().chain(&built_in) {
                let Some(cost) = (self.price)(instance) else { continue };
                let (mut scope, context) = (Scope::default(), flatten(instance.context.clone()));
                let head = Type::Con(class).apply(instance.arguments.iter().cloned());
                let label = encoder.constraint(&head, &mut scope);
                if let Some((label, premises)) =
                    label.zip(encoder.all(&context, &mut scope, Encoder::constraint))
                {
                    encoder.family.fact(label, &premises, cost);
                    instance_types.push(head);
                    wanted.extend(context);
                }
            }
        }
        instance_types
    }
}

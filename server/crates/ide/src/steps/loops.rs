//! Keeps the fills of one edit from calling each other in a circle.

use inhabit_types::{Definition, Enclosing, Expr, Goal, Head, Name, Scheme, Symbol, Type};
use rustc_hash::{FxHashMap, FxHashSet};

/// What a fill may run, itself or through the definitions of its module.
pub(super) struct Calls {
    /// The definitions around the fill, outermost first.
    enclosing: Vec<Enclosing>,
    heads: FxHashSet<Head>,
    /// A fill does not say which instances it uses, so any of these classes at these types counts.
    classes: FxHashSet<Name>,
    types: FxHashSet<Name>,
}

impl Calls {
    pub(super) fn of(goal: &Goal, fill: &Expr) -> Self {
        let mut calls = Self {
            enclosing: goal.context.enclosing.clone(),
            heads: reached(goal, fill),
            classes: FxHashSet::default(),
            types: FxHashSet::default(),
        };
        calls.note_types(goal, &goal.ty);
        for head in calls.heads.clone() {
            match head {
                Head::Global(name) => {
                    if let Some(value) = goal.declarations.value(name) {
                        calls.note_scheme(goal, &value.scheme);
                    }
                }
                Head::Local(name) => {
                    if let Some(local) = goal.locals.iter().find(|local| local.name == name) {
                        calls.note_scheme(goal, &local.scheme);
                    }
                }
            }
        }
        calls
    }

    fn note_types(&mut self, goal: &Goal, ty: &Type) {
        goal.declarations.normalise(ty).walk(&mut |part| {
            if let Type::Con(name) = part {
                self.types.insert(*name);
            }
        });
    }

    fn note_scheme(&mut self, goal: &Goal, scheme: &Scheme) {
        self.note_types(goal, &scheme.body);
        let mut constraints = scheme.context.clone();
        while let Some(constraint) = constraints.pop() {
            if let Type::Con(name) = *goal.declarations.normalise(&constraint).head()
                && self.classes.insert(name)
                && let Some(declaration) = goal.declarations.type_declaration(name)
                && let Definition::Class(class) = &declaration.definition
            {
                constraints.extend(class.superclasses.iter().cloned());
            }
        }
    }

    fn may_run(&self, other: &Self) -> bool {
        let is_same =
            |a: &Enclosing, b: &Enclosing| a.function == b.function && a.instance == b.instance;
        let pairs = self.enclosing.iter().zip(&other.enclosing);
        let shared = pairs.take_while(|(a, b)| is_same(a, b)).count();
        other.enclosing[shared..].iter().any(|definition| {
            match (definition.instance.as_ref().and_then(Type::as_constructor), definition.function)
            {
                (Some((class, arguments)), _) => {
                    self.classes.contains(&class)
                        && arguments.iter().all(|argument| match argument.head() {
                            Type::Con(name) => self.types.contains(name),
                            _ => true,
                        })
                }
                (None, head @ Head::Global(_)) => self.heads.contains(&head),
                // The same name may be local to another top-level definition.
                (None, head) => {
                    let is_apart =
                        shared == 0 && matches!(other.enclosing[0].function, Head::Global(_));
                    !is_apart && self.heads.contains(&head)
                }
            }
        })
    }

    /// Whether this fill may run one of `earlier` that may lead back to it.
    pub(super) fn closes_loop(&self, earlier: &[Self]) -> bool {
        let (mut unvisited, mut waiting): (Vec<_>, _) = (earlier.iter().collect(), vec![self]);
        while let Some(caller) = waiting.pop() {
            if caller.may_run(self) {
                return true;
            }
            waiting.extend(unvisited.extract_if(.., |callee| caller.may_run(callee)));
        }
        false
    }
}

/// The names in `fill`, and the top-level ones that their definitions lead to.
fn reached(goal: &Goal, fill: &Expr) -> FxHashSet<Head> {
    let mut named = Vec::new();
    fill.walk(&mut |part| match *part {
        Expr::Local(name) => named.push(Head::Local(name)),
        Expr::Global(name) => named.push(Head::Global(name)),
        _ => {}
    });
    let context = &goal.context;
    let mut bodies = FxHashMap::<Symbol, Vec<Head>>::default();
    for mention in context.mentions.iter().filter(|it| matches!(it.head, Head::Global(_))) {
        bodies.entry(mention.within).or_default().push(mention.head);
    }
    let (mut heads, mut waiting) = (FxHashSet::default(), named);
    while let Some(head) = waiting.pop() {
        if heads.insert(head)
            && let Head::Global(name) = head
            && name.module == context.module
            && context.enclosing.iter().all(|outer| outer.function != head)
        {
            waiting.extend(bodies.remove(&name.text).unwrap_or_default());
        }
    }
    heads
}

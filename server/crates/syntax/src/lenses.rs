//! The declarations that `makeLenses` and `makeClassy` stand for. Other splices stay unknown.

use crate::ast::{Class, Data, Declaration, Head, Ident, Instance, Link, Type};
use crate::lexer::{is_constructor, tokens};
use crate::{Span, Symbol};

/// What may surround the calls, as in `concat <$> mapM makeLenses [''A, ''B]`.
const GLUE: [&str; 12] =
    ["$", "(", ")", "[", "]", ",", "'", "<$>", "concat", "fmap", "mapM", "traverse"];

/// `earlier` are the declarations above the splice.
pub(crate) fn made_by(splice: &str, span: Span, earlier: &[Declaration]) -> Vec<Declaration> {
    let words = tokens(splice, false).map(|token| &splice[token.span.range()]);
    let words =
        words.filter(|word| !GLUE.contains(word)).filter_map(|word| word.rsplit('.').next());
    let (types, functions): (Vec<_>, Vec<_>) = words.partition(|word| is_constructor(word));
    let [function @ ("makeLenses" | "makeClassy")] = functions[..] else { return Vec::new() };
    let find = |name: &str| {
        earlier.iter().rev().find_map(|declaration| match declaration {
            Declaration::Data(data) if data.head.name.text == name && !data.instance => Some(data),
            _ => None,
        })
    };
    let is_plain = |data: &&Data| {
        data.constructors.iter().all(|it| it.variables.is_empty() && it.result.is_none())
    };
    let makers =
        types.into_iter().filter_map(find).filter(is_plain).map(|data| Maker { data, span });
    makers
        .flat_map(|maker| if function == "makeLenses" { maker.lenses() } else { maker.class() })
        .collect()
}

struct Maker<'a> {
    data: &'a Data,
    span: Span,
}

impl Maker<'_> {
    fn lenses(&self) -> Vec<Declaration> {
        let record =
            apply(Type::Constructor(self.data.head.name), self.data.head.arguments.clone());
        self.fields().into_iter().filter_map(|(name, ty)| self.lens(name, ty, &record)).collect()
    }

    /// The class of what holds such a record, with the record's own instance.
    fn class(&self) -> Vec<Declaration> {
        let Head { name, arguments } = &self.data.head;
        if !arguments.is_empty() {
            return Vec::new();
        }
        let (record, holder) = (Type::Constructor(*name), Type::Variable("s".into()));
        let whole = self.signature(&name.text, self.optic("Functor", [&holder; 2], [&record; 2]));
        let parts = self.fields().into_iter().filter_map(|(name, ty)| self.lens(name, ty, &holder));
        let members = [whole].into_iter().chain(parts).collect();
        let head = |argument| Head {
            name: self.ident(&format!("Has{}", name.text)),
            arguments: vec![argument],
        };
        let (span, context, dependencies) = (self.span, Vec::new(), Vec::new());
        vec![
            Declaration::Class(Class { span, head: head(holder), context, dependencies, members }),
            Declaration::Instance(Instance {
                span,
                head: head(record),
                context: Vec::new(),
                overlaps: false,
                members: Vec::new(),
            }),
        ]
    }

    fn all_fields(&self) -> impl Iterator<Item = (Option<Symbol>, &Type)> {
        let fields = self.data.constructors.iter().flat_map(|constructor| &constructor.fields);
        fields.map(|(name, ty)| (name.map(|name| name.text), ty))
    }

    /// Each named field once.
    fn fields(&self) -> Vec<(Symbol, &Type)> {
        let mut fields: Vec<_> =
            self.all_fields().filter_map(|(name, ty)| Some((name?, ty))).collect();
        fields.sort_by_key(|(name, _)| *name);
        fields.dedup_by_key(|(name, _)| *name);
        fields
    }

    /// It can change the type variables that no other field has. It is a traversal if a
    /// constructor lacks the field.
    fn lens(&self, field: Symbol, ty: &Type, whole: &Type) -> Option<Declaration> {
        let name = field.strip_prefix('_').filter(|_| !matches!(ty, Type::Forall(..)))?;
        let (own, others): (Vec<_>, Vec<_>) =
            self.all_fields().partition(|(name, _)| *name == Some(field));
        let mut changing = variables(ty);
        changing.retain(|variable| {
            others.iter().all(|(_, other)| !variables(other).contains(variable))
        });
        let changed = |ty: &Type| {
            let mut ty = ty.clone();
            each_variable(&mut ty, &mut |variable| {
                if changing.contains(variable) {
                    *variable = format!("{variable}''").into();
                }
            });
            ty
        };
        let class =
            if own.len() == self.data.constructors.len() { "Functor" } else { "Applicative" };
        Some(self.signature(name, self.optic(class, [whole, &changed(whole)], [ty, &changed(ty)])))
    }

    /// `class f => (a -> f b) -> s -> f t`.
    fn optic(&self, class: &str, [s, t]: [&Type; 2], [a, b]: [&Type; 2]) -> Type {
        let functor = Type::Variable("f'".into());
        let named = |text| Type::Constructor(self.ident(text));
        let arrow = |from, to| apply(named("->"), vec![from, to]);
        let action =
            |from: &Type, to: &Type| arrow(from.clone(), apply(functor.clone(), vec![to.clone()]));
        let context = vec![apply(named(class), vec![functor.clone()])];
        Type::Context(context, Box::new(arrow(action(a, b), action(s, t))))
    }

    fn signature(&self, name: &str, ty: Type) -> Declaration {
        let mut letters = name.chars();
        let name: String =
            letters.next().into_iter().flat_map(char::to_lowercase).chain(letters).collect();
        Declaration::Signature(vec![self.ident(&name)], ty)
    }

    fn ident(&self, text: &str) -> Ident {
        Ident { qualifier: Symbol::default(), text: text.into(), span: self.span }
    }
}

fn apply(head: Type, arguments: Vec<Type>) -> Type {
    Type::Apply(Box::new(head), arguments)
}

fn variables(ty: &Type) -> Vec<Symbol> {
    let mut found = Vec::new();
    each_variable(&mut ty.clone(), &mut |variable| found.push(*variable));
    found
}

fn each_variable(ty: &mut Type, visit: &mut dyn FnMut(&mut Symbol)) {
    match ty {
        Type::Variable(name) => visit(name),
        Type::Apply(one, more) | Type::Context(more, one) => {
            more.iter_mut().chain([&mut **one]).for_each(|part| each_variable(part, visit));
        }
        Type::PromotedList(parts) => parts.iter_mut().for_each(|part| each_variable(part, visit)),
        Type::Forall(_, body) => each_variable(body, visit),
        Type::Chain(links) => links.iter_mut().for_each(|link| {
            if let Link::Operand(part) = link {
                each_variable(part, visit);
            }
        }),
        _ => {}
    }
}

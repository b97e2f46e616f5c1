//! Types as written to types with resolved names. Their variables stay free.

use inhabit_syntax::ast::{self, Ident};

use super::fixity::{Tree, associate};
use crate::built_in;
use crate::{Fixity, Name, Namespace, Scheme, Type};

/// The variable that stands for a `_` in a type.
pub(crate) const WILDCARD: &str = "_";

pub(crate) trait TypeNames {
    fn find(&self, namespace: Namespace, name: Ident) -> Name;

    fn fixity_of(&self, name: Name) -> Fixity;

    fn ty(&self, ty: &ast::Type) -> Type {
        match ty {
            ast::Type::Constructor(name) => Type::Con(self.find(Namespace::Type, *name)),
            ast::Type::Promoted(name) => Type::Con(self.find(Namespace::Value, *name)),
            ast::Type::Variable(name) => Type::Var(*name),
            ast::Type::Apply(head, arguments) => self.ty(head).apply(self.types(arguments)),
            ast::Type::Chain(links) => {
                let fixity = |operator| self.fixity_of(self.find(Namespace::Type, operator));
                associate(links, &fixity).map_or(Type::Unknown, |tree| self.tree(&tree))
            }
            ast::Type::PromotedList(elements) => {
                let cons = |rest, element| Type::Con(Name::built_in(":")).apply([element, rest]);
                self.types(elements).into_iter().rfold(Type::Con(Name::built_in("[]")), cons)
            }
            ast::Type::Forall(vars, body) => {
                let mut scheme = self.ty(body).to_scheme();
                scheme.vars.splice(0..0, vars.iter().copied());
                scheme.into_type()
            }
            ast::Type::Context(context, body) => {
                Scheme { vars: Vec::new(), context: self.context(context), body: self.ty(body) }
                    .into_type()
            }
            ast::Type::Literal(text) => Type::Literal(*text),
            ast::Type::Wildcard => Type::Var(WILDCARD.into()),
            ast::Type::Unknown => Type::Unknown,
        }
    }

    fn types(&self, types: &[ast::Type]) -> Vec<Type> {
        types.iter().map(|ty| self.ty(ty)).collect()
    }

    /// `HasCallStack` always holds, so it is left out.
    fn context(&self, context: &[ast::Type]) -> Vec<Type> {
        let mut context = self.types(context);
        context.retain(|c| !matches!(c, Type::Con(name) if name.text == "HasCallStack"));
        context
    }

    fn tree(&self, tree: &Tree<ast::Type>) -> Type {
        match tree {
            Tree::Leaf(ty) => self.ty(ty),
            Tree::Binary(left, operator, _, right) => {
                let head = match operator.text.starts_with(char::is_lowercase) {
                    true => Type::Var(operator.text),
                    false => Type::Con(self.find(Namespace::Type, *operator)),
                };
                head.apply([self.tree(left), self.tree(right)])
            }
            Tree::Negation(_) => Type::Unknown,
        }
    }
}

struct AsWritten;

impl TypeNames for AsWritten {
    fn find(&self, _: Namespace, name: Ident) -> Name {
        Name { module: name.qualifier, text: name.text }
    }

    fn fixity_of(&self, name: Name) -> Fixity {
        built_in::fixity(name)
    }
}

/// Reads a type without a scope: the module of each name is its qualifier, as written.
pub fn parse_type(text: &str) -> Result<Type, String> {
    let ty = inhabit_syntax::parse_type(text)?;
    Ok(inhabit_syntax::with_deep_stack(|| AsWritten.ty(&ty)))
}

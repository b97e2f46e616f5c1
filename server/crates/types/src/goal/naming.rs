//! Names for new variables, as a person would choose them.

use inhabit_syntax::lexer::is_keyword;

use crate::{Constructor, Goal, Name, Symbol, Type, numbered};

/// A longer name gives way to its last word.
const LONGEST_NAME: usize = 10;

/// Its names shadow nothing, and differ from each other.
pub(super) struct Namer<'a> {
    goal: &'a Goal,
    taken: Vec<Symbol>,
    given: Vec<Symbol>,
}

impl<'a> Namer<'a> {
    pub fn new(goal: &'a Goal) -> Self {
        Self::avoiding(goal, Vec::new())
    }

    /// A namer that also avoids `taken`.
    pub fn avoiding(goal: &'a Goal, taken: Vec<Symbol>) -> Self {
        Self { goal, taken, given: Vec::new() }
    }

    pub fn argument(self, ty: &Type) -> Symbol {
        self.first_of(from_type(ty))
    }

    /// For a match on a value of type `whole`. `types` are those of the constructor's fields.
    pub fn fields(
        mut self,
        constructor: &Constructor,
        types: &[Type],
        whole: &Type,
    ) -> Vec<Symbol> {
        if constructor.name.is_built_in(":") {
            return self.head_and_tail(&types[0]);
        }
        let is_recursive =
            |ty: &Type| matches!(ty.head(), Type::Con(_)) && ty.head() == whole.head();
        let subtrees = types.iter().filter(|ty| is_recursive(ty)).count();
        let is_tree = subtrees == 2 && is_container(whole) && self.are_free(&["l", "r"]);
        for (index, ty) in types.iter().enumerate() {
            let field = constructor
                .fields
                .get(index)
                .map(|field| self.ideas_from_field(&field.text, &constructor.name.text));
            let repeats = types.iter().filter(|other| *other == ty).count();
            let name = match field.filter(|ideas| !ideas.is_empty()) {
                Some(ideas) => self.first_of(ideas),
                None if is_recursive(ty) && is_tree => self.first_of(words("l r")),
                None if is_recursive(ty) && subtrees == 1 && index > 0 && is_container(whole) => {
                    self.first_of(words("rest"))
                }
                None if is_recursive(ty) && (subtrees > 1 || ty == whole) => self.counted(ty),
                None if repeats > 1 && matches!(ty, Type::Rigid(..)) => {
                    let plain = ["x", "y", "z"]
                        .into_iter()
                        .take(repeats)
                        .find(|name| self.are_free(&[name]));
                    match plain.filter(|_| repeats <= 3) {
                        Some(name) => name.into(),
                        None => self.counted(ty),
                    }
                }
                None if repeats > 1 && from_type(ty).first() == Some(&own_word(ty)) => {
                    self.counted(ty)
                }
                None => self.first_of(from_type(ty)),
            };
            self.given.push(name);
        }
        self.given
    }

    fn head_and_tail(&self, element: &Type) -> Vec<Symbol> {
        let mut heads =
            if matches!(element, Type::Rigid(..)) { Vec::new() } else { from_type(element) };
        heads.retain(|head| !head.ends_with('s'));
        let stems = heads.into_iter().chain(words("x y z")).chain((1..).map(|n| format!("x{n}")));
        let pairs = stems.map(|head| [format!("{head}s"), head]);
        let free = pairs.filter(|[tail, head]| self.are_free(&[head, tail])).take(1);
        free.flat_map(|[tail, head]| [head.into(), tail.into()]).collect()
    }

    fn is_global(&self, name: &str) -> bool {
        is_keyword(name) || self.goal.context.rules.taken.contains(&name.into())
    }

    fn are_free(&self, names: &[&str]) -> bool {
        names.iter().all(|&name| {
            name.starts_with(char::is_lowercase)
                && !self.is_global(name)
                && self.given.iter().chain(&self.taken).all(|given| *given != name)
                && !self.goal.has_local(name.into())
        })
    }

    fn first_of(&self, ideas: Vec<String>) -> Symbol {
        let stem = ideas.iter().find(|idea| idea.starts_with(char::is_lowercase));
        match ideas.iter().find(|idea| self.are_free(&[idea])) {
            Some(idea) => idea.as_str().into(),
            None => numbered(stem.map_or("x", String::as_str), |name| self.are_free(&[&name])),
        }
    }

    /// `e1`, `e2` and so on for several values of type `Expr`.
    fn counted(&self, ty: &Type) -> Symbol {
        let stem =
            own_word(ty).chars().next().filter(|c| c.is_lowercase()).unwrap_or('x').to_string();
        numbered(&stem, |name| name != stem && self.are_free(&[&name]))
    }

    /// `userName` and `_name` both give `name`. A field that is in scope as `name` gives `n`.
    fn ideas_from_field(&self, field: &str, constructor: &str) -> Vec<String> {
        let bare = field.trim_start_matches('_');
        let after = |prefix: &str| {
            bare.strip_prefix(prefix).filter(|rest| rest.starts_with(char::is_uppercase))
        };
        if ["un", "run", "get"].into_iter().any(|verb| after(verb).is_some()) {
            return Vec::new();
        }
        let own = after(&lower_first(constructor)).map_or(bare.to_owned(), lower_first);
        // In `px` and `py` of a `Point`, the first letter says nothing.
        let is_tagged =
            own.len() == 2 && own.chars().next() == lower_first(constructor).chars().next();
        let initial = last_word(&own).chars().skip(usize::from(is_tagged)).take(1).collect();
        let mut ideas = [own.clone(), last_word(&own), initial].into_iter();
        let idea = ideas.find(|idea| idea.starts_with(char::is_lowercase) && !self.is_global(idea));
        idea.into_iter().flat_map(|idea| [idea.clone(), idea + "'"]).collect()
    }
}

fn words(words: &str) -> Vec<String> {
    words.split(' ').map(str::to_owned).collect()
}

/// Whether it holds values of some type, as a tree does, as opposed to being a term of a language.
fn is_container(ty: &Type) -> bool {
    let word = own_word(ty);
    let is_term = ["exp", "expr", "expression", "term", "formula"].contains(&word.as_str());
    word.to_lowercase().contains("tree") || matches!(ty, Type::App(..)) && !is_term
}

/// The name at the head of a type, as a variable.
fn own_word(ty: &Type) -> String {
    match ty.head() {
        Type::Con(Name { text, .. })
            if text.len() > LONGEST_NAME || !text.chars().any(char::is_lowercase) =>
        {
            last_word(text)
        }
        Type::Con(Name { text, .. }) | Type::Rigid(_, text) => lower_first(text),
        _ => String::new(),
    }
}

fn lower_first(word: &str) -> String {
    let mut letters = word.chars();
    letters.next().into_iter().flat_map(char::to_lowercase).chain(letters).collect()
}

fn last_word(name: &str) -> String {
    // An acronym, as in `baseURL`, is one word.
    let word =
        name.trim_end_matches(|c: char| !c.is_uppercase()).trim_end_matches(char::is_uppercase);
    let is_acronym = !name.ends_with(char::is_lowercase);
    let start = if is_acronym { word.len() } else { name.rfind(char::is_uppercase).unwrap_or(0) };
    name[start..].to_lowercase()
}

fn from_type(ty: &Type) -> Vec<String> {
    let is = |ty: &Type, text| matches!(ty, Type::Con(name) if name.text == text);
    let prefixed =
        |prefix: &str, ty| from_type(ty).iter().map(|name| format!("{prefix}{name}")).collect();
    let (head, arguments) = ty.spine();
    match (head, arguments.as_slice()) {
        (Type::Forall(scheme), _) => from_type(&scheme.body),
        (Type::Con(name), arguments) => match (name.text.as_str(), arguments) {
            ("->", _) if is(ty.arrows().1, "Bool") => words("p q f g"),
            ("->", _) => words("f g h k"),
            ("[]", [element]) if is(element, "Char") => words("s t str"),
            ("[]", [Type::Rigid(..) | Type::Meta(_)]) => words("xs ys zs"),
            ("[]", [element]) if is(element, "String") => words("strs xs ys"),
            ("[]", [element]) => from_type(element).into_iter().map(|name| name + "s").collect(),
            ("String" | "Text" | "ByteString", _) => words("s t str"),
            ("FilePath", _) => words("path file"),
            ("Int" | "Integer" | "Word" | "Natural", _) => words("n m i j"),
            ("Double" | "Float", _) => words("x y z"),
            ("Bool", _) => words("b flag"),
            ("Char", _) => words("c ch"),
            ("Maybe", [Type::Rigid(..)]) => prefixed("m", arguments[0]),
            ("Maybe", _) => words("m mx my"),
            ("Either", _) => words("e r"),
            ("IO", _) => words("action io"),
            ("(,)", _) => words("p pair q"),
            (text, _) if !text.starts_with(char::is_uppercase) => words("t u"),
            _ => vec![own_word(ty), own_word(ty).chars().take(1).collect()],
        },
        (Type::Rigid(_, name), []) => vec![name.to_string(), format!("{name}'")],
        (Type::Rigid(_, name), [.., last]) => prefixed(name, last),
        _ => words("x y z"),
    }
}

//! Finds expressions by type alone, by adding a definition with a hole to a module.

use std::fmt::Write;
use std::ops::Range;

use inhabit_fill::any_value;
use inhabit_model::Form;
use inhabit_render::Slot;
use inhabit_syntax::lexer::is_word_character;
use inhabit_syntax::{Interrupt, TextEdit, line_end, line_start};
use inhabit_types::{Expr, Hole, Modules, Name, Namespace, Pattern, Symbol, Type, parse_type};

use crate::examples::{Example, ExampleError, of_query, signature};
use crate::{Analysis, Fill, Found, arity};

/// What the added definition is called.
const NAME: &str = "query'";

pub struct Query {
    /// On one line.
    text: String,
    ty: Type,
}

impl Query {
    pub fn new(text: &str) -> Result<Self, String> {
        let text = one_line(text);
        let ty = parse_type(&text).map_err(|why| format!("`{text}` is not a type: {why}"))?;
        Ok(Self { text, ty })
    }

    /// Reads `ARGUMENTS -> RESULT`.
    pub fn example(text: &str) -> Result<Example, ExampleError> {
        of_query(NAME, &one_line(text))
    }

    /// A module in which inference finds the type that `examples` have.
    pub fn probe(imports: &[String], examples: &[Example]) -> String {
        let imports: String =
            imports.iter().map(|import| format!("import {}\n", one_line(import))).collect();
        format!("module Query where\n{imports}{}", signature::probe(NAME, examples))
    }

    /// From the analysis of a [`Self::probe`]: the general type, if there is one, and the plain one.
    pub fn likely(probe: &Analysis) -> Result<(Option<Self>, Self), String> {
        let mut types = signature::likely_types(probe);
        let plain = types.pop().ok_or("the examples have no common type; give the query a type")?;
        let query = |ty: Type| Self::new(&ty.to_string());
        Ok((types.pop().map(query).transpose()?, query(plain)?))
    }

    fn type_names(&self) -> Vec<Name> {
        let mut names = Vec::new();
        self.ty.walk(&mut |part| match part {
            Type::Con(name) if name.text.starts_with(char::is_uppercase) => names.push(*name),
            _ => {}
        });
        names
    }

    /// A module with these imports, and with one for each common type that they lack.
    pub fn module(&self, imports: &[String], modules: &dyn Modules) -> String {
        let mut text = "{-# LANGUAGE FlexibleContexts, RankNTypes, TypeOperators #-}\n\
                        module Query where\n"
            .to_owned();
        imports.iter().for_each(|import| text += &format!("import {}\n", one_line(import)));
        let given: Vec<Symbol> = imports.iter().map(|import| import.as_str().into()).collect();
        for name in self.type_names() {
            let exports = |module: &Symbol| exports_type(modules, *module, name.text);
            if !name.module.is_empty() {
                writeln!(text, "import qualified {}", name.module).ok();
            } else if !given.iter().chain([&"Prelude".into()]).any(exports)
                && let Some(module) = inhabit_model::popular_modules().iter().find(|m| exports(m))
            {
                writeln!(text, "import {module} ({})", name.text).ok();
            }
        }
        self.append_to(&text, false)
    }

    /// `module` with the definition at its end.
    pub fn append_to(&self, module: &str, literate: bool) -> String {
        appended(module, &format!("{NAME} :: {}\n{NAME} = _\n", self.text), literate)
    }

    /// The added hole, in the analysis of a text from [`Self::module`] or [`Self::append_to`].
    pub fn hole<'a>(&self, analysis: &'a Analysis) -> Result<&'a Hole, String> {
        let hole = analysis.text().rfind('_').and_then(|offset| analysis.hole_at(offset));
        let hole = hole.ok_or_else(|| format!("`{}` cannot be used as a type here", self.text))?;
        let mut is_known = true;
        for ty in hole.goal.givens.iter().chain([&hole.goal.ty]) {
            ty.walk(&mut |part| is_known &= *part != Type::Unknown);
        }
        let imports = analysis.parsed.imports.iter().map(|import| import.module);
        let in_scope = |name: &Name| {
            let mut modules = imports.clone().chain(["Prelude".into()]);
            modules.any(|module| exports_type(&*analysis.modules, module, name.text))
                || analysis.checked.interface.types.iter().any(|ty| ty.name.text == name.text)
        };
        match self.type_names().into_iter().find(|name| !in_scope(name)) {
            Some(name) => Err(format!("`{}` is not in scope; import its module", name.text)),
            None if is_known => arity::check(&hole.goal).map(|()| hole),
            None => Err(format!("a name in `{}` is ambiguous or not in scope", self.text)),
        }
    }

    /// The added definition exists nowhere else, so a term that calls it becomes a local function,
    /// and its name is no guess at a string.
    pub fn hide_definition(found: &mut Found) {
        let name = Expr::Slot(format!("{NAME:?}").into());
        let mut unnamed = |part| if part == name { any_value(Form::String) } else { part };
        found.terms.iter_mut().for_each(|it| it.expr = it.expr.clone().transform(&mut unnamed));
        let is_call = |part: &Expr| matches!(part, Expr::Global(name) if name.text == NAME);
        for term in found.terms.iter_mut().filter(|term| term.expr.any(&is_call)) {
            let mut name = Symbol::from("go");
            let is_taken = |name: Symbol| {
                term.expr.mentions(name)
                    || term.expr.any(&|part| matches!(part, Expr::Global(it) if it.text == name))
            };
            while is_taken(name) {
                name = format!("{name}'").into();
            }
            let mut rename = |part| if is_call(&part) { Expr::Local(name) } else { part };
            let function = term.expr.clone().transform(&mut rename);
            term.expr =
                Expr::Let(Pattern::Variable(name), function.into(), Expr::Local(name).into());
        }
    }

    /// Makes a fill of the added hole one for `place` in `module`, which keeps its imports.
    pub fn relocate(fill: &mut Fill, module: &str, place: Range<usize>) {
        let before = module[line_start(module, place.start)..place.start].trim_end();
        let after = module[place.end..line_end(module, place.end)].trim();
        let stands_alone = (before.is_empty() || before.ends_with(" =")) && after.is_empty()
            || before.ends_with('(') && after.starts_with(')');
        let is_name = fill.expr.chars().all(|c| c == '.' || is_word_character(c));
        let (open, close) = if stands_alone || is_name { ("", "") } else { ("(", ")") };
        fill.edits.retain(|edit| edit.range.end <= module.len());
        let index = fill.edits.partition_point(|edit| edit.range.start <= place.start);
        let slot = |range: &Range<usize>| Slot {
            edit: index,
            range: open.len() + range.start..open.len() + range.end,
        };
        fill.slots = fill.expr_slots.iter().map(slot).collect();
        let new_text = format!("{open}{}{close}", fill.expr);
        fill.edits.insert(index, TextEdit { range: place, new_text });
    }
}

/// For a query that stands alone and imports nothing: the same, with the common modules of `base`.
/// The model takes a missing import for a sign that a name is unwanted, and here it is none.
pub(crate) fn with_usual_imports(
    analysis: &Analysis,
    hole: &Hole,
    interrupt: &Interrupt,
) -> Option<(Analysis, Hole)> {
    let (module, libraries) = (&analysis.parsed, &analysis.environment.libraries);
    let is_bare = hole.goal.context.written.len() == 1
        && module.imports.iter().all(|it| it.qualified || it.list.is_some());
    let end = module.header.filter(|_| is_bare)?.end;
    let is_usual = |&&name: &&Symbol| {
        libraries.is_of_base(name)
            && hole.importable.values().any(|it| it.from == name && !it.qualified)
    };
    let usual = analysis.importable.iter().filter(is_usual);
    let new_text: String = usual.flat_map(|name| ["\nimport ", name.as_str()]).collect();
    let (wider, start) = analysis.with_insertion((end, new_text), hole, interrupt)?;
    // An import may make a name in the type ambiguous.
    let same = wider.hole_at(start).filter(|it| it.goal.ty == hole.goal.ty)?.clone();
    Some((wider, same))
}

pub(crate) fn appended(module: &str, code: &str, literate: bool) -> String {
    let code = match literate {
        true if module.contains("\\begin{code}") => {
            format!("\\begin{{code}}\n{code}\\end{{code}}\n")
        }
        true => code.lines().map(|line| format!("> {line}\n")).collect(),
        false => code.into(),
    };
    format!("{module}\n\n{code}")
}

fn exports_type(modules: &dyn Modules, module: Symbol, name: Symbol) -> bool {
    modules.interface(module).is_some_and(|interface| {
        interface.exports.iter().any(|it| it.namespace == Namespace::Type && it.name.text == name)
    })
}

fn one_line(text: &str) -> String {
    text.replace(['\n', '\r'], " ").trim().to_owned()
}

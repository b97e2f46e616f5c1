//! An index of the choices that some code made, by the contexts that it made them in.
//!
//! This is how a package's own idioms reach the model: a subtree that stands elsewhere is a run of
//! choices that each have been made in the same context before.

use std::ops::Range;
use std::sync::{Arc, OnceLock};

use inhabit_types::{Expr, Pattern, Symbol, Written};
use rustc_hash::FxHashSet;
use serde::{Deserialize, Serialize};

use crate::cursor::{Context, Cursor, mention, next_siblings};
use crate::words::Words;
use crate::{Form, Head, Node, flatten};

/// The other modules of a package, the most closely related first.
pub type Package = Arc<[Arc<Usage>]>;

#[derive(Debug, Serialize, Deserialize)]
pub struct Usage {
    pub(crate) module: Symbol,
    #[serde(with = "numbered")]
    pub(crate) nodes: Vec<Node>,
    pub(crate) definitions: Vec<Definition>,
    /// Most modules of a large package are never asked.
    #[serde(skip)]
    table: OnceLock<Table>,
    #[serde(skip)]
    words: OnceLock<Vec<Words>>,
    #[serde(skip)]
    leaves_unused: OnceLock<Vec<Option<bool>>>,
}

#[derive(Debug, Serialize, Deserialize)]
pub(crate) struct Definition {
    pub name: Symbol,
    pub nodes: Range<usize>,
    /// Empty where a parameter is no plain variable.
    pub parameters: Vec<Symbol>,
}

/// A multimap from contexts to nodes, grouped by the low bits of the context.
#[derive(Debug)]
struct Table {
    ends: Vec<u32>,
    entries: Vec<(Context, u32)>,
}

impl Usage {
    pub fn new(module: Symbol, written: &[Written]) -> Self {
        Self::of(module, written.iter().map(|definition| (definition.name, &*definition.body)))
    }

    pub(crate) fn of<'e>(module: Symbol, bodies: impl Iterator<Item = (Symbol, &'e Expr)>) -> Self {
        let (mut nodes, mut definitions) = (Vec::new(), Vec::new());
        for (name, body) in bodies {
            let start = nodes.len();
            nodes.extend(flatten(body, false));
            definitions.push(Definition {
                name,
                nodes: start..nodes.len(),
                parameters: parameters(body),
            });
        }
        let (table, words, leaves_unused) = Default::default();
        Self { module, nodes, definitions, table, words, leaves_unused }
    }

    pub fn module(&self) -> Symbol {
        self.module
    }

    /// How many choices it holds.
    pub fn size(&self) -> usize {
        self.nodes.len()
    }

    /// The one that has the node at `position`.
    pub(crate) fn definition_at(&self, position: usize) -> &Definition {
        &self.definitions[self.definitions.partition_point(|it| it.nodes.end <= position)]
    }

    /// Those of the name of each definition.
    pub(crate) fn definition_words(&self) -> &[Words] {
        self.words.get_or_init(|| self.definitions.iter().map(|it| Words::of(&it.name)).collect())
    }

    /// For each definition that binds variables, whether it never mentions one of them.
    pub(crate) fn leaves_unused(&self) -> &[Option<bool>] {
        let of = |definition: &Definition| {
            let nodes = &self.nodes[definition.nodes.clone()];
            let used: FxHashSet<_> = nodes.iter().map(|node| node.choice.head).collect();
            let names = nodes.iter().filter(|it| it.choice.is(Form::Variable)).map(|it| it.text);
            let mut names = names.filter(|name| name.starts_with(char::is_alphabetic)).peekable();
            names.peek()?;
            Some(names.any(|name| !used.contains(&Head::Local(name))))
        };
        self.leaves_unused.get_or_init(|| self.definitions.iter().map(of).collect())
    }

    pub(crate) fn prepare(&self) {
        self.table.get_or_init(|| self.index());
        self.definition_words();
    }

    /// The positions of the nodes that stand in `context`, in order.
    pub(crate) fn find(&self, context: Context) -> impl Iterator<Item = usize> {
        let Table { ends, entries } = self.table.get_or_init(|| self.index());
        let group = context as usize & (ends.len() - 1);
        let start = group.checked_sub(1).map_or(0, |before| ends[before]);
        let entries = entries[start as usize..ends[group] as usize].iter();
        entries.filter(move |entry| entry.0 == context).map(|entry| entry.1 as usize)
    }

    fn index(&self) -> Table {
        let mut found = Vec::with_capacity(self.nodes.len() * 9);
        for definition in &self.definitions {
            let nodes = &self.nodes[definition.nodes.clone()];
            let mut cursor = Cursor::new(definition.name);
            let positions = definition.nodes.start as u32..;
            for ((node, next), position) in nodes.iter().zip(next_siblings(nodes)).zip(positions) {
                let contexts = cursor.contexts(next).into_iter().flatten();
                found.extend(contexts.chain([mention(node.choice.head)]).map(|it| (it, position)));
                cursor.advance(node.choice);
            }
        }
        let mut ends = vec![0; (found.len() / 4).next_power_of_two()];
        let mask = ends.len() - 1;
        found.iter().for_each(|&(context, _)| ends[context as usize & mask] += 1);
        let mut total = 0;
        for end in &mut ends {
            total += std::mem::replace(end, total);
        }
        let mut entries = vec![(0, 0); found.len()];
        for entry in found {
            let end = &mut ends[entry.0 as usize & mask];
            entries[*end as usize] = entry;
            *end += 1;
        }
        Table { ends, entries }
    }
}

fn parameters(body: &Expr) -> Vec<Symbol> {
    let name = |pattern: &Pattern| match pattern {
        Pattern::Variable(name) => *name,
        _ => Symbol::default(),
    };
    match body {
        Expr::Lambda(patterns, _) => patterns.iter().map(name).collect(),
        // A function with a `where` block.
        Expr::App(head, parts) if matches!(**head, Expr::Global(name) if name.is_unresolved()) => {
            parameters(&parts[0])
        }
        _ => Vec::new(),
    }
}

/// Stores each distinct node once, since interning its names is most of what reading it costs.
mod numbered {
    use rustc_hash::FxHashMap;
    use serde::{Deserialize, Deserializer, Serialize, Serializer, de};

    use crate::Node;

    pub fn serialize<S: Serializer>(nodes: &[Node], serializer: S) -> Result<S::Ok, S::Error> {
        let (mut distinct, mut known) = (Vec::new(), FxHashMap::default());
        let number = |node| {
            *known.entry(node).or_insert_with(|| {
                distinct.push(node);
                distinct.len() - 1
            })
        };
        let numbers: Vec<usize> = nodes.iter().map(number).collect();
        (distinct, numbers).serialize(serializer)
    }

    pub fn deserialize<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Vec<Node>, D::Error> {
        let (distinct, numbers) = <(Vec<Node>, Vec<usize>)>::deserialize(deserializer)?;
        let nodes: Option<_> = numbers.into_iter().map(|it| distinct.get(it).copied()).collect();
        nodes.ok_or_else(|| de::Error::custom("a node's number is out of range"))
    }
}

//! A place in a sequence of choices, and the contexts by which two places count as alike.

use std::hash::BuildHasher;

use inhabit_types::{Name, Symbol};
use rustc_hash::FxBuildHasher;
use smallvec::SmallVec;

use crate::{Choice, Form, Head, Node, Shape};

pub(crate) const CONTEXTS: usize = 9;

/// A hash of one aspect of a place, such as its parent and its index there.
pub(crate) type Context = u32;

/// A choice whose children are not all there yet.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Frame {
    pub choice: Choice,
    key: u32,
    /// The child that is next, or under way.
    pub index: u8,
    first: Option<Choice>,
    /// The head of the last child. In a block, that of the last statement.
    pub previous: Option<Choice>,
    /// In `C <$> p <*> q`, the function and the number of the argument that the right operand gives.
    pub lifted: Option<(Name, usize)>,
}

#[derive(Clone, Debug)]
pub(crate) struct Cursor {
    definition: u32,
    pub open: SmallVec<[Frame; 8]>,
    /// The latest first.
    pub recent: [Option<Choice>; 2],
    history: [u32; 5],
}

pub(crate) fn hash(value: impl std::hash::Hash) -> u32 {
    let hash = FxBuildHasher.hash_one(value);
    (hash.wrapping_mul(0x9E37_79B9_7F4A_7C15) >> 32) as u32
}

/// Variables are alike whatever their names, and lists whatever their lengths.
fn key(choice: Choice) -> u32 {
    match (choice.head, choice.shape) {
        (Head::Local(_), Shape::Applied(0)) | (Head::Bound(_), _) => hash(choice.shape),
        (Head::Form(form @ (Form::List | Form::Lambda)), _) => hash((form, ())) ^ 1,
        _ => hash(choice),
    }
}

impl Frame {
    /// The children of a list are all alike, and so are the bodies of lambdas.
    pub fn slot(&self) -> u8 {
        match self.choice.head {
            Head::Form(Form::List) => 0,
            Head::Form(Form::Lambda) => u8::from(self.is_at_last_child()),
            _ => self.index,
        }
    }

    pub fn is_at_last_child(&self) -> bool {
        usize::from(self.index) + 1 == self.choice.children()
    }

    fn is_at_left_of(&self, operator: &str) -> bool {
        matches!(self.choice.head, Head::Global(name) if name.in_base() == operator)
            && (self.choice.shape, self.index) == (Shape::Applied(2), 0)
    }

    fn place(&self) -> (u32, u8) {
        (self.key, self.slot())
    }
}

impl Cursor {
    pub fn new(definition: Symbol) -> Self {
        Self {
            definition: hash(definition),
            open: SmallVec::new(),
            recent: [None; 2],
            history: [0; 5],
        }
    }

    /// The parent is 0.
    pub fn ancestor(&self, height: usize) -> Option<&Frame> {
        self.open.iter().rev().nth(height)
    }

    /// Moves past `choice`.
    pub fn advance(&mut self, choice: Choice) {
        let key = key(choice);
        self.history.rotate_right(1);
        (self.history[0], self.recent) = (key, [Some(choice), self.recent[0]]);
        let inherited = self.ancestor(0).and_then(|parent| parent.previous);
        self.note_child(choice);
        if choice.children() > 0 {
            let previous = inherited.filter(|_| choice.is_link());
            return self.open.push(Frame {
                choice,
                key,
                index: 0,
                first: None,
                previous,
                lifted: None,
            });
        }
        while let Some(parent) = self.open.last_mut() {
            if !parent.is_at_last_child() {
                parent.index += 1;
                if parent.choice.is_link() && parent.is_at_last_child() {
                    parent.previous = parent.first;
                }
                return;
            }
            let lifted = self.open.pop().and_then(|done| done.lifted);
            if let Some(next) = self.open.last_mut().filter(|it| it.is_at_left_of("<*>")) {
                next.lifted = lifted.map(|(function, argument)| (function, argument + 1));
            }
        }
    }

    fn note_child(&mut self, choice: Choice) {
        let mut frames = self.open.iter_mut().rev();
        let Some(parent) = frames.next() else { return };
        parent.previous = Some(choice);
        parent.first.get_or_insert(choice);
        if let (Head::Global(function), true) = (choice.head, parent.is_at_left_of("<$>")) {
            parent.lifted = Some((function, choice.children()));
        }
        // The patterns of a clause are known by their first constructor, not by their tuple.
        let is_tuple =
            |it: Choice| matches!(it.head, Head::Global(name) if name.text.starts_with("(,"));
        if let (Head::Global(_), Shape::Pattern(_)) = (choice.head, choice.shape)
            && let Some(clause) = frames.next()
            && clause.previous == Some(parent.choice)
            && is_tuple(parent.choice)
        {
            (clause.previous, clause.first) = (Some(choice), Some(choice));
        }
    }

    /// The context that has only the parent and the slot in it.
    pub fn standing(&self) -> Context {
        hash((10u8, self.ancestor(0).map(Frame::place)))
    }

    /// The constructor that the nearest alternative or clause has matched.
    pub fn matched_constructor(&self) -> Option<Symbol> {
        let siblings = self.open.iter().rev().filter_map(|frame| frame.previous);
        siblings.filter(|it| matches!(it.shape, Shape::Pattern(_))).find_map(|it| match it.head {
            Head::Global(name) => Some(name.text),
            _ => None,
        })
    }

    /// `next` is the following sibling, which only written code has.
    pub fn contexts(&self, next: Option<Node>) -> [Option<Context>; CONTEXTS] {
        let (parent, above) = (self.ancestor(0), self.ancestor(1).map(Frame::place));
        let place = parent.map(Frame::place);
        let previous = parent.and_then(|parent| parent.previous);
        let variable = |next: Node| next.choice.is(Form::Variable).then_some(next.text);
        let recent = |count: usize| {
            (self.history[count - 1] != 0).then(|| hash((count, &self.history[..count])))
        };
        [
            Some(self.standing()),
            above.map(|above| hash((11u8, above, place))),
            above.map(|above| hash((12u8, above, parent.map(Frame::slot)))),
            previous.map(|previous| hash((13u8, place, key(previous)))),
            next.map(|next| hash((14u8, place, key(next.choice), variable(next)))),
            Some(hash((15u8, self.definition, place))),
            recent(2),
            recent(3),
            recent(5),
        ]
    }
}

/// The context under which all uses of a head are found.
pub(crate) fn mention(head: Head) -> Context {
    hash((16u8, head))
}

/// For each node, the sibling that follows it. Of a block's rest, that is its first statement.
pub(crate) fn next_siblings(nodes: &[Node]) -> Vec<Option<Node>> {
    let (mut next, mut roots) = (vec![None; nodes.len()], Vec::<usize>::new());
    for (index, node) in nodes.iter().enumerate().rev() {
        let children = roots.len().saturating_sub(node.choice.children());
        for pair in roots[children..].windows(2) {
            let lead = pair[0] + usize::from(nodes[pair[0]].choice.is_link());
            next[pair[1]] = nodes.get(lead).copied();
        }
        roots.truncate(children);
        roots.push(index);
    }
    next
}

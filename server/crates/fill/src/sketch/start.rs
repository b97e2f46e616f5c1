//! The start of an expression, as far as it is typed.
//!
//! A run chooses an operator before its left operand, and people write it after. So `length xs`
//! may be the start of a run of `>`, and each call that is still open may have such operators
//! before it in the run.

use ecta::Limits;
use inhabit_model::{Choice, Form, Head, Package, Shape, flatten};
use inhabit_syntax::lexer::is_operator;
use inhabit_types::{Expr, Fixity, Goal, Name};

use crate::grammar::Number;
use crate::space::Space;
use crate::vocabulary::Vocabulary;

/// So many of the likeliest operators may follow what is typed.
const MOST_OPERATORS: usize = 48;
/// A call may get this many more arguments than it has.
const MOST_FURTHER_ARGUMENTS: usize = 12;

/// A chain of calls, each in the last argument of the one before, which ends at an [`Expr::Hole`].
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Start {
    pub written: Expr,
    /// The hole stands for any number of further arguments, as in `foldr f _`. Otherwise it is one
    /// operand, as in `n + _`.
    pub ends_in_call: bool,
    /// Operators may follow. Otherwise the fill is no more than the calls.
    pub is_open: bool,
}

/// One choice of a start.
pub(crate) struct Opening {
    pub one_of: Vec<Number>,
    /// Those that may have it as their left operand.
    pub operators: Vec<Number>,
    /// It is part of an argument that is written in full.
    pub is_closed: bool,
}

/// The fixity of a head that is mostly written between its two arguments.
pub(crate) fn infix(goal: &Goal, head: Head) -> Option<Fixity> {
    match head {
        Head::Global(name) => {
            let fixity = goal.declarations.fixity(name);
            (is_operator(&name.text) || fixity != Fixity::default()).then_some(fixity)
        }
        Head::Local(name) => is_operator(&name).then(Fixity::default),
        _ => None,
    }
}

impl Start {
    pub(super) fn mentions(&self, name: Name) -> bool {
        self.written.any(&|part| *part == Expr::Global(name))
    }

    /// The calls, outermost first, each with its arguments before the last. `None` if it is no chain.
    pub fn calls(&self) -> Option<Vec<(&Expr, &[Expr])>> {
        let call = |(expr, index): (&'_ Expr, usize)| index == expr.spine().1.len();
        let calls = self.written.way_to_hole().map(|link @ (expr, _)| {
            let (head, arguments) = expr.spine();
            Some((head, arguments.split_last().filter(|_| call(link))?.1))
        });
        calls.collect()
    }

    pub(super) fn openings(&self, space: &Space) -> Option<Vec<Opening>> {
        let (calls, mut openings, mut outer) = (self.calls()?, Vec::new(), None);
        let operators = if self.is_open { operators(space) } else { Vec::new() };
        for (depth, &(function, arguments)) in calls.iter().enumerate() {
            let is_growing = self.ends_in_call && depth + 1 == calls.len();
            let nodes = flatten(function, true);
            let counts = match (is_growing, self.is_open) {
                (true, true) => arguments.len()..=arguments.len() + MOST_FURTHER_ARGUMENTS,
                (true, false) => arguments.len() + 1..=arguments.len() + MOST_FURTHER_ARGUMENTS,
                (false, _) => arguments.len() + 1..=arguments.len() + 1,
            };
            let head = nodes[0].choice.head;
            let is_name = matches!(head, Head::Global(_) | Head::Local(_)) && nodes.len() == 1;
            let fixity = infix(space.goal, head).filter(|_| !is_growing && arguments.len() == 1);
            let fits = |operator: Fixity| {
                outer.is_none_or(|outer| operator.fits_right_of(outer))
                    && fixity.is_none_or(|own| own.fits_left_of(operator))
            };
            let operators = operators.iter().filter(|it| fits(it.1)).map(|it| it.0).collect();
            let first = openings.len();
            if is_name {
                let shaped =
                    |count| space.number(Choice { head, shape: Shape::Applied(count as u8) });
                let one_of: Vec<_> = counts.filter_map(shaped).collect();
                one_of.first()?;
                openings.push(Opening { one_of, operators: Vec::new(), is_closed: false });
                arguments.iter().try_for_each(|it| add_closed(&mut openings, space, it))?;
            } else {
                // A literal, a list or the like takes no argument, so only an operator can follow.
                (is_growing && arguments.is_empty()).then_some(())?;
                add_closed(&mut openings, space, function)?;
            }
            (openings[first].operators, openings[first].is_closed) = (operators, false);
            outer = fixity.or(outer);
        }
        (openings.len() <= ecta::Sketch::MAX_STEPS).then_some(openings)
    }
}

/// In choices. A longer argument says little of what follows it.
const LONGEST_ARGUMENT: usize = 16;

/// Adds the choices of `expr`. If the automaton lacks one, a leaf of any type stands for them all.
fn add_closed(openings: &mut Vec<Opening>, space: &Space, expr: &Expr) -> Option<()> {
    let nodes = flatten(expr, true);
    // A match that is written may lack cases, which no run does.
    let is_plain =
        nodes.len() <= LONGEST_ARGUMENT && !nodes.iter().any(|it| it.choice.is(Form::Case));
    let own: Option<Vec<_>> = nodes.iter().map(|node| space.number(node.choice)).collect();
    let any = || Some(vec![space.number(Choice::form(Form::Hole, 0))?]);
    let closed = |number| Opening { one_of: vec![number], operators: Vec::new(), is_closed: true };
    openings.extend(own.filter(|_| is_plain).or_else(any)?.into_iter().map(closed));
    Some(())
}

/// The operators that `goal` can use, likeliest first, each with how much less likely it is than
/// the first, in nats.
pub fn likeliest_operators(goal: &Goal, package: &Package) -> Vec<(Name, f32)> {
    let limits = Limits::default();
    let vocabulary =
        Vocabulary::of((goal, package), Vocabulary::suits_while_typing, (1, &limits)).ok();
    let Some((space, _)) = vocabulary.as_deref().and_then(|it| Space::new(it, goal)) else {
        return Vec::new();
    };
    let with_cost = |(number, _)| match space.choice(number).head {
        Head::Global(name) => Some((name, -space.subject(number).prior.ln())),
        _ => None,
    };
    let all: Vec<_> = operators(&space).into_iter().filter_map(with_cost).collect();
    all.iter().map(|&(name, cost)| (name, cost - all[0].1)).collect()
}

pub(super) fn operators(space: &Space) -> Vec<(Number, Fixity)> {
    let with_fixity = |number| {
        let Choice { head, shape: Shape::Applied(2) } = space.choice(number) else { return None };
        Some((number, infix(space.goal, head)?))
    };
    let mut all: Vec<_> = (0..space.transitions()).filter_map(with_fixity).collect();
    all.sort_by(|a, b| space.subject(b.0).prior.total_cmp(&space.subject(a.0).prior));
    all.truncate(MOST_OPERATORS);
    all
}

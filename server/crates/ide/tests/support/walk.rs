//! Writes a fill choice by choice in its hole's automaton, as a search would.

use inhabit_fill::automaton::Space;
use inhabit_fill::{Limits, Vocabulary};
use inhabit_model::{Cues, HoleContext, Tallies, View, flatten};
use inhabit_types::{Expr, Goal};

/// What the model is told of the choices of `fill`. `None` if the automaton does not have it.
pub fn cues_of(goal: &Goal, fill: &Expr) -> Option<Cues> {
    let vocabulary = Vocabulary::new(goal, &Default::default(), 1, &Limits::default()).unwrap();
    let (space, mut stepper) = Space::new(&vocabulary, goal)?;
    let around = HoleContext::new(goal, &vocabulary.lexicon, View::AsWritten);
    let (mut prefix, mut partial, mut path) = (around.prefix(), space.root, Vec::new());
    let mut cues = Cues::default();
    for node in flatten(fill, true) {
        let number = space.number(node.choice)?;
        let (state, _) = stepper.missing(partial).next()?;
        let demand = stepper.demand(partial, true)?;
        let (variables, types) = space.variables(&mut stepper, partial, &path);
        let others = space.admissible(&mut stepper, (state, demand), [number].into_iter());
        let candidate = around.candidate(space.subject(number), node.choice.shape);
        let step = around.step(&prefix, &types, &mut Tallies::default(), &|it| space.number(it));
        if let Some((_, fit)) = variables.into_iter().chain(others).find(|it| it.0 == number) {
            let mut own = Cues::default();
            step.cues(&candidate, fit, &mut own);
            cues.0.extend(own.0);
        }
        cues.0.extend_from_slice(&candidate.cues.0);
        step.precedents(|of, cue, value| cues.0.extend((of == number).then_some((cue, value))));

        let transition = space.transition(number);
        partial = stepper.step(partial, transition.rule).filter(|_| transition.state == state)?;
        around.extend(&mut prefix, &candidate);
        path.push(number);
    }
    Some(cues)
}

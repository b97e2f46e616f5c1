//! What the model is told of a choice, each with a fill that has the cue and a near one that lacks it.

mod support;

use inhabit_fill::{Limits, Teacher, Vocabulary};
use inhabit_model::{Cue, View};

#[track_caller]
fn tells(cue: Cue, code: &str, with: &str, without: &str) {
    for (body, is_expected) in [(with, true), (without, false)] {
        let (goal, fill) = support::last_body(&format!("module Case where\n{code} = {body}\n"));
        let vocabulary = Vocabulary::new(&goal, &Default::default(), &Limits::default()).unwrap();
        let lesson =
            Teacher::new(vocabulary).lesson((&goal, &fill), View::AsWritten, 30, &mut || 0.0);
        let steps = lesson.filter(|it| it.is_whole).expect(body).steps;
        let mut cues = steps.iter().flat_map(|step| &step.options[0].cues.0);
        assert_eq!(cues.any(|it| it.0 == cue as u8), is_expected, "{cue:?} in `{body}`");
    }
}

#[test]
fn of_the_names_and_order_of_variables() {
    let code = "f :: Int -> Int -> Int -> Int -> (Int, Int)\nf x1 y1 x2 y2";
    tells(Cue::BoundNext, code, "(y1, x2)", "(x2, y1)");
    tells(Cue::SameSuffix, code, "(y2, x2)", "(y2, x1)");
    tells(Cue::SameStem, code, "(x2, x1)", "(x2, y1)");
    tells(Cue::Superseded, code, "(x1, y2)", "(x2, y2)");
    let code = "g a b c = a + c\nf :: Int -> Int -> Int -> (Int, Int)\nf a b c";
    tells(Cue::FollowedElsewhere, code, "(a, c)", "(a, b)");
}

#[test]
fn of_the_field_that_a_variable_came_from() {
    let code = "data P = P Int Int\nf :: P -> P\nf (P a b)";
    tells(Cue::BackInItsField, code, "P a 0", "P 0 a");
    tells(Cue::WithinItsField, code, "P 0 (abs b)", "P (abs b) 0");
    let code = "data P = P Int Int\nf :: P -> P\nf p";
    tells(Cue::BackInItsField, code, "case p of P a b -> P 0 b", "case p of P a b -> P b 0");
}

#[test]
fn of_the_locals_that_a_call_could_take() {
    let code = "g, h, f :: Int -> Int\ng size = 1\nh n = 2\nk size = h size\nf size";
    tells(Cue::ParametersAreLocals, code, "g size", "h size");
    tells(Cue::WasPassedUnusedLocal, code, "h size", "g size");
}

#[test]
fn of_like_definitions() {
    let code =
        "saveOrder, other, saveUser :: Int\nsaveOrder = maxBound\nother = minBound\nsaveUser";
    tells(Cue::InNamesakes, code, "maxBound", "minBound");
    let code = "g, h, f :: Int -> Int\ng n = if n > 0 then f 0 else 1\nh n = 2\nf n";
    tells(Cue::IsCaller, code, "g (n - 1)", "h (n - 1)");
}

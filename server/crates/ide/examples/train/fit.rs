//! Fits the weights: each hole is a choice among its fills, and the answer should be the likeliest.

use std::path::PathBuf;

use inhabit_ide::ranking::features::{Feature, WEIGHTS};

const ROUNDS: usize = 150;
const STEP: f32 = 0.15;
/// Keeps the weights that few holes speak for near those that the samples were found with.
const SHRINKAGE: f32 = 1.0;

/// What cut code cannot speak for.
const PINNED: [(Feature, f32); 11] = [
    // It has no named holes and no stubs, and never lacks an import.
    (Feature::WordsOfHole, -4.0),
    (Feature::Unfinished, 5.0),
    (Feature::NeedsImport, 3.5),
    (Feature::NeedsImportListEntry, 2.5),
    // Its signatures were written long ago. One above a new hole says what is wanted.
    (Feature::NeglectedByWholeDefinition, 3.5),
    (Feature::NeglectedGivens, 5.0),
    (Feature::IgnoredByWholeDefinition, 2.0),
    (Feature::TrivialDefinition, 0.5),
    // Policy.
    (Feature::Partial, 2.5),
    (Feature::Recursion, 1.5),
    (Feature::Rewrapped, 3.0),
];

struct Fill {
    is_answer: bool,
    multiplicity: f64,
    features: Vec<(usize, f32)>,
}

fn parse(line: &str) -> Option<Fill> {
    let mut words = line.split(' ');
    let wrong: f64 = words.next()?.parse().ok()?;
    let feature = |word: &str| {
        let (name, value) = word.split_once(':')?;
        Some((Feature::NAMES.iter().position(|&known| known == name)?, value.parse().ok()?))
    };
    Some(Fill {
        is_answer: wrong == 0.0,
        multiplicity: wrong.max(1.0),
        features: words.map(feature).collect::<Option<_>>()?,
    })
}

/// Adds the gradient of the surprise at the answer, and returns that surprise.
fn accumulate(hole: &[Fill], weights: &[f32], gradient: &mut [f32]) -> f64 {
    let cost = |fill: &Fill| {
        f64::from(fill.features.iter().map(|&(f, value)| weights[f] * value).sum::<f32>())
    };
    let odds: Vec<_> = hole.iter().map(|fill| fill.multiplicity * (-cost(fill)).exp()).collect();
    let all: f64 = odds.iter().sum();
    let right: f64 =
        hole.iter().zip(&odds).filter(|(fill, _)| fill.is_answer).map(|(_, odds)| odds).sum();
    for (fill, odds) in hole.iter().zip(&odds) {
        let pull = (if fill.is_answer { odds / right } else { 0.0 } - odds / all) as f32;
        fill.features.iter().for_each(|&(feature, value)| gradient[feature] += pull * value);
    }
    (all / right).ln()
}

pub fn print_weights(samples: &[PathBuf]) -> Result<(), String> {
    let mut holes = Vec::new();
    for path in samples {
        let text = std::fs::read_to_string(path)
            .map_err(|cause| format!("{}: {cause}", path.display()))?;
        for paragraph in text.split("\n\n") {
            let fills: Option<Vec<_>> = paragraph.lines().skip(1).map(parse).collect();
            holes.push(
                fills.ok_or_else(|| {
                    format!("{} has other features than this build", path.display())
                })?,
            );
        }
    }
    holes.retain(|fills| fills.iter().any(|fill| fill.is_answer));

    // Adam, on all holes at once.
    let zeros = || vec![0.0f32; Feature::ALL.len()];
    let (mut weights, mut mean, mut square, mut surprise) =
        (WEIGHTS.clone(), zeros(), zeros(), 0.0);
    for round in 0..ROUNDS {
        let mut gradient: Vec<_> =
            weights.iter().zip(&*WEIGHTS).map(|(new, old)| SHRINKAGE * (new - old)).collect();
        surprise = holes.iter().map(|hole| accumulate(hole, &weights, &mut gradient)).sum();
        let step = STEP * (1.0 - round as f32 / ROUNDS as f32);
        for (feature, slope) in gradient.into_iter().enumerate() {
            mean[feature] += 0.1 * (slope - mean[feature]);
            square[feature] += 0.05 * (slope * slope - square[feature]);
            weights[feature] -= step * mean[feature] / (square[feature].sqrt() + 1e-6);
        }
        PINNED.iter().for_each(|&(feature, weight)| weights[feature as usize] = weight);
    }
    eprintln!(
        "{} holes, {:.3} nats of surprise at each answer",
        holes.len(),
        surprise / holes.len() as f64
    );
    Feature::NAMES.iter().zip(weights).for_each(|(name, weight)| println!("{name}\t{weight:.2}"));
    Ok(())
}

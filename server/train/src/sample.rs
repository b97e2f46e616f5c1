//! From repositories to shards of samples.

use std::cmp::Reverse;
use std::fs;
use std::path::Path;
use std::time::Instant;

use anyhow::Result;
use fastrand::Rng;
use inhabit_fill::{Limits, Vocabulary};
use inhabit_ide::{Analysis, Workspace};
use inhabit_model::View;
use inhabit_toolchain::GhcChoice;
use inhabit_types::{Expr, Name, Symbol};
use rayon::prelude::*;
use rustc_hash::FxHashSet;

use crate::corpus::{Repository, Split, stable_hash};
use crate::cuts::{self, Cut};
use crate::progress::Progress;
use crate::shard::Shard;
use crate::steps::Sampler;

const MOST_OF_A_MODULE: f32 = 400.0;
const MOST_STEPS: usize = 64;
/// A repository of thousands of tiny files is not read to its end.
const MOST_FILES: usize = 400;
/// One that has given its quota goes on with whole bodies, up to so many times the quota.
const WITH_BODIES: f32 = 1.6;
/// Reading a file costs as much as dozens of samples, so larger files come first, up to this size.
const AMPLE_BYTES: u64 = 4_000;
/// The share that is kept of holes with an unknown type, and of answers that the automaton lacks a part of.
const OBSCURED: f32 = 0.2;
const CUT_SHORT: f32 = 0.4;
/// The shares of whole bodies and of other cuts that are seen alone. Without the code around them,
/// the network has to learn from words and types.
const BODIES_ALONE: f32 = 0.55;
const OTHERS_ALONE: f32 = 0.1;
/// The shares of the other views, among the rest.
const VIEWS: [(View, f32); 4] = [
    (View::WithoutIdleImports, 0.4),
    (View::NothingBelow, 0.25),
    (View::AmongIdleImports(0), 0.1),
    (View::AsWritten, 0.25),
];
/// Of the cuts that can lose the rest of their definition.
const AS_TYPED: f32 = 0.65;
/// Generated functions are there for their whole bodies.
const PARTS_OF_GENERATED: f32 = 0.25;
/// A held-out repository gives this share of the quota.
const HELD_OUT: f32 = 0.1;
/// Encoding the modules that are not imported takes most of the time, and they only give rivals.
const IMPORTABLE: f32 = 0.15;
/// Finished code has no named holes, so some are named after names of their answer.
const NAMED: f32 = 0.07;

pub fn run(repositories: &[Repository], work: &Path, quota: usize) -> Result<()> {
    let folder = work.join("shards");
    fs::create_dir_all(&folder)?;
    let path = |repository: &Repository| folder.join(format!("{}.shard", repository.name));
    let mut missing: Vec<_> =
        repositories.iter().filter(|it| it.split != Split::Test && !path(it).exists()).collect();
    // In no order of size or name, so that the estimate of the time left holds.
    missing.sort_by_key(|repository| stable_hash(repository.name.bytes()));
    let progress = Progress::new("sampling", missing.len());
    missing.into_iter().par_bridge().try_for_each(|repository| {
        let (start, held_out) = (Instant::now(), repository.split != Split::Train);
        let shard =
            sample(repository, if held_out { (quota as f32 * HELD_OUT) as usize } else { quota })?;
        let (name, count) = (&repository.name, shard.samples.len());
        progress.advance(format!("{name} gave {count} samples in {:.1?}", start.elapsed()));
        shard.write(&path(repository))
    })
}

/// The files of `repository` in an order of its own, and the source of its further choices.
pub fn shuffled(repository: &Repository, seed: u64) -> (Vec<&Path>, Rng) {
    let mut random = Rng::with_seed(stable_hash(repository.name.bytes()) ^ seed);
    let mut files: Vec<_> = repository.files.iter().map(|file| &**file).collect();
    files.sort_by_cached_key(|file| {
        let bytes = fs::metadata(file).map_or(0, |it| it.len()).min(AMPLE_BYTES);
        Reverse(bytes * random.u64(1..1000))
    });
    files.truncate(MOST_FILES);
    (files, random)
}

fn sample(repository: &Repository, quota: usize) -> Result<Shard> {
    let (workspace, (files, mut random)) =
        (Workspace::waiting(GhcChoice::default()), shuffled(repository, 0));
    let (mut shard, mut seen) = (Shard::new(repository.split), FxHashSet::default());
    for file in files {
        let (mut sampler, mut samples, mut draws) = (None::<Sampler>, Vec::new(), random.fork());
        let is_full = shard.samples.len() >= quota;
        let mut take = |analysis: &Analysis, cut: Cut| {
            if cut.needs_later_local() {
                return;
            }
            let Cut { mut goal, answer, definition, is_whole_body, .. } = cut;
            if is_full && !is_whole_body || cuts::is_obscured(&goal) && draws.f32() > OBSCURED {
                return;
            }
            if sampler.as_ref().is_none_or(|sampler| !sampler.vocabulary().suits(&goal)) {
                sampler = Vocabulary::new(&goal, &analysis.package, 1, &Limits::default())
                    .ok()
                    .map(Sampler::new);
            }
            if draws.f32() < NAMED {
                goal.context.hole = hole_name(&answer, &mut draws).unwrap_or(goal.context.hole);
            }
            let view = view(is_whole_body, &mut draws);
            let steps = sampler.as_ref().and_then(|it| {
                it.steps_of((&goal, &answer), view, MOST_STEPS, &mut || draws.f32())
            });
            samples.extend(
                steps
                    .filter(|it| it.is_whole || draws.f32() < CUT_SHORT)
                    .map(|it| (definition, it)),
            );
        };
        cuts::each(
            (&workspace, file),
            cuts::Plan {
                most: MOST_OF_A_MODULE,
                importable: IMPORTABLE,
                as_typed: AS_TYPED,
                parts: if repository.is_generated() { PARTS_OF_GENERATED } else { 1.0 },
            },
            &mut random,
            &mut |it| seen.insert(it),
            &mut take,
        );
        samples.into_iter().try_for_each(|(definition, steps)| shard.add(definition, steps))?;
        if shard.samples.len() as f32 >= WITH_BODIES * quota as f32 {
            break;
        }
    }
    Ok(shard)
}

fn view(is_whole_body: bool, random: &mut Rng) -> View {
    if random.f32() < if is_whole_body { BODIES_ALONE } else { OTHERS_ALONE } {
        return View::Alone;
    }
    let mut draw = random.f32();
    let is_drawn = |&(_, share): &(View, f32)| {
        draw -= share;
        draw < 0.0
    };
    match VIEWS.into_iter().find(is_drawn).map_or(View::AsWritten, |it| it.0) {
        View::AmongIdleImports(_) => View::AmongIdleImports(random.usize(8..60)),
        other => other,
    }
}

/// Up to three names of `answer`, mostly its first ones, in their order.
fn hole_name(answer: &Expr, random: &mut Rng) -> Option<Symbol> {
    let mut names = Vec::new();
    answer.walk(&mut |part| match *part {
        Expr::Global(Name { text, .. })
            if text.starts_with(char::is_alphabetic) && !names.contains(&text.as_str()) =>
        {
            names.push(text.as_str())
        }
        _ => {}
    });
    names.retain(|_| random.f32() < 0.75);
    names.truncate(random.usize(1..=3));
    (!names.is_empty()).then(|| format!("_{}", names.join("_")).into())
}

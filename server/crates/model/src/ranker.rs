//! Weighs whole fills against each other, and against the chance that none of them was meant.
//!
//! The network prices one choice at a time, so it cannot know how a fill ends, nor which of its
//! rivals the filters drop. This small second network corrects its costs. It is fitted on the
//! searches of held-out repositories, which is what makes its confidences calibrated.

use std::sync::LazyLock;

use crate::WeightsError;
use crate::network::math::{dot, log_sum_exp, rectify};
use crate::network::weights::{Layer, Tensors};
use crate::precedents::MEASURES;

const HIDDEN: usize = 128;

/// The weights know a quality by its number: after a change, fit them again.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Quality {
    // Of the fill among its rivals.
    Cost,
    BehindCheapest,
    AllRivals,
    // Of the hole.
    Inputs,
    IsWholeBody,
    IsTopLevel,
    IsArgument,
    IsPolymorphic,
    IsUnsettled,
    IsFunction,
    // Of the fill.
    Size,
    IsOneName,
    IsOneVariable,
    UnusedLocals,
    UnusedVariables,
    UnechoedName,
    Binds,
    HasLiteral,
    RepeatsCall,
    RepeatsVariable,
    NeedsImport,
    IgnoresInput,
    IgnoresPart,
    IgnoresElements,
    IgnoresGivens,
    HasSpareCall,
    EchoedRareWords,
    MissedRareWords,
    EchoedComment,
    StrayNames,
    Branches,
    RareNames,
    /// The goal is written as a synonym, and so is the fill's type: as the same, or as another.
    SameSynonym,
    OtherSynonym,
    /// Its share of the chance of all rivals, and 1 over their number.
    Share,
    InverseRivalCount,
    Wildcards,
    /// See [`Qualities::wastes_arguments`]. A polymorphic function seldom does.
    WastesArguments,
    WastesPolymorphicArguments,
    /// 1 over the number of the module's finished definitions.
    LittleCode,
    // Of what the fill does on random inputs.
    IsTried,
    Failures,
    SometimesFails,
    Monotony,
    IsConstant,
    /// How far it agrees with its likely rivals.
    Consensus,
    /// Calls that give whatever type is asked for, as `read` does.
    Conversions,
    /// Types that it goes through, and that the hole has nothing to do with.
    ForeignTypes,
    UpdatesCall,
    Slots,
    Recurses,
    /// Of the hole: its type is an action, or the only one of its kind in a library.
    IsAction,
    HasSameTypedFunction,
    /// Private definitions and listed imports that only it would use.
    Orphans,
    /// How closely it follows the code that runs parallel to it, and whether it is a mere copy.
    FollowsParallel,
    CopiesParallel,
    // Of the hole, on a scale of logarithms.
    NameWords,
    CommentWords,
    Locals,
    UnusedHelpers,
    Definitions,
    DefinitionSize,
    ModuleSize,
    Modules,
    HasSuggestion,
    IsStatement,
    IsBranch,
    IsInInstance,
    IsBool,
    IsOwnType,
    // Of the words of the name, those that no type or local has.
    MissedDistinctiveWords,
    EchoedDistinctiveWords,
    MissedComment,
    MissedSuggestions,
    // Where it stands already.
    RepeatsPrevious,
    RepeatsNext,
    Copies,
    CopiesWithOtherLocals,
    CopiesOwnCode,
    DearestChoice,
    /// That of its best spelling alone.
    OwnCost,
    // How many of each it mentions.
    Variables,
    Names,
    /// A part of it does what all of it does, as `s` does in `unpack (pack s)`.
    IsDetour,
    /// How far it is ahead of its cheapest rival.
    Lead,
    // Of the hole, on a scale of logarithms.
    Hints,
    CodeAfter,
    /// The first of the measures of how often others wrote the like. It has to stay last.
    Precedents,
}

const QUALITIES: usize = Quality::Precedents as usize + MEASURES;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Qualities(pub [f32; QUALITIES]);

impl Default for Qualities {
    fn default() -> Self {
        Self([0.0; QUALITIES])
    }
}

impl Qualities {
    /// Larger values than this are too rare to learn from.
    const MOST: f32 = 3.0;

    pub fn set(&mut self, quality: Quality, value: f32) {
        self.0[quality as usize] = value.min(Self::MOST);
    }

    pub(crate) fn set_precedents(&mut self, measures: [f32; MEASURES]) {
        self.0[Quality::Precedents as usize..].copy_from_slice(&measures);
    }

    /// Whether it is a whole body that does not depend on all of its arguments.
    pub fn wastes_arguments(&self) -> bool {
        use Quality::{
            IgnoresInput, IgnoresPart, IsWholeBody, UnusedLocals, UnusedVariables, Wildcards,
        };
        self.has(IsWholeBody)
            && [UnusedLocals, UnusedVariables, Wildcards, IgnoresInput, IgnoresPart]
                .into_iter()
                .any(|it| self.has(it))
    }

    pub fn has(&self, quality: Quality) -> bool {
        self.0[quality as usize] > 0.0
    }

    pub fn flag(&mut self, quality: Quality, holds: bool) {
        self.set(quality, f32::from(holds));
    }
}

pub struct Ranker {
    hidden: Layer,
    output: Vec<f32>,
    direct: Vec<f32>,
}

impl Ranker {
    /// The one that ships inside the binary.
    pub fn built_in() -> &'static Self {
        static WEIGHTS: &[u8] = include_bytes!("../data/ranker.safetensors");
        static RANKER: LazyLock<Ranker> =
            LazyLock::new(|| Ranker::read(WEIGHTS).expect("a test reads the built-in weights"));
        &RANKER
    }

    pub fn read(weights: &'static [u8]) -> Result<Self, WeightsError> {
        let tensors = Tensors::read(weights)?;
        Ok(Self {
            hidden: tensors.layer("hidden", QUALITIES, HIDDEN)?,
            output: tensors.floats("output", &[HIDDEN])?,
            direct: tensors.floats("direct", &[QUALITIES])?,
        })
    }

    /// Of some fills, given with their costs. That none was meant scores 0. In nats. It also sets
    /// the qualities that compare a fill with its rivals.
    pub fn scores(&self, fills: &mut [(f32, &mut Qualities)]) -> Vec<f32> {
        let cheapest = fills.iter().map(|fill| fill.0).fold(f32::INFINITY, f32::min);
        let all = -log_sum_exp(fills.iter().map(|fill| -fill.0));
        let mut costs: Vec<_> = fills.iter().map(|fill| fill.0).collect();
        costs.sort_by(f32::total_cmp);
        let second = costs.get(1).copied().unwrap_or(f32::INFINITY);
        let inverse_count = 1.0 / fills.len() as f32;
        let score = |(cost, qualities): &mut (f32, &mut Qualities)| {
            qualities.set(Quality::Cost, *cost / 8.0);
            qualities.set(Quality::BehindCheapest, (*cost - cheapest) / 4.0);
            qualities.set(Quality::AllRivals, (all + 0.02).ln() / 2.0);
            qualities.set(Quality::Share, 2.0 * (all - *cost).exp());
            qualities.set(Quality::Lead, (second - *cost).max(0.0) / 2.0);
            qualities.set(Quality::InverseRivalCount, 2.0 * inverse_count);
            let (wastes, is_polymorphic) =
                (qualities.wastes_arguments(), qualities.has(Quality::IsPolymorphic));
            qualities.flag(Quality::WastesArguments, wastes);
            qualities.flag(Quality::WastesPolymorphicArguments, wastes && is_polymorphic);
            self.correction(qualities) - *cost
        };
        fills.iter_mut().map(score).collect()
    }

    /// In nats.
    pub fn correction(&self, qualities: &Qualities) -> f32 {
        let mut hidden: [f32; HIDDEN] = self.hidden.apply(&qualities.0);
        rectify(&mut hidden);
        let direct: f32 = self.direct.iter().zip(qualities.0).map(|(weight, it)| weight * it).sum();
        direct + dot(&hidden, &self.output)
    }
}

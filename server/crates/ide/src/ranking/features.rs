//! What the ranking looks at, and what each thing weighs. The `train` example fits them.

use std::sync::LazyLock;

macro_rules! features {
    ($($(#[$doc:meta])* $name:ident,)*) => {
        /// Counts are taken as logarithms. A positive weight makes a fill less likely.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum Feature { $($(#[$doc])* $name,)* }

        impl Feature {
            pub const ALL: &[Feature] = &[$(Feature::$name,)*];
            pub const NAMES: &[&str] = &[$(stringify!($name),)*];
        }
    };
}

features! {
    // Each top-level name in the fill.
    Global,
    CorpusMentions,
    /// A library name that the corpus hardly has.
    Uncounted,
    DefinedHere,
    DefinedInPackage,
    BuiltIn,
    Constructor,
    Field,
    Method,
    Operator,
    RecordUpdate,
    Number,
    Partial,
    QualifiedOnly,
    NeedsImport,
    NeedsImportListEntry,
    /// Defined here, and mentioned nowhere.
    IdleDefinition,
    /// Its own definition is still a hole, or `undefined`.
    Unfinished,
    /// Named in an import list, and mentioned nowhere.
    IdleImport,
    /// From an import that nothing uses yet.
    IdleModule,
    /// Among how many names of such an import.
    IdleModuleSize,
    MentionedInModule,
    ModuleMentions,
    ModuleMentionsOfCounted,
    PackageMentions,
    PackageMentionsOfCounted,
    MentionedInDefinition,
    /// Falls with the number of names between the hole and the nearest mention.
    Nearness,
    /// Its definition needs the one that the hole is in.
    CallsBack,
    WordsOfDefinition,
    WordsOfHole,
    WordsOfLocals,
    WordsOfType,
    /// It needs a class that the signature provides.
    NeedsGiven,
    /// A local has its name, so it has to be qualified.
    Shadowed,

    // Each application, by the type of its head.
    CorpusArity,
    ModuleArity,
    Unsaturated,
    OverApplied,
    ResultIsVariable,
    ResultIsAppliedVariable,
    ResultHasVariable,
    ResultIsLibraryType,
    ResultIsPackageType,
    VariableArguments,
    FunctionArguments,
    AppliedVariableArguments,
    LibraryTypeArguments,
    PackageTypeArguments,
    /// Type variables of the arguments that the result does not show.
    HiddenVariables,
    /// Arguments that it cannot look at or return, such as the second of `const`.
    DiscardedArguments,
    Constraints,
    /// Its result has the type of one of its arguments, so it could be left out.
    Endomorphism,
    /// A constant in a call.
    ConstantArgument,
    /// A call on constants alone, inside another.
    ClosedArgument,
    /// A constructor or `pure` around an argument whose type the caller leaves open.
    WrappedForPolymorphicCall,
    /// An argument that puts back a `newtype` which a pattern has just taken off.
    Rewrapped,

    // Each local in the fill.
    Local,
    LocalUses,
    LocalDistance,
    LocalInnermost,
    LocalIsLet,
    LocalIsStatement,
    LocalIsWildcard,
    LocalIsPart,
    LocalApplied,
    LocalUnsaturated,
    LocalNearness,
    LocalWords,
    LocalUnderscore,
    LocalUnsettled,
    /// A primed or numbered successor of it is in scope.
    LocalSuperseded,
    LocalRepeated,
    LocalsOutOfOrder,
    /// Two of one type, the later one first.
    LocalsSwapped,
    Recursion,

    // Each local that neither the fill nor anything else uses.
    NeglectedArgument,
    NeglectedPart,
    NeglectedLet,
    NeglectedStatement,
    NeglectedWildcard,
    NeglectedFarAway,
    /// By a fill that is all there is to its definition.
    NeglectedByWholeDefinition,
    /// Such a fill needs none of the classes that the signature provides.
    NeglectedGivens,

    // Each such local that the fill mentions, and that could have any type without harm.
    IgnoredLocal,
    /// The same for a parameter of a hole that is a function.
    IgnoredParameter,
    /// Only what it returns or holds could.
    IgnoredResult,
    IgnoredElements,
    /// One side of a pair, an `Either` or the like.
    IgnoredComponent,
    /// Any of these, by a fill that is all there is to its definition.
    IgnoredByWholeDefinition,
    /// Such a fill has a name that asks for a given class, but only at other types.
    IgnoredGivens,
    /// A call that could give way to one of its arguments, with no such local lost.
    Removable,

    // Each head as an argument of another, inside the fill.
    CorpusPair,
    CorpusPairOfLocal,
    ModulePair,
    ModulePairOfLocal,
    ModulePairAnySlot,
    WordsOfParent,
    SameArguments,
    /// Two arguments of one call are calls of one function.
    ParallelArguments,
    /// A function applied to its own result.
    Nested,

    // The head of the fill, against the code around the hole.
    RootCorpusPair,
    RootCorpusPairOfLocal,
    RootModulePair,
    RootModulePairOfLocal,
    RootWordsOfParent,
    RootIsParent,
    /// Elsewhere it follows the name that comes before the hole.
    RootFollows,
    /// Elsewhere the fill's last name precedes the one that comes after the hole.
    LastPrecedes,
    /// A local that is also another argument of the same call.
    RootIsSibling,
    /// Its type is written with the same synonym as the hole's.
    RootSameSynonym,
    RootIsVariableResult,
    /// `pure` as a statement whose result is dropped.
    IdleStatement,
    /// A statement whose result, which is more than `()`, is dropped.
    DroppedResult,
    /// The same where the code around the hole takes any result.
    OpenResult,
    /// The hole takes any type of some class, and the head makes something up for it.
    BuildsForOpenType,

    // The fill as a whole.
    LoneLocal,
    LoneLocalAsArgument,
    LoneLocalAsBody,
    LoneLocalAsStatement,
    LoneGlobal,
    LoneGlobalAsArgument,
    LoneGlobalAsBody,
    LoneGlobalAsStatement,
    NamesAsArgument,
    NamesAsBody,
    NamesAsStatement,
    UsesNoLocal,
    /// The whole definition is one of its arguments, or a constant.
    TrivialDefinition,
    /// A list without an end.
    Endless,
    Depth,
    RepeatedGlobal,
    /// Unusual instances, and types that neither the goal nor a local has.
    TypeSurprise,
}

/// In nats, in the order of [`Feature::ALL`].
pub static WEIGHTS: LazyLock<Vec<f32>> = LazyLock::new(|| {
    let rows =
        include_str!("../../data/weights.tsv").lines().filter_map(|line| line.split_once('\t'));
    let mut weights = vec![0.0; Feature::ALL.len()];
    for (name, weight) in rows {
        let feature = Feature::NAMES.iter().position(|&known| known == name);
        weights[feature.expect("the table is generated")] =
            weight.parse().expect("the table is generated");
    }
    weights
});

/// Takes the features of a fill: summed into its cost, or kept apart for fitting.
pub(crate) trait Sink: Sized {
    fn add(&mut self, feature: Feature, value: f32);

    fn flag(&mut self, feature: Feature, holds: bool) {
        if holds {
            self.add(feature, 1.0);
        }
    }

    /// Takes the features that `emit` gives, whose cost is already known.
    fn known(&mut self, _cost: f32, emit: impl FnOnce(&mut Self)) {
        emit(self);
    }
}

pub(crate) struct Total {
    weights: &'static [f32],
    cost: f32,
}

/// What the features that `emit` gives cost together.
pub(crate) fn cost_of(emit: impl FnOnce(&mut Total)) -> f32 {
    let mut total = Total { weights: &WEIGHTS, cost: 0.0 };
    emit(&mut total);
    total.cost
}

impl Sink for Total {
    fn add(&mut self, feature: Feature, value: f32) {
        self.cost += self.weights[feature as usize] * value;
    }

    fn known(&mut self, cost: f32, _: impl FnOnce(&mut Self)) {
        self.cost += cost;
    }
}

impl Sink for Vec<f32> {
    fn add(&mut self, feature: Feature, value: f32) {
        self[feature as usize] += value;
    }
}

/// A count on the scale that features use.
pub(crate) fn damped(count: u32) -> f32 {
    if count == 0 { 0.0 } else { (count as f32).ln_1p() }
}

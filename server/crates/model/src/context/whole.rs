//! What a hole's surroundings say of a whole fill, and of how hard the hole is.

use inhabit_types::{Binder, Expr, Name};

use super::parallel::end_of;
use super::text::{Source, WordSet};
use super::{HoleContext, Prefix};
use crate::cursor::mention;
use crate::precedents::LONGEST;
use crate::{Choice, Form, Head, Heading, Node, Qualities, Quality, flatten};

/// So many uses of a fill's head are compared with the fill, in each module.
const MOST_USES: usize = 200;

/// Grows slowly, and is 1 at about 50.
fn amount(count: usize) -> f32 {
    (count as f32).ln_1p() / 4.0
}

/// Whether `code` starts with `fill`, and if so whether it also has the same locals.
fn matches(fill: &[Choice], code: &[Node]) -> Option<bool> {
    let mut has_same_locals = true;
    for (&ours, theirs) in fill.iter().zip(code.get(..fill.len())?) {
        let theirs = theirs.choice;
        let are_variables = ours.is_variable() && theirs.is_variable();
        (ours == theirs || are_variables && ours.shape == theirs.shape).then_some(())?;
        has_same_locals &= ours == theirs || matches!(ours.head, Head::Bound(_));
    }
    Some(has_same_locals)
}

impl HoleContext<'_> {
    /// Sets the qualities that all fills of the hole share.
    pub fn add_hole_qualities(&self, qualities: &mut Qualities) {
        let words = |set: WordSet| set.count_ones() as usize;
        let own = self.own.definitions[0].name;
        let others = self.lexicon.module.definitions.iter().filter(|it| it.name != own);
        let unused_helpers = self.unused_locals().filter(|it| it.binder == Binder::Let);
        for (quality, count) in [
            (Quality::NameWords, words(self.text.from(Source::Name))),
            (Quality::CommentWords, words(self.text.commenting())),
            (Quality::Locals, self.goal.locals.len()),
            (Quality::UnusedHelpers, unused_helpers.count()),
            (Quality::Definitions, others.count()),
            (Quality::DefinitionSize, self.own.size()),
            (Quality::ModuleSize, self.module_size()),
            (Quality::Modules, self.package().len()),
            (Quality::Hints, self.hints.len()),
            (Quality::CodeAfter, self.choices_after()),
        ] {
            qualities.set(quality, amount(count));
        }
        qualities.flag(Quality::HasSuggestion, !self.suggested.is_empty());
    }

    /// Sets the qualities that say how well the names of a whole fill answer the words around it.
    pub fn add_word_qualities(&self, fill: &Prefix, qualities: &mut Qualities) {
        let (naming, commenting) = (self.text.naming(), self.text.commenting());
        let among = |set: WordSet| {
            let words = self.text.words.iter().enumerate();
            words.filter(move |(bit, _)| set >> bit & 1 == 1).map(|(_, word)| word.2)
        };
        let rarity = |set: WordSet| -> f32 {
            let shared = among(set).filter(|&word| self.lexicon.is_shared(word));
            shared.map(|word| self.lexicon.rarity(word)).sum()
        };
        let missed = naming & !fill.echoed;
        qualities.set(
            Quality::UnechoedName,
            missed.count_ones() as f32 / naming.count_ones().max(1) as f32,
        );
        let given = self.text.from(Source::Types) | self.text.from(Source::Locals);
        let distinctive =
            |set| among(set).filter(|&it| self.text.equal_to(it) & given == 0).count();
        qualities.set(Quality::MissedDistinctiveWords, distinctive(missed) as f32 / 2.0);
        qualities
            .set(Quality::EchoedDistinctiveWords, distinctive(naming & fill.echoed) as f32 / 2.0);
        qualities.set(Quality::EchoedRareWords, rarity(naming & fill.echoed));
        qualities.set(Quality::MissedRareWords, rarity(missed));
        qualities.set(Quality::EchoedComment, rarity(commenting & fill.echoed));
        qualities.set(Quality::MissedComment, rarity(commenting & !fill.echoed));
        let is_missed = |name| fill.choices.iter().all(|it| it.head != Head::Global(name));
        let hints = self.suggested.iter().filter(|it| it.words & !fill.echoed != 0);
        qualities
            .set(Quality::MissedSuggestions, hints.filter(|it| is_missed(it.name)).count() as f32);
        qualities.set(Quality::StrayNames, fill.stray_names as f32 / 2.0);
        qualities.set(Quality::RareNames, fill.rare_names as f32 / 2.0);
        qualities.set(Quality::Orphans, fill.orphans as f32);
    }

    /// That of the hole's top-level definition, unless it is too long to have precedents.
    pub(super) fn heading(&self) -> Option<Heading> {
        let context = &self.goal.context;
        let own = context.written.get(context.definition).filter(|_| self.own.size() <= LONGEST)?;
        let name = Name { module: context.module, text: own.name };
        let value = own.instance.is_none().then(|| self.goal.declarations.value(name)).flatten();
        Some(Heading::new(name.module, name.text, value.as_ref().map(|it| &it.scheme.body)))
    }

    /// Sets the qualities that say how often others wrote the definition that `fill` completes.
    pub fn add_precedents(&self, fill: &Expr, qualities: &mut Qualities) {
        if let (Some(heading), Some(around)) = (&self.heading, self.goal.context.around.as_deref())
        {
            let mut filled = |part| if part == Expr::Hole { fill.clone() } else { part };
            let definition = around.clone().transform(&mut filled);
            qualities.set_precedents(heading.measures(&flatten(&definition, true)));
        }
    }

    /// Sets the qualities that say where a whole fill has been written before.
    pub fn add_copy_qualities(&self, fill: &[Choice], qualities: &mut Qualities) {
        let nodes = &self.own.nodes;
        let is_copy = |start: usize| matches(fill, &nodes[start..]) == Some(true);
        let is_before = |&start: &usize| end_of(nodes, start) == Some(self.hole);
        let previous = self.hole.checked_sub(fill.len()).filter(is_before);
        qualities.flag(Quality::RepeatsPrevious, previous.is_some_and(is_copy));
        qualities.flag(Quality::RepeatsNext, self.next.is_some() && is_copy(self.hole + 1));

        let is_bare = |it: &Choice| it.is_variable() || it.is(Form::Variable);
        if fill.len() < 2 || fill.iter().all(is_bare) {
            return;
        }
        let uses = mention(fill[0].head);
        let in_package = self
            .package()
            .iter()
            .flat_map(|usage| usage.find(uses).take(MOST_USES).map(|at| &usage.nodes[at..]));
        let (mut exact, mut alike) = (0, 0);
        for code in self.code_from(uses).take(MOST_USES).chain(in_package) {
            if let Some(has_same_locals) = matches(fill, code) {
                *(if has_same_locals { &mut exact } else { &mut alike }) += 1;
            }
        }
        let weight = (fill.len() as f32).sqrt();
        qualities.set(Quality::Copies, weight * amount(exact));
        qualities.set(Quality::CopiesWithOtherLocals, weight * amount(alike));
        let mut own = self.own.find(uses);
        qualities.flag(Quality::CopiesOwnCode, own.any(is_copy));
    }
}

//! Completion where an expression can start or go on.

use inhabit_fill::cost::Learned;
use inhabit_fill::{Forecast, Limits, Start, Token, Typing, Word};
use inhabit_model::Head;
use inhabit_render::{Part, PartWriter, Written};
use inhabit_syntax::lexer::{is_keyword, is_symbol_character};
use inhabit_types::{Expr, Goal, Hole, Place, ValueKind};
use rustc_hash::FxHashMap;

use super::letters::{Letters, Match};
use super::rests::{Rest, rests};
use super::{Completions, Item, ItemKind, MOST_ITEMS};
use crate::Analysis;
use crate::readings::{readings, untyped};

/// With fewer names that fit the types, those that only fit the letters follow. The code around
/// the cursor is unfinished, and may ask for the wrong type.
const FEW_NAMES: usize = 5;
/// So many letters are enough to look for a rare name among those that need an import.
const LETTERS_FOR_RARE_IMPORTS: usize = 3;
/// Without letters, a name is listed if it has this chance.
const LEAST_CHANCE: f32 = 0.01;

/// A keyword that is owed comes first, unless a name with its letters has this chance.
const LIKELY_ARGUMENT: f32 = 0.1;
/// The chance of all that the automaton cannot write. It counts where the letters fit little else.
const UNSEEN: f32 = 0.005;
/// The share of that which still fits after each letter past the first few.
const UNSEEN_WITH_A_LETTER: f32 = 0.3;
/// Ghost text needs this chance, and a row with several words that one.
const LIKELY_GHOST: f32 = 0.7;
const LEAST_CHANCE_OF_A_REST: f32 = 0.15;
/// Such a row saves more keys than a name, so it goes first with this share of the name's chance.
const AHEAD_OF_A_NAME: f32 = 0.6;
/// The chance that the code around the cursor asks for the wrong type.
const UNTYPED: f32 = 0.02;
/// The odds that an operator will follow the calls around it, and change what they have to give.
const OPEN_END: f32 = 0.15;

/// An expression with the cursor in it.
pub(super) struct Expression<'a> {
    /// Of a text that has a hole in place of the whole expression.
    pub analysis: &'a Analysis,
    pub whole: &'a Hole,
    /// Its goal if the calls around it are themselves only the start of an expression.
    pub open: Option<&'a Goal>,
    /// What is typed of it before the word.
    pub start: Option<&'a Start>,
    /// The hole in place of the word alone.
    pub word: &'a Hole,
    /// Nothing but closing brackets follows on the line.
    pub ends_line: bool,
    /// The letters may be the start of this, such as the `then` of an `if`.
    pub keyword: Option<&'static str>,
}

struct Name {
    word: Word,
    /// Whether it only fits the letters, and how well it fits those.
    class: (bool, Match),
    chance: f32,
}

impl Expression<'_> {
    /// `None` if it is interrupted.
    pub fn complete(&self, letters: &str, limits: &Limits) -> Option<Completions> {
        let (writer, letters) =
            (PartWriter::new(&self.analysis.parsed, self.whole), Letters::new(self.word, letters));
        let fits = |token| letters.fit(token).is_some();
        let typing = Typing {
            goal: &self.whole.goal,
            package: &self.analysis.package,
            start: self.start,
            place: self.whole.site.place,
            follows_bracket: writer.follows_bracket(),
            letters: (!letters.whole.is_empty()).then_some(&fits),
            wants_rare_imports: letters.count() >= LETTERS_FOR_RARE_IMPORTS,
            wants_rest: self.ends_line,
            cost: Learned::built_in(),
        };
        let mut goals = readings(typing.goal, self.start, self.ends_line);
        let is_wider = |open: &&Goal| open.ty.metas().len() > typing.goal.ty.metas().len();
        goals.extend(self.open.filter(is_wider).map(|it| (it.clone(), OPEN_END)));
        let mut typed = mixture(&typing, &goals, limits)?;
        let alone =
            Typing { start: None, place: self.word.site.place, wants_rest: false, ..typing };
        if !typed.is_possible && self.start.is_some() {
            typed = mixture(&alone, &readings(&self.word.goal, None, false), limits)?;
        }
        let mut names = ranked(&typed, &letters, false);
        let certain = names.iter().filter(|it| it.class.1 == Match::Prefix).count();
        if certain < FEW_NAMES
            && (typing.letters.is_some() || names.is_empty() && !typed.is_possible)
        {
            let loose = mixture(
                &Typing { place: Place::Anything, ..alone },
                &[(untyped(&self.word.goal), 1.0)],
                limits,
            )?;
            let is_argument = self.word.site.place == Place::Argument;
            let is_new = |new: &Name| {
                names.iter().all(|it| it.word.token != new.word.token)
                    && !(is_argument && matches!(new.word.token, Token::Keyword(_)))
            };
            let loose: Vec<_> = ranked(&loose, &letters, true).into_iter().filter(is_new).collect();
            names.extend(loose);
            names.sort_by_key(|it| (it.class.1, it.class.0));
        }

        let mut rests = rests(&writer, typed.continuations);
        // An operator with no operand mostly mends a type that unfinished code only seems to have.
        let dangles = |text: &str| text.ends_with(|c| is_symbol_character(c) || c == '`');
        rests.retain(|it| it.written.text.starts_with(letters.whole) && !dangles(&it.written.text));
        rests.iter_mut().for_each(|it| it.chance /= typed.total);
        let mut items = self.items(&names, &rests, (&writer, &letters));
        let mut ghost = ghost(&rests, typed.total, letters.count()).map(|it| it.written.clone());
        if let Some(keyword) = self.keyword {
            let is_likeliest = typed.total < LIKELY_ARGUMENT;
            items.retain(|it| it.written.text != keyword);
            let place =
                if is_likeliest || keyword == letters.whole { 0 } else { items.len().min(1) };
            items.insert(place, Item::plain(keyword, ItemKind::Keyword, String::new()));
            ghost = ghost.filter(|_| !is_likeliest);
        }
        items.truncate(MOST_ITEMS);
        Some(Completions { items, ghost })
    }

    fn items(
        &self,
        names: &[Name],
        rests: &[Rest],
        (writer, letters): (&PartWriter, &Letters),
    ) -> Vec<Item> {
        let is_listed = |it: &&Name| !letters.whole.is_empty() || it.chance >= LEAST_CHANCE;
        let mut items = Vec::<Item>::new();
        for name in names.iter().filter(is_listed) {
            let is_exact = matches!(name.word.token, Token::Of(Head::Global(inhabit_types::Name { text, .. }) | Head::Local(text)) if letters.whole.ends_with(&*text));
            if items.len() < MOST_ITEMS || is_exact {
                let item = self.item(name, writer, letters);
                items.extend(
                    item.filter(|new| items.iter().all(|it| it.written.text != new.written.text)),
                );
            }
        }
        // What a row saves is its length, if it is right.
        let worth = |it: &Rest| it.chance * (it.written.text.len() - letters.whole.len()) as f32;
        let longer =
            rests.iter().filter(|it| it.words.len() > 1 && it.chance >= LEAST_CHANCE_OF_A_REST);
        if let Some(best) = longer.max_by(|a, b| worth(a).total_cmp(&worth(b))) {
            let place = items
                .iter()
                .position(|it| it.chance * AHEAD_OF_A_NAME < best.chance)
                .unwrap_or(items.len());
            let ty = if best.is_whole && self.start.is_none() {
                Some(self.whole.goal.ty.to_string())
            } else {
                None
            };
            let own = items.iter().find(|it| best.written.text.starts_with(&it.written.text));
            let ty = ty
                .or(own.map(|it| format!("{} :: {}", it.written.text, it.ty)))
                .unwrap_or_default();
            items.insert(
                place,
                Item {
                    written: best.written.clone(),
                    ty,
                    kind: ItemKind::Expression,
                    chance: best.chance,
                },
            );
        }

        // Enter takes the first row, so a word that is whole as it stands has to be that row.
        let can_stay =
            |it: &Item| it.written.text == letters.whole && it.written.imports.is_empty();
        if let Some(index) = items.iter().position(can_stay) {
            items[..=index].rotate_right(1);
        } else if is_keyword(letters.whole) && !items.is_empty() {
            items.insert(0, Item::plain(letters.whole, ItemKind::Keyword, String::new()));
        }
        items
    }

    fn item(&self, name: &Name, writer: &PartWriter, letters: &Letters) -> Option<Item> {
        let (goal, Word { token, is_infix, is_bracketed }) = (&self.word.goal, name.word);
        let head = match token {
            Token::Of(head) => head,
            Token::Keyword(word) => {
                let plain = Item::plain(word, ItemKind::Keyword, String::new());
                return (!is_bracketed).then_some(Item { chance: name.chance, ..plain });
            }
        };
        let (expr, scheme, kind) = match head {
            Head::Local(name) => {
                let local = goal.locals.iter().find(|it| it.name == name)?;
                (Expr::Local(name), local.scheme.clone(), ItemKind::Variable)
            }
            Head::Global(name) => {
                let value = goal.declarations.value(name)?;
                let kind = match value.kind {
                    ValueKind::Constructor { .. } | ValueKind::PatternSynonym { .. } => {
                        ItemKind::Constructor
                    }
                    ValueKind::Field { .. } => ItemKind::Field,
                    _ => ItemKind::Function,
                };
                (Expr::Global(name), value.scheme.clone(), kind)
            }
            _ => return None,
        };
        let part =
            if is_infix { Part::Operator(&expr) } else { Part::Operand(&expr, Place::Function) };
        let mut written = writer.write(&[part])?;
        if let (Some(qualifier), Expr::Global(name)) = (letters.qualifier_of(head), &expr)
            && !written.text.starts_with('`')
        {
            written = Written { text: format!("{qualifier}.{}", name.text), ..Written::default() };
        }
        if is_bracketed {
            written.text.insert(0, '(');
        }
        // The letters cannot become a name that starts with a backtick.
        (letters.whole.is_empty() || !written.text.starts_with('`')).then_some(())?;
        Some(Item { written, ty: scheme.to_string(), kind, chance: name.chance })
    }
}

/// The forecasts of several goals as one. `None` if it is interrupted.
fn mixture(typing: &Typing, readings: &[(Goal, f32)], limits: &Limits) -> Option<Forecast> {
    let mut all = Forecast::default();
    for &(ref goal, share) in readings {
        let own = Typing { goal, ..*typing }.forecast(limits).ok()?;
        all.is_possible |= own.is_possible;
        all.total += share * own.total;
        all.words.extend(own.words.into_iter().map(|(word, chance)| (word, share * chance)));
        all.continuations
            .extend(own.continuations.into_iter().map(|(it, chance)| (it, share * chance)));
    }
    Some(all)
}

/// Best first, each name once, in its likelier form.
fn ranked(forecast: &Forecast, letters: &Letters, is_untyped: bool) -> Vec<Name> {
    let mut words = FxHashMap::<Word, f32>::default();
    forecast.words.iter().for_each(|&(word, chance)| *words.entry(word).or_default() += chance);
    let mut words: Vec<_> = words.into_iter().collect();
    words.sort_by(|a, b| b.1.total_cmp(&a.1));
    let (mut names, mut places) = (Vec::<Name>::new(), FxHashMap::default());
    for (word, chance) in words {
        let Some(fit) = letters.fit(word.token) else { continue };
        let place = *places.entry(word.token).or_insert_with(|| {
            names.push(Name { word, class: (is_untyped, fit), chance: 0.0 });
            names.len() - 1
        });
        names[place].chance += if is_untyped { UNTYPED } else { 1.0 } * chance / forecast.total;
    }
    names.sort_by(|a, b| a.class.cmp(&b.class).then(b.chance.total_cmp(&a.chance)));
    names
}

/// The longest rest that is likely enough to show unasked, where `total` is the chance of the
/// letters. One word is the list's business, unless it ends the expression.
fn ghost(rests: &[Rest], total: f32, letters: usize) -> Option<&Rest> {
    let unseen =
        UNSEEN * UNSEEN_WITH_A_LETTER.powi(letters.saturating_sub(LETTERS_FOR_RARE_IMPORTS) as i32);
    let is_worth_showing = |it: &&Rest| {
        it.chance * total / (total + unseen) >= LIKELY_GHOST && (it.words.len() > 1 || it.is_whole)
    };
    rests.iter().filter(is_worth_showing).max_by_key(|it| it.words.len())
}

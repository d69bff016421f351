//! Shares a budget of nodes among the parts of a term, nearest to the focus first.

use super::LayoutOptions;
use crate::sorting::Sorting;
use crate::syntax::shape::Speller;
use crate::term::{Look, Term};

/// The operator and what names a form are kept however far away the focus is.
const LEADING: usize = 3;

/// What each form around the focus gets at least, for its other parts.
const LEAST_AROUND: usize = 16;

/// A focus deeper than this would be drawn at the right margin.
const MAX_LEVELS: usize = 60;

/// The forms from the drawn root down to the focus.
pub(super) struct Spine<'a> {
    pub(super) root: &'a Term,
    pub(super) levels_left_out: usize,
    /// For each form around the focus, what its other parts may use; then what the focus may.
    pub(super) allowances: Vec<usize>,
}

impl<'a> Spine<'a> {
    pub(super) fn of(term: &'a Term, options: &LayoutOptions<'_>) -> Spine<'a> {
        let mut forms = vec![term];
        let mut focus = term;
        for index in options.focus {
            let Some(part) = focus.nth(*index).or_else(|| focus.part(*index)) else { break };
            forms.push(part);
            focus = part;
        }
        if options.budget == usize::MAX {
            return Spine { root: term, levels_left_out: 0, allowances: vec![usize::MAX; forms.len()] };
        }
        let is_too_much = cost(term) > options.budget || forms.len() > MAX_LEVELS;
        let kept = if is_too_much { (options.width / 3).clamp(8, MAX_LEVELS) } else { MAX_LEVELS };
        let levels_left_out = forms.len().saturating_sub(kept.min(options.levels.saturating_add(1)));
        let forms = &forms[levels_left_out..];
        let root = forms.first().copied().unwrap_or(term);

        let (mut left, mut inner_cost) = (options.budget, 0);
        let allowances = forms.iter().rev().map(|form| {
            let own_cost = cost(form).saturating_sub(inner_cost);
            inner_cost = cost(form);
            let allowance = share(left, cost(root).saturating_sub(inner_cost)).max(LEAST_AROUND);
            left = left.saturating_sub(own_cost.min(allowance));
            allowance
        });
        let mut allowances: Vec<usize> = allowances.collect();
        allowances.reverse();
        Spine { root, levels_left_out, allowances }
    }
}

pub(super) fn cost(term: &Term) -> usize {
    if term.look() == Look::String { 1 } else { term.size() as usize }
}

/// All that the later claims leave, or half if they want more.
fn share(left: usize, later: usize) -> usize {
    left.saturating_sub(later).max(left.div_ceil(2))
}

/// A part of a container.
pub(super) struct Slot<'a> {
    pub(super) term: &'a Term,
    pub(super) index: usize,
    /// For a list's tail, the mark between the dot and the term, which may be empty.
    pub(super) after_dot: Option<&'static str>,
    /// Nothing for a `…` that stands for this part and those up to the next slot.
    pub(super) allowance: usize,
}

/// The parts that are drawn. `toward_focus` is one that is paid for separately.
pub(super) fn choose<'a>(
    container: &'a Term,
    speller: Speller<'a>,
    allowance: usize,
    toward_focus: Option<usize>,
) -> Vec<Slot<'a>> {
    let all = slots(container, speller);
    if allowance == usize::MAX || cost(container) <= allowance {
        return all.map(|slot| Slot { allowance: usize::MAX, ..slot }).collect();
    }
    // One more than can be paid for is taken on each side, to become the `…`.
    let centre = toward_focus.unwrap_or(0);
    let is_near = |slot: &Slot<'_>| slot.index <= LEADING || slot.index + allowance >= centre;
    let mut near: Vec<_> = all.take(centre + allowance + LEADING + 1).filter(is_near).collect();
    let mut later: usize =
        near.iter().filter(|slot| Some(slot.index) != toward_focus).map(|slot| cost(slot.term)).sum();
    let mut by_need: Vec<_> = near.iter_mut().collect();
    by_need.order_by_key(|slot| match slot.index {
        index if index < LEADING && cost(slot.term) <= LEAST_AROUND / 2 => 0,
        index => index.abs_diff(centre),
    });
    let mut left = allowance.saturating_sub(1);
    for slot in by_need {
        if Some(slot.index) == toward_focus {
            slot.allowance = 1;
        } else {
            later -= cost(slot.term);
            slot.allowance = share(left, later).min(cost(slot.term));
            left -= slot.allowance;
        }
    }
    near.dedup_by(|next, previous| next.allowance == 0 && previous.allowance == 0);
    near
}

fn slots<'a>(container: &'a Term, speller: Speller<'a>) -> Box<dyn Iterator<Item = Slot<'a>> + 'a> {
    let slot = |term, index, after_dot| Slot { term, index, after_dot, allowance: 0 };
    if !container.is_pair() {
        return Box::new(container.parts().enumerate().map(move |(index, part)| slot(part, index, None)));
    }
    let mut next = Some(container);
    Box::new((0..).map_while(move |index| {
        let rest = next.take().filter(|rest| !rest.is_nil())?;
        Some(match (rest.split(), speller.prefixed_tail(rest).filter(|_| index > 0)) {
            (Some((_, cdr)), Some(mark)) => slot(cdr.car()?, index + 1, Some(mark)),
            (Some((car, cdr)), None) => {
                next = Some(cdr);
                slot(car, index, None)
            }
            (None, _) => slot(rest, index, Some("")),
        })
    }))
}

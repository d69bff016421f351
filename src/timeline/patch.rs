//! Finding and replacing parts of a form by their paths, which count as `Term::part` does.

use std::ops::ControlFlow;

use crate::sorting::Sorting;
use crate::term::Term;

pub(crate) fn part_at<'a>(form: &'a Term, path: &[usize]) -> Option<&'a Term> {
    path.iter().try_fold(form, |form, index| form.part(*index))
}

/// What `search` does after looking at a part.
pub(super) enum Next {
    Enter,
    Skip,
}

/// Looks at the parts of `form` from the outside in, with their paths, until `look` breaks.
pub(super) fn search<T>(
    form: &Term,
    mut look: impl FnMut(&Term, &[usize]) -> ControlFlow<T, Next>,
) -> Option<T> {
    let mut path: Vec<usize> = Vec::new();
    let mut open = Vec::new();
    let mut current = form;
    loop {
        match look(current, &path) {
            ControlFlow::Break(found) => return Some(found),
            ControlFlow::Continue(Next::Enter) if current.size() > 1 => {
                open.push(current.parts().enumerate())
            }
            ControlFlow::Continue(_) => {}
        }
        let (index, part) = loop {
            match open.last_mut()?.next() {
                Some(next) => break next,
                None => drop(open.pop()),
            }
        };
        path.truncate(open.len() - 1);
        path.push(index);
        current = part;
    }
}

/// How many parts `find` looks at before it gives up.
const SEARCHED_PARTS: usize = 400_000;

/// The path of a use of `wanted` in `form`: the one with this number from 0, or else the last. A form
/// that a compiler made up is found at the written form whose origin it carries.
pub(crate) fn find(form: &Term, wanted: &Term, occurrence: usize) -> Option<Vec<usize>> {
    let (mut uses, mut looked, mut same, mut similar) = (0, 0, None, None);
    search(form, |part, path| {
        looked += 1;
        let has_its_origin = part.origin() == wanted.origin() && part.is_pair() == wanted.is_pair();
        if part.is_same(wanted) && has_its_origin {
            (uses, same) = (uses + 1, Some(path.to_vec()));
        } else if similar.is_none() && has_its_origin && wanted.origin().pos().is_some() {
            similar = Some(path.to_vec());
        }
        if uses > occurrence || looked > SEARCHED_PARTS {
            ControlFlow::Break(())
        } else {
            ControlFlow::Continue(Next::Enter)
        }
    });
    same.or(similar)
}

/// The paths of the first parts that are wanted, in reading order. Their own parts are passed over.
pub(crate) fn paths_where(form: &Term, most: usize, is_wanted: impl Fn(&Term) -> bool) -> Vec<Vec<usize>> {
    let (mut paths, mut looked) = (Vec::new(), 0);
    search(form, |part, path| {
        looked += 1;
        let next = if is_wanted(part) { Next::Skip } else { Next::Enter };
        paths.extend(matches!(next, Next::Skip).then(|| path.to_vec()));
        if paths.len() == most || looked > SEARCHED_PARTS {
            ControlFlow::Break(())
        } else {
            ControlFlow::Continue(next)
        }
    });
    paths
}

/// A list or tuple on the way to the parts that are being replaced.
struct Open<'a> {
    term: &'a Term,
    index: usize,
    parts: std::iter::Enumerate<Box<dyn Iterator<Item = &'a Term> + 'a>>,
    changes: Vec<(usize, Term)>,
}

impl<'a> Open<'a> {
    fn new(term: &'a Term, index: usize) -> Open<'a> {
        Open { term, index, parts: term.parts().enumerate(), changes: Vec::new() }
    }
}

fn close(open: &mut Vec<Open<'_>>, keep: usize) {
    while let Some(inner) = (open.len() > keep).then(|| open.pop()).flatten() {
        if let Some(outer) = open.last_mut() {
            outer.changes.push((inner.index, inner.term.with_parts(inner.changes)));
        }
    }
}

/// `form` with the part at each path replaced. Of two patches for one path the later wins, and a
/// patch inside another is dropped.
pub(crate) fn patched(form: &Term, mut patches: Vec<(Vec<usize>, Term)>) -> Term {
    patches.reverse();
    patches.order_by(|a, b| a.0.cmp(&b.0));
    patches.dedup_by(|inner, outer| inner.0.starts_with(&outer.0));
    let mut open = vec![Open::new(form, 0)];
    'patches: for (path, new) in patches {
        let Some((last, way)) = path.split_last() else { return new };
        let shared = open[1..].iter().zip(way).take_while(|(open, index)| open.index == **index).count();
        close(&mut open, shared + 1);
        for index in &way[shared..] {
            let Some((_, part)) = open.last_mut().and_then(|outer| outer.parts.find(|(at, _)| at == index))
            else {
                continue 'patches;
            };
            open.push(Open::new(part, *index));
        }
        if let Some(innermost) = open.last_mut() {
            innermost.changes.push((*last, new));
        }
    }
    close(&mut open, 1);
    open.pop()
        .filter(|whole| !whole.changes.is_empty())
        .map_or_else(|| form.clone(), |whole| form.with_parts(whole.changes))
}

//! Shares the columns or rows of the screen among panes.

/// What one pane asks for.
pub(super) struct Claim {
    /// Its share if no pane needs more than its own. That is the usual case, so borders seldom move.
    pub(super) fair: u16,
    pub(super) need: u16,
    pub(super) least: u16,
    /// Whether its need comes before the others', down to two thirds of their shares.
    pub(super) presses: bool,
    /// The size that the user has given it.
    pub(super) set: Option<u16>,
}

/// The sizes add up to `total`.
pub(super) fn share(total: u16, claims: &[Claim]) -> Vec<u16> {
    let mut sizes: Vec<u16> = Vec::new();
    claims.iter().for_each(|claim| sizes.push(claim.fair.min(total - sizes.iter().sum::<u16>())));
    let rest = total - sizes.iter().sum::<u16>();
    sizes.first_mut().into_iter().for_each(|first| *first += rest);
    let each = || claims.iter().enumerate();
    // Grows one size by taking from the others, the nearest after it first, each down to its floor.
    let grow = |sizes: &mut Vec<u16>, index: usize, to: u16, floor: &dyn Fn(&Claim) -> u16| {
        for other in (index + 1..claims.len()).chain((0..index).rev()) {
            let spare = sizes[other].saturating_sub(floor(&claims[other]).max(claims[other].least));
            let taken = spare.min(to.saturating_sub(sizes[index]));
            (sizes[other], sizes[index]) = (sizes[other] - taken, sizes[index] + taken);
        }
    };
    for (index, claim) in each().filter(|it| it.1.presses).chain(each()) {
        grow(&mut sizes, index, claim.need.max(claim.least), &|other| other.need);
    }
    for (index, claim) in each().filter(|it| it.1.presses) {
        grow(&mut sizes, index, claim.need, &|other| other.need.min(other.fair * 2 / 3));
    }
    for (index, set) in each().filter_map(|(index, claim)| Some((index, claim.set?.max(claim.least)))) {
        let heir = (index + 1..claims.len()).next().or(index.checked_sub(1)).filter(|_| sizes[index] > set);
        if let Some(heir) = heir {
            (sizes[heir], sizes[index]) = (sizes[heir] + sizes[index] - set, set);
        }
        grow(&mut sizes, index, set, &|other| other.set.unwrap_or(0));
    }
    sizes
}

#[cfg(test)]
mod tests {
    use super::*;

    fn shared(claims: [(u16, bool, Option<u16>); 2]) -> Vec<u16> {
        share(61, &claims.map(|(need, presses, set)| Claim { fair: 30, need, least: 5, presses, set }))
    }

    #[test]
    fn a_pane_grows_only_if_it_needs_to_and_the_user_has_the_last_word() {
        assert_eq!(shared([(10, false, None), (30, true, None)]), [31, 30]);
        assert_eq!(shared([(45, false, None), (20, true, None)]), [41, 20]);
        assert_eq!(shared([(45, false, None), (99, true, None)]), [20, 41]);
        assert_eq!(shared([(45, false, Some(99)), (99, true, None)]), [56, 5]);
        assert_eq!(shared([(10, false, None), (99, true, Some(12))]), [49, 12]);
    }
}

//! The jobs that cannot be done in linear time.

use anyhow::{Context, Result};

pub struct Excuse {
    pub name: &'static str,
    /// Past this a job is listed all the same.
    pub most_growth: f64,
    pub reason: &'static str,
}

pub const EXCUSES: &[Excuse] = &[
    Excuse {
        name: "ordering",
        most_growth: 30.0,
        reason: "Sorting and search trees take n log n comparisons, and outgrow the processor's cache.",
    },
    Excuse {
        name: "scattering",
        most_growth: 45.0,
        reason: "The entries of a hash table or a tree lie scattered, so a large one misses the processor's cache at each.",
    },
    Excuse {
        name: "arithmetic",
        most_growth: 150.0,
        reason: "Long multiplication and division, and so decimal digits, take up to the square of the digits.",
    },
    Excuse {
        name: "layout",
        most_growth: 100.0,
        reason: "`dict` and `sets` have Erlang's layout, in which a change copies a tuple with an item for each 80 keys.",
    },
    Excuse {
        name: "search",
        most_growth: 100.0,
        reason: "Each application has its own order in which all the others are searched for a module.",
    },
    Excuse {
        name: "backtracking",
        most_growth: 150.0,
        reason: "For each match of `7*b|7` the first alternative reads to the end of the text, as in PCRE.",
    },
];

pub fn named(name: &str) -> Result<&'static Excuse> {
    EXCUSES.iter().find(|excuse| excuse.name == name).with_context(|| format!("no excuse is named {name}"))
}

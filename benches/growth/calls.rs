//! A job for each recipe of each library function.

use anyhow::{Context, Result, bail};

use crate::excuses::{self, Excuse};
use crate::functions::{self, Function};
use crate::measure::{Job, Kind};
use crate::template::{filled, sections};

/// The items in a value at the smaller size.
const SIZE: usize = 1000;

/// The jobs, and a line for each function that has none.
pub fn jobs() -> Result<(Vec<Job>, Vec<String>)> {
    let (mut jobs, mut forgotten) = (Vec::new(), Vec::new());
    for (dialect, text, mut functions) in [
        ("lfe", include_str!("calls/lfe.txt"), functions::lfe()?),
        ("scheme", include_str!("calls/scheme.txt"), functions::scheme()?),
        ("blisp", include_str!("calls/blisp.txt"), functions::blisp()?),
        ("oftlisp", include_str!("calls/oftlisp.txt"), functions::oftlisp()?),
    ] {
        let [files @ .., ("values", values), ("calls", calls)] = &sections(text, "-- ").1[..] else {
            bail!("the recipes for {dialect} must end with their values and their calls");
        };
        for recipe in recipes(calls) {
            let recipe = recipe?;
            for name in recipe.names() {
                let arity = recipe.arity();
                functions.retain(|function| function.name != name || !function.arities.contains(&arity));
                jobs.extend(recipe.job(dialect, &name, files, values));
            }
        }
        let line = |it: Function| format!("{dialect} {}/{} has no recipe", it.name, it.arities.start());
        forgotten.extend(functions.into_iter().map(line));
    }
    Ok((jobs, forgotten))
}

/// `KIND CALL | NAMES ; EXCUSE`, where `_` in the call stands for each name.
struct Recipe {
    /// `None` for a function that ends the run.
    kind: Option<Kind>,
    call: &'static str,
    names: &'static str,
    excuse: Option<&'static Excuse>,
}

/// A recipe goes on in lines that are indented.
fn recipes(text: &'static str) -> impl Iterator<Item = Result<Recipe>> {
    let mut starts: Vec<usize> = text.match_indices('\n').map(|(end, _)| end + 1).collect();
    starts.retain(|start| !text[*start..].starts_with(' '));
    let paragraphs =
        starts.into_iter().scan(0, move |start, end| Some(&text[std::mem::replace(start, end)..end]));
    paragraphs.filter(|it| it.starts_with(char::is_alphabetic)).map(|paragraph| {
        let (rest, excuse) =
            paragraph.split_once(" ; ").map_or((paragraph, None), |(a, b)| (a, Some(b.trim())));
        let (call, names) = rest.split_once(" | ").with_context(|| format!("no names in {paragraph}"))?;
        let (kind, call) = match call.split_once(' ') {
            Some(("whole", call)) => (Some(Kind::WholeCall), call),
            Some(("cheap", call)) => (Some(Kind::CheapCall), call),
            Some(("never", call)) => (None, call),
            _ => bail!("no kind in {paragraph}"),
        };
        Ok(Recipe { kind, call: call.trim(), names, excuse: excuse.map(excuses::named).transpose()? })
    })
}

fn mentions(text: &str, name: &str) -> bool {
    text.split(|c: char| c.is_whitespace() || "()'\",/".contains(c)).any(|word| word == name)
}

impl Recipe {
    /// A word that ends in a colon is the module of the names after it.
    fn names(&self) -> impl Iterator<Item = String> {
        let mut module = "";
        self.names.split_whitespace().filter_map(move |word| {
            if word.ends_with(':') {
                module = word;
            }
            (word != module).then(|| format!("{module}{word}"))
        })
    }

    /// The operands of `_`. A repeated one counts three times.
    fn arity(&self) -> usize {
        let call = filled(self.call, 3);
        let (mut count, mut depth, mut is_quoted, mut before) = (0, 0, false, '_');
        for c in call.split("(_").nth(1).unwrap_or_default().chars() {
            match c {
                _ if is_quoted => {}
                ')' if depth == 0 => break,
                ')' => depth -= 1,
                _ => {
                    count += usize::from(depth == 0 && before == ' ' && c != ' ');
                    depth += usize::from(c == '(');
                }
            }
            (is_quoted, before) = (is_quoted != (c == '"'), c);
        }
        count
    }

    /// The first file is the program. It gets only the values and the other files that the call leads to.
    fn job(&self, dialect: &str, name: &str, files: &[(&'static str, &str)], values: &str) -> Option<Job> {
        let call = self.call.replace("(_", &format!("({name}")).replace(" _", &format!(" {name}"));
        let mut definitions = String::new();
        for line in values.lines().rev() {
            let mut words = line.split(['(', ')', ' ']).filter(|word| !["", "def", "define"].contains(word));
            if words.next().is_some_and(|value| mentions(&call, value) || mentions(&definitions, value)) {
                definitions = format!("{line}\n{definitions}");
            }
        }
        let ((program, text), others) = files.split_first()?;
        let is_used =
            |file: &str| file.split('/').take(1).any(|top| mentions(&(definitions.clone() + &call), top));
        let mut files = vec![(*program, text.replace("$values", &definitions).replace("$call", &call))];
        files.extend(others.iter().filter(|it| is_used(it.0)).map(|(name, text)| (*name, text.to_string())));
        let kind = self.kind?;
        Some(Job {
            name: format!("{dialect} {}{call}", if kind == Kind::CheapCall { "loop of " } else { "" }),
            kind,
            arguments: format!("run {program}"),
            files,
            size: SIZE,
            exit_code: 0,
            output: None,
            excuse: self.excuse,
        })
    }
}

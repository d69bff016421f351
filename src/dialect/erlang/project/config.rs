//! What a `rebar.config` says about folders and about the compiler's options.

use std::path::{Path, PathBuf};

use crate::dialect::erlang::format::write_erlang;
use crate::dialect::erlang::syntax::constant::consult;
use crate::dialect::erlang::syntax::{ParseError, Result};
use crate::project::{Project, as_typed};
use crate::term::{Pos, SourceKind, Term};

/// The settings of one folder. It has none if it has no file.
#[derive(Default)]
pub(super) struct Config {
    folder: PathBuf,
    /// Each key and value with the place of its term, those of the active profiles last.
    settings: Vec<(Term, Term, Pos)>,
    pub(super) error: Option<ParseError>,
}

/// What a project tells the compiler about a module.
#[derive(Default)]
pub(crate) struct Options {
    /// Each macro's name, and its value as text.
    pub(crate) defines: Vec<(String, Option<String>)>,
    pub(crate) others: Vec<(Term, Pos)>,
}

/// The terms of a file that must be there, or why not.
pub(super) fn terms_of(project: &Project, path: &Path) -> Result<Vec<Term>> {
    let file = project.load(path).map_err(|error| {
        let stand_in = project.add_text(&as_typed(path).display().to_string(), "", SourceKind::Library);
        ParseError::new(stand_in.pos(0), error.to_string())
    })?;
    consult(&file)
}

fn pairs<'a>(terms: impl Iterator<Item = &'a Term>) -> impl Iterator<Item = (&'a Term, &'a Term)> {
    terms.filter_map(|term| if let [key, value] = term.as_tuple()? { Some((key, value)) } else { None })
}

fn text(term: &Term) -> Option<String> {
    let binary = || String::from_utf8(term.as_bits()?.as_binary()?.to_vec()).ok();
    term.to_string_of_codes().or_else(binary).or_else(|| Some(term.as_name()?.to_string()))
}

impl Config {
    pub(super) fn read(project: &Project, folder: &Path, profiles: &[String]) -> Config {
        let (path, mut config) =
            (folder.join("rebar.config"), Config { folder: folder.into(), ..Config::default() });
        let terms = if project.is_file(&path) { terms_of(project, &path) } else { Ok(Vec::new()) };
        match terms {
            Ok(terms) => terms.iter().for_each(|term| config.add([term].into_iter(), term.origin().pos())),
            Err(error) => config.error = Some(error),
        }
        let all: Vec<_> = config.values("profiles").map(|(profiles, pos)| (profiles.clone(), pos)).collect();
        for (name, (list, pos)) in profiles.iter().flat_map(|name| all.iter().map(move |it| (name, it))) {
            pairs(list.items())
                .filter(|(key, _)| key.is(name))
                .for_each(|(_, it)| config.add(it.items(), Some(*pos)));
        }
        config
    }

    fn add<'a>(&mut self, terms: impl Iterator<Item = &'a Term>, pos: Option<Pos>) {
        self.settings
            .extend(pairs(terms).filter_map(|(key, value)| Some((key.clone(), value.clone(), pos?))));
    }

    fn values(&self, key: &str) -> impl Iterator<Item = (&Term, Pos)> {
        self.settings.iter().filter(move |(known, ..)| known.is(key)).map(|(_, value, pos)| (value, *pos))
    }

    fn items(&self, key: &str) -> impl Iterator<Item = &Term> {
        self.values(key).flat_map(|(list, _)| list.items())
    }

    /// The value of each `{key, Value}` in the lists under `within`.
    fn nested<'a>(&'a self, within: &'a [&str], key: &'a str) -> impl Iterator<Item = &'a Term> {
        let all = pairs(within.iter().flat_map(|within| self.items(within)));
        all.filter(move |(known, _)| known.is(key)).map(|(_, value)| value)
    }

    /// A folder may come with options, as in `{"src", [{recursive, true}]}`.
    fn folders<'a>(&self, names: impl Iterator<Item = &'a Term>) -> Vec<PathBuf> {
        let name = |term: &Term| text(term.as_tuple().and_then(<[Term]>::first).unwrap_or(term));
        names.filter_map(name).map(|name| self.folder.join(name)).collect()
    }

    /// Where the modules are, beyond `src`.
    pub(super) fn source_folders(&self) -> Vec<PathBuf> {
        let among_options = self.nested(&["erl_opts"], "src_dirs").flat_map(Term::items);
        self.folders(self.items("src_dirs").chain(self.items("extra_src_dirs")).chain(among_options))
    }

    pub(super) fn include_folders(&self) -> Vec<PathBuf> {
        self.folders(self.nested(&["erl_opts", "lfe_opts", "eunit_compile_opts"], "i"))
    }

    /// Each is an application's folder, or ends in `*` for all those in a folder.
    pub(super) fn application_folders(&self) -> Vec<PathBuf> {
        self.folders(self.items("project_app_dirs"))
    }

    /// The `sys.config` that the shell would start with.
    pub(super) fn system_config(&self) -> Option<PathBuf> {
        self.folders(self.nested(&["shell"], "config")).pop()
    }

    /// `platform` is what the pattern of a `platform_define` is matched against.
    pub(super) fn add_options(&self, platform: &str, options: &mut Options) -> Result<()> {
        self.error.clone().map_or(Ok(()), Err)?;
        let is_here = |pattern: &Term| {
            let pattern = text(pattern).and_then(|pattern| fancy_regex::Regex::new(&pattern).ok());
            pattern.is_some_and(|pattern| pattern.is_match(platform).unwrap_or(false))
        };
        for (option, pos) in
            self.values("erl_opts").flat_map(|(list, pos)| list.items().map(move |it| (it, pos)))
        {
            let (name, value) = match option.as_tuple() {
                Some([key, name, value @ ..]) if key.is("d") => (name, value),
                Some([key, pattern, name, value @ ..]) if key.is("platform_define") && is_here(pattern) => {
                    (name, value)
                }
                _ => {
                    options.others.push((option.clone(), pos));
                    continue;
                }
            };
            options
                .defines
                .extend(text(name).map(|name| (name, value.first().and_then(|it| write_erlang(it).ok()))));
        }
        Ok(())
    }
}

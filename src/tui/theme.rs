//! Themes: a style for each role on screen, read from TOML with a palette and inheritance.

use std::collections::BTreeMap;
use std::fs;
use std::ops::Index;
use std::path::Path;

use ratatui::style::{Color, Modifier, Style};
use serde::Deserialize;
use toml::Spanned;

use super::settings::Document;
use crate::debugger::Class;

macro_rules! built_in {
    ($($name:literal),*) => { &[$(($name, include_str!(concat!("../../themes/", $name, ".toml")))),*] };
}

const BUILT_IN: &[(&str, &str)] =
    built_in!["dark", "light", "ember", "paper", "high-contrast", "colorblind", "ansi", "mono"];

macro_rules! roles {
    ($($role:ident $name:literal)*) => {
        /// What a piece of the screen is for.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub(super) enum Role { $($role),* }

        pub(super) const ROLE_NAMES: &[&str] = &[$($name),*];
    };
}

roles! {
    Text "text"  Muted "muted"  Strong "strong"  Accent "accent"  Bar "bar"  Key "key"
    Border "border"  Title "title"  FocusedTitle "focused-title"  Selection "selection"
    Error "error"  Warning "warning"  Changed "changed"  Breakpoint "breakpoint"
    Keyword "keyword"  Head "head"  Symbol "symbol"  Number "number"  String "string"
    Punctuation "punctuation"  Quote "quote"  Comment "comment"
    Call "call"  Clause "clause"  Removed "removed"  Added "added"  Minus "minus"  Plus "plus"
}

/// A character in a margin, and its style.
pub(super) type Sign = (&'static str, Role);

impl From<Class> for Role {
    fn from(class: Class) -> Role {
        match class {
            Class::Keyword => Role::Keyword,
            Class::Head => Role::Head,
            Class::Symbol => Role::Symbol,
            Class::Number => Role::Number,
            Class::String => Role::String,
            Class::Punctuation => Role::Punctuation,
            Class::Quote => Role::Quote,
            Class::Elision => Role::Muted,
            Class::Comment => Role::Comment,
            Class::Space => Role::Text,
        }
    }
}

/// What the terminal may be sent.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Colours {
    None,
    Indexed,
    True,
}

#[derive(Clone)]
pub(super) struct Theme {
    styles: [Style; ROLE_NAMES.len()],
    /// For generated code; the steps take them in turn.
    steps: Vec<Style>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct ThemeFile {
    version: Option<Spanned<u32>>,
    inherits: Option<Spanned<String>>,
    steps: Option<Vec<Spanned<String>>>,
    #[serde(default)]
    palette: BTreeMap<String, Spanned<String>>,
    #[serde(default)]
    styles: BTreeMap<String, Spanned<String>>,
}

/// The built-in themes, then the user's.
pub(super) fn names(folder: Option<&Path>) -> Vec<String> {
    let files = folder.and_then(|folder| fs::read_dir(folder).ok()).into_iter().flatten().flatten();
    let mut own: Vec<String> = files
        .filter_map(|file| Some(file.file_name().to_str()?.strip_suffix(".toml")?.to_owned()))
        .filter(|name| BUILT_IN.iter().all(|(built_in, _)| built_in != name))
        .collect();
    own.sort();
    BUILT_IN.iter().map(|(name, _)| name.to_string()).chain(own).collect()
}

impl Theme {
    const PLAIN: Theme = Theme { styles: [Style::new(); ROLE_NAMES.len()], steps: Vec::new() };

    pub(super) fn standard(colours: Colours) -> Theme {
        let name = if colours == Colours::None { "mono" } else { "dark" };
        Theme::load(name, None, colours).unwrap_or(Theme::PLAIN)
    }

    /// A theme's palette also recolours the styles that it inherits.
    pub(super) fn load(name: &str, folder: Option<&Path>, colours: Colours) -> Result<Theme, String> {
        let ancestry = ancestry(name, folder)?;
        let mut palette = BTreeMap::new();
        for (document, file) in ancestry.iter().rev() {
            for (name, colour) in &file.palette {
                let parsed =
                    parse_colour(colour.get_ref()).map_err(|why| document.mistake(colour.span(), &why));
                palette.insert(name.as_str(), parsed?);
            }
        }
        let mut theme = Theme::PLAIN;
        for (document, file) in ancestry.iter().rev() {
            let style_of = |words: &Spanned<String>| {
                parse_style(words.get_ref(), &palette, colours)
                    .map_err(|why| document.mistake(words.span(), &why))
            };
            for (role, words) in &file.styles {
                let unknown = || document.mistake(words.span(), &format!("there is no style `{role}`"));
                let index = ROLE_NAMES.iter().position(|known| known == role).ok_or_else(unknown)?;
                theme.styles[index] = style_of(words)?;
            }
            if let Some(steps) = &file.steps {
                theme.steps = steps.iter().map(style_of).collect::<Result<_, _>>()?;
            }
        }
        Ok(theme)
    }

    pub(super) fn of_step(&self, rank: u64) -> Style {
        (rank.saturating_sub(1) as usize)
            .checked_rem(self.steps.len())
            .map_or(Style::new(), |turn| self.steps[turn])
    }
}

impl Index<Role> for Theme {
    type Output = Style;

    fn index(&self, role: Role) -> &Style {
        &self.styles[role as usize]
    }
}

/// The theme, then what it inherits from. A user's theme may inherit the built-in one of its name.
fn ancestry(name: &str, folder: Option<&Path>) -> Result<Vec<(Document, ThemeFile)>, String> {
    let mut found: Vec<(Document, ThemeFile)> = Vec::new();
    let mut next = Some(name.to_owned());
    while let Some(name) = next {
        let own = folder.map(|folder| Document::read(&folder.join(format!("{name}.toml")))).transpose()?;
        let built_in = BUILT_IN.iter().find(|theme| theme.0 == name);
        let built_in = built_in.map(|(_, text)| Document { name: name.clone(), text: text.to_string() });
        let is_new = |document: &Document| found.iter().all(|(seen, _)| seen.name != document.name);
        let Some(document) = own.flatten().into_iter().chain(built_in).find(is_new) else {
            let message = format!("there is no theme `{name}` to inherit from, or it inherits from this one");
            let heir = found.last().and_then(|(document, file)| Some((document, file.inherits.as_ref()?)));
            return Err(heir.map_or(format!("cannot read the theme `{name}`"), |(document, inherits)| {
                document.mistake(inherits.span(), &message)
            }));
        };
        let file: ThemeFile = document.parse()?;
        document.check_version(file.version.as_ref())?;
        next = file.inherits.as_ref().map(|parent| parent.get_ref().clone());
        found.push((document, file));
    }
    Ok(found)
}

fn parse_colour(word: &str) -> Result<Color, String> {
    let colour = if word == "default" { Ok(Color::Reset) } else { word.parse() };
    colour.map_err(|_| format!("`{word}` is not a colour; use `#rrggbb`, 0 to 255, or a colour's name"))
}

/// Reads words such as `ink on paper bold`.
fn parse_style(words: &str, palette: &BTreeMap<&str, Color>, colours: Colours) -> Result<Style, String> {
    let colour = |word: &str, is_background| {
        let colour = palette.get(word).copied().map_or_else(|| parse_colour(word), Ok)?;
        Ok::<_, String>(if colours == Colours::Indexed {
            nearest_indexed(colour, is_background)
        } else {
            colour
        })
    };
    let (mut style, mut words) = (Style::new(), words.split_whitespace());
    while let Some(word) = words.next() {
        style = match word {
            "bold" => style.add_modifier(Modifier::BOLD),
            "dim" => style.add_modifier(Modifier::DIM),
            "italic" => style.add_modifier(Modifier::ITALIC),
            "underline" => style.add_modifier(Modifier::UNDERLINED),
            "reverse" => style.add_modifier(Modifier::REVERSED),
            "on" => style.bg(colour(words.next().ok_or("`on` wants a colour after it")?, true)?),
            _ => style.fg(colour(word, false)?),
        };
    }
    Ok(style)
}

/// The nearest of the 256 colours: one of the 6×6×6 cube, or one of the 24 greys.
/// A faint tint is nearest to a grey, but as a background it stands for something and must stay a colour.
fn nearest_indexed(colour: Color, is_background: bool) -> Color {
    const LEVELS: [u8; 6] = [0, 95, 135, 175, 215, 255];
    let Color::Rgb(red, green, blue) = colour else { return colour };
    let channels = |index: u8| match usize::from(index - 16) {
        cube @ ..216 => [LEVELS[cube / 36], LEVELS[cube / 6 % 6], LEVELS[cube % 6]],
        _ => [8 + (index - 232) * 10; 3],
    };
    let distance = |index: &u8| -> u32 {
        let pairs = channels(*index).into_iter().zip([red, green, blue]);
        pairs.map(|(ours, wanted)| u32::from(ours.abs_diff(wanted)).pow(2)).sum()
    };
    let chroma = |[red, green, blue]: [u8; 3]| red.max(green).max(blue) - red.min(green).min(blue);
    let keeps_tint = is_background && chroma([red, green, blue]) >= 22;
    (16..=255)
        .filter(|index| !keeps_tint || chroma(channels(*index)) > 0)
        .min_by_key(distance)
        .map_or(colour, Color::Indexed)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn built_in(name: &str) -> Theme {
        Theme::load(name, None, Colours::True).unwrap()
    }

    fn luminance(colour: Color) -> Option<f64> {
        let Color::Rgb(red, green, blue) = colour else { return None };
        let linear = |channel: u8| ((f64::from(channel) / 255.0 + 0.055) / 1.055).powf(2.4);
        Some(0.2126 * linear(red) + 0.7152 * linear(green) + 0.0722 * linear(blue))
    }

    #[test]
    fn code_is_legible_on_every_background_of_every_theme() {
        for (name, _) in BUILT_IN {
            let theme = built_in(name);
            let code = [Role::Text, Role::Keyword, Role::Head, Role::Number, Role::String, Role::Punctuation];
            for ink in code.iter().map(|role| theme[*role]).chain(theme.steps.iter().copied()) {
                for mark in
                    [Role::Text, Role::Call, Role::Clause, Role::Added, Role::Removed, Role::Selection]
                {
                    let style = theme[Role::Text].patch(ink).patch(theme[mark]);
                    if let (Some(fg), Some(bg)) = (style.fg.and_then(luminance), style.bg.and_then(luminance))
                    {
                        let contrast = (fg.max(bg) + 0.05) / (fg.min(bg) + 0.05);
                        assert!(contrast >= 3.0, "{name}: {ink:?} on {mark:?} has contrast {contrast:.1}");
                    }
                }
            }
        }
    }

    #[test]
    fn ansi_keeps_to_sixteen_colours_and_mono_to_none() {
        let colours = |name| {
            let Theme { styles, steps } = built_in(name);
            styles.into_iter().chain(steps).flat_map(|style| [style.fg, style.bg]).flatten()
        };
        assert!(colours("ansi").all(|colour| !matches!(colour, Color::Rgb(..) | Color::Indexed(_))));
        assert_eq!(colours("mono").count(), 0);
    }

    #[test]
    fn true_colours_fall_back_to_the_nearest_of_256() {
        assert_eq!(nearest_indexed(Color::Rgb(250, 0, 5), false), Color::Indexed(196));
        assert_eq!(nearest_indexed(Color::Rgb(28, 27, 30), true), Color::Indexed(234));
        assert_eq!(nearest_indexed(Color::Rgb(61, 34, 41), true), Color::Indexed(52));
    }
}

//! The user's configuration folder: `config.toml`, and themes in `themes/`.

use std::collections::BTreeMap;
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::{fs, io};

use serde::Deserialize;
use serde::de::DeserializeOwned;
use toml::Spanned;

use super::action::Action;
use super::keymap::{Key, Keymap};
use super::theme::{self, Colours, Theme};

/// A TOML file, able to say on which line a mistake is.
pub(super) struct Document {
    pub(super) name: String,
    pub(super) text: String,
}

impl Document {
    /// `None` if there is no such file.
    pub(super) fn read(path: &Path) -> Result<Option<Document>, String> {
        let name = path.display().to_string();
        match fs::read_to_string(path) {
            Ok(text) => Ok(Some(Document { name, text })),
            Err(error) if error.kind() == io::ErrorKind::NotFound => Ok(None),
            Err(error) => Err(format!("{name}: {error}")),
        }
    }

    pub(super) fn parse<T: DeserializeOwned>(&self) -> Result<T, String> {
        toml::from_str(&self.text)
            .map_err(|error| self.mistake(error.span().unwrap_or(0..0), error.message()))
    }

    pub(super) fn mistake(&self, bytes: Range<usize>, message: &str) -> String {
        let line = self.text.bytes().take(bytes.start).filter(|byte| *byte == b'\n').count() + 1;
        format!("{}:{line}: {message}", self.name)
    }

    /// A file may leave its version out, or say that it is 1.
    pub(super) fn check_version(&self, version: Option<&Spanned<u32>>) -> Result<(), String> {
        match version.filter(|version| *version.get_ref() != 1) {
            Some(other) => Err(self.mistake(other.span(), "this macrowalk reads version 1 of the format")),
            None => Ok(()),
        }
    }
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct ConfigFile {
    version: Option<Spanned<u32>>,
    theme: Option<Spanned<String>>,
    mouse: Option<bool>,
    #[serde(default)]
    keys: BTreeMap<String, Spanned<Keys>>,
}

#[derive(Deserialize)]
#[serde(untagged, expecting = "expected a key, or a list of keys")]
enum Keys {
    One(String),
    Several(Vec<String>),
}

#[derive(Clone)]
pub(super) struct Settings {
    pub(super) keymap: Keymap,
    pub(super) theme: Theme,
    pub(super) uses_mouse: bool,
    pub(super) colours: Colours,
    folder: Option<PathBuf>,
}

impl Settings {
    pub(super) fn folder() -> Option<PathBuf> {
        dirs::config_dir().map(|folder| folder.join("macrowalk"))
    }

    /// Also returns what is wrong in the folder. A file with a mistake in it has no effect.
    pub(super) fn load(folder: Option<PathBuf>, colours: Colours) -> (Settings, Option<String>) {
        let theme = Theme::standard(colours);
        let defaults = Settings { keymap: Keymap::default(), theme, uses_mouse: true, colours, folder };
        match defaults.clone().configured() {
            Ok(configured) => configured,
            Err(mistake) => (defaults, Some(mistake)),
        }
    }

    /// A mistake in the theme's own file comes with the settings, since it leaves the others standing.
    fn configured(mut self) -> Result<(Settings, Option<String>), String> {
        let Some(folder) = &self.folder else { return Ok((self, None)) };
        let Some(document) = Document::read(&folder.join("config.toml"))? else { return Ok((self, None)) };
        let file: ConfigFile = document.parse()?;
        document.check_version(file.version.as_ref())?;
        for (name, keys) in &file.keys {
            let mistake = |message: String| document.mistake(keys.span(), &message);
            let action =
                Action::named(name).ok_or_else(|| mistake(format!("there is no action `{name}`")))?;
            let names = match keys.get_ref() {
                Keys::One(key) => std::slice::from_ref(key),
                Keys::Several(keys) => keys,
            };
            let keys: Result<Vec<Key>, String> = names.iter().map(|name| name.parse()).collect();
            self.keymap.bind(action, &keys.map_err(mistake)?);
        }
        if let Some(name) = &file.theme {
            self.check_theme(name.get_ref()).map_err(|message| document.mistake(name.span(), &message))?;
        }
        let mistake = file.theme.and_then(|name| self.use_theme(name.get_ref()).err());
        self.uses_mouse = file.mouse.unwrap_or(true);
        Ok((self, mistake))
    }

    pub(super) fn theme_names(&self) -> Vec<String> {
        theme::names(self.theme_folder().as_deref())
    }

    pub(super) fn check_theme(&self, name: &str) -> Result<(), String> {
        let names = self.theme_names();
        match names.iter().any(|known| known == name) {
            true => Ok(()),
            false => Err(format!("there is no theme `{name}`; there are {}", names.join(", "))),
        }
    }

    /// Without colours, the theme is only checked.
    pub(super) fn use_theme(&mut self, name: &str) -> Result<(), String> {
        self.check_theme(name)?;
        let theme = Theme::load(name, self.theme_folder().as_deref(), self.colours)?;
        if self.colours != Colours::None {
            self.theme = theme;
        }
        Ok(())
    }

    fn theme_folder(&self) -> Option<PathBuf> {
        self.folder.as_ref().map(|folder| folder.join("themes"))
    }
}

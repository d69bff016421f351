//! Paths as `file:` URIs, and back.

use std::path::{Path, PathBuf};

/// `bytes` with all but letters, digits and `kept` percent-encoded.
fn encoded(bytes: &[u8], kept: &[u8]) -> String {
    let spelled = |byte: &u8| match byte.is_ascii_alphanumeric() || kept.contains(byte) {
        true => char::from(*byte).to_string(),
        false => format!("%{byte:02X}"),
    };
    bytes.iter().map(spelled).collect()
}

/// Encodes what some editors leave bare, such as spaces and letters beyond ASCII.
pub(crate) fn well_formed(uri: &str) -> String {
    encoded(uri.as_bytes(), b"-._~:/?#@!$&'()*+,;=%")
}

/// `path` is absolute.
pub(crate) fn of_path(path: &Path) -> String {
    #[cfg(windows)]
    let path =
        &PathBuf::from(format!("/{}", path.to_string_lossy().trim_start_matches(r"\\?\").replace('\\', "/")));
    format!("file://{}", encoded(path.as_os_str().as_encoded_bytes(), b"-._~/:"))
}

/// `None` for any other scheme.
pub(crate) fn to_path(uri: &str) -> Option<PathBuf> {
    let rest = uri.strip_prefix("file:")?;
    let path =
        rest.strip_prefix("//").map_or(Some(rest), |rest| rest.find('/').map(|start| &rest[start..]))?;
    let mut pieces = path.split('%');
    let mut bytes = pieces.next()?.as_bytes().to_vec();
    for piece in pieces {
        match piece.get(..2).and_then(|digits| u8::from_str_radix(digits, 16).ok()) {
            Some(byte) => bytes.extend([byte].into_iter().chain(piece[2..].bytes())),
            None => bytes.extend("%".bytes().chain(piece.bytes())),
        }
    }
    #[cfg(unix)]
    return Some(<std::ffi::OsString as std::os::unix::ffi::OsStringExt>::from_vec(bytes).into());
    #[cfg(not(unix))]
    return Some(String::from_utf8_lossy(&bytes).trim_start_matches('/').into());
}

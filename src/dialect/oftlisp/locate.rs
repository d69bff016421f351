//! Finds a module's file: beside the program, in a package, or under a folder given with `-I`.

use std::path::{Path, PathBuf};
use std::rc::Rc;

use crate::machine::{Context, Fault, Outcome};
use crate::term::{Name, SourceFile, Term};

const MANIFEST: &str = "package.oftd";

/// `importer` is the file that asks for the module.
pub(super) fn locate(
    context: &Context,
    name: &str,
    importer: Option<&SourceFile>,
) -> Outcome<Rc<SourceFile>> {
    let project = &context.project;
    let plain = format!("{name}.oft");
    let (package, inner) =
        name.split_once('/').map_or((name, None), |(package, inner)| (package, Some(inner)));
    let own_manifest = format!("{package}/{MANIFEST}");
    let opened = context.file();
    let program_folder = folder_of(opened.as_deref());

    let mut tried = vec![program_folder.join(&plain)];
    let around =
        [folder_of(importer), program_folder].map(|folder| std::path::absolute(Path::new(".").join(folder)));
    let folders = around.iter().flatten().flat_map(|folder| folder.ancestors());
    let manifests = folders.flat_map(|folder| [folder.join(MANIFEST), folder.join(&own_manifest)]);
    for manifest in manifests.chain(project.find_include(&own_manifest, None)) {
        if let Some(path) = in_package(context, &manifest, package, inner)? {
            tried.push(path);
            break;
        }
    }
    tried.extend(project.find_include(&plain, None));

    let mut reasons = Vec::new();
    for path in &tried {
        match project.load(path) {
            Ok(file) => return Ok(file),
            Err(error) if error.is_limit() => return Err(Fault::limit(error.to_string())),
            Err(error) => reasons.push(error.to_string()),
        }
    }
    reasons.dedup();
    Err(Fault::fatal(format!("cannot find the module {name}: {}", reasons.join("; "))).with_hint(format!(
        "put {plain} beside the program, or name the folder that holds it or the package {package} with `-I DIR`"
    )))
}

fn folder_of(file: Option<&SourceFile>) -> PathBuf {
    file.and_then(SourceFile::path).and_then(Path::parent).map(Path::to_path_buf).unwrap_or_default()
}

/// Where the module would be, if `manifest` exists and is that of `package`.
fn in_package(
    context: &Context,
    manifest: &Path,
    package: &str,
    inner: Option<&str>,
) -> Outcome<Option<PathBuf>> {
    let (Ok(file), Some(folder)) = (context.project.load(manifest), manifest.parent()) else {
        return Ok(None);
    };
    let fields = context.forms(&file)?;
    let field = |key| {
        let value = fields.iter().find_map(|field| field.operands_of(key)).and_then(Term::car)?;
        value.as_name().or(value.as_text().map(Name::from))
    };
    if field("name").as_deref().or(folder.file_name().and_then(|name| name.to_str())) != Some(package) {
        return Ok(None);
    }
    let inner = inner.map(Name::from).or(field("default-module")).ok_or_else(|| {
        Fault::fatal(format!("{package} is a package, and {} names no default-module", file.name()))
            .with_hint(format!("import one of its modules, as {package}/name"))
    })?;
    Ok(Some(folder.join("src").join(format!("{inner}.oft"))))
}

//! Checks the rules of docs/architecture.md that the compiler cannot.

mod imports;
mod layers;

use std::path::Path;

/// The path of a module, from the name of its crate on. The crate at the top is `fronts`.
type Module = Vec<String>;

struct SourceFile {
    module: Module,
    /// Without the tests at its end.
    text: String,
}

fn source_files() -> Vec<SourceFile> {
    let root = Path::new(env!("CARGO_MANIFEST_DIR"));
    let mut files = files_of("fronts", &root.join("src"));
    for member in std::fs::read_dir(root.join("crates")).unwrap() {
        let member = member.unwrap();
        files.extend(files_of(
            member.file_name().to_str().unwrap(),
            &member.path().join("src"),
        ));
    }
    files
}

fn files_of(crate_name: &str, folder: &Path) -> Vec<SourceFile> {
    let mut files = Vec::new();
    for entry in walkdir::WalkDir::new(folder) {
        let path = entry.unwrap().into_path();
        if path.extension().is_none_or(|extension| extension != "rs") {
            continue;
        }
        let mut module = vec![crate_name.to_owned()];
        for part in &path.strip_prefix(folder).unwrap().with_extension("") {
            if part != "mod" && part != "lib" {
                module.push(part.to_str().unwrap().to_owned());
            }
        }
        let text = std::fs::read_to_string(&path).unwrap();
        let text = text.split("mod tests {").next().unwrap().to_owned();
        files.push(SourceFile { module, text });
    }
    files
}

//! Each module imports only from those below it, and only the bindings know Python.

use std::fs;
use std::path::{Path, PathBuf};

/// From the bottom up.
const LAYERS: [&str; 15] = [
    "error",
    "kernel",
    "memory",
    "interrupt",
    "limits",
    "counting",
    "set",
    "list",
    "order",
    "families",
    "rows",
    "trees",
    "score",
    "sieve",
    "python",
];

fn sources(path: &Path) -> Vec<PathBuf> {
    match fs::read_dir(path) {
        Ok(entries) => entries.flat_map(|entry| sources(&entry.unwrap().path())).collect(),
        Err(_) => vec![path.to_owned()],
    }
}

#[test]
fn imports_run_downwards() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("src");
    let level = |name: &str| LAYERS.iter().position(|&layer| layer == name);
    for file in sources(&root) {
        let top = file.strip_prefix(&root).unwrap().iter().next().unwrap().to_str().unwrap();
        if top == "lib.rs" || file.ends_with("tests.rs") {
            continue;
        }
        let own = level(top.trim_end_matches(".rs")).expect("every module has a layer");
        let text = fs::read_to_string(&file).unwrap();
        let code = text.split("#[cfg(test)]\nmod tests {").next().unwrap();
        for line in code.lines().filter(|line| !line.trim_start().starts_with("//")) {
            for path in line.split("crate::").skip(1) {
                let name = path.split(|c: char| !c.is_alphanumeric()).next().unwrap();
                assert!(level(name).is_some_and(|used| used <= own), "{file:?}: {line}");
            }
            let knows_python = line.contains("pyo3") || line.contains("numpy");
            assert!(top == "python" || !knows_python, "{file:?}: {line}");
        }
    }
}

//! Lists every problem file in this folder, so that adding a problem takes no code.

use std::path::{Path, PathBuf};
use std::{env, error::Error, fs};

fn main() -> Result<(), Box<dyn Error>> {
    println!("cargo::rerun-if-changed=.");
    let folder = PathBuf::from(env::var("CARGO_MANIFEST_DIR")?);
    let mut names = Vec::new();
    for entry in fs::read_dir(&folder)? {
        let file = entry?.file_name().to_string_lossy().into_owned();
        names.extend(
            file.strip_suffix(".toml")
                .filter(|name| *name != "Cargo" && !name.starts_with('.'))
                .map(String::from),
        );
    }
    names.sort();
    let item = |name: &String| {
        format!(
            "BuiltIn {{ name: {name:?}, text: include_str!({:?}) }},\n",
            folder.join(format!("{name}.toml"))
        )
    };
    let list: String = names.iter().map(item).collect();
    Ok(fs::write(Path::new(&env::var("OUT_DIR")?).join("list.rs"), format!("&[\n{list}]"))?)
}

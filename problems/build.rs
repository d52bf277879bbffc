//! Lists the problem files in each category's folder, so that adding a problem takes no code.

use std::collections::BTreeMap;
use std::path::Path;
use std::{env, error::Error, fs};

fn main() -> Result<(), Box<dyn Error>> {
    println!("cargo::rerun-if-changed=.");
    let mut items = BTreeMap::new();
    for path in glob::glob("*/[!.]*.toml")? {
        let path = path?.canonicalize()?;
        let name = path.file_stem().unwrap_or_default().to_string_lossy();
        let item = format!("BuiltIn {{ name: {name:?}, text: include_str!({path:?}) }},\n");
        assert!(items.insert(name.to_string(), item).is_none(), "two problems are called {name}");
    }
    let list: String = items.into_values().collect();
    Ok(fs::write(Path::new(&env::var("OUT_DIR")?).join("list.rs"), format!("&[\n{list}]"))?)
}

//! Embeds every case and rule table that it finds, so that no list of them is kept by hand.

use std::path::{Path, PathBuf};
use std::{env, fs, io};

fn files_under(folder: &Path, found: &mut Vec<PathBuf>) -> io::Result<()> {
    for entry in fs::read_dir(folder)? {
        let path = entry?.path();
        if !path.is_dir() {
            found.push(path);
        } else if !path.ends_with("target") {
            files_under(&path, found)?;
        }
    }
    Ok(())
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let root = PathBuf::from(env::var("CARGO_MANIFEST_DIR")?);
    let mut files = Vec::new();
    files_under(&root, &mut files)?;
    files.sort();
    let (mut cases, mut rules) = (String::new(), String::new());
    for path in files {
        let relative = path
            .strip_prefix(&root)?
            .to_string_lossy()
            .replace('\\', "/");
        // Cases lie in topic folders; `cargo package` puts JSON of its own at the top.
        if let Some(stem) = relative
            .strip_suffix(".json")
            .filter(|stem| stem.contains('/'))
        {
            let name = stem.replace('/', ".");
            cases += &format!(
                "File {{ name: {name:?}, path: \"cases/{relative}\", json: include_bytes!({path:?}) }},\n"
            );
        } else if relative.ends_with(".tsv") {
            rules += &format!("include_str!({path:?}),\n");
        }
    }
    let out = PathBuf::from(env::var("OUT_DIR")?);
    fs::write(out.join("files.rs"), format!("&[{cases}]"))?;
    fs::write(out.join("rules.rs"), format!("[{rules}]"))?;
    println!("cargo::rerun-if-changed=.");
    Ok(())
}

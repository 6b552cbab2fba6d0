//! Names this build of the engine by a hash of its source, so that no other takes its saved graphs for its own.

use std::path::{Path, PathBuf};
use std::{fs, io};

use twox_hash::XxHash3_128;

/// A published package has only the first. Its version fixes the others.
const SOURCES: [&str; 4] = ["src", "../model/src", "../circuit/src", "../lp/src"];

fn main() -> io::Result<()> {
    let mut hasher = XxHash3_128::new();
    hasher.write(env!("CARGO_PKG_VERSION").as_bytes());
    for folder in SOURCES.map(Path::new).into_iter().filter(|folder| folder.is_dir()) {
        println!("cargo::rerun-if-changed={}", folder.display());
        add(folder, &mut hasher)?;
    }
    println!("cargo::rustc-env=TDTSP_BUILD={:032x}", hasher.finish_128());
    Ok(())
}

fn add(path: &Path, hasher: &mut XxHash3_128) -> io::Result<()> {
    if path.is_dir() {
        let mut entries: Vec<PathBuf> = fs::read_dir(path)?.map(|it| Ok(it?.path())).collect::<io::Result<_>>()?;
        entries.sort();
        return entries.iter().try_for_each(|entry| add(entry, hasher));
    }
    if path.extension().is_some_and(|extension| extension == "rs") {
        fs::read_to_string(path)?.lines().for_each(|line| hasher.write(line.as_bytes()));
    }
    Ok(())
}

//! Compiles the files in `models/` into the program.

use std::path::{Path, PathBuf};
use std::{env, fs, io};

fn main() -> io::Result<()> {
    println!("cargo::rerun-if-changed=models");
    let mut files: Vec<PathBuf> =
        fs::read_dir("models")?.map(|entry| std::path::absolute(entry?.path())).collect::<io::Result<_>>()?;
    files.retain(|file| file.extension().is_some_and(|extension| extension == "toml"));
    files.sort_by_key(|file| file.with_extension(""));
    let entry = |file: &PathBuf| {
        Ok(format!("({:?}, {:?}),", file.file_stem().unwrap_or_default(), fs::read_to_string(file)?))
    };
    let entries: String = files.iter().map(entry).collect::<io::Result<_>>()?;
    let out = env::var_os("OUT_DIR").ok_or_else(|| io::Error::other("cargo did not set OUT_DIR"))?;
    fs::write(Path::new(&out).join("models.rs"), format!("&[{entries}]"))
}

//! Lists the project's problems, so that an installed `seqbench` carries them.

use std::path::{Path, PathBuf};
use std::{env, fs, io};

fn entries(folder: &Path) -> io::Result<Vec<PathBuf>> {
    let mut paths =
        folder.read_dir()?.map(|entry| Ok(entry?.path())).collect::<io::Result<Vec<_>>>()?;
    paths.sort();
    Ok(paths)
}

fn main() -> io::Result<()> {
    println!("cargo::rerun-if-changed=.");
    let mut list = String::new();
    for folder in entries(".".as_ref())?.iter().filter(|path| path.is_dir()) {
        for file in entries(folder)?
            .iter()
            .filter(|path| path.extension().is_some_and(|text| text == "smt2"))
        {
            let [folder, name] = [folder, file].map(|path| path.file_name().unwrap_or_default());
            let name = format!("problems/{}/{}", folder.display(), name.display());
            list += &format!("({name:?}, include_str!({:?})),\n", std::path::absolute(file)?);
        }
    }
    let out = env::var_os("OUT_DIR").ok_or(io::Error::other("cargo sets OUT_DIR"))?;
    fs::write(Path::new(&out).join("problems.rs"), format!("&[{list}]"))
}

//! Leaves a run's script and certificate in a folder. After each query both are whole.

use seqsolve::Solver;
use seqsolve::ir::smtlib::Sexp;
use std::fs::File;
use std::io::{self, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};

/// In CBOR: a map of two entries, `"version"` and its number, `"answers"` and an array without a length.
const START: [&[u8]; 3] = [b"\xa2\x67version", &[seqsolve_cert::VERSION as u8], b"\x67answers\x9f"];
/// The end of that array, which each new answer overwrites.
const END: u8 = 0xff;

pub struct Audit {
    pub folder: PathBuf,
    /// The script and the certificate. A run without a query leaves none.
    files: Option<[File; 2]>,
    /// The commands since the last query.
    pending: String,
    answers: usize,
}

impl Audit {
    pub fn new(folder: &Path) -> io::Result<Self> {
        std::fs::create_dir_all(folder)?;
        Ok(Self { folder: folder.into(), files: None, pending: String::new(), answers: 0 })
    }

    /// Takes note of a command that had no fault.
    pub fn note(&mut self, command: &Sexp) {
        if !command.is_question() {
            self.pending += &(command.written() + "\n");
        }
    }

    /// Writes all up to the last query. The certificate comes last, so it never has an answer too many.
    pub fn save(&mut self, solver: &Solver) -> io::Result<()> {
        let [script, certificate] = match &mut self.files {
            Some(files) => files,
            empty => empty.insert(create(&self.folder)?),
        };
        script.write_all(std::mem::take(&mut self.pending).as_bytes())?;
        let new = solver.answer_bytes(self.answers);
        self.answers += new.len();
        certificate.seek(SeekFrom::End(-1))?;
        certificate.write_all(&[&new.concat()[..], &[END]].concat())
    }
}

fn create(folder: &Path) -> io::Result<[File; 2]> {
    let prefix = format!("{}-", std::process::id());
    let draft = tempfile::Builder::new()
        .prefix(&prefix)
        .suffix(".cert")
        .make_in(folder, |name| File::create_new(name))?;
    let (mut certificate, path) = draft.keep()?;
    certificate.write_all(&[&START.concat()[..], &[END]].concat())?;
    Ok([File::create_new(path.with_extension("smt2"))?, certificate])
}

//! Writes the file of `--elaborate`.

use super::super::{UNREADABLE, complain, unreadable};
use std::fs;
use std::path::Path;

/// The file appears whole or not at all, and never takes the place of an input.
pub fn write(script: &Path, certificate: &Path, out: &Path) -> Result<(), u8> {
    let target = out.canonicalize().unwrap_or_else(|_| out.into());
    if [script, certificate].iter().any(|input| input.canonicalize().is_ok_and(|it| it == target)) {
        return Err(complain(&format!("{}: it is an input", out.display()), UNREADABLE));
    }
    let read = |path: &Path| fs::read(path).map_err(|error| unreadable(path, &error));
    let (text, bytes) = (read(script)?, read(certificate)?);
    let faulty = |error: &dyn std::error::Error| unreadable(certificate, error);
    let answers = seqcheck::decode_answers(&bytes).map_err(|error| faulty(&error))?;
    let proof = seqcheck::elaborate(&text, answers).map_err(|error| faulty(&error))?;
    // A rename would replace a device or a pipe.
    if out.metadata().is_ok_and(|file| !file.is_file()) {
        return fs::write(out, proof).map_err(|error| unreadable(out, &error));
    }
    let mut draft = target.clone().into_os_string();
    draft.push(format!(".{}.part", std::process::id()));
    fs::write(&draft, proof).and_then(|()| fs::rename(&draft, &target)).map_err(|error| {
        let _ = fs::remove_file(&draft);
        unreadable(out, &error)
    })
}

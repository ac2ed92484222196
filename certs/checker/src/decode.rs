//! Reads a certificate's bytes.

use seqsolve_cert::{Certificate, VERSION};
use serde::Deserialize;

/// Bytes that are not a certificate that this release can read.
#[derive(Debug, PartialEq, Eq, thiserror::Error)]
pub enum DecodeError {
    /// The bytes end too early.
    #[error("byte {0}: the certificate is truncated")]
    Truncated(usize),
    /// The bytes are not CBOR, or not in the layout.
    #[error("byte {0}: not a certificate: {1}")]
    Malformed(usize, String),
    /// The format version is not one of ours.
    #[error("the certificate has format version {0}, and this release reads 1 to {VERSION}")]
    Version(u32),
}

#[derive(Deserialize)]
struct Header {
    version: u32,
}

/// Decodes a certificate, which must fill `bytes`.
pub fn decode(bytes: &[u8]) -> Result<Certificate, DecodeError> {
    let mut rest = bytes;
    let decoded: Result<Certificate, _> = ciborium::from_reader(&mut rest);
    let offset = bytes.len() - rest.len();
    let version = match &decoded {
        Ok(certificate) => Some(certificate.version),
        Err(_) => ciborium::from_reader(bytes).ok().map(|header: Header| header.version),
    };
    if let Some(version) = version.filter(|version| !(1..=VERSION).contains(version)) {
        return Err(DecodeError::Version(version));
    }
    let problem = match decoded {
        Ok(certificate) if rest.is_empty() => return Ok(certificate),
        Ok(_) => "more bytes follow its end".into(),
        Err(ciborium::de::Error::Io(_)) => return Err(DecodeError::Truncated(bytes.len())),
        Err(ciborium::de::Error::Semantic(_, message)) => message.escape_debug().to_string(),
        Err(_) => "invalid CBOR".into(),
    };
    Err(DecodeError::Malformed(offset, problem))
}

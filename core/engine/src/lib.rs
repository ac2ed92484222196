//! The CDCL(T) engine.

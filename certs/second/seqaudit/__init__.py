"""A second checker of seqsolve's answers, which shares no code with the solver."""

from .auditor import Report, audit

__all__ = ["Report", "audit"]
__version__ = "0.1.0"

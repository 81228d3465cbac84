//! This package's own files, for ferrify to build it from.

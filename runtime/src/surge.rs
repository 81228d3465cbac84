//! The library of SurgeScript.

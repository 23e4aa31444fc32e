//! Readers, writers and pictures for Perix.

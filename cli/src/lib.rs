//! The perix command.

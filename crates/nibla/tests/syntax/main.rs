//! Nibla's syntax, and through it the layer that all front ends share.

mod cases;
mod limits;
mod mistakes;
mod tools;

use std::sync::Arc;

use quintet_ir::{Source, Sources};

fn source(text: &str) -> Arc<Source> {
    Sources::default().add("test.nibla", None, text.to_owned())
}

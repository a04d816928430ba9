//! Telling support files from new cases, among the programs that have no expectation.

use std::collections::{HashMap, HashSet};
use std::path::Path;

use crate::case::Case;
use crate::files::{Links, read_text};

/// Whether the file, or a folder above it and below `root`, is called `support…`.
pub(super) fn is_called_support(program: &Path, root: &Path) -> bool {
    let mut parts = program.strip_prefix(root).unwrap_or(program).iter();
    parts.any(|part| part.as_encoded_bytes().starts_with(b"support"))
}

/// The new programs whose file name is quoted by another program, in their folder or one above.
/// Each program is read once.
pub(super) fn quoted<'c>(
    new: impl Iterator<Item = &'c Case>,
    all: impl Iterator<Item = &'c Case>,
    links: Links,
) -> HashSet<&'c Path> {
    // The programs that a name would mean, if a program in the folder quoted it.
    let mut meanings: HashMap<&Path, HashMap<&str, Vec<&Path>>> = HashMap::new();
    for case in new {
        let name = case.source.file_name().and_then(|name| name.to_str());
        for (folder, name) in case
            .source
            .ancestors()
            .skip(1)
            .zip(name.into_iter().cycle())
        {
            let names = meanings.entry(folder).or_default();
            names.entry(name).or_default().push(&case.source);
        }
    }
    let mut quoted = HashSet::new();
    for case in all {
        let Some(names) = case
            .source
            .parent()
            .and_then(|folder| meanings.get_mut(folder))
        else {
            continue;
        };
        let text = read_text(&case.source, links, case.fallback_encoding).unwrap_or_default();
        // A quoted name comes just before a quote, as `a.v` does in `"parts/a.v"`.
        for piece in text.split('"').rev().skip(1) {
            let name = piece.rsplit('/').next().unwrap_or_default();
            if let Some(programs) = names.get_mut(name) {
                quoted.extend(programs.extract_if(.., |program| *program != case.source));
            }
        }
    }
    quoted
}

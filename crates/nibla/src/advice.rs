//! What to write in Nibla in place of a trap that the checker has found.

use quintet_frontend::Trap;

/// A longer line is not worth quoting, or searching again for each of its values.
const LONGEST: usize = 200;

pub fn advise(trap: Trap) -> Option<String> {
    let Trap::UnusedValue { value, source } = trap else {
        return None;
    };
    let line = source.line_range(source.line_of(value.span.start));
    let before = source.text[line.start..value.span.start as usize].trim();
    let before = Some(before).filter(|text| text.len() <= LONGEST)?;
    let (_, printed) = before.strip_suffix(',')?.rsplit_once("print")?;
    let (first, last) = (printed.trim(), &source.text[value.span.range()]);
    Some(format!(
        "a comma ends the statement; to print both, write: print ({first}, {last})"
    ))
}

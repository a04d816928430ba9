//! What every page shares: highlighted source, safe data for scripts, and `templates/base.html`.
//!
//! Whatever comes from a program stays text. Only the strings made here may be put in a
//! template with `|safe`.

mod listing;

pub use listing::{Listing, Mark};
use serde::Serialize;

/// JSON that can stand inside `<script type="application/json">`, whatever its texts hold.
pub fn script_json(value: &impl Serialize) -> serde_json::Result<String> {
    // In JSON a `<` occurs only inside a string, where the escape means the same.
    Ok(serde_json::to_string(value)?.replace('<', "\\u003c"))
}

/// A control character as its visible symbol, so that it cannot steer a terminal or vanish.
pub fn visible(character: char) -> char {
    match character {
        '\t' => '\t',
        '\0'..='\u{1f}' => char::from_u32(0x2400 + u32::from(character)).unwrap_or('\u{fffd}'),
        // These break a line or reorder the rest of it, the next column included.
        '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}' => '\u{fffd}',
        _ if character.is_control() => '\u{fffd}',
        _ => character,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn json_cannot_close_its_script() {
        let json = script_json(&"</script><!--").unwrap();
        assert!(!json.contains('<'));
        assert_eq!(
            serde_json::from_str::<String>(&json).unwrap(),
            "</script><!--"
        );
    }
}

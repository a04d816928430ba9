//! Characters that come with text pasted from a PDF or a word processor.

/// A character's name, and what to type instead; nothing, if it should just go.
pub(crate) fn lookalike(character: char) -> Option<(&'static str, &'static str)> {
    Some(match character {
        '\u{201c}'..='\u{201f}' => ("a curly quote", "\""),
        '\u{2018}'..='\u{201b}' => ("a curly single quote", "'"),
        '«' | '»' => ("an angle quote", "\""),
        '\u{2033}' => ("a double prime", "\""),
        '\u{2032}' => ("a prime", "'"),
        '´' => ("an acute accent", "'"),
        '\u{2010}' | '\u{2011}' => ("a typographic hyphen", "-"),
        '\u{2012}' => ("a figure dash", "-"),
        '\u{2013}' => ("an en dash", "-"),
        '\u{2014}' | '\u{2015}' => ("an em dash", "-"),
        '\u{2212}' => ("a typographic minus sign", "-"),
        '×' | '\u{2217}' | '·' => ("a multiplication sign", "*"),
        '÷' | '\u{2044}' | '\u{2215}' => ("a division sign", "/"),
        '\u{2c6}' => ("a circumflex accent", "^"),
        '≤' => ("a less-or-equal sign", "<="),
        '≥' => ("a greater-or-equal sign", ">="),
        '≠' => ("a not-equal sign", "!="),
        '⇒' => ("an arrow", "=>"),
        '→' => ("an arrow", "->"),
        '←' => ("an arrow", "<-"),
        '\u{fb00}' => ("a ligature", "ff"),
        '\u{fb01}' => ("a ligature", "fi"),
        '\u{fb02}' => ("a ligature", "fl"),
        '\u{fb03}' => ("a ligature", "ffi"),
        '\u{fb04}' => ("a ligature", "ffl"),
        '\u{ad}' => ("a soft hyphen", ""),
        '\u{200b}' => ("a zero-width space", ""),
        '\u{200c}' => ("a zero-width non-joiner", ""),
        '\u{200d}' => ("a zero-width joiner", ""),
        '\u{2060}' => ("a zero-width word joiner", ""),
        '\u{feff}' => ("a zero-width no-break space", ""),
        '\u{200e}' | '\u{200f}' | '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}' => {
            ("a text direction mark", "")
        }
        _ if character.is_control() => ("a control character", ""),
        _ if character.is_whitespace() => ("a special space", " "),
        _ => return None,
    })
}

/// The code point as Unicode writes it: `U+2013`.
pub(crate) fn code_point(character: char) -> String {
    format!("U+{:04X}", u32::from(character))
}

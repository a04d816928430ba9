//! Measuring and folding text for a terminal, and sharing its width among columns.
//!
//! Widths are in cells: a wide character takes two, a combining one none, and a tab becomes spaces.

use std::ops::Range;

use unicode_segmentation::UnicodeSegmentation;
use unicode_width::UnicodeWidthStr;

use crate::page::visible;

const TAB_STOP: usize = 4;
/// Starts the rest of a line that was too long.
const CONTINUED: &str = "↪";
pub(super) const GUTTER: &str = " │ ";

/// Text that may hold colour codes, and the cells that it takes.
#[derive(Clone, Default)]
pub(super) struct Line {
    pub text: String,
    pub width: usize,
}

pub(super) fn shown(text: &str) -> String {
    text.chars().map(visible).collect()
}

pub(super) fn width_of(line: &str) -> usize {
    let unfolded = fold(line, usize::MAX, |_| String::new());
    unfolded.iter().map(|line| line.width).sum()
}

/// Breaks a line between characters, so that each piece fits. `paint` writes some bytes of it.
pub(super) fn fold(line: &str, room: usize, paint: impl Fn(Range<usize>) -> String) -> Vec<Line> {
    let (mut lines, mut current, mut painted) = (Vec::new(), Line::default(), 0);
    for (at, grapheme) in line.grapheme_indices(true) {
        let width = match grapheme {
            "\t" => TAB_STOP - current.width % TAB_STOP,
            _ => shown(grapheme).width(),
        };
        if current.width + width > room && at > 0 {
            current.text += &paint(painted..at);
            let rest = Line {
                text: CONTINUED.to_owned(),
                width: CONTINUED.width(),
            };
            lines.push(std::mem::replace(&mut current, rest));
            painted = at;
        }
        if grapheme == "\t" {
            current.text += &(paint(painted..at) + &" ".repeat(width));
            painted = at + 1;
        }
        current.width += width;
    }
    current.text += &paint(painted..line.len());
    lines.push(current);
    lines
}

/// The widths of the columns in each band, where a band is a row of columns.
///
/// It takes as few bands as will do, and fills them evenly. A column gets the width it wants,
/// unless that is so much that its longest lines are better folded.
pub(super) fn bands(wanted: &[usize], room: usize) -> Vec<Vec<usize>> {
    const FOLD_BEYOND: usize = 44;
    let taken = |widths: &[usize]| {
        widths.iter().sum::<usize>() + GUTTER.width() * widths.len().saturating_sub(1)
    };
    let least: Vec<usize> = (wanted.iter())
        .map(|&width| width.min(FOLD_BEYOND).min(room))
        .collect();
    let pack = |most: usize| {
        let mut bands: Vec<Vec<usize>> = Vec::new();
        for &width in &least {
            let has_room = |band: &&mut Vec<usize>| {
                band.len() < most && taken(band) + GUTTER.width() + width <= room
            };
            match bands.last_mut().filter(has_room) {
                Some(band) => band.push(width),
                None => bands.push(vec![width]),
            }
        }
        bands
    };
    let packings = (1..=wanted.len()).map(pack);
    let mut bands = packings.min_by_key(Vec::len).unwrap_or_default();
    let mut wanted = wanted.iter().copied();
    for band in &mut bands {
        let wanted: Vec<usize> = wanted.by_ref().take(band.len()).collect();
        for _ in taken(band)..room {
            let short = (band.iter_mut().zip(&wanted)).filter(|(width, wish)| **width < **wish);
            match short.min_by_key(|(width, _)| **width) {
                Some((width, _)) => *width += 1,
                None => break,
            }
        }
    }
    bands
}

#[cfg(test)]
mod tests {
    use super::*;

    fn folded(line: &str, room: usize) -> Vec<String> {
        let lines = fold(line, room, |range| shown(&line[range]));
        assert!(lines.iter().all(|line| line.text.width() == line.width));
        lines.into_iter().map(|line| line.text).collect()
    }

    #[test]
    fn folding_counts_cells() {
        assert_eq!(folded("日本語です", 5), ["日本", "↪語で", "↪す"]);
        assert_eq!(folded("a\tb\u{1b}", 9), ["a   b␛"]);
        assert_eq!(folded("e\u{301}e\u{301}e", 2), ["e\u{301}e\u{301}", "↪e"]);
    }

    #[test]
    fn bands_are_few_and_even() {
        assert_eq!(bands(&[20; 5], 112), [[20; 5]]);
        assert_eq!(bands(&[20; 5], 111), [vec![20; 3], vec![20; 2]]);
        assert_eq!(bands(&[20, 90], 30), [[20], [30]]);
        assert_eq!(bands(&[20, 90], 80), [[20, 57]]);
    }
}

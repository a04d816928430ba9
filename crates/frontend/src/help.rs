//! A line of help on each built-in word of a dialect, for an editor to show.
//!
//! A dialect keeps its lines in `src/help.txt`:
//!
//! ```text
//! # A comment.
//! [keywords]
//! while :: while condition … stop :: Repeats a block for as long as the condition holds.
//!
//! [methods of Text]
//! upper :: call text.upper() :: Gives the text in capital letters.
//! ```
//!
//! An entry is a name, a usage and a summary, with ` :: ` between them. In a usage, `…` stands for
//! a block, and a parameter that may be left out is shown with its default: `round(digits = 0)`.
//!
//! A heading gives the topic of the entries below it. The headings are `[keywords]`,
//! `[functions]`, `[types]`, `[variables]`, `[errors]`, `[methods of OWNER]`,
//! `[attributes of OWNER]`, and `[methods]` for the methods that every value has.

/// The text of a dialect's `help.txt`.
#[derive(Clone, Copy, Debug, Default)]
pub struct Help(pub &'static str);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct HelpEntry {
    pub topic: Topic,
    /// The word, phrase or sign, exactly as a program spells it.
    pub name: &'static str,
    /// How it is written, with names for its parameters.
    pub usage: &'static str,
    /// One sentence for a beginner.
    pub summary: &'static str,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Topic {
    /// A word or sign with a fixed meaning, whether or not it is reserved.
    Keyword,
    /// Anything that is written like a call of a function.
    Function,
    /// `owner` is the dialect's name for the receiver's type. It is empty if any value will do.
    Method {
        owner: &'static str,
    },
    Attribute {
        owner: &'static str,
    },
    Type,
    Variable,
    /// A kind of error that a program can catch by this name.
    Error,
}

impl Help {
    /// The entries in the order of the file. A line that is not well formed is skipped.
    pub fn entries(&self) -> impl Iterator<Item = HelpEntry> + use<> {
        let mut topic = None;
        let lines = self.0.lines().filter(|line| !line.starts_with('#'));
        lines.filter_map(move |line| {
            let Some((name, rest)) = line.split_once(" :: ") else {
                if let Some(heading) = line.strip_prefix('[') {
                    topic = heading.strip_suffix(']').and_then(Topic::from_heading);
                }
                return None;
            };
            let (usage, summary) = rest.split_once(" :: ")?;
            Some(HelpEntry {
                topic: topic?,
                name,
                usage,
                summary,
            })
        })
    }
}

impl Topic {
    fn from_heading(heading: &'static str) -> Option<Topic> {
        match heading.split_once(" of ").unwrap_or((heading, "")) {
            ("keywords", "") => Some(Topic::Keyword),
            ("functions", "") => Some(Topic::Function),
            ("methods", owner) => Some(Topic::Method { owner }),
            ("attributes", owner) => Some(Topic::Attribute { owner }),
            ("types", "") => Some(Topic::Type),
            ("variables", "") => Some(Topic::Variable),
            ("errors", "") => Some(Topic::Error),
            _ => None,
        }
    }
}

//! Command-line options that belong to one dialect. Shared code only carries their values.

/// The dialect lists it in [`Dialect::options`](crate::Dialect::options), and its lowering finds
/// the value under `name` in [`Settings::options`](crate::Settings::options).
pub struct DialectOption {
    /// As users type it, without the two dashes.
    pub name: &'static str,
    pub help: &'static str,
    pub kind: OptionKind,
}

pub enum OptionKind {
    /// It takes no value. If it is given, its value is the empty text.
    Switch,
    /// It takes a number. The function returns the value to keep, or says what is wrong.
    Number(fn(&str) -> Result<String, String>),
    /// `quintet run --source-type string` takes its program to be in this dialect.
    SourceType,
}

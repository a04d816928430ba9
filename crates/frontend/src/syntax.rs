//! Everything that can be done with a dialect's text short of lowering it.

use quintet_ir::{Diagnostic, Source, Sources, Span};

use crate::scan::Scan;
use crate::{Decoded, Encoding, Grammar, Highlight, Lexicon, decode, highlight, parse};

/// A dialect's syntax, as an object. Every [`Grammar`] has it.
pub trait Syntax: Send + Sync {
    fn lexicon(&self) -> &'static Lexicon;

    /// Turns a file's bytes into text for `Sources::add`. Messages call the file `name`.
    ///
    /// A byte order mark decides the encoding, then `encoding`, then the bytes themselves.
    fn decode(
        &self,
        name: &str,
        bytes: &[u8],
        encoding: Option<Encoding>,
    ) -> Result<Decoded, Diagnostic> {
        decode::decode(self.lexicon(), name, bytes, encoding)
    }

    /// Prepares text that is no file for `Sources::add`, as `decode` would.
    fn normalize(&self, text: &str) -> String {
        decode::normalize(self.lexicon(), text)
    }

    /// Reserved words and phrases, then the soft keywords.
    fn keywords(&self) -> Vec<&'static str> {
        [self.lexicon().keywords, self.lexicon().soft_keywords].concat()
    }

    /// The comments in order, without documentation tokens or a `#!/` line.
    fn comments<'s>(&self, source: &'s Source) -> Vec<Comment<'s>> {
        let comments = Scan::new(self.lexicon(), &source.text).comments.into_iter();
        comments
            .map(|(whole, inner)| Comment {
                span: source.span(whole),
                text: &source.text[inner],
            })
            .collect()
    }

    /// Whether the source fits the grammar. Lowering may still refuse it.
    fn check(&self, source: &Source) -> Result<(), Diagnostic>;

    /// The parse tree, for a person to read.
    fn tree(&self, source: &Source) -> Result<String, Diagnostic>;

    /// The tokens and comments of any text, in order and never overlapping.
    fn highlight(&self, source: &Source) -> Vec<Highlight>;

    /// Whether a prompt should read another line before it runs this entry.
    fn is_open(&self, entry: &str) -> bool;
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Comment<'s> {
    /// The whole comment, marks included.
    pub span: Span,
    /// What stands between the marks.
    pub text: &'s str,
}

impl<G: Grammar> Syntax for G {
    fn lexicon(&self) -> &'static Lexicon {
        G::LEXICON
    }

    fn check(&self, source: &Source) -> Result<(), Diagnostic> {
        parse::parse::<G>(source).map(drop)
    }

    fn tree(&self, source: &Source) -> Result<String, Diagnostic> {
        parse::parse::<G>(source).map(|root| root.outline())
    }

    fn highlight(&self, source: &Source) -> Vec<Highlight> {
        highlight::highlight::<G>(source)
    }

    fn is_open(&self, entry: &str) -> bool {
        let text = self.normalize(entry) + "\n";
        parse::is_open::<G>(&Sources::default().add("", None, text))
    }
}

//! What the editor said of itself in `initialize`.

use std::path::PathBuf;

use serde_json::Value;

use super::uri;

/// A capability that is missing, or that has a form we do not know, counts as absent.
pub struct Client {
    pub process: Option<u32>,
    /// The folders of its workspace.
    pub folders: Vec<PathBuf>,
    pub shows_related_information: bool,
    pub shows_markdown: bool,
    pub nests_symbols: bool,
    /// `None` stands for the kinds of the protocol's first version.
    symbol_kinds: Option<Vec<Value>>,
    /// `None` if the editor lists none, and so takes whatever the server has.
    token_types: Option<Vec<Value>>,
}

impl Client {
    pub fn new(parameters: &Value) -> Self {
        let abilities = &parameters["capabilities"]["textDocument"];
        let symbols = &abilities["documentSymbol"];
        let folders = parameters["workspaceFolders"]
            .as_array()
            .into_iter()
            .flatten();
        let folders = folders
            .map(|folder| &folder["uri"])
            .chain([&parameters["rootUri"]]);
        let formats = abilities["hover"]["contentFormat"].as_array();
        Client {
            folders: folders
                .filter_map(|own| uri::path_of(own.as_str()?))
                .collect(),
            shows_markdown: formats.is_some_and(|all| all.iter().any(|own| own == "markdown")),
            process: parameters["processId"]
                .as_u64()
                .and_then(|id| id.try_into().ok()),
            shows_related_information: abilities["publishDiagnostics"]["relatedInformation"]
                == true,
            nests_symbols: symbols["hierarchicalDocumentSymbolSupport"] == true,
            symbol_kinds: symbols["symbolKind"]["valueSet"].as_array().cloned(),
            token_types: abilities["semanticTokens"]["tokenTypes"]
                .as_array()
                .cloned()
                .filter(|types| !types.is_empty()),
        }
    }

    pub fn knows_symbol_kind(&self, kind: u8) -> bool {
        const LAST_OF_FIRST_VERSION: u8 = 18;
        match &self.symbol_kinds {
            Some(kinds) => kinds.iter().any(|known| known == kind),
            None => kind <= LAST_OF_FIRST_VERSION,
        }
    }

    pub fn knows_token_type(&self, name: &str) -> bool {
        let types = self.token_types.as_ref();
        types.is_none_or(|types| types.iter().any(|known| known == name))
    }
}

#[cfg(unix)]
pub fn has_ended(process: u32) -> bool {
    use rustix::process::{Pid, test_kill_process};
    let process = process.try_into().ok().and_then(Pid::from_raw);
    process.is_some_and(|process| test_kill_process(process) == Err(rustix::io::Errno::SRCH))
}

/// Elsewhere the server learns of the editor's end only from the end of its input.
#[cfg(not(unix))]
pub fn has_ended(_: u32) -> bool {
    false
}

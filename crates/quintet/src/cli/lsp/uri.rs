//! What a document's URI names, however the editor spells it.

use std::path::PathBuf;

use percent_encoding::percent_decode_str;
use url::Url;

/// Equal for all spellings of one file: `file:/a%20b`, `FILE://localhost/a b` and so on.
#[derive(PartialEq, Eq)]
pub struct Resource {
    scheme: String,
    host: Option<String>,
    /// Decoded, without a query or a fragment.
    path: Vec<u8>,
}

impl Resource {
    /// `None` for text that is no URI.
    pub fn of(uri: &str) -> Option<Self> {
        let url = Url::parse(uri).ok()?;
        let mut path: Vec<u8> = percent_decode_str(url.path()).collect();
        // Editors do not agree on the case of a Windows drive letter, even with themselves.
        if let [b'/', drive, b':', ..] = &mut path[..] {
            drive.make_ascii_lowercase();
        }
        Some(Resource {
            scheme: url.scheme().to_owned(),
            host: url.host_str().map(str::to_owned),
            path,
        })
    }

    pub fn is_file(&self) -> bool {
        self.scheme == "file"
    }

    /// For its extension. It need not be a path on this machine.
    pub fn name(&self) -> PathBuf {
        String::from_utf8_lossy(&self.path).into_owned().into()
    }
}

/// The path of a file that this machine can open.
pub fn path_of(uri: &str) -> Option<PathBuf> {
    let url = Url::parse(uri).ok().filter(|url| url.scheme() == "file")?;
    url.to_file_path().ok()
}

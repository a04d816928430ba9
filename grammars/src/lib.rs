//! The five pest grammars and their parsers. Internal to quintet, with no stable API.

//! The Dixty dialect. Internal to quintet, with no stable API.

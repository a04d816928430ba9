//! Finds, runs and reports conformance cases. Internal to quintet, with no stable API.

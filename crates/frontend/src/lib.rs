//! What the front ends share. Internal to quintet, with no stable API.

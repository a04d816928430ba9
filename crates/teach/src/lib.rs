//! Compare, explain, translate and trace. Internal to quintet, with no stable API.

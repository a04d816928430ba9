//! The five pest grammars and their parsers. Internal to quintet, with no stable API.
//!
//! A grammar reads text in which the shared scanner has already turned comments and
//! every kind of blank into spaces. Each dialect's `syntax.rs` lists those.

pub mod nial {
    #[derive(pest_derive::Parser)]
    #[grammar = "../nial.pest"]
    pub struct Parser;
}

pub mod nibla {
    #[derive(pest_derive::Parser)]
    #[grammar = "../nibla.pest"]
    pub struct Parser;
}

pub mod dopo {
    #[derive(pest_derive::Parser)]
    #[grammar = "../dopo.pest"]
    pub struct Parser;
}

pub mod vanilla {
    #[derive(pest_derive::Parser)]
    #[grammar = "../vanilla.pest"]
    pub struct Parser;
}

pub mod dixty {
    #[derive(pest_derive::Parser)]
    #[grammar = "../dixty.pest"]
    pub struct Parser;
}

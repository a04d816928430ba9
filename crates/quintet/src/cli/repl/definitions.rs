//! The IR of the session's global functions.
//!
//! The compiler settles many choices, so after `:with` each function is defined again.

use std::collections::BTreeMap;

use quintet_driver::Session;
use quintet_ir::{Diagnostic, Name, Node, Program, Statement, StatementKind};
use quintet_runtime::{Ending, Value};

/// For each name, its definition and the function that running it made.
#[derive(Default)]
pub struct Definitions(BTreeMap<Name, (Statement, Value)>);

impl Definitions {
    /// Runs a program, and keeps those of its definitions that took effect.
    pub fn run(&mut self, program: &Program, session: &mut Session) -> Result<Ending, Diagnostic> {
        let written = global_definitions(program);
        let before: Vec<_> = written
            .keys()
            .map(|name| session.global_function(name))
            .collect();
        let ending = session.run(program.clone());
        for ((name, statement), before) in written.into_iter().zip(before) {
            if let Some(now) = session
                .global_function(name)
                .filter(|&now| Some(now) != before)
            {
                self.0.insert(name.clone(), (statement.clone(), now));
            }
        }
        ending
    }

    pub fn recompile(&mut self, session: &mut Session) -> Result<Ending, Diagnostic> {
        // A name that has since been given something else must keep that.
        let body = std::mem::take(&mut self.0)
            .into_iter()
            .filter(|(name, (_, made))| session.global_function(name) == Some(*made))
            .map(|(_, (statement, _))| statement)
            .collect();
        self.run(&Program::new(body), session)
    }
}

/// The last definition of each name at the top level, included files too.
fn global_definitions(program: &Program) -> BTreeMap<&Name, &Statement> {
    let mut found = BTreeMap::new();
    for statement in &program.body {
        Node::from(statement).walk(&mut |node| {
            let Node::Statement(statement) = node else {
                return false;
            };
            if let StatementKind::Function(function) = &statement.kind {
                found.extend(function.name.as_ref().map(|name| (name, statement)));
            }
            matches!(statement.kind, StatementKind::Include { .. })
        });
    }
    found
}

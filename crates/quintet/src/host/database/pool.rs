//! The sessions that are open. There are only ever a few, however many connections a program
//! makes or forgets, because the one that was used longest ago is closed to make room.

use std::cell::{Cell, RefCell};
use std::collections::VecDeque;
use std::io;
use std::rc::Rc;

use super::session::Session;

/// Each takes three files, and some systems allow a process only 256.
pub const MAX_SESSIONS: usize = 16;

/// Enough for a new session, and for the program's other files after it.
const SPARE_FILES: usize = 12;

#[derive(Clone, Copy, PartialEq)]
pub struct Id(u64);

/// Clones are the same pool.
#[derive(Clone, Default)]
pub struct Pool {
    /// The one that was used last is at the back.
    sessions: Rc<RefCell<VecDeque<(Id, Session)>>>,
    last_id: Rc<Cell<u64>>,
}

impl Pool {
    pub(super) fn new_id(&self) -> Id {
        self.last_id.set(self.last_id.get() + 1);
        Id(self.last_id.get())
    }

    pub(super) fn take(&self, id: Id) -> Option<Session> {
        let mut sessions = self.sessions.borrow_mut();
        let position = sessions.iter().rposition(|(owner, _)| *owner == id)?;
        sessions.remove(position).map(|(_, session)| session)
    }

    pub(super) fn put(&self, id: Id, session: Session) {
        self.sessions.borrow_mut().push_back((id, session));
    }

    /// Closes old sessions until one more can be opened.
    pub(super) fn make_room(&self) {
        let mut sessions = self.sessions.borrow_mut();
        // SQLite shares a log's index within a process, so a read-only one would block a writer.
        sessions.retain(|(_, session)| session.is_current());
        while sessions.len() >= MAX_SESSIONS || !(sessions.is_empty() || can_open(SPARE_FILES)) {
            sessions.pop_front();
        }
    }
}

/// Whether the system lets this process open so many more files. A pipe counts as two.
pub fn can_open(files: usize) -> bool {
    let pipes = (0..files.div_ceil(2)).map(|_| io::pipe());
    pipes.collect::<io::Result<Vec<_>>>().is_ok()
}

//! The messages that have arrived and not been handled.
//!
//! A thread reads them while the server works, so the server can see which work has become
//! needless: checking a text that has been typed over, or answering a cancelled request.

use std::collections::{HashSet, VecDeque};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::time::Duration;
use std::{io, thread};

use serde_json::Value;

use super::transport::{self, Message};

pub struct Inbox {
    arrivals: Receiver<Message>,
    waiting: VecDeque<Message>,
    /// How many of the waiting messages are edits.
    edits: usize,
    /// The requests that a waiting message cancels.
    cancelled: HashSet<Value>,
}

impl Inbox {
    pub fn on_standard_input() -> io::Result<Self> {
        let (sender, arrivals) = mpsc::channel();
        thread::Builder::new().spawn(move || {
            let mut input = io::stdin().lock();
            while transport::read(&mut input).is_some_and(|message| sender.send(message).is_ok()) {}
        })?;
        Ok(Inbox::new(arrivals))
    }

    pub fn new(arrivals: Receiver<Message>) -> Self {
        Inbox {
            arrivals,
            waiting: VecDeque::new(),
            edits: 0,
            cancelled: HashSet::new(),
        }
    }

    pub fn next(&mut self, patience: Duration) -> Result<Message, RecvTimeoutError> {
        while let Ok(message) = self.arrivals.try_recv() {
            self.edits += usize::from(is_edit(&message));
            self.cancelled.extend(cancels(&message).cloned());
            self.waiting.push_back(message);
        }
        let Some(message) = self.waiting.pop_front() else {
            return self.arrivals.recv_timeout(patience);
        };
        self.edits -= usize::from(is_edit(&message));
        if let Some(id) = cancels(&message) {
            self.cancelled.remove(id);
        }
        Ok(message)
    }

    pub fn holds_edit(&self) -> bool {
        self.edits > 0
    }

    pub fn is_cancelled(&self, id: &Value) -> bool {
        self.cancelled.contains(id)
    }
}

fn is_edit(message: &Message) -> bool {
    matches!(message, Message::Notification(call) if call.method == "textDocument/didChange")
}

fn cancels(message: &Message) -> Option<&Value> {
    match message {
        Message::Notification(call) if call.method == "$/cancelRequest" => {
            call.parameters.get("id")
        }
        _ => None,
    }
}

#[cfg(test)]
mod tests {
    use serde_json::json;

    use super::super::transport::Call;
    use super::*;

    #[test]
    fn edits_and_cancellations_are_seen_while_they_wait() {
        let (sender, arrivals) = mpsc::channel();
        for method in ["first", "textDocument/didChange", "$/cancelRequest"] {
            let (method, parameters) = (method.to_owned(), json!({ "id": 7 }));
            sender
                .send(Message::Notification(Call { method, parameters }))
                .unwrap();
        }
        let mut inbox = Inbox::new(arrivals);
        for expected in [(true, true), (false, true), (false, false)] {
            assert!(inbox.next(Duration::ZERO).is_ok());
            assert_eq!(
                (inbox.holds_edit(), inbox.is_cancelled(&json!(7))),
                expected
            );
        }
    }
}

//! The messages that a result carries on from what it was made of.

use super::added;
use super::note::{Message, distinct};
use serde::{Deserialize, Serialize};

/// A result's messages, each once, where it has no public field of notes.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(transparent)]
pub(crate) struct Carried(#[serde(with = "added")] Vec<Message>);

impl Carried {
    pub(crate) fn new(messages: impl IntoIterator<Item = Message>) -> Self {
        Self(distinct(messages))
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub(crate) fn to_vec(&self) -> Vec<Message> {
        self.0.clone()
    }
}

/// Results are equal when their public fields are, whatever their history.
impl PartialEq for Carried {
    fn eq(&self, _: &Self) -> bool {
        true
    }
}

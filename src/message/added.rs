//! Serde for the lists of messages that were added to released types.
//!
//! Text formats name their fields, so an empty list is skipped and an absent one is empty. A binary
//! format can't tell that a field is absent, so there the list takes no room and is not kept, and
//! the bytes stay as the first release wrote them.

use super::note::Message;
use serde::{Deserialize, Deserializer, Serialize, Serializer};

pub(super) fn serialize<S: Serializer>(messages: &[Message], to: S) -> Result<S::Ok, S::Error> {
    if to.is_human_readable() {
        messages.serialize(to)
    } else {
        to.serialize_unit()
    }
}

pub(super) fn deserialize<'de, D: Deserializer<'de>>(from: D) -> Result<Vec<Message>, D::Error> {
    if from.is_human_readable() {
        return Vec::deserialize(from);
    }
    <()>::deserialize(from)?;
    Ok(Vec::new())
}

//! Notes and warnings, which every result gives through [`Noted::messages`].
//!
//! A *note* says what was assumed or changed. A *warning* says that the result should not be
//! trusted. What can't be done at all is an [`Error`](crate::Error).
//!
//! ```
//! use graunt::message::Audience;
//! use graunt::prelude::*;
//!
//! let data = graunt::read::bundled("denmark")?.table("DNK", Sex::Female)?;
//! let fit = LeeCarter::new().zeros(Zeros::HalfDeath).fit(&data)?;
//! assert!(fit.messages()[0].text().contains("half a death"));
//! assert!(!fit.has_warning());
//!
//! let thin = Message::warning("Few die past 105.").with_remedy("Pool them with `pool_top`.");
//! assert_eq!(thin.worded_for(Audience::Command), "Few die past 105. Pool them with --max-age.");
//! # Ok::<(), graunt::Error>(())
//! ```

mod added;
mod carried;
mod details;
mod note;
mod wording;

pub use note::{Message, Noted, Severity};
pub use wording::Audience;

pub(crate) use carried::Carried;
pub(crate) use details::Details;
pub(crate) use note::distinct;
pub(crate) use wording::abbreviated;

//! Delivers mails, texts and webhook calls.
//!
//! The control thread posts a message and forgets it. The `dispatcher` keeps it in the `queue`, on a
//! thread and in a file of their own, until `mail`, `modem` or `webhook` has delivered it. Each of
//! those has a thread too, so a dead mail server holds up neither a tick nor a text.

mod dispatcher;
mod failure;
mod mail;
mod message;
mod modem;
mod queue;
mod smtp;
mod webhook;
mod webhook_body;

pub use dispatcher::{Outbox, TestError};
pub use modem::decode_any as decode_any_from_modem;
pub use webhook::decode_any as decode_any_from_webhook;

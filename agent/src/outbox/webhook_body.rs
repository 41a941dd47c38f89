//! A message as the JSON that a webhook's receiver accepts. Chat services refuse fields that they do not know.

use serde_json::{Value, json};

use super::message::Message;

/// All three services take a text of this many characters.
const MAX_CHAT_TEXT: usize = 4000;

/// The connection's `format`.
#[derive(Clone, Copy, Default, strum::EnumString)]
#[strum(serialize_all = "kebab-case")]
pub enum Format {
    #[default]
    Plantroom,
    Slack,
    Teams,
    GoogleChat,
}

pub fn body(format: Format, message: &Message) -> Value {
    match format {
        Format::Plantroom => json!({
            "text": message.text(),
            "subject": message.letter.subject,
            "body": message.body(),
            "source": message.source,
            "time": message.time.timestamp().to_string(),
        }),
        Format::Slack => {
            // Slack takes what stands in angle brackets for a link or a mention.
            let text = shortened(&message.text()).replace('&', "&amp;");
            json!({ "text": text.replace('<', "&lt;").replace('>', "&gt;") })
        }
        Format::Teams => adaptive_card(message),
        Format::GoogleChat => json!({ "text": shortened(&message.text()) }),
    }
}

/// A workflow in Teams posts nothing but such cards.
fn adaptive_card(message: &Message) -> Value {
    let subject = shortened(&message.letter.subject);
    let mut blocks =
        vec![json!({ "type": "TextBlock", "text": subject, "weight": "Bolder", "wrap": true })];
    let body = shortened(&message.body());
    if !body.is_empty() {
        blocks.push(json!({ "type": "TextBlock", "text": body, "wrap": true }));
    }
    let card = json!({ "type": "AdaptiveCard", "version": "1.2", "body": blocks });
    let attachment =
        json!({ "contentType": "application/vnd.microsoft.card.adaptive", "content": card });
    json!({ "type": "message", "attachments": [attachment] })
}

fn shortened(text: &str) -> String {
    text.chars().take(MAX_CHAT_TEXT).collect()
}

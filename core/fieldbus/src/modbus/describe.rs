//! Messages in words, for the bus monitor.

use super::request::Request;
use crate::outcome::Exception;

/// Like `unit 1: read holding 100–103`, if `message` is a request.
pub fn describe_request(message: &[u8]) -> Option<String> {
    let request = Request::decode(message).ok()?;
    let unit = message.first()?;
    let block = request.block();
    if let Request::Read(_) = request {
        return Some(format!("unit {unit}: read {block}"));
    }
    Some(format!("unit {unit}: write {block} = {}", listed(request.written())))
}

/// Like `holding 100–101 = 7 8`, if `answer` answers or refuses `question`.
pub fn describe_answer(question: &[u8], answer: &[u8]) -> Option<String> {
    if let Some(exception) = Exception::of(question, answer) {
        return Some(exception.to_string());
    }
    let request = Request::decode(question).ok()?;
    let unit = *question.first()?;
    let values = request.accept(unit, answer)?;
    if values.is_empty() {
        return Some("written".to_owned());
    }
    Some(format!("{} = {}", request.block(), listed(&values)))
}

fn listed(values: &[u16]) -> String {
    let numbers: Vec<String> = values.iter().map(u16::to_string).collect();
    numbers.join(" ")
}

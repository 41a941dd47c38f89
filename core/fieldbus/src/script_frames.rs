//! Frames that a device's script makes, in words, for the bus monitor.
//!
//! A script does not say which protocol it speaks, so the usual ones are told by their shape: M-Bus
//! by its framing and its sum, and a protocol of text by its characters.

const MBUS_ACKNOWLEDGE: u8 = 0xe5;
const MBUS_SHORT: u8 = 0x10;
const MBUS_LONG: u8 = 0x68;
const MBUS_STOP: u8 = 0x16;
/// The bits of a control byte that only count frames and control the flow.
const MBUS_FLAGS: u8 = 0x30;
/// What follows is a meter's number, and then its records.
const MBUS_VARIABLE_DATA: u8 = 0x72;

/// None for a frame of any other shape.
pub fn describe_script_frame(frame: &[u8]) -> Option<String> {
    mbus(frame).or_else(|| text(frame))
}

fn mbus(frame: &[u8]) -> Option<String> {
    let (body, sum) = match frame {
        [MBUS_ACKNOWLEDGE] => return Some("M-Bus: acknowledged".to_owned()),
        [MBUS_SHORT, body @ .., sum, MBUS_STOP] if body.len() == 2 => (body, sum),
        [MBUS_LONG, length, _, MBUS_LONG, body @ .., sum, MBUS_STOP]
            if body.len() == usize::from(*length) =>
        {
            (body, sum)
        }
        _ => return None,
    };
    let [control, address, data @ ..] = body else { return None };
    if body.iter().copied().fold(0, u8::wrapping_add) != *sum {
        return None;
    }
    let words = match (control & !MBUS_FLAGS, data) {
        (0x40, _) => "initialise".to_owned(),
        (0x43, _) => format!("send {} bytes", data.len()),
        (0x4a, _) => "request alarms".to_owned(),
        (0x4b, _) => "request data".to_owned(),
        // The number is in decimal digits, two to a byte, with the lowest first.
        (0x08, &[MBUS_VARIABLE_DATA, first, second, third, fourth, ..]) => {
            format!("data of meter {:08X}", u32::from_le_bytes([first, second, third, fourth]))
        }
        (0x08, _) => format!("{} bytes of data", data.len()),
        _ => format!("control {control:02X}"),
    };
    Some(format!("M-Bus address {address}: {words}"))
}

/// Such protocols put control characters around their text, and these are left out.
fn text(frame: &[u8]) -> Option<String> {
    let text = str::from_utf8(frame).ok()?.trim_matches(char::is_control);
    let is_plain = text.chars().all(|character| character.is_ascii_graphic() || character == ' ');
    if text.len() < 2 || !is_plain {
        return None;
    }
    Some(format!("\"{text}\""))
}

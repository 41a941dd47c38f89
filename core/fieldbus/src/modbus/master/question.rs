//! A question, and where in the received bytes its answer may stand.

use std::ops::{Range, RangeInclusive};

use plantroom_base::time::Micros;
use serde::{Deserialize, Serialize};

use crate::checksum::Checksum;
use crate::line::LineSettings;
use crate::modbus::frame::{CRC_LENGTH, without_crc};
use crate::outcome::Exception;

/// How far into the received bytes an answer may start.
const MAX_OFFSET: usize = 512;
/// The unit, the function, the exception code and the CRC.
const EXCEPTION_FRAME_LENGTH: usize = 3 + CRC_LENGTH;

/// A frame to send, and what is known of its answer beforehand.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Question {
    /// With its checksum.
    pub bytes: Vec<u8>,
    pub line: LineSettings,
    pub checksum: Checksum,
    /// The answer's least and greatest size, with its checksum. With 0, no answer is expected.
    pub sizes: (usize, usize),
    /// How long the device may take, once the question has left the line.
    pub timeout: Micros,
    /// The characters of silence that end a frame.
    pub gap: u16,
}

impl Question {
    pub(super) fn shortest_answer(&self) -> usize {
        self.sizes.0
    }

    pub(super) fn longest_answer(&self) -> usize {
        self.sizes.1
    }

    pub(super) fn expects_answer(&self) -> bool {
        self.longest_answer() > 0
    }

    /// Whether the answer may be `length` bytes long.
    pub(super) fn fits(&self, length: usize) -> bool {
        length > 0 && (self.shortest_answer()..=self.longest_answer()).contains(&length)
    }

    /// Whether the answer can be taken as soon as its last byte is in.
    ///
    /// Sixteen bits of checksum on a frame of known size need not wait for the silence after it. Anything weaker
    /// could match by chance inside a longer frame, so it must end where the bytes do.
    pub(super) fn needs_no_silence(&self) -> bool {
        let size = self.shortest_answer();
        size == self.longest_answer()
            && self.checksum.width() == 2
            && self.checksum.position(size).is_some()
    }

    /// Where the answer may stand among `length` bytes after which the line fell silent.
    ///
    /// A driver that lets go of the line may add one stray byte at the end.
    pub(super) fn spans_before_silence(&self, length: usize) -> Vec<Range<usize>> {
        let mut spans = Vec::new();
        for end in [length, length.saturating_sub(1)] {
            for start in 0..end.min(MAX_OFFSET) {
                let size = end - start;
                // With no checksum at all, only one stray byte is forgiven.
                if self.checksum.position(size).is_some() || length - size <= 1 {
                    spans.push(start..end);
                }
            }
        }
        spans
    }

    /// The first Modbus exception to this question that ends at one of `ends`.
    pub(super) fn find_refusal(
        &self,
        received: &[u8],
        ends: RangeInclusive<usize>,
    ) -> Option<(Range<usize>, Exception)> {
        if self.checksum != Checksum::MODBUS {
            return None;
        }
        for span in spans_ending_at(ends, EXCEPTION_FRAME_LENGTH) {
            let frame = &received[span.clone()];
            if let Some(exception) = Exception::of(&self.bytes, without_crc(frame))
                && self.checksum.holds(frame)
            {
                return Some((span, exception));
            }
        }
        None
    }
}

/// For each of `ends` that leaves room for it, the span of `size` bytes that ends there.
pub(super) fn spans_ending_at(
    ends: RangeInclusive<usize>,
    size: usize,
) -> impl Iterator<Item = Range<usize>> {
    ends.filter(move |&end| end >= size).map(move |end| end - size..end)
}

//! Spells byte strings as text, as RFC 8949 section 6.1 advises.

use alloc::string::String;

use base64::Engine;
use base64::engine::general_purpose::{STANDARD, URL_SAFE_NO_PAD};

/// How byte strings become text. Tags 21 to 23 choose it for all that they enclose.
#[derive(Clone, Copy, Debug, Default)]
pub(super) enum Spelling {
    #[default]
    Base64Url,
    Base64,
    Base16,
}

impl Spelling {
    pub(super) fn of_tag(tag: u64) -> Option<Self> {
        match tag {
            21 => Some(Self::Base64Url),
            22 => Some(Self::Base64),
            23 => Some(Self::Base16),
            _ => None,
        }
    }

    pub(super) fn spell(self, bytes: &[u8], text: &mut String) {
        text.clear();
        match self {
            Self::Base64Url => URL_SAFE_NO_PAD.encode_string(bytes, text),
            Self::Base64 => STANDARD.encode_string(bytes, text),
            Self::Base16 => text.extend(
                bytes
                    .iter()
                    .flat_map(|byte| [byte >> 4, byte & 15])
                    .map(|digit| char::from(b"0123456789ABCDEF"[usize::from(digit)])),
            ),
        }
    }
}

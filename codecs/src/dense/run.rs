//! Text that nothing predicts: UUIDs, and runs of characters from a small alphabet.

/// The longest run of one operation.
pub(super) const MAX_RUN: usize = 1024;

pub(super) const DIGITS: usize = 0;
pub(super) const SMALL_HEX: usize = 1;
pub(super) const CAPITAL_HEX: usize = 2;
pub(super) const BASE64: usize = 3;
pub(super) const BYTES: usize = 5;

/// Each with how many of its characters one step of the coder takes.
pub(super) const ALPHABETS: [(&[u8], usize); 6] = [
    (b"0123456789", 4),
    (b"0123456789abcdef", 4),
    (b"0123456789ABCDEF", 4),
    (b"ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/", 2),
    (b"ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789-_", 2),
    (&ALL_BYTES, 2),
];

const ALL_BYTES: [u8; 256] = {
    let mut bytes = [0; 256];
    let mut byte = 0;
    while byte < bytes.len() {
        bytes[byte] = byte as u8;
        byte += 1;
    }
    bytes
};

/// What a byte that is no character of an alphabet has as its value.
pub(super) const NO_DIGIT: u8 = u8::MAX;

/// For each alphabet, the place of each byte in it.
pub(super) const DIGIT_VALUES: [[u8; 256]; ALPHABETS.len()] = {
    let mut values = [[NO_DIGIT; 256]; ALPHABETS.len()];
    let mut step = 0;
    while step < 256 * ALPHABETS.len() {
        let (characters, digit) = (ALPHABETS[step / 256].0, step % 256);
        if digit < characters.len() {
            values[step / 256][characters[digit] as usize] = digit as u8;
        }
        step += 1;
    }
    values
};

/// The forms of a UUID have these two bits.
pub(super) const CAPITALS: u16 = 1;
pub(super) const VERSION_4: u16 = 2;
pub(super) const UUID_FORMS: u16 = 4;

pub(super) const UUID_LEN: usize = 36;
/// Where each four hex digits of a UUID start.
pub(super) const UUID_WORDS: [usize; 8] = [0, 4, 9, 14, 19, 24, 28, 32];

/// For each word of a UUID, how many of its last bits are free, and the bits before those.
pub(super) fn uuid_pattern(form: u16) -> [(u32, u16); 8] {
    let mut pattern = [(16, 0); 8];
    if form & VERSION_4 != 0 {
        (pattern[3], pattern[4]) = ((12, 0x4000), (14, 0x8000));
    }
    pattern
}

pub(super) fn print_uuid(form: u16, words: [u16; 8]) -> [u8; UUID_LEN] {
    let (digits, _) = ALPHABETS[if form & CAPITALS == 0 { SMALL_HEX } else { CAPITAL_HEX }];
    let mut text = [b'-'; UUID_LEN];
    for (start, word) in UUID_WORDS.into_iter().zip(words) {
        let spelled = [12, 8, 4, 0].map(|shift| digits[usize::from(word >> shift & 15)]);
        text[start..start + 4].copy_from_slice(&spelled);
    }
    text
}

//! Spelling a text, one operation at a time.

use super::calendar::{DAYS_BEFORE_YEAR_10000, date};
use super::copy::Origin;
use super::state::Decoder;
use super::trees::{Feature, Tree};

/// The digits of each alphabet of runs but the last, which is all bytes.
const RUN_DIGITS: [&[u8]; 5] = [
    b"0123456789",
    b"0123456789abcdef",
    b"0123456789ABCDEF",
    b"ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/",
    b"ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789-_",
];

/// The text that is being spelled.
pub(super) struct Text {
    echo: u64,
    script: Vec<u8>,
    pub(super) template: Option<Origin>,
    pub(super) anchor: usize,
    pub(super) ended: bool,
}

impl Decoder<'_> {
    pub(super) fn spell(&mut self, is_valid: fn(&[u8]) -> bool) -> Option<()> {
        let start = self.history.len();
        let mut text = self.start_text();
        while !text.ended {
            let bytes = self.operation(&mut text)?;
            self.write(&bytes)?;
            for byte in bytes {
                self.observe(byte);
            }
        }
        self.site().script =
            text.script.iter().rev().fold(0, |script, &value| script * 256 + u64::from(value));
        self.recent.insert(0, start);
        self.recent.truncate(32);
        is_valid(&self.history[start..]).then_some(())
    }

    pub(super) fn note(&mut self, text: &mut Text, value: u16) {
        if text.script.len() < 8 {
            text.script.push((value % 256) as u8);
        }
        text.echo /= 256;
        self.features[Feature::Echo] = (text.echo % 256) as u16;
    }

    fn start_text(&mut self) -> Text {
        use Feature::{Byte1, Byte2, Byte3, Classes, Echo, Length, Op};
        self.features[Byte1] = 34;
        for feature in [Byte2, Byte3, Classes, Length, Op] {
            self.features[feature] = 0;
        }
        let echo = self.site().script;
        self.features[Echo] = (echo % 256) as u16;
        let template = self.inside_site_token();
        Text { echo, script: Vec::new(), template, anchor: self.history.len(), ended: false }
    }

    /// Reads one operation, and gives the bytes that it writes.
    fn operation(&mut self, text: &mut Text) -> Option<Vec<u8>> {
        let op = self.symbol(Tree::Op)?;
        if op >= 256 {
            self.features[Feature::Op] = op - 254;
            self.note(text, op - 254);
            self.features[Feature::Argument] = 0;
        } else if self.features[Feature::Op] != 1 {
            self.features[Feature::Op] = 1;
            self.note(text, 1);
        }
        match op {
            0..=255 => Some(vec![op as u8]),
            256 => {
                text.ended = true;
                Some(Vec::new())
            }
            257..=269 => self.copy(op, text),
            270 => self.time().map(String::into_bytes),
            271..=274 => Some(self.uuid(op - 271).into_bytes()),
            _ => self.run(usize::from(op - 275)),
        }
    }

    fn observe(&mut self, byte: u8) {
        let class = match byte {
            b'0'..=b'9' => 1,
            b'a'..=b'f' => 2,
            b'g'..=b'z' => 3,
            b'A'..=b'Z' => 4,
            b' ' => 5,
            128.. => 6,
            _ => 7,
        };
        self.features.push(u16::from(byte), &[Feature::Byte1, Feature::Byte2, Feature::Byte3]);
        self.features[Feature::Classes] = (8 * self.features[Feature::Classes] + class) % 4096;
        self.features[Feature::Length] = (self.features[Feature::Length] + 1).min(63);
    }

    fn time(&mut self) -> Option<String> {
        let form = self.symbol(Tree::TimeForm)?;
        self.features[Feature::Argument] = form;
        let distance = self.integer(Tree::TimeDistance)?;
        let unit = [86_400, 3_600, 60, 1][usize::from(form / 2 % 4)];
        let units = match form % 2 {
            0 => (self.time / unit).checked_add(distance)?,
            _ => (self.time / unit).checked_sub(distance)?,
        };
        self.time = units.checked_mul(unit)?;
        if self.time / 86_400 >= DAYS_BEFORE_YEAR_10000 {
            return None;
        }

        let date = date(self.time / 86_400);
        let (hour, minute, second) = (self.time / 3_600 % 24, self.time / 60 % 60, self.time % 60);
        Some(match form / 8 {
            0 => date,
            1 => format!("{date}T{hour:02}:{minute:02}"),
            2 => format!("{date}T{hour:02}:{minute:02}:{second:02}"),
            3 => format!("{date} {hour:02}:{minute:02}"),
            _ => format!("{date} {hour:02}:{minute:02}:{second:02}"),
        })
    }

    fn uuid(&mut self, form: u16) -> String {
        let mut uuid = String::new();
        for ordinal in 1..=8 {
            let word = match ordinal {
                4 if form >= 2 => 0x4000 + self.coder.bits(12),
                5 if form >= 2 => 0x8000 + self.coder.bits(14),
                _ => self.coder.bits(16),
            };
            if (3..=6).contains(&ordinal) {
                uuid.push('-');
            }
            uuid += &format!("{word:04x}");
        }
        if form % 2 == 1 { uuid.to_uppercase() } else { uuid }
    }

    fn run(&mut self, alphabet: usize) -> Option<Vec<u8>> {
        let length = self.integer(Tree::Run).filter(|length| (1..=1024).contains(length))? as usize;
        let all_bytes: Vec<u8> = (0..=255).collect();
        let digits = RUN_DIGITS.get(alphabet).copied().unwrap_or(&all_bytes);
        let radix = digits.len() as u64;
        let full_group = if alphabet <= 2 { 4 } else { 2 };

        let mut run = Vec::new();
        while run.len() < length {
            let group = (length - run.len()).min(full_group) as u32;
            let value = self.coder.uniform(radix.pow(group));
            for power in (0..group).rev() {
                run.push(digits[(value / radix.pow(power) % radix) as usize]);
            }
        }
        Some(run)
    }
}

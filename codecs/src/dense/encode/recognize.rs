//! Spots timestamps, UUIDs and random runs at the start of a word.

use crate::dense::run::{self, MAX_RUN, UUID_LEN, UUID_WORDS};
use crate::dense::time::Timestamp;

/// For each alphabet but the last, the shortest run. The trees do as well on less.
const MIN_RUNS: [usize; run::BYTES] = [9, 12, 12, 24, 24];

#[derive(Clone, Copy, Debug)]
pub(in crate::dense) enum Special {
    Time(Timestamp),
    Uuid { form: u16, words: [u16; 8] },
    Run { alphabet: usize, len: usize },
}

impl Special {
    #[inline(always)]
    pub(in crate::dense) fn at_start_of(text: &[u8]) -> Option<Self> {
        let start = text.first_chunk::<8>()?;
        let is_hex = start.iter().all(u8::is_ascii_hexdigit);
        let may_be_base64 = || {
            text.get(..MIN_RUNS[run::BASE64])
                .is_some_and(|start| 2 * changes_of_class(start) >= start.len())
        };
        if start[4] == b'-' && start[7] == b'-' {
            Timestamp::parse(text).map(Self::Time)
        } else if is_hex {
            uuid(text).or_else(|| longest_run(text))
        } else if may_be_base64() {
            longest_run(text)
        } else {
            None
        }
    }

    pub(in crate::dense) fn len(self) -> usize {
        match self {
            Self::Time(timestamp) => timestamp.len(),
            Self::Uuid { .. } => UUID_LEN,
            Self::Run { len, .. } => len,
        }
    }
}

fn uuid(text: &[u8]) -> Option<Special> {
    let text = text.first_chunk::<UUID_LEN>().filter(|text| text[8] == b'-')?;
    // What is no hex digit gets some value, and then does not come back.
    let digit = |word: u16, byte: &u8| word << 4 | u16::from((byte & 15) + 9 * (byte >> 6)) & 15;
    let words = UUID_WORDS.map(|start| text[start..start + 4].iter().fold(0, digit));
    let is_version_4 = words[3] >> 12 == 4 && words[4] >> 14 == 2;
    let version = if is_version_4 { run::VERSION_4 } else { 0 };
    let form = [version, version | run::CAPITALS]
        .into_iter()
        .find(|&form| run::print_uuid(form, words) == *text)?;
    Some(Special::Uuid { form, words })
}

/// Of two alphabets that go equally far, the smaller.
fn longest_run(text: &[u8]) -> Option<Special> {
    let text = &text[..text.len().min(MAX_RUN)];
    let run_of = |alphabet: usize| {
        let is_in = |byte: &&u8| run::DIGIT_VALUES[alphabet][usize::from(**byte)] != run::NO_DIGIT;
        let run = &text[..text.iter().take_while(is_in).count()];
        // Two in three neighbours differ in class in base64, and far fewer in words.
        let is_random = || match alphabet {
            run::BASE64.. => {
                2 * changes_of_class(run) >= run.len()
                    && run.iter().any(u8::is_ascii_uppercase)
                    && run.iter().any(u8::is_ascii_lowercase)
            }
            _ => !run.windows(4).take(8).any(|four| four == b"0000") && !repeats_its_start(run),
        };
        (run.len() >= MIN_RUNS[alphabet] && is_random()).then_some((run.len(), alphabet))
    };
    let (len, alphabet) =
        (run::DIGITS..run::BYTES).rev().filter_map(run_of).max_by_key(|&(len, _)| len)?;
    Some(Special::Run { alphabet, len })
}

/// How often digits, capitals and small letters follow each other.
#[inline(always)]
fn changes_of_class(text: &[u8]) -> usize {
    text.array_windows().filter(|[a, b]| a >> 5 != b >> 5).count()
}

fn repeats_its_start(run: &[u8]) -> bool {
    let mut stretches = run.array_windows::<6>().take(64);
    stretches.next().is_some_and(|start| stretches.any(|stretch| stretch == start))
}

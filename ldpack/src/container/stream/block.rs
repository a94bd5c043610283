//! Blocks: frames without their CRCs, compressed together by zstd.

use super::frame::{Cargo, Head, Kind};
use crate::{Error, ErrorKind};

/// The most that a block holds, and its largest window, as a power of two.
const MAX_CONTENT_LOG: u8 = 20;
pub(super) const MAX_CONTENT: usize = 1 << MAX_CONTENT_LOG;
/// Beyond what zstd can make of any content.
const MAX_PACKED: usize = MAX_CONTENT + MAX_CONTENT / 128;

const ZSTD_MAGIC: &[u8] = b"\x28\xB5\x2F\xFD";

#[derive(Debug, Default)]
pub(super) struct BlockReader {
    packed: Vec<u8>,
    content: Vec<u8>,
    used: usize,
    zstd: Zstd,
}

impl BlockReader {
    /// Takes a part of a block, whose frames are ready after the last.
    pub(super) fn add(&mut self, part: &[u8], is_first: bool, is_last: bool) -> Result<(), Error> {
        if is_first {
            self.packed.clear();
            check_declared(part)?;
        }
        if self.packed.len() + part.len() > MAX_PACKED {
            return Err(too_large());
        }
        self.packed.extend_from_slice(part);
        if is_last {
            self.clear();
            self.zstd.unpack(&self.packed, &mut self.content).inspect_err(|_| self.clear())?;
        }
        Ok(())
    }

    pub(super) fn next(&mut self) -> Result<Option<(Kind, &[u8])>, Error> {
        let start = self.used;
        if start == self.content.len() {
            return Ok(None);
        }
        let head = Head::parse(&self.content[start..]).filter(|head| {
            matches!(head.kind, Kind::Part { of: Cargo::Message | Cargo::Context, .. })
                && start + head.unchecked_len() <= self.content.len()
        });
        let Some(head) = head else {
            self.clear();
            return Err(Error::new(ErrorKind::Malformed, "a zstd block holds a broken frame"));
        };
        self.used += head.unchecked_len();
        Ok(Some((head.kind, &self.content[start + head.len..self.used])))
    }

    fn clear(&mut self) {
        self.content.clear();
        self.used = 0;
    }
}

/// Reads the window and the content size from a frame header of RFC 8878.
fn check_declared(start: &[u8]) -> Result<(), Error> {
    let no_zstd = || Error::new(ErrorKind::Malformed, "a block does not start as zstd does");
    let Some([descriptor, rest @ ..]) = start.strip_prefix(ZSTD_MAGIC) else {
        return Err(no_zstd());
    };
    let has_window = descriptor & 0x20 == 0;
    let size_start = usize::from(has_window) + [0, 1, 2, 4][usize::from(descriptor & 3)];
    let size_len = [usize::from(!has_window), 2, 4, 8][usize::from(descriptor >> 6)];
    let size = rest.get(size_start..size_start + size_len).ok_or_else(no_zstd)?;
    let size = size.iter().rev().fold(0, |size, &byte| size << 8 | u64::from(byte));
    let is_window_too_large = has_window && rest[0] > (MAX_CONTENT_LOG - 10) << 3;
    if is_window_too_large || size > MAX_CONTENT as u64 { Err(too_large()) } else { Ok(()) }
}

fn too_large() -> Error {
    Error::new(ErrorKind::Limit, "the window or output of a zstd block passes the limit of 1 MiB")
        .with_remedy("have the sender write smaller blocks")
}

/// zstd's working memory, which is made when it is first needed.
#[derive(Default)]
pub(super) struct Zstd {
    #[cfg(feature = "zstd")]
    compressor: Option<zstd::bulk::Compressor<'static>>,
    #[cfg(feature = "zstd")]
    decompressor: Option<zstd::bulk::Decompressor<'static>>,
}

#[cfg(feature = "zstd")]
impl Zstd {
    pub(super) fn pack(
        &mut self,
        content: &[u8],
        level: i32,
        out: &mut Vec<u8>,
    ) -> Result<(), Error> {
        out.reserve(MAX_PACKED);
        let compressor = self.compressor.get_or_insert_default();
        compressor.set_compression_level(level)?;
        compressor.compress_to_buffer(content, out)?;
        Ok(())
    }

    /// The capacity of `out` bounds the output, whatever the block declares.
    fn unpack(&mut self, packed: &[u8], out: &mut Vec<u8>) -> Result<(), Error> {
        out.reserve_exact(MAX_CONTENT);
        match self.decompressor.get_or_insert_default().decompress_to_buffer(packed, out) {
            Ok(_) => Ok(()),
            Err(error) => {
                let cause =
                    format!("a zstd block is damaged or passes the limit of 1 MiB ({error})");
                Err(Error::new(ErrorKind::Malformed, cause))
            }
        }
    }
}

#[cfg(not(feature = "zstd"))]
impl Zstd {
    pub(super) fn pack(&mut self, _: &[u8], _: i32, out: &mut Vec<u8>) -> Result<(), Error> {
        self.unpack(&[], out)
    }

    fn unpack(&mut self, _: &[u8], _: &mut Vec<u8>) -> Result<(), Error> {
        Err(Error::new(ErrorKind::Unsupported, "this program lacks zstd, which the stream uses")
            .with_remedy("turn on ldpack's feature `zstd`"))
    }
}

impl std::fmt::Debug for Zstd {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str("Zstd")
    }
}

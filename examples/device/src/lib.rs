//! ldpack for firmware: two C functions, with the context used where it lies in flash.
//!
//! Each sets up anew and frees everything, so the heap is idle between messages. To go faster,
//! keep the `Reader` and the `Writer`.

#![no_std]

mod runtime;

use core::slice;

use ldpack_codecs::{Context, Error, Format, Limits, ReadOptions, Reader, WriteOptions, Writer};

static CONTEXT: &[u8] = include_bytes!(env!("LDPACK_CONTEXT"));

const FORMAT: Format = if cfg!(feature = "dense") {
    Format::Dense
} else if cfg!(feature = "cbor") {
    Format::Cbor
} else {
    Format::Exi
};

/// What this device can afford.
fn limits() -> Limits {
    let mut limits = Limits::default();
    (limits.max_depth, limits.max_size, limits.max_tables) = (32, 8 * 1024, 8 * 1024);
    limits.max_string = 4 * 1024;
    limits
}

fn decode(message: &[u8], json: &mut [u8]) -> Result<Option<usize>, Error> {
    let reading = ReadOptions::new().context(Context::from_static(CONTEXT)?);
    convert(message, reading, WriteOptions::new(Format::Json), json)
}

fn encode(json: &[u8], message: &mut [u8]) -> Result<Option<usize>, Error> {
    let writing = WriteOptions::new(FORMAT).context(Context::from_static(CONTEXT)?);
    convert(json, ReadOptions::new().format(Format::Json), writing, message)
}

fn convert(
    input: &[u8],
    reading: ReadOptions,
    writing: WriteOptions,
    out: &mut [u8],
) -> Result<Option<usize>, Error> {
    let mut writer = Writer::new(writing)?;
    let result = Reader::new(reading.limits(limits()))?.transcode_message(input, &mut writer)?;
    Ok(out.get_mut(..result.len()).map(|out| out.copy_from_slice(result)).map(|()| result.len()))
}

macro_rules! export {
    ($name:ident = $function:ident) => {
        /// Returns the length of the output, or -1 if the input is bad or the output does not fit.
        ///
        /// # Safety
        ///
        /// `input` and `out` point to `len` and `room` initialised bytes, which do not overlap.
        #[unsafe(no_mangle)]
        pub unsafe extern "C" fn $name(
            input: *const u8,
            len: usize,
            out: *mut u8,
            room: usize,
        ) -> isize {
            // SAFETY: the caller promises just this.
            let (input, out) = unsafe {
                (slice::from_raw_parts(input, len), slice::from_raw_parts_mut(out, room))
            };
            $function(input, out).ok().flatten().map_or(-1, usize::cast_signed)
        }
    };
}

export!(ldpack_decode = decode);
export!(ldpack_encode = encode);

//! The header of a stream, and the options that it may carry.

use alloc::format;
use alloc::string::String;

use super::bit_reader::BitReader;
use super::bit_writer::BitWriter;
use super::grammar::width;
use super::options::DEFAULT_BLOCK_SIZE;
use super::{ExiAlignment, ExiOptions};
use crate::Error;
use crate::parse::Stop;

pub(crate) const COOKIE: &[u8; 4] = b"$EXI";
pub(crate) const WITHOUT_OPTIONS: u8 = 0x80;
const WITH_OPTIONS: u8 = 0xA0;
const SCHEMA_ID: &str = "exi4json";
/// So much of a foreign `schemaId` is named in the error.
const MAX_SHOWN_ID: u64 = 200;

/// Options come in groups, each a list of optional items in a fixed order.
type Items = &'static [&'static str];

const HEADER: Items = &["lesscommon", "common", "strict"];
const LESS_COMMON: Items = &["uncommon", "preserve", "blockSize"];
const UNCOMMON: Items = &[
    "alignment",
    "selfContained",
    "valueMaxLength",
    "valuePartitionCapacity",
    "datatypeRepresentationMap",
];
const COMMON: Items = &["compression", "fragment", "schemaId"];

/// The items of a group that are still possible.
struct Group(Items);

impl Group {
    fn read(&mut self, bits: &mut BitReader<'_>) -> Result<Option<&'static str>, Stop> {
        let code = bits.bits(width(self.0.len() + 1))? as usize;
        // Metadata may come before the first of these items, and has the code that else ends them.
        match (code.checked_sub(self.0.len()), self.0 == UNCOMMON) {
            (None, _) => {
                let item = self.0[code];
                self.0 = &self.0[code + 1..];
                Ok(Some(item))
            }
            (Some(0), true) => Err(unsupported("user-defined metadata")),
            (Some(0), false) | (Some(1), true) => Ok(None),
            _ => Err(Stop::malformed("the EXI options hold an unknown code")),
        }
    }

    /// Announces `item`, or else ends the group.
    fn write<const TUNED: bool>(&mut self, item: Option<&str>, bits: &mut BitWriter<TUNED>) {
        let code = self.0.iter().position(|&next| Some(next) == item).unwrap_or(self.0.len());
        bits.bits(width(self.0.len() + 1), code as u64);
        self.0 = self.0.get(code + 1..).unwrap_or_default();
    }

    fn write_number<const TUNED: bool>(
        &mut self,
        item: &str,
        number: Option<u32>,
        bits: &mut BitWriter<TUNED>,
    ) {
        if let Some(number) = number {
            self.write(Some(item), bits);
            bits.uint(number.into());
        }
    }
}

/// Whether a stream of EXI 1.0 can start with `byte`, after any cookie.
pub(crate) fn is_header(byte: u8) -> bool {
    matches!(byte, WITHOUT_OPTIONS | WITH_OPTIONS)
}

/// Gives the options that the header states, or else the `agreed` ones.
#[inline]
pub(super) fn read(bits: &mut BitReader<'_>, agreed: ExiOptions) -> Result<ExiOptions, Stop> {
    let mut first = bits.bits(8)? as u8;
    let cookie = first == COOKIE[0] && bits.bits(24)?.to_be_bytes()[5..] == COOKIE[1..];
    if cookie {
        first = bits.bits(8)? as u8;
    }
    match first {
        WITHOUT_OPTIONS => {
            Ok(ExiOptions { cookie, header_options: Some(false), schema_id: false, ..agreed })
        }
        WITH_OPTIONS => {
            Ok(ExiOptions { cookie, header_options: Some(true), ..read_options(bits)? })
        }
        _ if first >> 6 == 0b10 => Err(unsupported("a version other than 1")),
        _ => Err(Stop::malformed("this is not an EXI header")),
    }
}

fn read_options(bits: &mut BitReader<'_>) -> Result<ExiOptions, Stop> {
    if bits.flag()? {
        return Err(Stop::malformed("the EXI options do not start with a header element"));
    }
    let (mut options, mut is_strict) = (ExiOptions::default(), false);
    let (mut groups, mut depth) = ([HEADER; 3].map(Group), 1);
    while depth > 0 {
        match groups[depth - 1].read(bits)? {
            None => depth -= 1,
            Some("lesscommon") => (groups[1], depth) = (Group(LESS_COMMON), 2),
            Some("uncommon") => (groups[2], depth) = (Group(UNCOMMON), 3),
            Some("common") => (groups[1], depth) = (Group(COMMON), 2),
            Some("strict") => is_strict = true,
            Some(item) => read_option(item, bits, &mut options)?,
        }
    }
    if options.is_aligned() {
        bits.skip_to_byte();
    }
    if is_strict { Ok(options) } else { Err(unsupported("options without `strict`")) }
}

fn read_option(item: &str, bits: &mut BitReader<'_>, options: &mut ExiOptions) -> Result<(), Stop> {
    let out_of_range =
        || Stop::from(Error::malformed(format!("the EXI option `{item}` is out of range")));
    let number = |bits: &mut BitReader<'_>| u32::try_from(bits.uint()?).map_err(|_| out_of_range());
    match item {
        "alignment" if bits.flag()? => options.alignment = ExiAlignment::PreCompression,
        "alignment" => options.alignment = ExiAlignment::Byte,
        "valueMaxLength" => options.value_max_length = Some(number(bits)?),
        "valuePartitionCapacity" => options.value_partition_capacity = Some(number(bits)?),
        "blockSize" => options.block_size = number(bits)?.try_into().map_err(|_| out_of_range())?,
        "compression" if options.is_aligned() => {
            return Err(Stop::malformed("the EXI options have both `compression` and `alignment`"));
        }
        "compression" => options.alignment = ExiAlignment::Compression,
        "schemaId" => match read_schema_id(bits)? {
            id if id == SCHEMA_ID => options.schema_id = true,
            id => return Err(unsupported(&format!("the `schemaId` {id:?}"))),
        },
        _ => return Err(unsupported(&format!("the option `{item}`"))),
    }
    Ok(())
}

fn read_schema_id(bits: &mut BitReader<'_>) -> Result<String, Stop> {
    if bits.flag()? {
        return Err(unsupported("a `schemaId` of nil, for no schema"));
    }
    let len = bits.uint()?.checked_sub(2);
    let len =
        len.ok_or_else(|| Stop::malformed("the EXI `schemaId` is a hit in an empty table"))?;
    (0..len.min(MAX_SHOWN_ID)).map(|_| bits.character()).collect()
}

#[cold]
fn unsupported(what: &str) -> Stop {
    let cause = format!("the EXI header declares {what}, which EXI4JSON does not have");
    Error::unsupported(cause, "have the sender use EXI 1.0, `strict` and the schema `exi4json`")
        .into()
}

pub(super) fn write<const TUNED: bool>(options: &ExiOptions, bits: &mut BitWriter<TUNED>) {
    if options.cookie {
        bits.out.extend(COOKIE);
    }
    if !options.are_in_header() {
        return bits.out.push(WITHOUT_OPTIONS);
    }
    bits.out.push(WITH_OPTIONS);
    bits.bits(1, 0);
    let mut header = Group(HEADER);
    let is_compressed = options.alignment == ExiAlignment::Compression;
    let states_alignment = options.is_aligned() && !is_compressed;
    let has_uncommon = states_alignment || options.bounds_strings();
    let block_size = Some(options.block_size).filter(|&size| size != DEFAULT_BLOCK_SIZE);

    if has_uncommon || block_size.is_some() {
        header.write(Some("lesscommon"), bits);
        let mut less_common = Group(LESS_COMMON);
        if has_uncommon {
            less_common.write(Some("uncommon"), bits);
            let mut uncommon = Group(UNCOMMON);
            if states_alignment {
                uncommon.write(Some("alignment"), bits);
                bits.bits(1, options.has_blocks().into());
            }
            uncommon.write_number("valueMaxLength", options.value_max_length, bits);
            uncommon.write_number("valuePartitionCapacity", options.value_partition_capacity, bits);
            uncommon.write(None, bits);
        }
        less_common.write_number("blockSize", block_size.map(u32::from), bits);
        less_common.write(None, bits);
    }
    if is_compressed || options.schema_id {
        header.write(Some("common"), bits);
        let mut common = Group(COMMON);
        if is_compressed {
            common.write(Some("compression"), bits);
        }
        if options.schema_id {
            common.write(Some("schemaId"), bits);
            bits.bits(1, 0);
            bits.literal(SCHEMA_ID.into(), 2);
        }
        common.write(None, bits);
    }
    header.write(Some("strict"), bits);
    if options.is_aligned() {
        bits.pad_to_byte();
    }
}

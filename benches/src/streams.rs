//! The size of a whole test part as a stream, beside zstd on the file.

use ldpack::io::MessageWriter;
use ldpack::{Container, Context, ContextBuilder, Format, PackOptions, WriteOptions};

use crate::Result;
use crate::corpus::Corpus;
use crate::report::{header, row};

const LEVEL: i32 = 19;

pub(crate) fn print(corpora: &[Corpus]) -> Result<()> {
    let (mut contexts, mut peers) = (Vec::new(), Vec::new());
    for corpus in corpora {
        contexts.push(corpus.build_context(ContextBuilder::new(), usize::MAX)?);
        peers.push(zstd::bulk::compress(&corpus.test.join(&b'\n'), LEVEL)?.len());
    }
    header("Bytes (ratio to zstd)", corpora, None);
    row("zstd -19 on the NDJSON", peers.iter().map(usize::to_string));
    let plain = PackOptions::new(Container::Stream);
    for (name, format, packing) in [
        ("dense", Format::Dense, plain),
        ("dense, zstd -19", Format::Dense, plain.zstd(LEVEL)),
        ("cbor, zstd -19", Format::Cbor, plain.zstd(LEVEL)),
        ("exi, zstd -19", Format::Exi, plain.zstd(LEVEL)),
        ("dense, zstd -19, context embedded", Format::Dense, plain.zstd(LEVEL).embed_context(true)),
    ] {
        let cell = |((corpus, context), peer): ((&Corpus, &Context), &usize)| {
            let options = WriteOptions::new(format).context(context.clone());
            let mut writer = MessageWriter::new(Vec::new(), options, packing)?;
            corpus.test.iter().try_for_each(|json| writer.write(json))?;
            let bytes = writer.finish()?.len();
            Ok(format!("{bytes} ({:.2})", bytes as f64 / *peer as f64))
        };
        row(name, corpora.iter().zip(&contexts).zip(&peers).map(cell).collect::<Result<Vec<_>>>()?);
    }
    Ok(())
}

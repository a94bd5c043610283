//! Prints measurements as Markdown tables.

use crate::corpus::Corpus;
use crate::timing::Measurement;

/// Two codecs whose speeds are compared.
pub(crate) struct Ratio {
    pub(crate) ours: &'static str,
    pub(crate) peer: &'static str,
}

pub(crate) type Figure = fn(&Measurement) -> Option<f64>;

const SPEEDS: [(&str, Figure); 2] =
    [("encoding", |measured| measured.encoding), ("decoding", |measured| measured.decoding)];

/// `columns` has the measurements of each corpus.
pub(crate) fn print(corpora: &[Corpus], columns: &[Vec<Measurement>], ratios: &[Ratio]) {
    let codecs = || columns.iter().take(1).flatten().map(|measured| measured.codec.as_str());
    let figures = |codec: &str, figure: Figure| figures(columns, codec, figure);

    header("Bytes (share of JSON)", corpora, None);
    row("json", corpora.iter().map(|corpus| corpus.json_bytes().to_string()));
    for codec in codecs() {
        let Some(sizes) = figures(codec, |measured| measured.bytes) else { continue };
        let share = |(bytes, corpus): (f64, &Corpus)| {
            format!("{bytes} ({:.1}%)", 100.0 * bytes / corpus.json_bytes() as f64)
        };
        row(codec, sizes.into_iter().zip(corpora).map(share));
    }
    for (direction, speed) in SPEEDS {
        header(&format!("MB/s of JSON, {direction}"), corpora, Some("geometric mean"));
        for codec in codecs() {
            if let Some(speeds) = figures(codec, speed) {
                row_with_mean(codec, &speeds, 0);
            }
        }
    }
    header("Speed as a ratio", corpora, Some("geometric mean"));
    for Ratio { ours, peer } in ratios {
        for (direction, speed) in SPEEDS {
            if let (Some(own), Some(other)) = (figures(ours, speed), figures(peer, speed)) {
                let ratios: Vec<f64> =
                    own.iter().zip(other).map(|(own, other)| own / other).collect();
                row_with_mean(&format!("{ours} / {peer}: {direction}"), &ratios, 2);
            }
        }
    }
}

/// `columns` has the same names for each corpus.
pub(crate) fn named_rows(
    title: &str,
    corpora: &[Corpus],
    columns: &[Vec<(String, f64)>],
    decimals: usize,
) {
    header(title, corpora, Some("geometric mean"));
    for (index, (name, _)) in columns.iter().take(1).flatten().enumerate() {
        row_with_mean(
            name,
            &Vec::from_iter(columns.iter().map(|column| column[index].1)),
            decimals,
        );
    }
}

pub(crate) fn header(title: &str, corpora: &[Corpus], last: Option<&str>) {
    let names = || corpora.iter().map(|corpus| corpus.name.as_str()).chain(last);
    println!();
    row(title, names().map(str::to_owned));
    println!("|---{}|", "|--:".repeat(names().count()));
}

pub(crate) fn row(name: &str, cells: impl IntoIterator<Item = String>) {
    let cells: String = cells.into_iter().map(|cell| format!(" {cell} |")).collect();
    println!("| {name} |{cells}");
}

pub(crate) fn row_with_mean(name: &str, values: &[f64], decimals: usize) {
    let mean = geometric_mean(values);
    row(name, values.iter().chain([&mean]).map(|value| format!("{value:.decimals$}")));
}

pub(crate) fn geometric_mean(values: &[f64]) -> f64 {
    (values.iter().map(|value| value.ln()).sum::<f64>() / values.len() as f64).exp()
}

/// One figure of one codec, for each corpus.
pub(crate) fn figures(
    columns: &[Vec<Measurement>],
    codec: &str,
    figure: Figure,
) -> Option<Vec<f64>> {
    let of_codec = |measured: &&Measurement| measured.codec == codec;
    columns.iter().map(|column| figure(column.iter().find(of_codec)?)).collect()
}

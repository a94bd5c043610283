//! Draws the README's chart: size and speed side by side, as bars in SVG.

use std::fmt::Write;

use crate::corpus::Corpus;
use crate::report::{Figure, figures, geometric_mean};
use crate::timing::Measurement;
use crate::{Result, peers};

const OURS: &str = "#2563eb";
const PEER: &str = "#9ca3af";

/// The codec, its label and its colour.
const ROWS: [(&str, &str, &str); 6] = [
    ("dense, context", "ldpack dense", OURS),
    (peers::ZSTD_BEST, "zstd -19, dictionary", PEER),
    (peers::ZSTD_FAST, "zstd -3, dictionary", PEER),
    ("exi, context", "ldpack EXI4JSON, context", OURS),
    ("cbor, context", "ldpack CBOR, context", OURS),
    (peers::TRANSCODE, "serde-transcode, CBOR", PEER),
];

const LABEL_WIDTH: usize = 190;
const PANEL_WIDTH: usize = 210;
const LONGEST_BAR: f64 = 150.0;
const TOP: usize = 40;
const ROW_HEIGHT: usize = 26;

pub(crate) fn draw(corpora: &[Corpus], columns: &[Vec<Measurement>]) -> Result<String> {
    let json_bytes = Vec::from_iter(corpora.iter().map(|corpus| corpus.json_bytes() as f64));
    let percent = 100.0 / geometric_mean(&json_bytes);
    let panels: [(&str, Figure, f64, usize); 3] = [
        ("Size, % of JSON", |measured| measured.bytes, percent, 1),
        ("Encoding, MB/s", |measured| measured.encoding, 1.0, 0),
        ("Decoding, MB/s", |measured| measured.decoding, 1.0, 0),
    ];
    let (width, height) =
        (LABEL_WIDTH + panels.len() * PANEL_WIDTH, TOP + ROWS.len() * ROW_HEIGHT + 10);
    let mut svg = format!(
        "<svg xmlns='http://www.w3.org/2000/svg' width='{width}' height='{height}' \
         font-family='sans-serif' font-size='13'>\n<rect width='100%' height='100%' fill='white'/>\n"
    );
    let top_of = |row: usize| TOP + row * ROW_HEIGHT;
    for (row, (_, label, _)) in ROWS.iter().enumerate() {
        let (x, y) = (LABEL_WIDTH - 10, top_of(row) + 14);
        writeln!(svg, "<text x='{x}' y='{y}' text-anchor='end'>{label}</text>")?;
    }
    for (panel, (title, figure, scale, decimals)) in panels.into_iter().enumerate() {
        let left = LABEL_WIDTH + panel * PANEL_WIDTH;
        writeln!(svg, "<text x='{left}' y='26' font-weight='bold'>{title}</text>")?;
        let mean = |codec: &str| Some(scale * geometric_mean(&figures(columns, codec, figure)?));
        let values: Option<Vec<f64>> = ROWS.iter().map(|(codec, ..)| mean(codec)).collect();
        let values = values.ok_or("the chart needs a run of all codecs")?;
        let largest = values.iter().copied().fold(0.0, f64::max);
        for (row, (value, (.., colour))) in values.iter().zip(ROWS).enumerate() {
            let (top, bar) = (top_of(row), (value / largest * LONGEST_BAR).ceil() as usize);
            writeln!(
                svg,
                "<rect x='{left}' y='{top}' width='{bar}' height='18' fill='{colour}'/>"
            )?;
            writeln!(
                svg,
                "<text x='{}' y='{}'>{value:.decimals$}</text>",
                left + bar + 5,
                top + 14
            )?;
        }
    }
    Ok(svg + "</svg>\n")
}

//! The RDF syntaxes: what is read is written again as the same statements, or refused.

use ldpack_linked_data::{Dataset, DatasetBuilder, Options, Syntax};

use crate::graphs::dataset_from;
use crate::{Settings, Target};

/// This fuzzer.
pub const TARGET: Target = Target { name: "rdf", property, seeds };

const XML: &str = r#"<!DOCTYPE r [<!ENTITY a "urn:a#"><!ENTITY b "&a;b">]><rdf:RDF xmlns:e="urn:e#"
xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#"><e:T rdf:about="&b;"><e:p xml:lang="en">x</e:p>
<e:q rdf:parseType="Collection"><e:T/></e:q></e:T></rdf:RDF>"#;

fn seeds() -> Vec<(Settings, Vec<u8>)> {
    let dataset = dataset_from(&[2, 0, 1, 2, 5, 5, 5, 3, 200, 6, 2, 255]);
    let seed = |(choice, &syntax): (usize, &Syntax)| {
        (
            Settings::new(0, choice),
            written(&dataset, syntax).filter(|_| syntax != Syntax::RdfXml).unwrap_or(XML.into()),
        )
    };
    Syntax::ALL.iter().enumerate().map(seed).collect()
}

fn property(settings: Settings, input: &[u8]) {
    let told = Syntax::from_start(input).filter(|_| settings.has(Settings::SEQUENCE));
    let Some(dataset) = read(input, told.unwrap_or(settings.choose(Syntax::ALL))) else { return };
    for &syntax in Syntax::ALL {
        if let Some(text) = written(&dataset, syntax) {
            let again =
                read(&text, syntax).unwrap_or_else(|| panic!("{}", String::from_utf8_lossy(&text)));
            assert_eq!(unlabelled(&again), unlabelled(&dataset), "{syntax}");
        }
    }
}

fn read(text: &[u8], syntax: Syntax) -> Option<Dataset> {
    let (mut builder, mut options) = (DatasetBuilder::new(), Options::default());
    options.base = Some("http://e/a/b".into());
    builder.read(text, syntax, &options).ok().map(|()| builder.build())
}

fn written(dataset: &Dataset, syntax: Syntax) -> Option<Vec<u8>> {
    let mut text = Vec::new();
    dataset.write(syntax, &mut text).ok().map(|()| text)
}

/// Weaker than isomorphism, which a fuzzer can make take exponential time.
pub(super) fn unlabelled(dataset: &Dataset) -> Vec<String> {
    let line = |line: String| line.split(' ').filter(|word| !word.starts_with("_:")).collect();
    let mut lines = Vec::from_iter(dataset.quads().map(|quad| line(quad.to_string())));
    lines.sort_unstable();
    lines
}

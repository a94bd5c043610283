//! Messages in a training and a test part.

use std::fs;
use std::path::Path;

use ldpack::{Context, ContextBuilder};

use crate::Result;

pub(crate) struct Corpus {
    pub(crate) name: String,
    pub(crate) train: Vec<Vec<u8>>,
    pub(crate) test: Vec<Vec<u8>>,
}

impl Corpus {
    pub(crate) fn all_in(folder: &Path) -> Result<Vec<Self>> {
        let mut corpora = Vec::new();
        for entry in
            fs::read_dir(folder).map_err(|error| format!("{}: {error}", folder.display()))?
        {
            let file = entry?.file_name();
            if let Some(name) = file.to_string_lossy().strip_suffix(".test.ndjson") {
                let part = |part: &str| lines(&folder.join(format!("{name}.{part}.ndjson")));
                corpora.push(Self {
                    name: name.to_owned(),
                    train: part("train")?,
                    test: part("test")?,
                });
            }
        }
        if corpora.is_empty() {
            return Err(format!("{} holds no NAME.test.ndjson", folder.display()).into());
        }
        corpora.sort_by(|a, b| a.name.cmp(&b.name));
        Ok(corpora)
    }

    /// The bytes of the test part as JSON.
    pub(crate) fn json_bytes(&self) -> usize {
        self.test.iter().map(Vec::len).sum()
    }

    /// Builds from at most `samples` messages, spread evenly over the training part.
    pub(crate) fn build_context(
        &self,
        mut builder: ContextBuilder,
        samples: usize,
    ) -> Result<Context> {
        let samples = samples.min(self.train.len());
        for index in 0..samples {
            builder.add_sample(&self.train[index * self.train.len() / samples])?;
        }
        Ok(builder.build()?)
    }
}

fn lines(path: &Path) -> Result<Vec<Vec<u8>>> {
    let text = fs::read_to_string(path).map_err(|error| format!("{}: {error}", path.display()))?;
    Ok(text.lines().filter(|line| !line.is_empty()).map(Vec::from).collect())
}

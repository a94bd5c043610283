//! `context build`

use std::io::Write;

use ldpack::ContextBuilder;

use crate::args::Build;
use crate::contexts::Setting;
use crate::failure::Result;
use crate::input::Opener;
use crate::output::Output;
use crate::terminal::{self, counted};

pub(super) fn run(args: &Build, setting: &Setting) -> Result {
    let mut output = Output::open(Some(&args.output))?;
    output.refuse_terminal("name a file with -o")?;

    let mut builder = ContextBuilder::new().budget(args.budget).limits(setting.limits);
    let opener = Opener::for_documents(setting.read_options(&setting.find_all(&args.context)?));
    opener.for_each_document(&args.samples, |json| builder.add_sample(json))?;
    let context = builder.build()?;
    output.write_all(context.as_bytes())?;
    output.commit()?;

    let summary = format!(
        "{}: context {}, {}, from {}",
        args.output.display(),
        context.id().short(),
        counted(context.as_bytes().len(), "byte"),
        counted(builder.sample_count(), "sample"),
    );
    terminal::tell("built", &summary);
    Ok(())
}

//! `ngsi rdf`

use ldpack::linked_data::{Options, Syntax};
use ldpack_ngsi_ld::{Links, Losses, PropertyGraph, RdfExport, Reification, from_rdf};

use super::{for_each_entity, listed};
use crate::args::{NgsiRdf, NgsiTarget, Reifying, Target};
use crate::commands::graph::local_context;
use crate::commands::printer::Printer;
use crate::contexts::Setting;
use crate::failure::{Failure, Result};
use crate::input::Labels;
use crate::terminal;

const ATTRIBUTE_NAMES: &str = "urn:ldpack:attribute:";

pub(super) fn run(args: &NgsiRdf, setting: &Setting) -> Result {
    let target = args.to.unwrap_or_else(|| match args.output.extension() {
        Some("graphml") => NgsiTarget::GraphMl,
        Some("jsonld") => NgsiTarget::Graph(Target::JsonLd),
        _ => NgsiTarget::Graph(Target::Rdf(args.output.named_syntax().unwrap_or(Syntax::NQuads))),
    });
    if !matches!(target, NgsiTarget::Graph(_))
        && (args.shortcut || args.direct || args.reification.is_some())
    {
        return Err(Failure::Usage(
            "--reification, --shortcut and --direct are for writing RDF".into(),
        ));
    }
    let opener = args.input.opener(setting)?;
    let mut options = opener.linked_data.clone();
    options.expand_context = args
        .with
        .as_ref()
        .map(|with| local_context(with, &args.input.parsing, setting))
        .transpose()?;
    let mut printer = Printer::open(&args.output, setting)?;
    match target {
        NgsiTarget::Graph(target) => {
            let mut export = export(args, options, setting);
            for_each_entity(&opener.inputs(&args.input.files)?, &opener, |entity| {
                export.add(entity)
            })?;
            let (dataset, losses) = export.finish();
            tell("RDF loses", &losses, args)?;
            printer.dataset(&dataset, target)?;
        }
        NgsiTarget::GraphMl => {
            let mut graph = PropertyGraph::new();
            for_each_entity(&opener.inputs(&args.input.files)?, &opener, |entity| {
                graph.add(entity)
            })?;
            tell("GraphML loses", &graph.write_graphml(&mut printer.bytes)?, args)?;
        }
        NgsiTarget::Entities => {
            let dataset =
                args.input.reader(setting)?.dataset(&args.input.files, Labels::OfDocument)?;
            let (entities, losses) = from_rdf(&dataset, options, setting.loader())?;
            if entities.is_empty() {
                return Err(Failure::Data(
                    "the input has no named subject, and so no entity; --to entities reads RDF"
                        .into(),
                ));
            }
            tell("the entities leave out", &losses, args)?;
            entities.iter().try_for_each(|entity| printer.json(|writer| entity.write(writer)))?;
        }
    }
    printer.commit()
}

fn export(args: &NgsiRdf, options: Options, setting: &Setting) -> RdfExport {
    let names = options.base.clone().unwrap_or(ATTRIBUTE_NAMES.into());
    let reification = match args.reification {
        None | Some(Reifying::Blank) => Reification::Blank,
        Some(Reifying::Classic) => Reification::Classic,
        Some(Reifying::Singleton) => Reification::Singleton(names),
        Some(Reifying::Graph) => Reification::Graph(names),
    };
    let links = match (args.direct, args.shortcut) {
        (true, _) => Links::Direct,
        (_, true) => Links::Shortcut,
        _ => Links::Reified,
    };
    RdfExport::new(options, setting.loader())
        .reification(reification)
        .links(links)
        .ignore_contexts(args.ignore_contexts)
}

fn tell(lead: &str, losses: &Losses, args: &NgsiRdf) -> Result {
    match listed(losses).map(|lost| format!("{lead} {lost}")) {
        Some(report) if args.input.strict => return Err(Failure::Data(report)),
        Some(report) => terminal::warn(&report),
        None => {}
    }
    Ok(())
}

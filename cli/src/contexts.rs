//! Finds the contexts that the command line names.

use std::fs::File;
use std::io::Read;
use std::path::{Path, PathBuf};

use ldpack::linked_data::{Json, LoadError, Loader, Options, Processor};
use ldpack::{Context, Format, Limits, ReadOptions, Registry, TypeTables, WriteOptions};
use ldpack_ngsi_ld::with_core_context;

use crate::args::{CborLdSides, Cli, ExiSides};
use crate::failure::{Failure, Result};
use crate::input::{one_document, parse_tree};
use crate::terminal::shell_word;

/// The limits, the options of formats and the registry of one call.
#[derive(Debug)]
pub(crate) struct Setting {
    pub(crate) limits: Limits,
    pub(crate) linked_data: Options,
    pub(crate) exi: ExiSides,
    pub(crate) cbor_ld: CborLdSides,
    registry: Option<Registry>,
}

impl Setting {
    pub(crate) fn new(cli: &Cli) -> Result<Self> {
        let limits = cli.limits();
        let registry = cli.registry.clone().map(Registry::new).or_else(Registry::from_env);
        let mut setting = Self {
            limits,
            linked_data: cli.linked_data_limits(),
            exi: cli.exi_sides()?,
            cbor_ld: CborLdSides::default(),
            registry: registry.map(|registry| registry.limits(limits)),
        };
        setting.cbor_ld = cli.cbor_ld_sides(|path| setting.type_tables(path))?;
        Ok(setting)
    }

    fn type_tables(&self, path: &Path) -> Result<TypeTables> {
        let json = one_document(path, self)?;
        TypeTables::from_json(json)
            .map_err(|error| Failure::in_input(path.display(), error.unplaced()))
    }

    pub(crate) fn registry(&self) -> Result<&Registry> {
        self.registry.as_ref().ok_or_else(|| {
            Failure::Usage(
                "there is no home directory for a registry; name one with --registry".into(),
            )
        })
    }

    /// The context in a file, or else the one with this name or id in the registry.
    pub(crate) fn find(&self, context: &Path) -> Result<Context> {
        if context.metadata().is_ok_and(|metadata| !metadata.is_dir()) {
            return self.load(context);
        }
        let name = context.to_string_lossy();
        if name == Registry::BUILTIN {
            return Ok(Context::builtin());
        }
        let registry = self.registry()?;
        registry.find(&name)?.ok_or_else(|| {
            Failure::Data(format!(
                "the context {name} is neither a file nor in the registry at {}; \
                 see `ldpack context list`, or add it with `ldpack context add FILE`",
                registry.directory().display()
            ))
        })
    }

    pub(crate) fn find_all(&self, contexts: &[PathBuf]) -> Result<Vec<Context>> {
        contexts.iter().map(|context| self.find(context)).collect()
    }

    pub(crate) fn load(&self, path: &Path) -> Result<Context> {
        let file = File::open(path).map_err(|error| Failure::in_input(path.display(), error))?;
        self.read(file).map_err(|error| Failure::in_input(path.display(), error))
    }

    pub(crate) fn read(&self, file: impl Read) -> std::result::Result<Context, ldpack::Error> {
        let mut bytes = Vec::new();
        file.take((self.limits.max_context as u64).saturating_add(1)).read_to_end(&mut bytes)?;
        Context::from_vec_within(bytes, &self.limits)
    }

    /// Has the registry's JSON-LD contexts, and else the core context of NGSI-LD.
    pub(crate) fn loader(&self) -> impl Loader + use<> {
        let registry = self.registry.clone();
        let mut core = with_core_context(|_: &str| Err("it is not the core context".into()));
        move |url: &str| {
            load_json_ld(registry.as_ref(), url).or_else(|cause| core.load(url).map_err(|_| cause))
        }
    }

    pub(crate) fn processor(&self, options: &Options) -> Processor {
        Processor::new(options.clone()).loader(self.loader())
    }

    pub(crate) fn write_options(&self, format: Format, context: Option<Context>) -> WriteOptions {
        let mut options = WriteOptions::new(format)
            .limits(self.limits)
            .exi(self.exi.output)
            .cbor_ld(self.cbor_ld.output.clone());
        if let Some(registry) = &self.registry {
            options = options.resolver(registry.clone());
        }
        context.into_iter().fold(options, WriteOptions::context)
    }

    /// Reads any format, under these contexts or the registry's.
    pub(crate) fn read_options<'a>(
        &self,
        contexts: impl IntoIterator<Item = &'a Context>,
    ) -> ReadOptions {
        let mut options = ReadOptions::new()
            .accept_json(true)
            .limits(self.limits)
            .exi(self.exi.input)
            .cbor_ld(self.cbor_ld.input.clone());
        if let Some(registry) = &self.registry {
            options = options.resolver(registry.clone());
        }
        contexts.into_iter().cloned().fold(options, ReadOptions::context)
    }
}

/// The argument as a URL, unless it names a file.
pub(crate) fn as_url(argument: &Path) -> Option<&str> {
    // One letter would be a drive.
    let has_scheme = |text: &&str| oxiri::Iri::parse(*text).is_ok_and(|iri| iri.scheme().len() > 1);
    argument.to_str().filter(has_scheme).filter(|_| !argument.exists())
}

fn load_json_ld(registry: Option<&Registry>, url: &str) -> std::result::Result<Json, LoadError> {
    match registry.map_or(Ok(None), |registry| registry.json_ld(url)) {
        Ok(Some(context)) => Ok(parse_tree(context.json())?),
        Ok(None) if !url.contains(':') => {
            Err("this URL is relative; give the document's own with --base".into())
        }
        Ok(None) => Err(format!(
            "it is not in the registry; fetch it with `ldpack context add {}`, or put a file's name after that",
            shell_word(url)
        ).into()),
        Err(error) => Err(error.into()),
    }
}

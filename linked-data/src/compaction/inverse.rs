//! Section 4.3, *Inverse Context Creation*, and 4.4, *Term Selection*.

use foldhash::HashMap;
use smol_str::{StrExt, format_smolstr};

use crate::Str;
use crate::context::{Container, Context, Term};

/// What about a value decides between terms.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Aspect {
    Language,
    Type,
    Any,
}

#[derive(Debug)]
struct Choice {
    container: Container,
    aspect: Aspect,
    value: Str,
    term: Str,
}

#[derive(Debug)]
pub(crate) struct Inverse {
    /// By IRI, the shortest terms first.
    choices: HashMap<Str, Vec<Choice>>,
    /// The terms that can start a compact IRI, with their IRIs.
    pub(super) prefixes: Vec<(Str, Str)>,
}

/// How a language and a direction are named in an inverse context.
pub(super) fn language_key(language: Option<&Str>, direction: Option<&Str>) -> Option<Str> {
    let language = language.map(|language| language.to_lowercase_smolstr());
    direction
        .map(|direction| format_smolstr!("{}_{direction}", language.clone().unwrap_or_default()))
        .or(language)
}

impl Inverse {
    pub(super) fn of(context: &Context) -> Self {
        let mut terms = Vec::from_iter(&context.terms);
        terms.sort_unstable_by_key(|(name, _)| (name.len(), *name));
        let mut inverse = Self { choices: HashMap::default(), prefixes: Vec::new() };
        for (name, term) in terms {
            let Some(iri) = &term.iri else { continue };
            let choice = |(aspect, value): (Aspect, Str)| Choice {
                container: term.container,
                aspect,
                value,
                term: name.clone(),
            };
            let served =
                served_by(context, term).into_iter().chain([(Aspect::Any, "@none".into())]);
            inverse.choices.entry(iri.clone()).or_default().extend(served.map(choice));
            inverse.prefixes.extend(term.is_prefix.then(|| (name.clone(), iri.clone())));
        }
        inverse
    }

    pub(super) fn has(&self, iri: &str) -> bool {
        self.choices.contains_key(iri)
    }

    pub(super) fn select(
        &self,
        iri: &str,
        containers: &[Container],
        aspect: Aspect,
        preferred: &[&str],
    ) -> Option<&Str> {
        let ranked =
            self.choices.get(iri)?.iter().filter(|choice| choice.aspect == aspect).filter_map(
                |choice| {
                    let container =
                        containers.iter().position(|&container| container == choice.container)?;
                    Some((
                        (container, preferred.iter().position(|&value| value == choice.value)?),
                        &choice.term,
                    ))
                },
            );
        ranked.min_by_key(|(rank, _)| *rank).map(|(_, term)| term)
    }
}

fn served_by(context: &Context, term: &Term) -> Vec<(Aspect, Str)> {
    let language = |language: &Option<Str>, direction: &Option<Str>, otherwise: &str| {
        (
            Aspect::Language,
            language_key(language.as_ref(), direction.as_ref()).unwrap_or(otherwise.into()),
        )
    };
    let both = |value: &str| [(Aspect::Language, value.into()), (Aspect::Type, value.into())];
    match (&term.coercion, &term.language, &term.direction) {
        _ if term.is_reverse => vec![(Aspect::Type, "@reverse".into())],
        (Some(coercion), ..) if coercion == "@none" => both("@any").into(),
        (Some(coercion), ..) => vec![(Aspect::Type, coercion.clone())],
        (None, Some(own), direction) => {
            vec![language(own, direction.as_ref().unwrap_or(&None), "@null")]
        }
        (None, None, Some(direction)) => vec![language(&None, direction, "@none")],
        (None, None, None) => [language(&context.language, &context.direction, "@none")]
            .into_iter()
            .chain(both("@none"))
            .collect(),
    }
}

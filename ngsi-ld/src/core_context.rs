//! The terms of the core context, version 1.9, as a table.

use std::sync::LazyLock;

use ldpack_linked_data::{Json, Loader, Object};

/// The URL of the core context that is built in. It stands for every other version too.
pub const CORE_CONTEXT: &str = "https://uri.etsi.org/ngsi-ld/v1/ngsi-ld-core-context-v1.9.jsonld";

pub(crate) const NGSI_LD: &str = "https://uri.etsi.org/ngsi-ld/";
pub(crate) const DEFAULT_VOCABULARY: &str = "https://uri.etsi.org/ngsi-ld/default-context/";

/// Terms by what their definition says beside the IRI.
const TERMS: &[(Option<(&str, &str)>, &str)] = &[
    (
        None,
        "accept aggrMethods aggrParams aggrPeriodDuration Attribute attributeCount \
         attributeDetails AttributeList attrs cacheDuration collation containedBy \
         contextSourceAlias ContextSourceIdentity contextSourceInfo ContextSourceNotification \
         ContextSourceRegistration contextSourceUptime cooldown csf data Date DateTime \
         description detail endpoint entities entity entityCount EntityMap entityMapLifetime \
         EntityType EntityTypeInfo EntityTypeList error errors ExecutionResultDetails \
         expandValues Feature FeatureCollection format geometry GeometryCollection GeoProperty \
         geoproperty geoQ georel idPattern information isActive join joinLevel jsonKeys \
         jsonldContext JsonProperty key lang langString LanguageProperty lastN LineString \
         linkedMaps ListProperty ListRelationship localOnly location management \
         managementInterval mode MultiLineString MultiPoint MultiPolygon ngsildConformance \
         Notification notification notificationTrigger notifierInfo notUpdated \
         observationInterval observationSpace omit operations operationSpace ordering pick Point \
         Polygon previousValue properties Property q reason receiverInfo refreshRate \
         registrationId registrationName Relationship resultStatus scope scopeQ showChanges \
         Snapshot snapshotId snapshotLifetime SnapshotNotification snapshotPriority \
         snapshotStatus splitEntities status Subscription subscriptionName sysAttrs \
         TemporalProperty temporalQ throttling Time timeInterval timeout timeproperty timerel \
         timesFailed timesSent title triggerReason unchanged unitCode updated uri value \
         VocabProperty",
    ),
    (
        Some(("@type", "@vocab")),
        "attributeList attributeName attributeNames attributes attributeTypes objectType \
         previousVocab propertyNames relationshipNames typeList typeName typeNames valueType \
         vocab watchedAttributes",
    ),
    (
        Some(("@container", "@list")),
        "avg bbox coordinates distinctCount entityList jsons languageMaps max min objectList \
         objectLists objects orderBy previousObjectList previousValueList snapshotQueries \
         snapshotQueriesDetails snapshotTemporalQueries snapshotTemporalQueriesDetails stddev \
         sum sumsq totalCount valueList valueLists values vocabs",
    ),
    (Some(("@type", "@json")), "contextSourceExtras json previousJson problemDetails"),
    (
        Some(("@type", "DateTime")),
        "contextSourceTimeAt createdAt deletedAt endAt endTimeAt expiresAt lastFailure \
         lastNotification lastSuccess lastUsedAt modifiedAt notifiedAt observedAt startAt timeAt",
    ),
    (Some(("@container", "@index")), "dataset entityMap"),
    (
        Some(("@type", "@id")),
        "datasetId entityId instanceId object previousObject subscriptionId success tenant",
    ),
    (Some(("@container", "@set")), "features"),
    (Some(("@container", "@language")), "languageMap previousLanguageMap"),
];

/// A term's IRI is its name in NGSI-LD's namespace, unless it is in one of the next three lists.
const IN_GEOJSON: &str = "bbox coordinates Feature FeatureCollection features geometry \
                              GeometryCollection LineString MultiLineString MultiPoint \
                              MultiPolygon Point Polygon properties";
/// `value` is `hasValue`.
const WITH_HAS: &str = "dataset entityMap entityMapLifetime joinLevel key languageMap \
                            languageMaps object objectList objectLists objects objectType \
                            previousJson previousLanguageMap previousObject previousObjectList \
                            previousValue previousValueList previousVocab splitEntities value \
                            valueList valueLists values valueType vocab vocabs";
const IRREGULAR: &[(&str, &str)] = &[
    ("containedBy", "ngsi-ld:isContainedBy"),
    ("description", "http://purl.org/dc/terms/description"),
    ("json", "ngsi-ld:hasJSON"),
    ("langString", "http://www.w3.org/1999/02/22-rdf-syntax-ns#langString"),
    ("title", "http://purl.org/dc/terms/title"),
];

static DEFINITIONS: LazyLock<Object> = LazyLock::new(|| {
    let mut definitions = Object::default();
    definitions.insert("@version", Json::Number("1.1".into()));
    for (term, iri) in [
        ("@vocab", DEFAULT_VOCABULARY),
        ("ngsi-ld", NGSI_LD),
        ("geojson", "https://purl.org/geojson/vocab#"),
        ("id", "@id"),
        ("type", "@type"),
    ] {
        definitions.insert(term, iri);
    }
    for (more, terms) in TERMS {
        for term in terms.split(' ') {
            definitions
                .insert(term, definition(term, more.map(|(key, value)| (key, value.into()))));
        }
    }
    let sealed = [("entityIdSealed", None), ("entityTypeSealed", Some(("@type", "@vocab".into())))];
    let sealed =
        Object::from_iter(sealed.map(|(term, more)| (term.into(), definition(term, more))));
    definitions.insert("ngsildproof", definition("ngsildproof", Some(("@context", sealed.into()))));
    definitions
});

fn definition(term: &str, more: Option<(&str, Json)>) -> Json {
    let iri = Json::from(compact_iri(term).as_str());
    match more {
        Some((key, value)) => Object::from_iter([("@id".into(), iri), (key.into(), value)]).into(),
        None => iri,
    }
}

fn compact_iri(term: &str) -> String {
    let is_in = |list: &str| list.split(' ').any(|listed| listed == term);
    match IRREGULAR.iter().find(|(irregular, _)| *irregular == term) {
        Some((_, iri)) => (*iri).into(),
        None if is_in(IN_GEOJSON) => format!("geojson:{term}"),
        None if is_in(WITH_HAS) => format!("ngsi-ld:has{}{}", term[..1].to_uppercase(), &term[1..]),
        None => format!("ngsi-ld:{term}"),
    }
}

/// The terms in NGSI-LD's own namespace, each with its IRI.
pub(crate) fn own_terms() -> impl Iterator<Item = (&'static str, String)> {
    let terms = DEFINITIONS
        .iter()
        .map(|(term, _)| term.as_str())
        .chain(["entityIdSealed", "entityTypeSealed"]);
    terms.filter_map(|term| {
        Some((term, format!("{NGSI_LD}{}", compact_iri(term).strip_prefix("ngsi-ld:")?)))
    })
}

/// The core context, as the document that its URL stands for.
pub fn core_context() -> Json {
    let mut definitions = DEFINITIONS.clone();
    definitions.insert("@protected", Json::Bool(true));
    Json::member("@context", definitions)
}

/// A loader that has every version of the core context, and asks `others` for the rest.
///
/// Its terms are not protected there, since a context that includes them may go on to redefine one.
/// That does no harm: this crate applies the core context once more, last.
pub fn with_core_context(mut others: impl Loader) -> impl Loader {
    move |url: &str| {
        if is_core_url(url) {
            Ok(Json::member("@context", DEFINITIONS.clone()))
        } else {
            others.load(url)
        }
    }
}

fn is_core_url(url: &str) -> bool {
    let version = url
        .strip_prefix("https://uri.etsi.org/ngsi-ld/v1/ngsi-ld-core-context")
        .and_then(|rest| rest.strip_suffix(".jsonld"));
    version.is_some_and(|version| {
        version.is_empty()
            || version.strip_prefix("-v1.").is_some_and(|minor| minor.parse::<u8>().is_ok())
    })
}

/// The value of `@context` in which the core context follows these.
pub(crate) fn ending_in_core<'a>(contexts: impl IntoIterator<Item = &'a Json>) -> Json {
    let all =
        contexts.into_iter().flat_map(|context| context.get("@context").unwrap_or(context).items());
    let own = all.filter(|context| !context.as_str().is_some_and(is_core_url)).cloned();
    Json::Array(own.chain([CORE_CONTEXT.into()]).collect())
}

//! The type tables that are public: those of the CBOR-LD registry as of 2025-07-08, and the fixed
//! ones of the singleton envelope.

use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;

use super::tables::{CONTEXT, NONE, Table, TypeTables, URL};
use crate::Error;

const CRYPTOSUITE: &str = "https://w3id.org/security#cryptosuiteString";
const SUITES: &[&str] = &["ecdsa-rdfc-2019", "ecdsa-sd-2023", "eddsa-rdfc-2022", "ecdsa-xi-2023"];
const RDFC: &str = SUITES[0];
const XI: &str = SUITES[3];

const CREDENTIALS: &str = "https://www.w3.org/ns/credentials/v2";
const BARCODES: &str = "https://w3id.org/vc-barcodes/v1";
const LICENCE: &str = "https://w3id.org/vdl/v1";
const TEST_KEY: &str = "did:key:zDnaeW9VZZs7NH1ykvS5EMFmdodu2wj4dPcrV3DzTAadrXJee";
const TEST_METHOD: &str = "did:key:zDnaeW9VZZs7NH1ykvS5EMFmdodu2wj4dPcrV3DzTAadrXJee\
                           #zDnaeW9VZZs7NH1ykvS5EMFmdodu2wj4dPcrV3DzTAadrXJee";
const TEST_URLS: &[&str] =
    &[TEST_KEY, TEST_METHOD, "https://dmv.ca.gov/statuses/12345/status-lists"];

/// A kind, a number, and the values that have this number and the ones after it.
type Run<'a> = (&'a str, u64, &'a [&'a str]);

const ENTRIES: &[(u64, &[Run<'_>])] = &[
    (
        100,
        &[
            (CONTEXT, 32768, &[CREDENTIALS, BARCODES, "https://w3id.org/utopia/v2"]),
            (CRYPTOSUITE, 1, SUITES),
        ],
    ),
    (
        10_001,
        &[
            (CONTEXT, 1, &[CREDENTIALS, BARCODES, "https://w3id.org/vc-dpp/v1rc1", LICENCE]),
            (CRYPTOSUITE, 1, &[RDFC]),
            (URL, 1, TEST_URLS),
        ],
    ),
    (
        10_002,
        &[
            (CONTEXT, 1, &[CREDENTIALS, BARCODES, "https://w3id.org/first-responder/sap/v1rc1"]),
            (CONTEXT, 4, &["https://w3id.org/first-responder/v1"]),
            (CONTEXT, 5, &["https://w3id.org/first-responder/v2rc1"]),
            (CRYPTOSUITE, 1, &[RDFC]),
            (URL, 1, TEST_URLS),
        ],
    ),
    (CALIFORNIA, &[(CONTEXT, 1, &[CREDENTIALS, BARCODES]), (CRYPTOSUITE, 1, &[XI])]),
    (
        32_000_000,
        &[
            (CONTEXT, 1, &[CREDENTIALS, BARCODES, LICENCE, "https://w3id.org/vdl/aamva/v1"]),
            (CRYPTOSUITE, 1, &[XI, RDFC]),
            (URL, 1, &["https://dmv.utopia.example/statuses/12345/status-lists"]),
            (URL, 2, &[TEST_KEY, TEST_METHOD]),
        ],
    ),
];
const CALIFORNIA: u64 = 31_000_000;

const SINGLETON: &[Run<'_>] = &[
    (CRYPTOSUITE, 1, SUITES),
    (
        CONTEXT,
        16,
        &[
            "https://www.w3.org/ns/activitystreams",
            "https://www.w3.org/2018/credentials/v1",
            "https://www.w3.org/ns/did/v1",
            "https://w3id.org/security/suites/ed25519-2018/v1",
            "https://w3id.org/security/suites/ed25519-2020/v1",
            "https://w3id.org/cit/v1",
            "https://w3id.org/age/v1",
            "https://w3id.org/security/suites/x25519-2020/v1",
            "https://w3id.org/veres-one/v1",
            "https://w3id.org/webkms/v1",
            "https://w3id.org/zcap/v1",
            "https://w3id.org/security/suites/hmac-2019/v1",
            "https://w3id.org/security/suites/aes-2019/v1",
            "https://w3id.org/vaccination/v1",
            "https://w3id.org/vc-revocation-list-2020/v1",
            "https://w3id.org/dcc/v1",
            "https://w3id.org/vc/status-list/v1",
            CREDENTIALS,
        ],
    ),
    (
        CONTEXT,
        48,
        &[
            "https://w3id.org/security/data-integrity/v1",
            "https://w3id.org/security/multikey/v1",
            "https://purl.imsglobal.org/spec/ob/v3p0/context.json",
            "https://w3id.org/security/data-integrity/v2",
        ],
    ),
];

pub(super) fn of_entry(entry: u64) -> Result<Option<TypeTables>, Error> {
    let Some((_, runs)) = ENTRIES.iter().find(|(id, _)| *id == entry) else { return Ok(None) };
    let mut tables = tables_of(runs)?;
    if entry == CALIFORNIA {
        (1..)
            .zip(california_urls())
            .try_for_each(|(number, url)| tables.insert(URL, &url, number))?;
    }
    Ok(Some(tables))
}

/// One table, with the application's `own` contexts in it, serves for three kinds.
pub(super) fn of_singleton(own: &Table) -> Result<TypeTables, Error> {
    let mut tables = tables_of(SINGLETON)?;
    tables.extend(CONTEXT, own)?;
    let contexts = tables.contexts().clone();
    tables.extend(URL, &contexts)?;
    tables.extend(NONE, &contexts)?;
    Ok(tables)
}

fn tables_of(runs: &[Run<'_>]) -> Result<TypeTables, Error> {
    let mut tables = TypeTables::new();
    for &(kind, first, values) in runs {
        (first..).zip(values).try_for_each(|(number, value)| tables.insert(kind, value, number))?;
    }
    Ok(tables)
}

fn california_urls() -> Vec<String> {
    let (live, test) = ("credentials.dmv.ca.gov", "uat-credentials.dmv.ca.gov");
    let status = |host, list: u8| format!("https://api.{host}/status/dlid/{list}/status-lists");
    let method = |host, key: u8| format!("did:web:{host}#vm-vcb-{key}");
    let mut urls = alloc::vec![format!("did:web:{live}")];
    urls.extend((1..=3).map(|list| status(live, list)));
    urls.extend((1..=15).map(|key| method(live, key)));
    urls.extend([format!("did:web:{test}"), status(test, 1)]);
    urls.extend((1..=5).map(|key| method(test, key)));
    urls.extend((2..=3).map(|list| status(test, list)));
    urls
}

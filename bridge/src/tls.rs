//! Certificates.

use std::sync::Arc;

use ldpack::{Error, ErrorKind};
use rustls::pki_types::pem::PemObject;
use rustls::pki_types::{CertificateDer, PrivateKeyDer};
use rustls::{ClientConfig, RootCertStore};

/// Whom to trust, and how to prove who we are. The broker's certificate and name are always verified.
#[derive(Debug, Default)]
#[must_use]
pub struct Tls {
    authorities: Vec<CertificateDer<'static>>,
    chain: Vec<CertificateDer<'static>>,
    key: Option<PrivateKeyDer<'static>>,
}

impl Tls {
    /// Trusts the system's authorities, and has no client certificate.
    pub fn new() -> Self {
        Self::default()
    }

    /// Trusts these authorities alone.
    pub fn authorities(mut self, pem: &[u8]) -> Result<Self, Error> {
        self.authorities = certificates(pem)?;
        Ok(self)
    }

    /// Shows this client certificate, and any intermediate ones after it. It needs a [key](Self::key).
    pub fn certificate(mut self, pem: &[u8]) -> Result<Self, Error> {
        self.chain = certificates(pem)?;
        Ok(self)
    }

    /// Gives the key of the client certificate.
    pub fn key(mut self, pem: &[u8]) -> Result<Self, Error> {
        let missing = |_| {
            unusable("there is no private key in it".into())
                .with_remedy("give one in PEM, not encrypted")
        };
        self.key = Some(PrivateKeyDer::from_pem_slice(without_mark(pem)).map_err(missing)?);
        Ok(self)
    }

    pub(crate) fn into_config(self) -> Result<Arc<ClientConfig>, Error> {
        let mut roots = RootCertStore::empty();
        roots.add_parsable_certificates(match self.authorities.is_empty() {
            true => rustls_native_certs::load_native_certs().certs,
            false => self.authorities,
        });
        if roots.is_empty() {
            let error = unusable("there is no usable certificate of an authority".into());
            return Err(error.with_remedy("name a file of them with --ca-file"));
        }
        #[expect(
            deprecated,
            reason = "only the other provider has post-quantum ciphers, and it takes minutes to build"
        )]
        let provider = rustls::crypto::ring::default_provider();
        let builder = ClientConfig::builder_with_provider(provider.into())
            .with_safe_default_protocol_versions()
            .map_err(|error| unusable(error.to_string()))?
            .with_root_certificates(roots);
        let config = match self.key {
            None if self.chain.is_empty() => Ok(builder.with_no_client_auth()),
            None => Err("it has no key".into()),
            Some(key) => {
                builder.with_client_auth_cert(self.chain, key).map_err(|error| error.to_string())
            }
        };
        config.map(Arc::new).map_err(|cause| {
            unusable(format!("the client certificate cannot be used: {cause}"))
                .with_remedy("give an X.509 v3 certificate with its own key")
        })
    }
}

fn certificates(pem: &[u8]) -> Result<Vec<CertificateDer<'static>>, Error> {
    let all: Result<Vec<_>, _> = CertificateDer::pem_slice_iter(without_mark(pem)).collect();
    all.ok().filter(|all| !all.is_empty()).ok_or_else(|| {
        unusable("there is no whole certificate in it".into()).with_remedy("give one in PEM")
    })
}

/// Editors on Windows add a byte-order mark.
fn without_mark(pem: &[u8]) -> &[u8] {
    pem.strip_prefix("\u{FEFF}".as_bytes()).unwrap_or(pem)
}

fn unusable(cause: String) -> Error {
    Error::new(ErrorKind::Malformed, cause)
}

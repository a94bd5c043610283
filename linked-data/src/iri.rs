//! IRI references by RFC 3986 section 5. JSON-LD neither validates nor normalises them here, as
//! the crates for IRIs do.

#[derive(Clone, Copy)]
struct Parts<'a> {
    /// Each with its delimiter, and so empty only if absent.
    scheme: &'a str,
    authority: &'a str,
    path: &'a str,
    query: &'a str,
    fragment: &'a str,
}

fn split_before(text: &str, delimiter: char) -> (&str, &str) {
    text.split_at(text.find(delimiter).unwrap_or(text.len()))
}

fn scheme_len(text: &str) -> usize {
    let len = text
        .bytes()
        .take_while(|byte| byte.is_ascii_alphanumeric() || b"+-.".contains(byte))
        .count();
    let is_scheme =
        text.starts_with(|first: char| first.is_ascii_alphabetic()) && text[len..].starts_with(':');
    if is_scheme { len + 1 } else { 0 }
}

impl<'a> Parts<'a> {
    fn of(reference: &'a str) -> Self {
        let (rest, fragment) = split_before(reference, '#');
        let (rest, query) = split_before(rest, '?');
        let (scheme, rest) = rest.split_at(scheme_len(rest));
        let authority_len =
            rest.strip_prefix("//").map_or(0, |after| 2 + split_before(after, '/').0.len());
        let (authority, path) = rest.split_at(authority_len);
        Self { scheme, authority, path, query, fragment }
    }

    fn directory(self) -> &'a str {
        match self.path.rfind('/') {
            Some(slash) => &self.path[..=slash],
            None if self.authority.is_empty() => "",
            None => "/",
        }
    }
}

pub(crate) fn has_scheme(text: &str) -> bool {
    scheme_len(text) > 0
}

pub(crate) fn is_absolute(text: &str) -> bool {
    has_scheme(text) && !text.contains(' ')
}

pub(crate) fn resolve(base: &str, reference: &str) -> String {
    let (base, own) = (Parts::of(base), Parts::of(reference));
    if !own.scheme.is_empty() {
        return reference.into();
    }
    let (authority, path, query) = match own {
        _ if !own.authority.is_empty() => (own.authority, without_dots(own.path), own.query),
        Parts { path: "", query: "", .. } => (base.authority, base.path.into(), base.query),
        Parts { path: "", .. } => (base.authority, base.path.into(), own.query),
        _ if own.path.starts_with('/') => (base.authority, without_dots(own.path), own.query),
        _ => (base.authority, without_dots(&[base.directory(), own.path].concat()), own.query),
    };
    [base.scheme, authority, &path, query, own.fragment].concat()
}

fn without_dots(path: &str) -> String {
    let (root, rest) = path.split_at(path.starts_with('/').into());
    let mut kept = Vec::new();
    for segment in rest.split('/') {
        match segment {
            "." => {}
            ".." => _ = kept.pop(),
            _ => kept.push(segment),
        }
    }
    kept.extend(matches!(rest.rsplit('/').next(), Some("." | "..")).then_some(""));
    root.to_owned() + &kept.join("/")
}

/// A relative reference that resolves to `iri`, if there is one.
pub(crate) fn relative_to(base: &str, iri: &str) -> Option<String> {
    let (from, to) = (Parts::of(base), Parts::of(iri));
    if (from.scheme, from.authority) != (to.scheme, to.authority) {
        return None;
    }
    let reference = if from.path == to.path && from.query == to.query && !to.fragment.is_empty() {
        to.fragment.to_owned()
    } else if from.path == to.path && !to.query.is_empty() {
        [to.query, to.fragment].concat()
    } else {
        let pairs = from.directory().split_inclusive('/').zip(to.directory().split_inclusive('/'));
        let shared: usize =
            pairs.take_while(|(a, b)| a == b).map(|(segment, _)| segment.len()).sum();
        let path = "../".repeat(from.directory()[shared..].matches('/').count())
            + to.path.get(shared..)?;
        // Otherwise it would read as the base itself, a keyword, or a compact or absolute IRI.
        let needs_dot =
            path.is_empty() || path.starts_with('@') || split_before(&path, '/').0.contains(':');
        [if needs_dot { "./" } else { "" }, &path, to.query, to.fragment].concat()
    };
    (resolve(base, &reference) == iri).then_some(reference)
}

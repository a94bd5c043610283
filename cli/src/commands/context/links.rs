//! The `Link` header of RFC 8288.

#[derive(Debug, PartialEq, Eq)]
pub(crate) struct Link {
    pub(crate) target: String,
    /// Each a name and a value, with no quotes.
    parameters: Vec<(String, String)>,
}

impl Link {
    /// The links of one header. What is ill-formed is passed over.
    pub(crate) fn all_in(header: &str) -> Vec<Self> {
        let parameter = |text: &str| {
            let (name, value) = text.split_once('=')?;
            Some((name.trim().to_owned(), value.trim().trim_matches('"').to_owned()))
        };
        let link = |text: &str| {
            let (target, rest) = text.trim().strip_prefix('<')?.split_once('>')?;
            Some(Self {
                target: target.into(),
                parameters: split_outside(rest, ';').filter_map(parameter).collect(),
            })
        };
        split_outside(header, ',').filter_map(link).collect()
    }

    /// Whether a parameter has `word` among its values.
    pub(crate) fn has(&self, name: &str, word: &str) -> bool {
        let mut values = self.parameters.iter().filter(|(own, _)| own.eq_ignore_ascii_case(name));
        values.any(|(_, value)| value.split([' ', ';']).any(|own| own.eq_ignore_ascii_case(word)))
    }
}

/// Splits at a separator that is in neither quotes nor angle brackets.
fn split_outside(text: &str, separator: char) -> impl Iterator<Item = &str> {
    let (mut closer, mut is_escaped) = (None, false);
    text.split(move |character: char| {
        match (closer, character) {
            _ if is_escaped => is_escaped = false,
            (Some('"'), '\\') => is_escaped = true,
            (Some(wanted), _) if wanted == character => closer = None,
            (None, '"') => closer = Some('"'),
            (None, '<') => closer = Some('>'),
            (None, _) => return character == separator,
            _ => {}
        }
        false
    })
}

//! Which topics a bridge reads, and where their messages go.

use ldpack::{Error, ErrorKind};

/// The longest topic of MQTT, in bytes.
const MAX_TOPIC: usize = 65_535;

/// Topic filters, and the prefix that replaces their levels before the first wildcard.
///
/// ```
/// let route = ldpack_bridge::Route::new(["in/#", "site/+/meter"], "link")?;
/// assert_eq!(route.destination("in/a/b").as_deref(), Some("link/a/b"));
/// assert_eq!(route.destination("site/7/meter").as_deref(), Some("link/7/meter"));
/// assert_eq!(route.destination("other"), None);
/// # Ok::<(), ldpack::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Route {
    pub(crate) filters: Vec<String>,
    pub(crate) prefix: String,
}

impl Route {
    /// An empty prefix only removes levels. Fails if a filter or the prefix is not valid.
    pub fn new(
        filters: impl IntoIterator<Item = impl Into<String>>,
        prefix: &str,
    ) -> Result<Self, Error> {
        let filters = Vec::from_iter(filters.into_iter().map(Into::into));
        if filters.is_empty() {
            return Err(refuse("a bridge needs a topic filter".into(), "give one with --from"));
        }
        filters.iter().try_for_each(|filter| check_filter(filter))?;
        let prefix = checked_prefix(prefix)?;
        if let Some(filter) =
            filters.iter().find(|filter| prefix.is_empty() && !filter.contains(['+', '#']))
        {
            return Err(refuse(
                format!("nothing would be left of the topic {filter:?}"),
                "give --to a topic",
            ));
        }
        Ok(Self { filters, prefix })
    }

    /// The topic that the first matching filter makes of `topic`, if that is one.
    pub fn destination(&self, topic: &str) -> Option<String> {
        let filter = self.filters.iter().find(|filter| overlap(filter, topic))?;
        Some(replace_fixed_levels(filter, topic, &self.prefix)).filter(|topic| is_topic(topic))
    }

    /// Refuses to read what it would write on one broker, which may be under `dead_letters` too.
    pub(crate) fn check_for_loops(&self, dead_letters: Option<&str>) -> Result<(), Error> {
        let forwarded = self
            .filters
            .iter()
            .map(|filter| (replace_fixed_levels(filter, filter, &self.prefix), "--to"));
        let letters = self
            .filters
            .iter()
            .filter_map(|filter| Some((format!("{}/{filter}", dead_letters?), "--dead-letter")));
        for (written, flag) in forwarded.chain(letters) {
            if let Some(filter) = self.filters.iter().find(|filter| overlap(filter, &written)) {
                let cause = format!(
                    "the bridge would loop: it writes {written:?}, and reads {filter:?} on the same broker"
                );
                return Err(refuse(cause, format!("choose a {flag} that no --from covers")));
            }
        }
        Ok(())
    }
}

pub(crate) fn is_topic(topic: &str) -> bool {
    (1..=MAX_TOPIC).contains(&topic.len())
}

/// Drops a slash at its end, which would add an empty level.
pub(crate) fn checked_prefix(prefix: &str) -> Result<String, Error> {
    if prefix.contains(['+', '#']) || prefix.contains(char::is_control) || prefix.len() >= MAX_TOPIC
    {
        let cause = format!("{prefix:?} cannot start a topic");
        return Err(refuse(cause, "write only the first levels, with no wildcards"));
    }
    Ok(prefix.strip_suffix('/').unwrap_or(prefix).into())
}

fn check_filter(filter: &str) -> Result<(), Error> {
    let levels = filter.strip_suffix("/#").unwrap_or(filter).split('/');
    let is_sound = filter == "#"
        || levels.into_iter().all(|level| level == "+" || !level.contains(['+', '#']));
    if !is_sound || !is_topic(filter) || filter.contains(char::is_control) {
        let cause = format!("{filter:?} is no topic filter");
        return Err(refuse(cause, "+ stands for one whole level, and # at the end for the rest"));
    }
    if filter.starts_with("$share/") {
        return Err(refuse(
            format!("{filter:?} is a shared subscription"),
            "name its group with --group",
        ));
    }
    Ok(())
}

fn is_wildcard(level: &str) -> bool {
    matches!(level, "+" | "#")
}

fn replace_fixed_levels(filter: &str, topic: &str, prefix: &str) -> String {
    let fixed = filter.split('/').take_while(|level| !is_wildcard(level)).count();
    match topic.splitn(fixed + 1, '/').nth(fixed) {
        Some(rest) if prefix.is_empty() => rest.into(),
        Some(rest) => format!("{prefix}/{rest}"),
        None => prefix.into(),
    }
}

/// Whether some topic matches both. A topic is a filter that matches itself alone.
fn overlap(left: &str, right: &str) -> bool {
    let hides = |a: &str, b: &str| a.starts_with('$') && b.starts_with(['+', '#']);
    if hides(left, right) || hides(right, left) {
        return false;
    }
    let (mut left, mut right) = (left.split('/'), right.split('/'));
    loop {
        match (left.next(), right.next()) {
            (None, None) | (Some("#"), _) | (_, Some("#")) => return true,
            (Some(a), Some(b)) if a == b || a == "+" || b == "+" => {}
            _ => return false,
        }
    }
}

fn refuse(cause: String, remedy: impl Into<std::borrow::Cow<'static, str>>) -> Error {
    Error::new(ErrorKind::Usage, cause).with_remedy(remedy)
}

#[cfg(test)]
mod tests {
    use super::Route;

    #[test]
    fn the_way_back_restores_the_topic() {
        for (there, back, topic) in [
            (("in/#", "link"), ("link/#", "in"), "in/a//b/"),
            (("in/#", "link/"), ("link/#", "in"), "in"),
            (("a/b/+/c", "l"), ("l/#", "a/b"), "a/b/7/c"),
            (("#", "l"), ("l/#", ""), "/a"),
            (("a/b", "l"), ("l", "a/b"), "a/b"),
        ] {
            let send = |(from, to), topic: &str| {
                Route::new([from], to).unwrap().destination(topic).unwrap()
            };
            assert_eq!(send(back, &send(there, topic)), topic);
        }
    }

    #[test]
    fn a_route_loops_if_it_can_read_what_it_writes() {
        for (from, to, dead_letters, loops) in [
            (&["in/#"][..], "in/out", None, true),
            (&["#"], "link", None, true),
            (&["#"], "$link", None, false),
            (&["+/x"], "link", None, false),
            (&["a/+", "+/b"], "c", None, true),
            (&["in/#"], "inner", Some("dead"), false),
            (&["in/#"], "link", Some("in/dead"), true),
        ] {
            let route = Route::new(from.iter().copied(), to).unwrap();
            assert_eq!(route.check_for_loops(dead_letters).is_err(), loops, "{from:?} to {to}");
        }
    }

    #[test]
    fn misplaced_wildcards_are_refused() {
        for (from, to) in [
            ("a/#/b", "c"),
            ("a#", "c"),
            ("a/+b", "c"),
            ("", "c"),
            ("a/#", "c/#"),
            ("a", ""),
            ("$share/g/a", "c"),
        ] {
            assert!(Route::new([from], to).is_err(), "{from} to {to}");
        }
    }
}

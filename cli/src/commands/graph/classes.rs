//! `graph classes`

use std::collections::{BTreeMap, BTreeSet};

use ldpack::linked_data::{Class, ClassMode, ClassView, Json, Object, Str};

use super::Printer;
use crate::args::Classes;
use crate::contexts::Setting;
use crate::failure::{Failure, Result};
use crate::input::Labels;
use crate::terminal;
use crate::tree::Tree;

pub(super) fn run(args: &Classes, setting: &Setting) -> Result {
    let mode = match args {
        Classes { asserted: true, .. } => ClassMode::Asserted,
        Classes { hints: true, .. } => ClassMode::Hinted,
        _ => ClassMode::Inferred,
    };
    let mut printer = Printer::open(&args.output, setting)?;
    let dataset = args.input.reader(setting)?.dataset(&args.input.files, Labels::OfDocument)?;
    let view = &ClassView::new(&dataset, mode, &setting.linked_data)?;
    view.warnings().iter().for_each(|warning| terminal::warn(warning));
    if view.classes().is_empty() {
        terminal::note("nothing has the type rdfs:Class or owl:Class");
    }

    let class = args
        .class
        .as_ref()
        .or(args.frame.as_ref())
        .map(|name| find(name, "class", view.classes(), |class| &class.iri))
        .transpose()?;
    let property = args
        .property
        .as_ref()
        .map(|name| find(name, "property", view.properties(), |property| &property.iri))
        .transpose()?;
    let property = property.map(|property| &property.iri);
    let is_chosen = |own: &&Class| {
        class.is_none_or(|class| class.iri == own.iri)
            && property.is_none_or(|iri| own.has(iri, false))
    };
    let selection =
        Selection { view, classes: view.classes().iter().filter(is_chosen).collect(), property };

    match class.filter(|_| args.frame.is_some()) {
        Some(class) => printer.json(|writer| view.frame(class).write(writer))?,
        None if args.json => printer.json(|writer| selection.as_json().write(writer))?,
        None => selection
            .as_tree(args.drawing.tree || args.drawing.html)
            .write(&args.drawing, &mut printer.bytes)?,
    }
    printer.commit()
}

/// By its IRI, or else by the end of that.
fn find<'a, T>(name: &str, kind: &str, all: &'a [T], iri: fn(&T) -> &Str) -> Result<&'a T> {
    let ending = Vec::from_iter(all.iter().filter(|item| local_name(iri(item)) == name));
    match (all.iter().find(|item| iri(item) == name), &ending[..]) {
        (Some(item), _) | (None, &[item]) => Ok(item),
        (None, []) => Err(Failure::Data(format!("the ontology has no {kind} {name}"))),
        (None, several) => {
            let iris = Vec::from_iter(several.iter().map(|item| iri(item).as_str())).join(", ");
            Err(Failure::Usage(format!("{name} is the end of several IRIs; name one of {iris}")))
        }
    }
}

fn local_name(iri: &str) -> &str {
    iri.rsplit(['#', '/', ':']).find(|part| !part.is_empty()).unwrap_or(iri)
}

/// The part of a view that the flags ask for.
struct Selection<'a> {
    view: &'a ClassView,
    classes: Vec<&'a Class>,
    property: Option<&'a Str>,
}

impl<'a> Selection<'a> {
    fn chosen(&self, properties: &'a [Str]) -> impl Iterator<Item = &'a Str> {
        properties.iter().filter(|iri| self.property.is_none_or(|only| only == *iri))
    }

    fn as_json(&self) -> Json {
        let lists = |class: &&'a Class| {
            let lists =
                [("all", &class.all), ("direct", &class.direct), ("introduced", &class.introduced)];
            let list = |(name, iris): (&str, &'a Vec<Str>)| {
                (name.into(), Json::Array(self.chosen(iris).cloned().map(Json::String).collect()))
            };
            (class.iri.clone(), Object::from_iter(lists.map(list)).into())
        };
        Object::from_iter([(
            "classes".into(),
            Object::from_iter(self.classes.iter().map(lists)).into(),
        )])
        .into()
    }

    /// If it `nests`, a class stands under each of its parents, which show what it inherits. All
    /// that is below it stands only under the first.
    fn as_tree(&self, nests: bool) -> Tree {
        let is_chosen = BTreeSet::from_iter(self.classes.iter().map(|class| &class.iri));
        let mut children = BTreeMap::<Option<&Str>, Vec<&Class>>::new();
        for &class in &self.classes {
            let parents = Vec::from_iter(
                class.parents.iter().filter(|parent| nests && is_chosen.contains(parent)).map(Some),
            );
            let places = if parents.is_empty() { vec![None] } else { parents };
            places.into_iter().for_each(|parent| children.entry(parent).or_default().push(class));
        }
        let below = |parent: Option<&'a Str>, depth: usize| {
            children.get(&parent).into_iter().flatten().rev().map(move |&class| (depth, class))
        };
        let (mut tree, mut drawn) = (Tree::new("Classes".into()), BTreeSet::new());
        let mut pending = Vec::from_iter(below(None, 0));
        while let Some((depth, class)) = pending.pop() {
            let name = class.label.as_deref().unwrap_or(local_name(&class.iri)).to_owned();
            if !drawn.insert(&class.iri) {
                tree.add(depth, "", name, format!("{} (see above)", class.iri));
                continue;
            }
            tree.add(depth, "", name, class.iri.to_string());
            let (own, inherited): (Vec<_>, Vec<_>) = self
                .chosen(&class.all)
                .partition(|iri| class.introduced.binary_search(iri).is_ok());
            self.add_properties(&mut tree, depth + 1, "introduces", own, false);
            self.add_properties(
                &mut tree,
                depth + 1,
                "inherits",
                inherited.into_iter().filter(|_| depth == 0),
                false,
            );
            pending.extend(below(Some(&class.iri), depth + 1));
        }
        let global = self
            .view
            .properties()
            .iter()
            .filter(|property| property.is_global)
            .map(|property| &property.iri);
        let global =
            Vec::from_iter(global.filter(|iri| self.property.is_none_or(|only| only == *iri)));
        if !global.is_empty() {
            tree.add(0, "", "Global properties".into(), "on every class".into());
            self.add_properties(&mut tree, 1, "", global, true);
        }
        tree
    }

    fn add_properties(
        &self,
        tree: &mut Tree,
        depth: usize,
        role: &str,
        iris: impl IntoIterator<Item = &'a Str>,
        are_global: bool,
    ) {
        let properties = iris.into_iter().filter_map(|iri| self.view.property(iri));
        for property in properties.filter(|property| property.is_global == are_global) {
            let union = |classes: &Vec<Str>| {
                Vec::from_iter(classes.iter().map(|class| local_name(class))).join(" or ")
            };
            let ranges = Vec::from_iter(property.ranges.iter().map(union)).join(", ");
            let arrow = if ranges.is_empty() { "" } else { " → " };
            tree.add(
                depth,
                role,
                format!("{}{arrow}{ranges}", local_name(&property.iri)),
                property.iri.to_string(),
            );
        }
    }
}

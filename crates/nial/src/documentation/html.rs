//! The HTML pages: a frame with a menu, and a page for each type and utility.

use std::collections::HashMap;

use askama::Template;

use super::{Entry, Manual, Page};

#[derive(Template)]
#[template(path = "index.html")]
struct Index<'m> {
    time: &'m str,
}

#[derive(Template)]
#[template(path = "main.html")]
struct Welcome;

#[derive(Template)]
#[template(path = "menu.html")]
struct Menu<'m> {
    lists: &'m [(&'static str, Vec<Link<'m>>)],
}

#[derive(Template)]
#[template(path = "entry.html")]
struct EntryPage<'m> {
    entry: &'m Entry,
    base_page: Option<&'m str>,
}

struct Link<'m> {
    name: &'m str,
    page: String,
    entry: &'m Entry,
}

pub(super) fn pages<'m>(manual: &'m Manual, time: &str) -> Vec<Page> {
    // A type called Menu, or one that is defined twice, must not take another page's place.
    let mut uses = HashMap::from(["index", "menu", "main"].map(|stem| (stem.to_owned(), 1)));
    let mut link = |entry: &'m Entry| {
        let name = &*entry.name;
        let count = uses.entry(name.to_lowercase()).or_default();
        *count += 1;
        let suffix = if *count > 1 {
            format!("-{count}")
        } else {
            String::new()
        };
        Link {
            name,
            page: format!("{}{suffix}.html", name.to_lowercase()),
            entry,
        }
    };
    let lists = manual
        .sections()
        .map(|(heading, entries)| (heading, entries.iter().map(&mut link).collect::<Vec<_>>()));
    let [(_, types), (_, utilities)] = &lists;
    let type_pages: HashMap<&str, &str> =
        types.iter().map(|link| (link.name, &*link.page)).collect();

    let page = |name: &str, text: String| Page {
        path: format!("html/{name}"),
        text,
    };
    let mut pages = vec![
        page(
            "style.css",
            include_str!("../../templates/style.css").to_owned(),
        ),
        page("index.html", Index { time }.to_string()),
        page("menu.html", Menu { lists: &lists }.to_string()),
        page("main.html", Welcome.to_string()),
    ];
    for Link {
        page: name, entry, ..
    } in types.iter().chain(utilities)
    {
        let base_page = entry
            .base
            .as_deref()
            .and_then(|base| type_pages.get(base).copied());
        pages.push(page(name, EntryPage { entry, base_page }.to_string()));
    }
    pages
}

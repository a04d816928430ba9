//! `docs.xml`: one element a line, and two spaces a level.

use askama::filters::Escaper;

use super::{Entry, Manual, Markup, Member};

pub(super) fn document(manual: &Manual) -> String {
    let text =
        "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<!DOCTYPE classes SYSTEM \"classes.dtd\">"
            .to_owned();
    let mut xml = Xml { text, depth: 0 };
    xml.element("documentation", "", |xml| {
        xml.list("types", &manual.types, |xml, entry| {
            xml.entry("type", entry)
        });
        xml.list("utilities", &manual.utilities, |xml, entry| {
            xml.entry("utility", entry)
        });
    });
    xml.text
}

struct Xml {
    text: String,
    depth: usize,
}

impl Xml {
    fn line(&mut self, line: &str) {
        self.text.extend(["\n", &"  ".repeat(self.depth), line]);
    }

    fn element(&mut self, tag: &str, attributes: &str, contents: impl FnOnce(&mut Xml)) {
        self.line(&format!("<{tag}{attributes}>"));
        self.depth += 1;
        contents(self);
        self.depth -= 1;
        self.line(&format!("</{tag}>"));
    }

    fn list<T>(&mut self, tag: &str, items: &[T], write: impl Fn(&mut Xml, &T)) {
        self.element(tag, "", |xml| {
            items.iter().for_each(|item| write(xml, item))
        });
    }

    fn description(&mut self, description: &str) {
        self.line("<description>");
        // Writing to a `String` cannot fail.
        _ = Markup.write_escaped_str(&mut self.text, description);
        self.text.push_str("</description>");
    }

    fn entry(&mut self, tag: &str, entry: &Entry) {
        let base = entry
            .base
            .as_ref()
            .map(|base| format!(" extend=\"{base}\""));
        self.element(
            tag,
            &format!(" name=\"{}\"{}", entry.name, base.unwrap_or_default()),
            |xml| {
                xml.description(&entry.description);
                xml.list("attributes", &entry.attributes, |xml, member| {
                    xml.member("attribute", member)
                });
                xml.list("methods", &entry.methods, |xml, member| {
                    xml.member("method", member)
                });
            },
        );
    }

    fn member(&mut self, tag: &str, member: &Member) {
        self.element(tag, &format!(" name=\"{}\"", member.name), |xml| {
            xml.description(&member.description);
            if let Some(parameters) = &member.parameters {
                xml.list("parameters", parameters, |xml, parameter| {
                    xml.line(&format!(
                        "<parameter name=\"{}\" copy=\"{}\"/>",
                        parameter.name, parameter.copied
                    ));
                });
            }
        });
    }
}

//! `docs.tex`: an article that compiles whatever the doc comments hold.

use std::collections::BTreeSet;

use super::{Entry, Manual};

const PREAMBLE: &str = r"\documentclass{article}
\usepackage[T1]{fontenc}
\usepackage[utf8]{inputenc}
\IfFileExists{lmodern.sty}{\usepackage{lmodern}}{}
\setlength{\parindent}{0pt}
\setlength{\parskip}{0.5em}
";

/// pdfLaTeX stops at a character that it has no glyph for, so that one shows its code point.
const FALLBACK: &str = r"\newcommand{\fallback}[2]{\ifdefined\DeclareUnicodeCharacter
  \ifcsname u8:\detokenize{#1}\endcsname\else\DeclareUnicodeCharacter{#2}{[U+#2]}\fi\fi}
";

const OPENING: &str = r"\title{Documentation}
\author{}
\begin{document}
\begin{titlepage}
\maketitle
\thispagestyle{empty}
\end{titlepage}
\tableofcontents
\newpage
";

/// TeX reads a line into a buffer of 200,000 bytes.
const LONGEST_LINE: usize = 2_000;

pub(super) fn document(manual: &Manual) -> String {
    let mut body = String::new();
    for (heading, entries) in manual.sections() {
        body += &format!("\n\\section{{{heading}}}\n");
        body.extend(entries.iter().map(subsection));
    }
    let unusual: BTreeSet<char> = body
        .chars()
        .filter(|character| !character.is_ascii())
        .collect();
    let mut text = [PREAMBLE, if unusual.is_empty() { "" } else { FALLBACK }].concat();
    text.extend(unusual.iter().map(|&character| {
        format!(
            "\\fallback{{{character}}}{{{:04X}}}\n",
            u32::from(character)
        )
    }));
    text + OPENING + &body + "\n\\end{document}\n"
}

fn subsection(entry: &Entry) -> String {
    let name = escaped(&entry.name);
    let mut text = format!("\n\\subsection{{{name}}}\n");
    if let Some(base) = &entry.base {
        text += &format!("\\textbf{{Inherits from: {}}}\n\n", escaped(base));
    }
    text += &format!("{}\n", escaped(&entry.description));
    for (heading, members) in entry.lists() {
        text += &format!(
            "\\subsubsection*{{{heading}}}\n{name} has these {}:\n\\begin{{itemize}}\n",
            heading.to_lowercase()
        );
        for member in members {
            text += &format!(
                "\\item {{\\bf {}}}: {}\n",
                escaped(&member.signature()),
                escaped(&member.description)
            );
        }
        text += "\\end{itemize}\n";
    }
    text
}

fn escaped(text: &str) -> String {
    let (mut out, mut line_start) = (String::new(), 0);
    for character in text.chars() {
        match character {
            '&' | '%' | '$' | '#' | '_' | '{' | '}' => out.extend(['\\', character]),
            '\\' => out.push_str(r"\textbackslash{}"),
            '~' => out.push_str(r"\textasciitilde{}"),
            '^' => out.push_str(r"\textasciicircum{}"),
            '<' => out.push_str(r"\textless{}"),
            '>' => out.push_str(r"\textgreater{}"),
            '`' => out.push_str(r"\textasciigrave{}"),
            // A pair of these would be set as one dash or quotation mark.
            '-' | '\'' | ',' if out.ends_with(character) => out.extend(['{', '}', character]),
            '\n' => {
                out.push('\n');
                line_start = out.len();
            }
            _ if character.is_control() => out.push(' '),
            _ => out.push(character),
        }
        if out.len() - line_start > LONGEST_LINE {
            out.push_str("%\n{}");
            line_start = out.len();
        }
    }
    out
}

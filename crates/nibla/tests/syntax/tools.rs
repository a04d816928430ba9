//! The tree, highlighting, comments and the prompt.

use quintet_frontend::Syntax;
use quintet_nibla::syntax::{NiblaSyntax, Rule, parse};

use crate::source;

fn classes(text: &str) -> String {
    let highlights = NiblaSyntax.highlight(&source(text)).into_iter();
    let words = highlights.map(|it| format!("{}:{}", it.class.name(), &text[it.span.range()]));
    words.collect::<Vec<_>>().join(" ")
}

#[test]
fn the_tree_holds_only_what_matters() {
    let text = "fun f(a)\n  xs[0] add a + 5 * 7 % 4, # why\n  return\nendfun\nprint (call f(\"å\"), {1 => []})\n";
    insta::assert_snapshot!(NiblaSyntax.tree(&source(text)).unwrap());
}

#[test]
fn a_node_ends_with_its_last_token() {
    let source = source("x = 1 + y   # why\n");
    let assignment = parse(&source).unwrap().first_child().unwrap();
    assert_eq!(assignment.text(), "x = 1 + y");
    let mut parts = assignment.children();
    assert_eq!(parts.expect(Rule::place).unwrap().text(), "x");
    assert!(parts.optional(Rule::add).is_none());
    assert_eq!(parts.repeated(Rule::equals).count(), 1);
    assert_eq!(parts.required().unwrap().rule(), Rule::expression);
    assert_eq!(parts.required().unwrap_err().kind, "InternalError");
}

#[test]
fn soft_keywords_and_keyword_prefixes_are_names() {
    for text in [
        "add add 1",
        "loop(in in in) iffy = funds endloop",
        "fun add(upto) 1 endfun",
    ] {
        assert_eq!(NiblaSyntax.check(&source(text)), Ok(()));
    }
}

#[test]
fn the_grammar_refines_the_scanner_s_classes() {
    assert_eq!(
        classes("add add call f(1) # c"),
        "name:add keyword:add keyword:call function:f punctuation:( number:1 punctuation:) comment:# c"
    );
    assert_eq!(
        classes("call f + @ \"a"),
        "keyword:call name:f operator:+ string:\"a"
    );
}

#[test]
fn comments_are_listed_without_the_interpreter_line() {
    let source = source("#!/bin/quintet\nprint \"#\" # one\n#two");
    let comments = NiblaSyntax.comments(&source);
    assert_eq!(
        comments.iter().map(|c| c.text).collect::<Vec<_>>(),
        [" one", "two"]
    );
    assert_eq!(&source.text[comments[0].span.range()], "# one");
}

#[test]
fn an_entry_is_open_only_if_more_could_finish_it() {
    for open in [
        "fun f(a)",
        "x = [1,",
        "if(a < b)\n  print 1 +",
        "loop(x in y) # c",
    ] {
        assert!(NiblaSyntax.is_open(open), "{open}");
    }
    for done in [
        "",
        "x = 1",
        "x = 1 +",
        "print \"a",
        "fun f()",
        "x = [1 2",
        "x = (@",
    ] {
        assert!(!NiblaSyntax.is_open(done), "{done}");
    }
}

//! Tokens, the order of faults, and nesting without brackets.

use quintet_frontend::{MAX_NESTING, ParseError, TokenKind, parse, parse_checked};
use quintet_ir::Diagnostic;

use crate::{Rule, TOY, Toy, source, verdict};

#[test]
fn names_are_composed_and_strings_unescaped() {
    let source = source("bla\u{30a}? ¤ \"\\\"\\n\" ¤ '\\t\\d\\\\'");
    let block = parse::<Toy<false>>(&source).unwrap().first_child().unwrap();
    let parts: Vec<_> = block.first_child().unwrap().children().collect();
    assert_eq!(parts[0].name(), "blå?");
    assert_eq!(parts[2].string(), "\"\n");
    assert_eq!(parts[4].string(), "    \\d\\\\");
}

#[test]
fn what_is_never_closed_is_reported_where_it_opened() {
    for (text, wanted) in [
        ("a\n \"b\nc", "2:2 this string is never closed"),
        ("a \"b\\", "1:3 this string is never closed"),
        ("a # b\nc", "1:3 this comment is never closed"),
        ("a $ b\nc", "1:3 this comment is never closed"),
        ("a \"b\\d\"", "1:3 unknown escape '\\d'"),
        ("a\nfor  every\n b\n", "2:1 this 'for every' has no 'stop'"),
        ("a:\n stop?\n", "1:2 this section has no 'stop'"),
        ("a + (1", "1:5 this '(' has no ')'"),
        ("a + (1\n", "1:7 expected ')', found the end of the line"),
    ] {
        assert_eq!(verdict(TOY, text), wanted);
    }
}

#[test]
fn a_misspelt_closer_is_found_though_it_parses() {
    let fault = TOY.check(&source("for every\n a\nstpo\nb\n")).unwrap_err();
    assert_eq!(fault.notes[0].text, "did you mean 'stop'?");
}

#[test]
fn the_first_fault_wins_unless_tokenising_comes_first() {
    assert_eq!(
        verdict(TOY, "(+ @"),
        "1:2 expected an expression, found '+'"
    );
    assert_eq!(verdict(TOY, "(@ +"), "1:2 '@' has no meaning in Toy");
    assert_eq!(
        verdict(&Toy::<true>, "(+ @"),
        "1:4 '@' has no meaning in Toy"
    );
}

#[test]
fn a_dialect_s_own_error_competes_by_place() {
    let kind = |text| {
        let source = source(text);
        let outcome = parse_checked::<Toy<false>>(Rule::program, &source, |first| {
            let number = first
                .onwards()
                .find(|token| token.kind() == TokenKind::Number)?;
            Some(ParseError {
                noticed_at: number.range().start,
                diagnostic: Diagnostic::error("NoNumbers", ""),
            })
        });
        outcome.unwrap_err().kind
    };
    assert_eq!(
        ["1", "1 + )", "(a 1", ") 1"].map(kind),
        ["NoNumbers", "NoNumbers", "NoNumbers", "SyntaxError"]
    );
}

#[test]
fn nesting_without_brackets_is_limited_too() {
    let kind = |text: String| TOY.check(&source(&text)).err().map(|fault| fault.kind);
    for level in ["- ", "2^"] {
        assert_eq!(kind(level.repeat(MAX_NESTING) + "1"), None);
        for depth in [MAX_NESTING + 1, 100_000] {
            assert_eq!(kind(level.repeat(depth) + "1").unwrap(), "NestingLimit");
        }
    }
    assert_eq!(kind("-2^-2 + ".repeat(5_000) + "1"), None);
}

#[test]
fn strings_comments_and_blocks_keep_an_entry_open() {
    for open in ["\"a", "# a", "$ a", "for every", "a:\nb"] {
        assert!(TOY.is_open(open), "{open}");
    }
    for done in ["a +", "(a", "\"\\d", ") \"a", "a:\nstop"] {
        assert!(!TOY.is_open(done), "{done}");
    }
}

#[test]
fn nesting_is_followed_from_line_to_line() {
    let mut nesting = quintet_frontend::Nesting::new(TOY.lexicon());
    for (line, is_open) in [
        ("a", false),
        ("(\"a", true),
        (") # $", true),
        ("\") # (", true),
        ("\"", true),
        ("# $ (", true),
        ("$", false),
    ] {
        assert_eq!(nesting.is_open_after(line), is_open, "{line}");
    }
}

//! What a beginner is told for each kind of slip.

use std::fmt::Write;

use quintet_nibla::syntax::parse;

use crate::source;

#[rustfmt::skip]
const MISTAKES: &[&str] = &[
    "loop(i = 1 upto 2)\n  print i\n  print i * 2\nendloop",
    "fun f(a)\n  if(a < 1) print a endif\n  total = a\nendfun",
    "fun f\n  x = 1\n  odd = 2 end = 3\nendfun", "fun f x = 1 print x endfun",
    "x = -5", "x = 2.5", "x = 1 +\n2", "x += 1", "x++", "x = 2 ** 3", "x = 1;", "y = a < b",
    "f(1)", "print len(xs)", "xs.append(1)", "call f()", "fun f()\n  print 1\nendfun",
    "fun (a) print a endfun", "def f(a):\n  return a", "var x = 1",
    "if(a < 1 and b < 2) print 1 endif", "if(not a == 1) print 1 endif", "if(x) print 1 endif",
    "if(x = 1) print 1 endif", "if x < 1 print 1 endif", "if(x < 1):\n  print 1\nendif",
    "if(x < 1) {\n  print 1\n}", "if(x < 1) then\n  print 1\nendif", "if(x < 1)\nendif",
    "if(x < 1)\n  print 1\nelif(x < 2)\n  print 2\nendif",
    "if(x < 1)\n  print 1\nelse if(x < 2)\n  print 2\nendif",
    "while(x < 3)\n  x = x + 1\nendwhile", "for x in xs", "loop(i = 1 to 3) print i endloop",
    "loop() print 1 endloop", "loop(i = 1 upto 3)\n  print i\n",
    "loop(i = 1 upto 3)\n  print i\nendif", "loop(i = 1 upto 3)\n  print i\nendlop",
    "if(a < 1)\n  if(b < 1)\n    print 1\nendif", "print 1\nendif", "print (1 + 2\nprint 3",
    "x = [1, 2", "x = [1, 2,]", "x = [1 2]", "x = (1]", "x = 1)", "d = {\"a\": 1}",
    "pritn 1", "Print \"a\"", "fun f(a)\n  retrun a\nendfun", "input = 2", "loop = 2",
    "fun f(print) print 1 endfun", "x = input()", "print()", "print", "// note",
    "print \"abc", "print 'abc'", "print “abc”", "print \"abc”", "x = 5 – 3", "x\u{200b} = 1",
    "höjd = 3", "x = 1 @ 2", "x = )\ny = @",
];

#[test]
fn each_mistake_is_explained() {
    let mut gallery = String::new();
    for text in MISTAKES {
        let source = source(text);
        let fault = parse(&source).expect_err(text);
        let place = |offset| {
            let at = source.position(offset);
            format!("{}:{}", at.line, at.column)
        };
        for line in text.lines() {
            writeln!(gallery, "| {line}").unwrap();
        }
        writeln!(
            gallery,
            "{} {}",
            place(fault.span.unwrap().start),
            fault.message
        )
        .unwrap();
        for note in &fault.notes {
            writeln!(gallery, "{} note: {}", place(note.span.start), note.text).unwrap();
        }
        for hint in &fault.hints {
            writeln!(gallery, "hint: {hint}").unwrap();
        }
        gallery.push('\n');
    }
    insta::assert_snapshot!(gallery);
}

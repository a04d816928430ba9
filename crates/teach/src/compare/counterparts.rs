//! Which constructs correspond, among programs that were written separately.
//!
//! Each IR is reduced to an outline that forgets spelling: a declaration is an assignment, every
//! loop is a loop. Two outlines are aligned from the top, keeping order, so that as much as
//! possible agrees. What does not agree gets no counterpart.

use quintet_frontend::Dialect;
use quintet_ir::{
    Binder, ExpressionKind, Node, Program, SourceId, Span, StatementKind, with_stack,
};

/// The constructs of one program. The last is the program itself.
pub(super) struct Outline(Vec<Construct>);

struct Construct {
    /// Only constructs of one kind can be counterparts.
    kind: String,
    /// Counterparts may differ in this, as the first index does, but it breaks a tie.
    detail: String,
    /// A statement's span comes before that of the expression that it consists of.
    spans: Vec<Span>,
    parts: Vec<usize>,
}

impl Outline {
    pub fn new(dialect: &dyn Dialect, program: Option<&Program>) -> Outline {
        let mut outline = Outline(Vec::new());
        let entry = dialect.renderer().and_then(|it| it.capabilities().main);
        let mut parts = Vec::new();
        for statement in program.iter().flat_map(|program| &program.body) {
            match &statement.kind {
                // What one dialect keeps in its main function, the others have at the top.
                StatementKind::Function(main)
                    if entry.is_some() && main.name.as_deref() == entry =>
                {
                    for line in &main.body {
                        outline.add(line.into(), &mut parts);
                    }
                }
                // Such a dialect's top level has nothing else but the call that starts it.
                StatementKind::Evaluate(_) if entry.is_some() => {}
                _ => outline.add(statement.into(), &mut parts),
            }
        }
        outline.push(("program".to_owned(), String::new()), Vec::new(), parts);
        outline
    }

    /// Adds a node's construct to `siblings`. A node that only wraps others is replaced by them.
    fn add(&mut self, node: Node, siblings: &mut Vec<usize>) {
        let mut parts: Vec<usize> = binders(node).map(|name| self.variable(name)).collect();
        with_stack(|| node.children(&mut |child| self.add(child, &mut parts)));
        let span = match node {
            Node::Statement(statement) => statement.span,
            Node::Expression(expression) => expression.span,
            Node::Function(function) => function.span,
        };
        if let Some(label) = label(node) {
            return siblings.push(self.push(label, vec![span], parts));
        }
        if let [only] = parts[..] {
            self.0[only].spans.insert(0, span);
        }
        siblings.extend(parts);
    }

    fn variable(&mut self, binder: &Binder) -> usize {
        let label = (format!("variable {}", binder.name), String::new());
        self.push(label, vec![binder.span], Vec::new())
    }

    fn push(&mut self, label: (String, String), spans: Vec<Span>, parts: Vec<usize>) -> usize {
        let (kind, detail) = label;
        self.0.push(Construct {
            kind,
            detail,
            spans,
            parts,
        });
        self.0.len() - 1
    }
}

fn binders(node: Node<'_>) -> impl Iterator<Item = &Binder> {
    let binders = match node {
        Node::Function(function) => function.parameters.iter().collect(),
        Node::Statement(statement) => match &statement.kind {
            StatementKind::Declare(variable) | StatementKind::Count { variable, .. } => {
                vec![&**variable]
            }
            StatementKind::ForEach {
                variable, value, ..
            } => [&**variable].into_iter().chain(value.as_deref()).collect(),
            _ => Vec::new(),
        },
        Node::Expression(_) => Vec::new(),
    };
    binders.into_iter()
}

/// A construct's kind and detail, or `None` if it only wraps others.
fn label(node: Node) -> Option<(String, String)> {
    use {ExpressionKind as E, StatementKind as S};
    let plain = |kind: &str| (kind.to_owned(), String::new());
    Some(match node {
        Node::Function(function) => ("function".to_owned(), format!("{:?}", function.name)),
        Node::Statement(statement) => match &statement.kind {
            S::Evaluate(_) | S::Function(_) | S::Return(Some(_)) | S::Scope(_) => return None,
            S::Declare(_) => plain("assignment"),
            S::While { .. } | S::Count { .. } | S::ForEach { .. } => plain("loop"),
            other => plain(&format!("statement {:?}", std::mem::discriminant(other))),
        },
        Node::Expression(expression) => match &expression.kind {
            E::Lambda(_) | E::Copy(_) => return None,
            E::Literal(literal) => ("literal".to_owned(), format!("{literal:?}")),
            E::Variable(name) => plain(&format!("variable {name}")),
            E::Assign { .. } | E::Update { .. } | E::Constant { .. } => plain("assignment"),
            E::Binary { operator, .. } | E::Chain { operator, .. } => plain(operator.symbol()),
            E::Unary { operator, .. } => plain(&format!("unary {}", operator.symbol())),
            E::Call { .. } | E::Method { .. } | E::Builtin { .. } => plain("call"),
            other => plain(&format!("expression {:?}", std::mem::discriminant(other))),
        },
    })
}

/// Pairs of counterparts, and how well they agree.
#[derive(Clone, Default)]
struct Alignment {
    score: usize,
    pairs: Vec<(usize, usize)>,
}

/// The best alignment of two constructs: a weighted longest common subsequence of their parts.
fn align(left: &Outline, one: usize, right: &Outline, other: usize) -> Option<Alignment> {
    let (first, second) = (&left.0[one], &right.0[other]);
    if first.kind != second.kind {
        return None;
    }
    let mut row = vec![Alignment::default(); second.parts.len() + 1];
    for &part in &first.parts {
        let above = row.clone();
        for (position, &candidate) in second.parts.iter().enumerate() {
            let paired = with_stack(|| align(left, part, right, candidate)).map(|mut paired| {
                paired.score += above[position].score;
                paired.pairs.extend(&above[position].pairs);
                paired
            });
            // The last of equals wins, so an earlier pairing is kept.
            let options = paired.iter().chain([&row[position], &above[position + 1]]);
            let best = options.max_by_key(|option| option.score).cloned();
            row[position + 1] = best.unwrap_or_default();
        }
    }
    let mut best = row.pop()?;
    best.score += 1 + usize::from(first.detail == second.detail);
    best.pairs.push((one, other));
    Some(best)
}

/// For each program, its constructs' spans with a number that their counterparts share.
pub(super) fn number(outlines: &[Outline]) -> Vec<Vec<(Span, usize)>> {
    let mut fresh = 0..;
    let mut numbers: Vec<Vec<usize>> = outlines
        .iter()
        .map(|outline| fresh.by_ref().take(outline.0.len()).collect())
        .collect();
    for (second, right) in outlines.iter().enumerate() {
        for (first, left) in outlines[..second].iter().enumerate() {
            let alignment = align(left, left.0.len() - 1, right, right.0.len() - 1);
            for (one, other) in alignment.unwrap_or_default().pairs {
                let (kept, dropped) = (numbers[first][one], numbers[second][other]);
                // Two constructs of one program are never each other's counterparts.
                let has_both = |own: &Vec<usize>| own.contains(&kept) && own.contains(&dropped);
                if !numbers.iter().any(has_both) {
                    let members = numbers.iter_mut().flatten().filter(|n| **n == dropped);
                    members.for_each(|member| *member = kept);
                }
            }
        }
    }
    let spans = |(outline, numbers): (&Outline, Vec<usize>)| {
        (outline.0.iter().zip(numbers))
            .flat_map(|(construct, number)| construct.spans.iter().map(move |&at| (at, number)))
            .filter(|(at, _)| at.source == SourceId(0) && at.start < at.end)
            .collect()
    };
    outlines.iter().zip(numbers).map(spans).collect()
}

//! `SELECT e FROM d WHERE w ORDER_BY o` becomes:
//!
//! ```text
//! _rows = []; _keys = []
//! for Key, Value in from(d) { if w { add_row(_rows, e); add_row(_keys, o) } }
//! sort_rows(_rows, _keys, descending)
//! ```

use quintet_frontend::Lowered;
use quintet_ir::{
    Binder, Branch, Expression, ExpressionKind, Literal, Name, Statement, StatementKind,
};

use super::{Lowering, block_expression, declare};
use crate::library::queries::{ADD_ROW, FROM, SORT_ROWS};
use crate::syntax::{Node, Rule};

impl Lowering {
    pub(super) fn query(&mut self, node: &Node) -> Lowered<Expression> {
        let mut parts = node.children();
        let at = parts.expect(Rule::kw_select)?.span();
        let (selected, source) = (parts.required()?, self.expression(parts.required()?)?);
        let variable = |name: &Name| Expression::variable(name.clone(), at);
        let new_list = |name: &Name| {
            declare(
                name,
                Expression::new(ExpressionKind::List(Vec::new()), at),
                at,
            )
        };
        let add = |name: &Name, value: Expression| {
            let span = value.span;
            Statement::from(Expression::builtin(
                ADD_ROW,
                vec![variable(name), value],
                span,
            ))
        };

        self.queries += 1;
        let rows = self.hidden("rows");
        let (mut block, mut result) = (vec![new_list(&rows)], variable(&rows));
        let mut body = vec![add(&rows, self.expression(selected)?)];
        let filter = parts.optional(Rule::filter);
        if let Some(ordering) = parts.optional(Rule::ordering) {
            let (keys, mut clause) = (self.hidden("keys"), ordering.children());
            block.push(new_list(&keys));
            body.push(add(&keys, self.expression(clause.required()?)?));
            let descending = Expression::literal(Literal::Bool(!clause.is_empty()), at);
            result = Expression::builtin(SORT_ROWS, vec![result, variable(&keys), descending], at);
        }
        if let Some(filter) = filter {
            let branches = vec![Branch {
                condition: self.expression(filter.first_child()?)?,
                body,
            }];
            body = vec![Statement::new(
                StatementKind::If {
                    branches,
                    otherwise: None,
                },
                filter.span(),
            )];
        }
        self.queries -= 1;

        let walk = StatementKind::ForEach {
            variable: Box::new(Binder::new("Key", at)),
            value: Some(Box::new(Binder::new("Value", at))),
            collection: Box::new(Expression::builtin(FROM, vec![source], at)),
            body,
        };
        block.push(Statement::new(walk, node.span()));
        Ok(block_expression(block, result, node.span()).with_primary_span(at))
    }
}

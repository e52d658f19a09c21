//! The statements that a repair may put in: a call, a step or a simple assignment.

use super::typing::is_place;
use super::vocabulary::Vocabulary;
use crate::ir::*;

const MOST_ARGUMENTS: usize = 3;

impl Vocabulary<'_> {
    /// Each with its penalty.
    pub(super) fn statements(&self) -> Vec<(Node, u16)> {
        let typer = self.typer;
        let mut found = Vec::new();
        let plain = |expr: &&Node| is_place(expr) || matches!(expr.kind, ExprKind::Const(_));
        let targets =
            self.names.iter().map(|name| (name, 0)).chain(self.pairs.iter().map(|pair| (pair, 2)));
        for (target, penalty) in targets.filter(|(target, _)| typer.is_writable(target)) {
            found.extend(
                [true, false]
                    .map(|up| Some((typer.step(target, up, false)?, penalty + 4)))
                    .into_iter()
                    .flatten(),
            );
            let pairs = if penalty == 0 { &self.pairs[..] } else { &[] };
            let values = self.names.iter().chain(&self.literals).map(|value| (value, 6));
            for (value, own) in
                values.chain(pairs.iter().map(|pair| (pair, 8))).filter(|v| plain(&v.0))
            {
                let assignment = typer.assign(target, value);
                found.extend(assignment.map(|assignment| (assignment, penalty + own)));
            }
        }
        for &(id, _) in self.lexicon.callable.iter().filter(|&&(_, is_pure)| !is_pure) {
            found.extend(self.calls(id).into_iter().map(|call| (call, 2)));
        }
        // Emptying a structure meets many a contract, and mends nothing.
        found.retain(|(stmt, _)| match &stmt.kind {
            ExprKind::Assign(target, value) if value.ty == Ty::Null => {
                matches!(target.kind, ExprKind::Local(_)) || self.unlink(target).is_some()
            }
            _ => true,
        });
        found
    }

    fn calls(&self, id: MethodId) -> Vec<Node> {
        let (typer, method) = (self.typer, self.typer.program.method(id));
        let parameters = &method.locals[..method.arity as usize];
        if parameters.len() > MOST_ARGUMENTS + usize::from(!method.is_static) {
            return Vec::new();
        }
        let mut lists: Vec<Vec<Node>> = vec![Vec::new()];
        for (position, parameter) in parameters.iter().enumerate() {
            let is_receiver = position == 0 && !method.is_static;
            let literals =
                if is_receiver || parameters.len() > 2 { &[] } else { &self.literals[..] };
            let values = self.names.iter().chain(literals).filter_map(|value| {
                match is_receiver && self.is_this(value) {
                    true => typer.coerce(&self.this(Form::Implicit), parameter.ty),
                    false => typer.coerce(value, parameter.ty),
                }
            });
            let values: Vec<Node> = values.collect();
            let longer = |list: &Vec<Node>| {
                Vec::from_iter(
                    values.iter().map(|value| [&list[..], std::slice::from_ref(value)].concat()),
                )
            };
            lists = lists.iter().flat_map(longer).collect();
        }
        let call = |args| {
            typer.node(
                ExprKind::Call { method: id, args, is_virtual: !method.is_static },
                method.result,
            )
        };
        lists.into_iter().map(call).collect()
    }
}

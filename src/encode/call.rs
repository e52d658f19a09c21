//! Inlines calls.

use std::rc::Rc;

use super::spec::Undefined;
use super::state::{Goal, State};
use super::sym::Sym;
use super::{Encoder, Eval, Flow};
use crate::interpret::Outside;
use crate::ir::*;
use crate::sat::{FALSE, Lit, TRUE};
use crate::source::Span;

/// A call that has not returned yet.
#[derive(Clone, Copy)]
pub(super) struct Call {
    method: MethodId,
    context: Lit,
    /// How many calls of the same method enclose it, and how many of those depend on the input.
    depth: u32,
    charged: u32,
}

impl Encoder<'_> {
    pub(super) fn call(
        &mut self,
        id: MethodId,
        is_virtual: bool,
        args: Vec<Sym>,
        at: Span,
    ) -> Eval {
        if self.program.method(id).is_static {
            return self.invoke(id, args, at);
        }
        self.deref(&args[0])?;
        let callee = |e: &Self, object| match is_virtual {
            true => e.program.dispatch(e.object(object).class, id),
            false => id,
        };
        self.split(&args[0], &callee, &|e, callee, receiver| {
            let args = [receiver].into_iter().chain(args[1..].iter().cloned());
            e.invoke(callee, args.collect(), at)
        })
    }

    pub(super) fn invoke(&mut self, id: MethodId, mut args: Vec<Sym>, at: Span) -> Eval {
        let method = self.program.method(id);
        let call = self.count_call(id)?;
        args.resize(method.locals.len().max(args.len()), Sym::Unset);
        let callee = State { guard: TRUE, locals: Rc::new(args), heap: self.state.heap.clone() };
        let (caller, outer) = (std::mem::replace(&mut self.state, callee), self.now.clone());
        let undefined = std::mem::replace(&mut self.undefined, Undefined::NEVER);
        (self.now.context, self.now.method) = (call.context, id);
        let mark = self.mark();
        self.calls.push(call);
        let result = self.admit(method).and_then(|()| self.run_body(id, at));
        self.calls.pop();
        self.now = outer;

        // Back from the callee's terms to the caller's.
        for state in self.jumps[mark.jumps..].iter_mut().map(|jump| &mut jump.state) {
            state.guard = self.circuit.and(caller.guard, state.guard);
            state.locals = caller.locals.clone();
        }
        let returns = if self.jumps.len() == mark.jumps { TRUE } else { self.state.guard };
        self.state.locals = caller.locals;
        self.state.guard = caller.guard;
        let inner = std::mem::replace(&mut self.undefined, undefined);
        self.pass_on(inner)?;
        self.state.guard = self.circuit.and(caller.guard, returns);
        result
    }

    fn count_call(&mut self, id: MethodId) -> Result<Call, super::Dead> {
        self.tick()?;
        let mut call = Call { method: id, context: self.here(), depth: 0, charged: 0 };
        if let Some(&outer) = self.calls.iter().rfind(|outer| outer.method == id) {
            let is_open = outer.context != call.context;
            (call.depth, call.charged) = (outer.depth + 1, outer.charged + u32::from(is_open));
            // A spec often looks one step further than the code that it describes.
            let slack = u32::from(self.now.in_spec);
            let (depth, charged) =
                (call.depth.saturating_sub(slack), call.charged.saturating_sub(slack));
            if self.relaxation.is_some() {
                // The interpreter allows a candidate more depth than rounds.
                self.leave((depth > self.scope.unroll).into(), Outside::TooLarge)?;
            }
            self.count_round(depth, charged)?;
            // Recursion can branch, so a level too many costs more than a round too many.
            if is_open && (self.probes && call.charged > 1 || call.charged > 4) {
                self.probe()?;
            }
        }
        Ok(call)
    }

    /// Puts the target on the stack of calls.
    pub(super) fn start_calls(&mut self) {
        self.calls =
            vec![Call { method: self.program.target, context: TRUE, depth: 0, charged: 0 }];
    }

    /// A precondition that is undefined is the contract's fault, so the caller is not blamed.
    fn admit(&mut self, method: &Method) -> Flow {
        for (index, local) in method.locals.iter().enumerate().take(method.arity as usize) {
            if local.non_null {
                self.fail(self.state.locals[index].is(0))?;
            }
        }
        let mut unmet = Lit::from(!method.contract.cases.is_empty());
        for case in &method.contract.cases {
            let is_test = |clause: &Precondition| matches!(clause, Precondition::Requires(_));
            let tested = case.preconditions.iter().rposition(is_test).map_or(0, |last| last + 1);
            let (applies, undefined) = self.applies(&case.preconditions[..tested]);
            unmet = self.circuit.all([unmet, !applies, !undefined]);
            if unmet == FALSE {
                break;
            }
        }
        self.fail(unmet)
    }

    /// Leaves the exceptions that escape among the jumps.
    pub(super) fn run_body(&mut self, id: MethodId, called_at: Span) -> Eval {
        let method = self.program.method(id);
        let body = match &method.body {
            Body::Code(body) => body,
            Body::Contract(domain) => return self.summarise(id, domain),
        };
        self.now.call_site = method.library.then(|| self.user_span(called_at));
        self.now.overflow = (!method.library && !self.now.in_spec)
            .then(|| method.overflow.unwrap_or(self.subject.overflow));
        if self.subject.prelude.looks_back[id.index()] && self.calls.len() > 1 {
            self.now.entry = (self.state.heap.clone(), self.objects.len());
        }
        let mark = self.mark();
        let last = self.exec(body).map(|()| Sym::Unset);
        self.land(mark, Goal::Return, last)
    }
}

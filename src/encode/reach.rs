//! `\reach`, as one transitive closure for each state of the fields that it follows.

use std::rc::Rc;

use super::Encoder;
use super::state::Heap;
use super::sym::{Id, Options, Sym};
use crate::ir::{ClassId, FieldId};
use crate::sat::{FALSE, Lit, TRUE};

/// Only the latest closures are searched: the entry state's, and those of the current state.
const KEPT: usize = 24;

pub(super) struct Closure {
    /// Sorted.
    fields: Vec<FieldId>,
    /// The latest heap that was seen to have these edges.
    heap: Heap,
    edges: Vec<(Id, Sym)>,
    /// For each object with edges, all that it reaches; sorted by that object.
    rows: Rc<[(Id, Options)]>,
}

impl Encoder<'_> {
    pub(super) fn reach(&mut self, start: &Sym, class: ClassId, fields: &[FieldId]) -> Sym {
        let rows = self.closure(fields);
        let row = |id: Id| rows.binary_search_by_key(&id, |row| row.0).ok().map(|at| &rows[at].1);
        let all = match start.objects() {
            [(id, TRUE)] if let Some(row) = row(*id) => row.clone(),
            starts => {
                let through = starts.iter().filter_map(|&(id, lit)| Some((lit, &row(id)?[..])));
                let leaves = starts.iter().filter(|start| row(start.0).is_none());
                let leaves = leaves.map(|start| (TRUE, std::slice::from_ref(start)));
                self.gather(through.chain(leaves))[..].into()
            }
        };
        if all.iter().all(|member| self.is_a(member.0, class)) {
            return Sym::Set(all);
        }
        Sym::Set(all.iter().copied().filter(|member| self.is_a(member.0, class)).collect())
    }

    fn closure(&mut self, fields: &[FieldId]) -> Rc<[(Id, Options)]> {
        let follows = |closure: &Closure| {
            fields.iter().all(|f| closure.fields.contains(f))
                && closure.fields.iter().all(|f| fields.contains(f))
        };
        let is_current = |c: &&Closure| Rc::ptr_eq(&c.heap, &self.state.heap) && follows(c);
        if let Some(closure) = self.closures.iter().rfind(is_current) {
            return closure.rows.clone();
        }
        let mut sorted = fields.to_vec();
        sorted.sort_unstable();
        let edges = self.edges(&sorted);
        let known = self.closures.iter().rfind(|c| c.fields == sorted && c.edges == edges);
        let rows = known.map(|closure| closure.rows.clone()).unwrap_or_else(|| self.close(&edges));
        if self.closures.len() == KEPT {
            self.closures.remove(KEPT / 2);
        }
        let heap = self.state.heap.clone();
        self.closures.push(Closure { fields: sorted, heap, edges, rows: rows.clone() });
        rows
    }

    fn edges(&self, fields: &[FieldId]) -> Vec<(Id, Sym)> {
        let mut edges = Vec::new();
        for id in 1..self.objects.len() as Id {
            for field in fields.iter().map(|&field| self.program.field(field)) {
                if self.is_a(id, field.owner) && self.object(id).exists != FALSE {
                    let target = &self.cells(id)[field.slot as usize];
                    edges.extend((!target.objects().is_empty()).then(|| (id, target.clone())));
                }
            }
        }
        edges
    }

    /// Warshall's algorithm. Entry objects are numbered depth first, so most edges point to later
    /// objects; going through the later ones first makes each row a short union of finished rows.
    fn close(&mut self, edges: &[(Id, Sym)]) -> Rc<[(Id, Options)]> {
        let ends = edges.iter().flat_map(|(_, target)| target.objects()).map(|option| option.0);
        let mut nodes: Vec<Id> = edges.iter().map(|edge| edge.0).chain(ends).collect();
        nodes.sort_unstable();
        nodes.dedup();
        let (count, index) = (nodes.len(), |id: Id| nodes.partition_point(|&node| node < id));
        let mut paths: Vec<Lit> = vec![FALSE; count * count];
        for (from, target) in edges {
            for &(to, lit) in target.objects() {
                let path = &mut paths[index(*from) * count + index(to)];
                *path = self.circuit.or(*path, lit);
            }
        }
        for via in (0..count).rev() {
            let onward = (0..count).map(|to| (to, paths[via * count + to]));
            let onward: Vec<_> = onward.filter(|&(to, lit)| to != via && lit != FALSE).collect();
            for from in (0..count).filter(|&from| from != via) {
                let first = paths[from * count + via];
                for &(to, second) in onward.iter().filter(|_| first != FALSE) {
                    if to != from && paths[from * count + to] != TRUE {
                        let through = self.circuit.and(first, second);
                        paths[from * count + to] =
                            self.circuit.or(paths[from * count + to], through);
                    }
                }
            }
        }
        let row = |(from, paths): (usize, &[Lit])| {
            let reached = nodes.iter().zip(paths).enumerate();
            let reached =
                reached.map(|(to, (&id, &lit))| (id, if to == from { TRUE } else { lit }));
            (nodes[from], reached.filter(|member| member.1 != FALSE).collect())
        };
        paths.chunks(count.max(1)).enumerate().map(row).collect()
    }
}

//! Blocks of bindings, and the order in which to infer them.

use inhabit_syntax::ast::{self, Declaration, Ident};
use petgraph::algo::kosaraju_scc;
use petgraph::graph::{DiGraph, NodeIndex};
use petgraph::visit::{Dfs, Reversed, Walker};
use rustc_hash::{FxHashMap, FxHashSet};

use super::Resolver;
use super::pattern::{Binds, Source, binders};
use super::types::TypeNames;
use crate::term::{Binding, Block, Clause, Form, Variable};
use crate::{Binder, Enclosing, Equation, Fixity, Head, Position, Type};

/// An edge leads from a binding to each one that it mentions, through the variables that pass `counts`.
fn dependencies(bindings: &[Binding], counts: impl Fn(&Variable) -> bool) -> DiGraph<(), ()> {
    let mut graph = DiGraph::new();
    let mut definer = FxHashMap::default();
    for binding in bindings {
        let node = graph.add_node(());
        definer
            .extend(binding.defines.iter().filter(|v| counts(v)).map(|&variable| (variable, node)));
    }
    for (index, binding) in bindings.iter().enumerate() {
        for &needed in binding.references.iter().filter_map(|variable| definer.get(variable)) {
            graph.add_edge(NodeIndex::new(index), needed, ());
        }
    }
    graph
}

impl Resolver<'_> {
    /// Brings the names of a `let` or `where` into scope and resolves it.
    pub(super) fn block(&mut self, declarations: &[Declaration]) -> Block {
        if declarations.is_empty() {
            return Block::default();
        }
        self.form += 1;
        self.declare(declarations);
        self.declared_block(declarations)
    }

    pub(super) fn declare(&mut self, declarations: &[Declaration]) {
        for declaration in declarations {
            match declaration {
                Declaration::Function(name, _) => _ = self.bind(name.text, Binder::Let),
                Declaration::PatternBinding(pattern, _) => {
                    self.declare_pattern(pattern, Binder::Let)
                }
                _ => {}
            }
        }
        for declaration in declarations {
            if let Declaration::Fixity { operators, associativity, precedence } = declaration {
                for operator in operators {
                    if let Some(id) = self.local(operator.text) {
                        self.locals[id].fixity = Fixity::new((*associativity).into(), *precedence);
                    }
                }
            }
        }
    }

    pub(super) fn declared_block(&mut self, declarations: &[Declaration]) -> Block {
        let first_local = self.locals.len();
        let signatures = self.signatures(declarations);
        let bindings: Vec<_> =
            declarations.iter().filter_map(|d| self.binding(d, &signatures)).collect();
        self.mark_recursive(&bindings);
        let can_be_scoped = self.extensions.has("ScopedTypeVariables");
        for (variable, ty) in &signatures {
            if let Variable::Local(id) = *variable {
                self.locals[id].closed = !can_be_scoped || ty.free_variables().is_empty();
            }
        }
        let mut block = into_block(bindings, signatures);
        for group in &mut block.groups {
            self.mark_closed(group, first_local);
        }
        block
    }

    pub(super) fn signatures(&self, declarations: &[Declaration]) -> FxHashMap<Variable, Type> {
        let mut signatures = FxHashMap::default();
        for declaration in declarations {
            if let Declaration::Signature(names, ty) | Declaration::PatternSignature(names, ty) =
                declaration
            {
                signatures
                    .extend(names.iter().map(|name| (self.declared(name.text), self.names.ty(ty))));
            }
        }
        signatures
    }

    pub(super) fn binding(
        &mut self,
        declaration: &Declaration,
        signatures: &FxHashMap<Variable, Type>,
    ) -> Option<Binding> {
        match declaration {
            Declaration::Function(name, clauses) => {
                let variable = self.declared(name.text);
                Some(self.tracked(vec![variable], |this| {
                    let clauses = this.equations(*name, this.head_of(variable), clauses, None);
                    Form::Function(signatures.get(&variable).cloned(), clauses)
                }))
            }
            Declaration::PatternBinding(pattern, clause) => {
                let names = self.bound_by(pattern).into_iter();
                let defines: Vec<_> = names.map(|(name, _)| self.declared(name)).collect();
                let function = defines.first().map(|&variable| self.head_of(variable));
                Some(self.tracked(defines, |this| {
                    let pattern = this.pattern(pattern, Binds::Declared, None);
                    let depth = this.enclosing.len();
                    this.enclosing.extend(function.map(|function| Enclosing {
                        function,
                        arguments: 0,
                        instance: None,
                    }));
                    let clause =
                        this.clause(clause, Binder::Argument, Source::Value(None), Position::Body);
                    this.enclosing.truncate(depth);
                    Form::Pattern(pattern, clause)
                }))
            }
            _ => None,
        }
    }

    /// Notes the variables and the holes that `resolve` meets.
    pub(super) fn tracked(
        &mut self,
        defines: Vec<Variable>,
        resolve: impl FnOnce(&mut Self) -> Form,
    ) -> Binding {
        let (outer, first_hole) = (std::mem::take(&mut self.references), self.holes.len());
        let first_local = self.locals.len();
        let form = resolve(self);
        let mut references = std::mem::replace(&mut self.references, outer);
        let mut seen = FxHashSet::default();
        references.retain(|variable| seen.insert(*variable));
        self.references.extend(&references);
        let holes = first_hole..self.holes.len();
        Binding { defines, form, references, holes, first_local, closed: true }
    }

    pub(super) fn equations(
        &mut self,
        name: Ident,
        function: Head,
        clauses: &[ast::Clause],
        instance: Option<&Type>,
    ) -> Vec<Clause> {
        let first_hole = self.holes.len();
        let resolve = |clause: &ast::Clause| {
            self.enclosing.push(Enclosing {
                function,
                arguments: clause.patterns.len(),
                instance: instance.cloned(),
            });
            let resolved =
                self.clause(clause, Binder::Argument, Source::Arguments(Some(0)), Position::Body);
            self.enclosing.pop();
            self.note_equation(name, clause, clauses.len() == 1);
            resolved
        };
        let resolved: Vec<_> = clauses.iter().map(resolve).collect();
        self.rule_out(clauses, &resolved, None, first_hole);
        resolved
    }

    fn note_equation(&mut self, name: Ident, clause: &ast::Clause, only: bool) {
        let (Some(hole), [body]) = (self.holes.last_mut(), clause.bodies.as_slice()) else {
            return;
        };
        if hole.span != body.body.span || !body.guards.is_empty() {
            return;
        }
        let mut variables = Vec::new();
        for pattern in &clause.patterns {
            binders(pattern, &mut |name, _| variables.push((name.text, name.span)));
        }
        hole.site.equation = Some(Equation {
            span: clause.span,
            name: name.span,
            patterns: clause.patterns.iter().map(|pattern| pattern.span).collect(),
            variables,
            only,
            has_where: clause.span.end > hole.span.end,
        });
    }

    fn mark_recursive(&mut self, bindings: &[Binding]) {
        if bindings.iter().all(|binding| binding.holes.is_empty()) {
            return;
        }
        let graph = dependencies(bindings, |_| true);
        for (index, binding) in bindings.iter().enumerate().filter(|(_, b)| !b.holes.is_empty()) {
            let users = Dfs::new(Reversed(&graph), NodeIndex::new(index)).iter(Reversed(&graph));
            let needing: FxHashSet<_> =
                users.flat_map(|user| &bindings[user.index()].defines).collect();
            for local in
                self.holes[binding.holes.clone()].iter_mut().flat_map(|hole| &mut hole.locals)
            {
                local.recursive |= needing.contains(&Variable::Local(local.id));
            }
        }
    }

    /// Locals from `first_inner` on are bound inside the block's bindings.
    fn mark_closed(&mut self, group: &mut [Binding], first_inner: usize) {
        let defined: FxHashSet<_> =
            group.iter().flat_map(|binding| binding.defines.clone()).collect();
        let closed =
            group.iter().flat_map(|binding| &binding.references).all(|variable| match *variable {
                Variable::Local(id) => {
                    id >= first_inner || self.locals[id].closed || defined.contains(variable)
                }
                Variable::Global(_) => true,
            });
        group.iter_mut().for_each(|binding| binding.closed = closed);
        for variable in defined {
            if let Variable::Local(id) = variable {
                self.locals[id].closed |= closed;
            }
        }
    }
}

pub(super) fn into_block(bindings: Vec<Binding>, signatures: FxHashMap<Variable, Type>) -> Block {
    let components =
        kosaraju_scc(&dependencies(&bindings, |variable| !signatures.contains_key(variable)));
    let mut bindings: Vec<_> = bindings.into_iter().map(Some).collect();
    let take = |nodes: Vec<NodeIndex>| {
        nodes.into_iter().filter_map(|n| bindings[n.index()].take()).collect()
    };
    Block {
        groups: components.into_iter().map(take).collect(),
        signatures: signatures.into_iter().collect(),
    }
}

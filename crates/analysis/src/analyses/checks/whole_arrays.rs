//! Finds the places where an array is used as a value, as in `B := A` or `f(A)`.
//!
//! The array in `A[i]` and a plain `A` are different variables, so such an `A` would pass for a variable that has no
//! value. It is found by comparing, over the whole program, how the two are assigned and read. A program can also use
//! one name for both on purpose, as in `a := 1; a[0] := a`. That is not reported.

use base::collections::Set;
use rustc_hash::FxHashSet;
use semantics::ir::{Action, ByScope, Expr, ExprId, Place, Point, ProcId, Program, Site, Var};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum WholeArray {
    /// The name is read, and is never given a number.
    Read(ProcId, ExprId),
    /// The name gets a value here, and only its cells are ever read.
    Assigned(Point),
    /// The same for a parameter.
    Parameter(ProcId, Var),
    /// The name gets an address here, so `p[0]` is meant as in C.
    Pointer(Point),
}

pub fn whole_arrays(program: &Program) -> Vec<WholeArray> {
    let candidates = named_like_arrays(program);
    if candidates.is_empty() {
        return Vec::new();
    }
    let (mut numbers, mut read) = (Set::default(), Set::default());
    for procedure in &program.procedures {
        numbers.extend(procedure.body.parameters.iter().map(|it| it.variable));
        read.extend(procedure.body.exprs.iter().filter_map(|&expr| name_in(expr)));
    }
    for site in program.sites() {
        if copied_by(site).is_none_or(|source| !candidates.contains(source)) && !is_update(site) {
            numbers.extend(site.action().assigned());
        }
    }
    let (never_numbers, never_read) = (candidates.difference(&numbers), candidates.difference(&read));

    let mut found = Vec::new();
    for procedure in &program.procedures {
        for parameter in procedure.body.parameters.iter().map(|it| it.variable) {
            if never_read.contains(parameter) {
                found.push(WholeArray::Parameter(procedure.id(), parameter));
            }
        }
    }
    for site in program.sites() {
        let is_whole = |&expr: &ExprId| name_in(site.body()[expr]).is_some_and(|it| never_numbers.contains(it));
        let is_calculated = matches!(site.action(), Action::Assign(..)) && copied_by(site).is_none();
        if let Some(expr) = site.node.exprs().find(is_whole) {
            found.push(WholeArray::Read(site.body().id, expr));
        } else if pointer_set_by(site).is_some_and(|it| candidates.contains(it)) {
            found.push(WholeArray::Pointer(site.point()));
        } else if !is_calculated && site.action().assigned().any(|it| never_read.contains(it)) {
            found.push(WholeArray::Assigned(site.point()));
        }
    }
    found
}

/// The variables that have the name of an array in their scope. A parameter hides a global array that its procedure
/// does not use.
fn named_like_arrays(program: &Program) -> Set<Var> {
    let all_arrays = program.procedures.iter().flat_map(|it| &it.body.arrays);
    let global_arrays: FxHashSet<_> = all_arrays.filter(|it| !it.is_local).map(|it| &it.name).collect();
    let mut candidates: Set<Var> = global_arrays
        .iter()
        .filter_map(|name| program.resolve(ProcId::TOP_LEVEL, name))
        .collect();
    for body in program.procedures.iter().map(|it| &it.body) {
        let named_alike = body.arrays.iter().filter_map(|it| program.resolve(body.id, &it.name));
        candidates.extend(named_alike.filter(|&it| body.variables.contains(it)));
        if !global_arrays.is_empty() {
            let is_parameter = |local| body.parameters.iter().any(|it| it.variable == local);
            let locals = body.variables.locals();
            candidates.extend(
                locals
                    .iter()
                    .filter(|&it| global_arrays.contains(&program.names.of(it)) && !is_parameter(it)),
            );
        }
    }
    candidates
}

/// The `x` of `x` or `&x`.
fn name_in(expr: Expr) -> Option<Var> {
    match expr {
        Expr::Variable(variable) | Expr::Address(variable) => Some(variable),
        _ => None,
    }
}

/// `x := x * 2` gives `x` a number only if it has one already.
fn is_update(site: Site) -> bool {
    matches!(*site.action(), Action::Assign(Place::Variable(target), _) if site.named_reads().any(|it| it == target))
}

/// The `p` of `p := &x`.
fn pointer_set_by(site: Site) -> Option<Var> {
    match *site.action() {
        Action::Assign(Place::Variable(target), value) if matches!(site.body()[value], Expr::Address(_)) => {
            Some(target)
        }
        _ => None,
    }
}

/// The `y` of `x := y`.
fn copied_by(site: Site) -> Option<Var> {
    match *site.action() {
        Action::Assign(Place::Variable(_), value) => site.body()[value].variable(),
        _ => None,
    }
}

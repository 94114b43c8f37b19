//! Solves the analyses that a definition reads with `IN(NAME)` and `OUT(NAME)`, before the definition itself.

use std::sync::Arc;

use base::collections::Set;
use base::limits;
use smallvec::smallvec;

use super::evaluate::Elements;
use super::general::GeneralAnalysis;
use super::instance::AppliedRules;
use super::kill_gen::KillGen;
use super::rules::{OtherAnalysis, Rules};
use super::universe::{Element, OtherSets, Universe};
use crate::analyses::support::{Assignment, Explainable, Subject};
use crate::analyses::{
    AvailableExpressions, LiveVariables, ReachingDefinitions, StronglyLiveVariables, VeryBusyExpressions,
};
use crate::dataflow::Sides;

/// The rules, applied to one program, with the solutions of all that they read.
pub(super) fn apply(rules: Arc<Rules>, subject: &Subject, work: usize) -> AppliedRules {
    Solver {
        subject,
        solved: Vec::new(),
    }
    .apply(rules, work)
}

struct Solver<'a> {
    subject: &'a Subject,
    /// Several definitions may read the same one, and it is solved once.
    solved: Vec<(Arc<Rules>, Arc<OtherSets>)>,
}

impl Solver<'_> {
    fn apply(&mut self, rules: Arc<Rules>, work: usize) -> AppliedRules {
        let mut universe = Universe::new(&rules, self.subject);
        for (name, other) in &rules.others {
            let sets = self.solve(other, &universe);
            universe.others.push((name.clone(), sets));
        }
        AppliedRules::new(rules, self.subject, universe, work)
    }

    fn solve(&mut self, other: &OtherAnalysis, universe: &Universe) -> Arc<OtherSets> {
        let subject = self.subject;
        Arc::new(match other {
            OtherAnalysis::Defined(rules) => return self.solve_definition(rules),
            OtherAnalysis::LiveVariables => self.sets(&LiveVariables::new(subject), Set::cast),
            OtherAnalysis::StronglyLiveVariables => self.sets(&StronglyLiveVariables::new(subject), Set::cast),
            OtherAnalysis::AvailableExpressions => self.sets(&AvailableExpressions::new(subject), Set::cast),
            OtherAnalysis::VeryBusyExpressions => self.sets(&VeryBusyExpressions::new(subject), Set::cast),
            OtherAnalysis::ReachingDefinitions => {
                let analysis = ReachingDefinitions::new(subject);
                let mut sets = self.sets(&analysis, Set::cast);
                let all = sets
                    .sets
                    .values()
                    .fold(Set::default(), |all, it| all.union(&it.entry).union(&it.exit));
                for element in all.iter() {
                    let Assignment { variable, block } = analysis.definitions[element.to()];
                    let label = universe.label(block).unwrap_or(Element::NO_LABEL);
                    sets.tuples.insert(element, smallvec![Element::of(variable), label]);
                }
                sets
            }
        })
    }

    fn solve_definition(&mut self, rules: &Arc<Rules>) -> Arc<OtherSets> {
        if let Some((_, known)) = self.solved.iter().find(|(known, _)| Arc::ptr_eq(known, rules)) {
            return known.clone();
        }
        let instance = self.apply(rules.clone(), limits::DEFINITION_WORK);
        let (mut sets, instance) = if rules.are_kill_and_gen() {
            let analysis = KillGen::new(instance);
            (self.sets(&analysis, Set::clone), analysis.instance)
        } else {
            let analysis = GeneralAnalysis::new(instance);
            let sets = self.sets(&analysis, Set::clone);
            (
                OtherSets {
                    has_failed: analysis.is_refuted(),
                    ..sets
                },
                analysis.instance,
            )
        };
        sets.has_failed |= instance.trouble().is_some();
        if rules.sort.is_tuple() {
            let mut workspace = instance.workspace();
            let tuples = workspace.tuples(rules.sort);
            sets.tuples = tuples.all.iter().map(|it| (it, tuples.parts(it).clone())).collect();
        }
        self.solved.push_mut((rules.clone(), sets.into())).1.clone()
    }

    fn sets<A: Explainable>(&self, analysis: &A, mut as_elements: impl FnMut(&A::State) -> Elements) -> OtherSets {
        let (results, mut all) = (analysis.solve(self.subject).results, OtherSets::default());
        for procedure in &self.subject.program.procedures {
            let mut states = results.reader(analysis, procedure);
            for block in procedure.blocks() {
                base::cancel::checkpoint();
                let Sides { entry, exit } = states.block(block);
                all.sets.insert(
                    block,
                    Sides {
                        entry: as_elements(&entry),
                        exit: as_elements(&exit),
                    },
                );
            }
        }
        all
    }
}

//! What an edit does not change is not computed again.

use std::sync::{Arc, Mutex};

use analysis::analyses::BUILT_IN;
use salsa::Database as _;
use salsa::plumbing::FromId as _;
use syntax::settings::Settings;

use super::Document;
use super::solutions::{Job, Question};
use crate::diagnostics;

impl Document {
    fn build_units(&self) {
        for &unit in super::units::units(self, self.input()) {
            super::units::unresolved(self, unit);
        }
    }

    /// A new document that numbers its variables as this one does.
    pub fn with_only_its_names(&self) -> Self {
        Self {
            previous: Arc::default(),
            ..self.with_text(self.text().to_owned())
        }
    }
}

/// The queries that run after an edit. A solution is named with its question and its procedure.
fn queries_after(old: &str, new: &str, ask: impl Fn(&Document)) -> Vec<String> {
    let executed = Arc::new(Mutex::new(Vec::new()));
    let log = executed.clone();
    let storage = salsa::Storage::new(Some(Box::new(move |event| {
        if let salsa::EventKind::WillExecute { database_key } = event.kind {
            log.lock().unwrap().push(database_key);
        }
    })));
    let mut document = Document::without_input(storage);
    super::Input::new(
        &document,
        old.to_owned().into(),
        Settings::default(),
        Settings::default(),
        BUILT_IN.clone(),
        0,
    );
    ask(&document);
    executed.lock().unwrap().clear();
    document.set_text(new.to_owned());
    ask(&document);
    let name = |key: &salsa::DatabaseKeyIndex| match &*document.ingredient_debug_name(key.ingredient_index()) {
        "solution" => {
            let job = Job::from_id(key.key_index());
            let procedure = document.names.of_procedure(job.unit(&document).id(&document));
            format!("{:?} in {procedure}", job.question(&document))
        }
        other => other.to_owned(),
    };
    let mut names: Vec<_> = executed.lock().unwrap().clone().iter().map(name).collect();
    names.sort();
    names.dedup();
    names
}

const PROGRAM: &str = "
proc leaf(n) { print n + g }
proc middle(n) { var t; t := n * 2; leaf(t) }
proc other() { h := 1; print h }
g := 1; middle(3); other()";

fn liveness_solved_after(from: &str, to: &str) -> Vec<String> {
    let queries = queries_after(PROGRAM, &PROGRAM.replace(from, to), |document| {
        _ = document.dead_stores()
    });
    queries
        .iter()
        .filter_map(|query| query.strip_prefix(&format!("{:?} in ", Question::Live)))
        .map(str::to_owned)
        .collect()
}

#[test]
fn white_space_and_comments_run_no_solver() {
    let ask = |document: &Document| {
        diagnostics::all(document);
        for analysis in BUILT_IN.ids() {
            document.solved(analysis);
        }
    };
    let is_solver =
        |query: &String| query.contains(" in ") || ["solved", "cfg", "all_indirect"].contains(&query.as_str());
    for (from, to) in [
        ("t := n * 2;", "t   :=\n n*2 ; // twice\n"),
        ("\nproc leaf", "/* leaf */\n\nproc leaf"),
    ] {
        let queries = queries_after(PROGRAM, &PROGRAM.replace(from, to), ask);
        assert!(
            queries.contains(&"parse".to_owned()) && !queries.iter().any(is_solver),
            "{queries:?}"
        );
    }
    assert!(
        queries_after(PROGRAM, &PROGRAM.replace("* 2", "* 3"), ask)
            .iter()
            .any(is_solver)
    );
}

#[test]
fn only_an_edit_that_changes_the_edges_makes_new_basic_blocks() {
    let makes_them = |to| {
        let queries = queries_after(PROGRAM, &PROGRAM.replace("n * 2", to), |it| _ = it.dead_stores());
        queries.contains(&"cfg".to_owned())
    };
    assert!(!makes_them("n * n + 3"));
    assert!(makes_them("n; if n > 0 { t := 2 }"));
}

#[test]
fn an_edit_that_keeps_the_summary_solves_only_its_procedure() {
    assert_eq!(
        liveness_solved_after("t := n * 2", "var u; u := n; t := u * 2"),
        ["middle"]
    );
    assert_eq!(
        liveness_solved_after("h := 1;", "fresh := 1; h := fresh;"),
        ["main", "other"]
    );
}

#[test]
fn a_new_summary_reaches_the_callers_and_no_one_else() {
    assert_eq!(liveness_solved_after("n + g", "n"), ["leaf", "main", "middle"]);
}

#[test]
fn a_new_boundary_value_reaches_the_callees_and_no_one_else() {
    assert_eq!(
        liveness_solved_after("middle(3);", "middle(3); print h;"),
        ["leaf", "main", "middle"]
    );
}

#[test]
fn untouched_statements_are_copied_and_not_lowered_again() {
    let mut document = crate::testing::document("skip;\na := 1;\nb := 2;\nc := 3;\nprint 4");
    document.program();
    // A name that is looked up again lands in the new table, and one that is copied does not.
    document.names = Arc::default();
    document.set_text(document.text().replace('2', "5"));
    document.build_units();
    assert_eq!(
        ["a", "b", "c"].map(|name| document.names.find_name(name).is_some()),
        [false, true, false]
    );
}

#[test]
fn an_analysis_that_is_made_at_run_time_has_every_view() {
    use salsa::Setter as _;

    use crate::report::{Format, equations, find_analysis, table};
    use analysis::analyses::LiveVariables;
    use analysis::analyses::support::{Entry, Form};

    let needed_for = |name: String| {
        Entry::new(&format!("needed-for-{name}"), "nf", Form::Variable, move |subject| {
            LiveVariables {
                live_at_exit: subject
                    .program
                    .resolve(semantics::ir::ProcId::TOP_LEVEL, &name)
                    .into_iter()
                    .collect(),
            }
        })
    };
    let mut document = crate::testing::document("x := a; // while: expect nf out = {y}\ny := x");
    assert_eq!(
        diagnostics::all(&document)
            .iter()
            .filter(|it| it.code.name() == "bad-directive")
            .count(),
        1
    );

    let entries = BUILT_IN
        .ids()
        .map(|id| BUILT_IN[id].clone())
        .chain([needed_for("y".to_owned())]);
    document.input().set_analyses(&mut document).to(entries.collect());
    let analysis = find_analysis(document.analyses(), "nf").unwrap();
    let table = table::table(&document, analysis, table::Options::default())
        .unwrap()
        .page()
        .write(Format::Text);
    expect_test::expect![[r#"
        needed-for-y

        label  block   IN   OUT
        1      x := a  {a}  {x}
        2      y := x  {x}  {y}
    "#]]
    .assert_eq(&table);
    let equations = equations::equations(&document, analysis)
        .unwrap()
        .page()
        .write(Format::Text);
    assert!(equations.contains("IN(2) = (OUT(2) ∖ {y}) ∪ {x}"), "{equations}");
    let wrong = diagnostics::all(&document)
        .into_iter()
        .find(|it| it.code.name() == "wrong-answer")
        .unwrap();
    assert_eq!(
        wrong.message,
        "this is not the OUT of block 1: 1 fact is missing and 1 fact is extra"
    );
}

#[test]
fn an_error_knows_the_names_of_statements_that_were_copied() {
    let messages = |document: &Document| -> Vec<String> {
        diagnostics::errors(document).into_iter().map(|it| it.message).collect()
    };
    for last in ["g(1)", "A := [1, 2]; g := A"] {
        let start = "g := 1;\nA[0] := 2;\nskip;\nskip;\n";
        let mut edited = crate::testing::document(&format!("{start}skip"));
        assert!(messages(&edited).is_empty());
        edited.set_text(format!("{start}{last}"));
        let found = messages(&edited);
        assert!(found.len() == 1 && found[0].contains("not supported"), "{found:?}");
    }
}

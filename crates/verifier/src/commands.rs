//! Guarded commands: the few kinds of statement that every construct of WHILE is translated to, so that the rules of
//! Hoare logic are written only for these.
//!
//! ```text
//! read x; y := 10 / x        becomes        havoc x; assert x != 0; y := 10 / x
//! ```
//!
//! See Dijkstra, "Guarded commands, nondeterminacy and formal derivation of programs", and Leino, "This is Boogie 2".

use logic::{FormulaId, Formulas, SymbolId};
use semantics::hir::{Name, ProcId, StatementId};

use crate::claims::{Claim, Obstacle, Origin, Place};

pub(crate) enum Command {
    /// All values are computed before any variable changes.
    Assign(Vec<(SymbolId, FormulaId)>),
    /// Gives the variable any value.
    Havoc(SymbolId),
    Assume(FormulaId),
    Assert(Claim, FormulaId),
    /// An assertion of a proof outline. What comes after it has to follow from it alone.
    Cut(StatementId, FormulaId),
    /// Without a condition, it can go either way.
    If {
        condition: Option<FormulaId>,
        then: Vec<Command>,
        otherwise: Vec<Command>,
    },
    Loop(Box<Loop>),
    /// A label that a `goto` leads back to.
    Head(Origin, Invariant),
    /// A jump forward, which `break`, `continue` and `return` are too.
    Jump(Label),
    Label(Label),
    /// What follows is an approximation, so a counterexample proves nothing.
    Approximation(Obstacle),
    /// It does nothing, and names a point of the program.
    Mark(Mark),
}

/// It repeats until a jump leaves it. The *head* is the point of a round at which the invariants hold.
pub(crate) struct Loop {
    pub origin: Origin,
    pub invariants: Vec<Invariant>,
    /// The part of a round that comes before the head. Only `repeat` and `do` can have one.
    pub before_head: Vec<Command>,
    pub after_head: Vec<Command>,
}

/// One with an obstacle is asserted as a symbol of which nothing is known, and is assumed as `true`.
#[derive(Clone, Copy)]
pub(crate) struct Invariant {
    pub place: Place,
    pub asserted: FormulaId,
    pub assumed: FormulaId,
    pub obstacle: Option<Obstacle>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Label {
    /// Where a `return` leads. After the top level's, `main` still runs.
    Exit,
    Halted,
    AfterLoop(StatementId),
    EndOfRound(StatementId),
    Written(Name),
}

/// A point of a procedure.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Mark {
    Before(StatementId),
    /// The end of a loop's body, or of a branch.
    After(StatementId),
    /// Before the test of this loop.
    Test(StatementId),
    /// Before the step of this `for`.
    Step(StatementId),
}

pub(crate) struct Procedure {
    pub id: ProcId,
    pub precondition: Vec<Command>,
    /// It ends with the postcondition.
    pub body: Vec<Command>,
    /// A `goto` leads backward or into a loop, so a loop's body does not tell what has changed at its head.
    pub is_unstructured: bool,
}

/// Calls `visit` on each command, and on those inside it.
pub(crate) fn visit_all<'a>(commands: &'a [Command], visit: &mut impl FnMut(&'a Command)) {
    for command in commands {
        visit(command);
        match command {
            Command::If { then, otherwise, .. } => {
                visit_all(then, visit);
                visit_all(otherwise, visit);
            }
            Command::Loop(repetition) => {
                visit_all(&repetition.before_head, visit);
                visit_all(&repetition.after_head, visit);
            }
            _ => {}
        }
    }
}

/// The variables that the commands may change. One can be listed more than once.
pub(crate) fn modified(commands: &[Command]) -> Vec<SymbolId> {
    let mut variables = Vec::new();
    visit_all(commands, &mut |command| match command {
        Command::Assign(pairs) => variables.extend(pairs.iter().map(|&(variable, _)| variable)),
        Command::Havoc(variable) => variables.push(*variable),
        _ => {}
    });
    variables
}

/// A use of a variable, or a change to it.
pub(crate) struct Mention {
    pub symbol: SymbolId,
    pub is_write: bool,
}

impl Command {
    /// Those of the command itself, and not those of the commands or the invariants inside it.
    pub fn formulas(&self) -> Vec<FormulaId> {
        match self {
            Self::Assign(pairs) => pairs.iter().map(|&(_, value)| value).collect(),
            Self::Assume(formula) | Self::Assert(_, formula) => vec![*formula],
            Self::If { condition, .. } => condition.iter().copied().collect(),
            _ => Vec::new(),
        }
    }

    /// The same, with the reads first.
    pub fn mentions(&self, formulas: &Formulas) -> Vec<Mention> {
        let read = self.formulas().into_iter().flat_map(|it| formulas.free_symbols(it));
        let mut all: Vec<_> = read
            .map(|symbol| Mention {
                symbol,
                is_write: false,
            })
            .collect();
        if matches!(self, Self::Assign(_) | Self::Havoc(_)) {
            let written = modified(std::slice::from_ref(self));
            all.extend(written.into_iter().map(|symbol| Mention { symbol, is_write: true }));
        }
        all
    }
}

/// In text order.
pub(crate) fn mentions(commands: &[Command], formulas: &Formulas) -> Vec<Mention> {
    let mut all = Vec::new();
    visit_all(commands, &mut |command| all.extend(command.mentions(formulas)));
    all
}

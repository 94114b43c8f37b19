//! A table of the keywords of `.analysis` files: where each can stand, for completion, and what it means, for hover.

/// Where a word can stand.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Place {
    /// At the start of a line, in a definition of sets or of values.
    SetsLine,
    ValuesLine,
    /// After this word.
    After(&'static str),
    Rule,
    Result,
}

pub(super) struct Word {
    pub text: &'static str,
    pub place: Place,
    pub meaning: &'static str,
}

const fn word(place: Place, text: &'static str, meaning: &'static str) -> Word {
    Word { text, place, meaning }
}

#[rustfmt::skip]
pub(super) const WORDS: &[Word] = {
    use Place::*;
    &[
        word(SetsLine, "analysis", "The name by which settings and commands know the analysis. A title in quotes can follow."),
        word(SetsLine, "direction", "Which way the facts flow: forward or backward."),
        word(SetsLine, "facts", "What the sets hold: variables, expressions, labels, or tuples of these."),
        word(SetsLine, "join", "What happens where paths meet: union or intersection."),
        word(SetsLine, "boundary", "The set at the start of the program, or at its end in a backward analysis."),
        word(SetsLine, "[x := a]", "The rule for an assignment, and for passing an argument or a result."),
        word(SetsLine, "[read x]", "The rule for input into a variable."),
        word(SetsLine, "[print a]", "The rule for output."),
        word(SetsLine, "[test b]", "The rule for a test or an assertion."),
        word(SetsLine, "[test b] true", "The rule for the edge that a test takes when it holds."),
        word(SetsLine, "[test b] false", "The rule for the edge that a test takes when it does not hold."),
        word(SetsLine, "[skip]", "The rule for skip and for jumps."),
        word(SetsLine, "[_]", "The rule for every block that no earlier rule matches."),
        word(ValuesLine, "value", "A value, and the numbers that it stands for, as in `value even when n % 2 = 0`."),
        word(ValuesLine, "order", "Which values are below which, as in `order zero < nonnegative`."),
        word(After("direction"), "forward", "`S` is a block's IN, and the rule gives its OUT."),
        word(After("direction"), "backward", "`S` is a block's OUT, and the rule gives its IN."),
        word(After("facts"), "variables", "Facts such as `x`."),
        word(After("facts"), "expressions", "Facts such as `a + b`."),
        word(After("facts"), "labels", "Facts such as `3`."),
        word(Rule, "union", "What is in either set: ∪. As the join, a fact holds if it does on some path."),
        word(After("join"), "union", "A fact holds if it does on some path."),
        word(After("join"), "intersection", "A fact holds if it does on every path."),
        word(After("value"), "when", "A test on the number `n` follows."),
        word(Rule, "kill", "The facts that the block removes."),
        word(Rule, "gen", "The facts that the block adds, after it has removed those of `kill`."),
        word(Rule, "S", "The set that flows into the block."),
        word(Rule, "L", "The label of the block."),
        word(Rule, "?", "The label that stands for no block, as in `(x,?)`."),
        word(Rule, "Var", "All variables of the program."),
        word(Rule, "AExp", "All arithmetic expressions of the program that have an operator. `AExp(a)` has those within `a`."),
        word(Rule, "Lab", "All labels of the program."),
        word(Rule, "Uses", "The variables that the block reads, also in an index or through a pointer."),
        word(Rule, "Defs", "The variable that the block assigns, if there is one."),
        word(Rule, "Exprs", "The members of `AExp` that the block computes."),
        word(Rule, "IN", "`IN(NAME)` is the set that another analysis has before this block."),
        word(Rule, "OUT", "`OUT(NAME)` is the set that another analysis has after this block."),
        word(Rule, "FV", "`FV(a)` has the variables that the expression `a` reads."),
        word(Rule, "inter", "What is in both sets: ∩."),
        word(Rule, "minus", "What is in the first set and not in the second: ∖."),
        word(Rule, "times", "Each member of the first set paired with each of the second: ×."),
        word(Rule, "in", "Whether an element is in a set: ∈. `{p in SET | CONDITION}` has the members that meet a condition."),
        word(Rule, "subset", "Whether all of the first set is in the second: ⊆."),
        word(Rule, "if", "`if CONDITION then SET else SET`"),
        word(Rule, "then", "The set if the condition holds."),
        word(Rule, "else", "The set if the condition does not hold."),
        word(Rule, "and", "Whether both conditions hold."),
        word(Rule, "or", "Whether either condition holds."),
        word(Rule, "not", "Whether the condition does not hold."),
        word(Result, "top", "Any number at all: ⊤."),
        word(Result, "bottom", "No number, as after a division by zero: ⊥."),
    ]
};

//! Each rule's name and schema. A test checks that the tables of `docs/semantics.md` are these.

#[derive(Debug, PartialEq, Eq)]
pub struct Rule {
    pub name: &'static str,
    /// With any side condition. Empty for an axiom that has none.
    pub premises: &'static str,
    pub conclusion: &'static str,
}

/// Each line is `CONSTANT = name: premises => conclusion`.
macro_rules! rules {
    ($(#[$about:meta])* $module:ident { $($constant:ident = $name:literal: $premises:literal => $conclusion:literal;)* }) => {
        $(#[$about])*
        pub mod $module {
            use super::Rule;

            $(pub(crate) const $constant: &Rule = &Rule { name: $name, premises: $premises, conclusion: $conclusion };)*
            pub const ALL: &[&Rule] = &[$($constant),*];
        }
    };
}

/// Where a derivation has not been finished.
pub(crate) const NO_RULE: &Rule = &Rule {
    name: "stuck",
    premises: "",
    conclusion: "",
};
pub(crate) const UNFINISHED: &Rule = &Rule {
    name: "unfinished",
    premises: "",
    conclusion: "",
};

rules! {
    /// Both operational semantics have these. In the structural one, each is a last step.
    basic {
        SKIP = "skip": "" => "⟨skip, s⟩ → s";
        ASSIGN = "ass": "e has the value v" => "⟨x := e, s⟩ → s[x ↦ v]";
        READ = "read": "v is the next input" => "⟨read x, s⟩ → s[x ↦ v]";
        PRINT = "print": "" => "⟨print e, s⟩ → s";
        ASSERT = "assert": "b is true" => "⟨assert b, s⟩ → s";
        ASSUME = "assume": "b is true" => "⟨assume b, s⟩ → s";
        BREAK = "break": "" => "⟨break, s⟩ → ⟨break, s⟩";
        CONTINUE = "continue": "" => "⟨continue, s⟩ → ⟨continue, s⟩";
        RETURN = "return": "e has the value v" => "⟨return e, s⟩ → ⟨return, s[result ↦ v]⟩";
        HALT = "halt": "" => "⟨halt, s⟩ → ⟨halt, s⟩";
    }
}

rules! {
    /// `J` is one of `break`, `continue`, `return` and `halt`.
    natural {
        COMP = "comp": "⟨S₁, s⟩ → s′ and ⟨S₂, s′⟩ → s″" => "⟨S₁; S₂, s⟩ → s″";
        COMP_JUMP = "comp-jump": "⟨S₁, s⟩ → ⟨J, s′⟩" => "⟨S₁; S₂, s⟩ → ⟨J, s′⟩";
        IF_TRUE = "if-tt": "b is true and ⟨S₁, s⟩ → s′" => "⟨if b then S₁ else S₂, s⟩ → s′";
        IF_FALSE = "if-ff": "b is false and ⟨S₂, s⟩ → s′" => "⟨if b then S₁ else S₂, s⟩ → s′";
        WHILE_TRUE = "while-tt": "b is true, ⟨S, s⟩ → s′ and ⟨while b do S, s′⟩ → s″" => "⟨while b do S, s⟩ → s″";
        WHILE_FALSE = "while-ff": "b is false" => "⟨while b do S, s⟩ → s";
        REPEAT_TRUE = "repeat-tt": "⟨S, s⟩ → s′, where b is true" => "⟨repeat S until b, s⟩ → s′";
        REPEAT_FALSE = "repeat-ff": "⟨S, s⟩ → s′, where b is false, and ⟨repeat S until b, s′⟩ → s″" => "⟨repeat S until b, s⟩ → s″";
        DO_TRUE = "do-tt": "⟨S, s⟩ → s′, where b is true, and ⟨do S while b, s′⟩ → s″" => "⟨do S while b, s⟩ → s″";
        DO_FALSE = "do-ff": "⟨S, s⟩ → s′, where b is false" => "⟨do S while b, s⟩ → s′";
        FOR = "for": "⟨i := a; while i <= b do (S; i := i + 1), s⟩ → s′" => "⟨for i := a to b do S, s⟩ → s′";
        LOOP_MORE = "loop-n": "e has a value n > 0, ⟨S, s⟩ → s′ and ⟨loop n - 1 do S, s′⟩ → s″" => "⟨loop e do S, s⟩ → s″";
        LOOP_DONE = "loop-0": "e has a value n <= 0" => "⟨loop e do S, s⟩ → s";
        LOOP_BREAK = "loop-break": "a round of the loop L gives ⟨break, s′⟩" => "⟨L, s⟩ → s′";
        LOOP_JUMP = "loop-jump": "a round of the loop L gives ⟨J, s′⟩, where J is return or halt" => "⟨L, s⟩ → ⟨J, s′⟩";
        BLOCK = "block": "⟨S, s⟩ → s′" => "⟨begin var x; S end, s⟩ → s′ without x";
        CALL = "call": "e has the value v, and ⟨body of p, globals of s [x ↦ v]⟩ → s′" => "⟨p(e, y), s⟩ → s with the globals of s′ and y ↦ s′(r)";
    }
}

rules! {
    structural {
        COMP_FIRST = "comp-1": "⟨S₁, s⟩ ⇒ ⟨S₁′, s′⟩" => "⟨S₁; S₂, s⟩ ⇒ ⟨S₁′; S₂, s′⟩";
        COMP_SECOND = "comp-2": "⟨S₁, s⟩ ⇒ s′" => "⟨S₁; S₂, s⟩ ⇒ ⟨S₂, s′⟩";
        COMP_JUMP = "comp-jump": "⟨S₁, s⟩ ⇒ ⟨J, s′⟩" => "⟨S₁; S₂, s⟩ ⇒ ⟨J, s′⟩";
        IF_TRUE = "if-tt": "b is true" => "⟨if b then S₁ else S₂, s⟩ ⇒ ⟨S₁, s⟩";
        IF_FALSE = "if-ff": "b is false" => "⟨if b then S₁ else S₂, s⟩ ⇒ ⟨S₂, s⟩";
        WHILE = "while": "" => "⟨while b do S, s⟩ ⇒ ⟨if b then (S; while b do S) else skip, s⟩";
        WHILE_TRUE = "while-tt": "b is true, with --unfold direct" => "⟨while b do S, s⟩ ⇒ ⟨S; while b do S, s⟩";
        WHILE_FALSE = "while-ff": "b is false, with --unfold direct" => "⟨while b do S, s⟩ ⇒ s";
        REPEAT = "repeat": "" => "⟨repeat S until b, s⟩ ⇒ ⟨S; if b then skip else repeat S until b, s⟩";
        DO = "do": "" => "⟨do S while b, s⟩ ⇒ ⟨S; if b then do S while b else skip, s⟩";
        FOR = "for": "" => "⟨for i := a to b do S, s⟩ ⇒ ⟨i := a; while i <= b do (S; i := i + 1), s⟩";
        LOOP_MORE = "loop-n": "e has a value n > 0" => "⟨loop e do S, s⟩ ⇒ ⟨S; loop n - 1 do S, s⟩";
        LOOP_DONE = "loop-0": "e has a value n <= 0" => "⟨loop e do S, s⟩ ⇒ s";
        LOOP_BREAK = "loop-break": "⟨S, s⟩ ⇒ ⟨break, s′⟩" => "⟨S ▷ L, s⟩ ⇒ s′";
        BLOCK_FIRST = "block-1": "⟨S, s⟩ ⇒ ⟨S′, s′⟩" => "⟨begin var x; S end, s⟩ ⇒ ⟨begin var x; S′ end, s′⟩";
        BLOCK_SECOND = "block-2": "⟨S, s⟩ ⇒ s′" => "⟨begin var x; S end, s⟩ ⇒ s′ without x";
        CALL = "call": "e has the value v" => "⟨p(e, y), s⟩ ⇒ ⟨in p(e, y) do body of p, globals of s [x ↦ v]⟩";
        CALL_FIRST = "call-1": "⟨S, s⟩ ⇒ ⟨S′, s′⟩" => "⟨in p(e, y) do S, s⟩ ⇒ ⟨in p(e, y) do S′, s′⟩";
        CALL_SECOND = "call-2": "⟨S, s⟩ ⇒ s′" => "⟨in p(e, y) do S, s⟩ ⇒ the caller's state with the globals of s′ and y ↦ s′(r)";
    }
}

rules! {
    expressions {
        NUMBER = "num": "" => "⟨n, s⟩ → n";
        VARIABLE = "var": "" => "⟨x, s⟩ → s(x)";
        CELL = "cell": "⟨e, s⟩ → i" => "⟨A[e], s⟩ → s(A[i])";
        OPERATOR = "op": "⟨e₁, s⟩ → v₁ and ⟨e₂, s⟩ → v₂" => "⟨e₁ + e₂, s⟩ → v₁ + v₂";
        SHORT_CIRCUIT = "short": "⟨e₁, s⟩ → ff" => "⟨e₁ and e₂, s⟩ → ff";
        CONDITIONAL = "cond": "⟨b, s⟩ → tt and ⟨e₁, s⟩ → v" => "⟨b ? e₁ : e₂, s⟩ → v";
        ADDRESS = "addr": "" => "⟨&x, s⟩ → &x";
        LOAD = "load": "⟨e, s⟩ → &x" => "⟨*e, s⟩ → s(x)";
        INPUT = "input": "v is the next input" => "⟨read, s⟩ → v";
        CHOICE = "choice": "v is drawn" => "⟨?, s⟩ → v";
    }
}

rules! {
    axiomatic {
        SKIP = "skip": "" => "{P} skip {P}";
        ASSIGN = "ass": "" => "{P[e/x]} x := e {P}";
        READ = "read": "" => "{forall x. P} read x {P}";
        PRINT = "print": "" => "{P} print e {P}";
        ASSERT = "assert": "" => "{b and P} assert b {P}";
        ASSUME = "assume": "" => "{b => P} assume b {P}";
        CALL = "call": "p has the contract R, E" => "{R and forall y. E => P} p(e, y) {P}";
        JUMP = "jump": "R has to hold where the jump J leads" => "{R} J {P}";
        COMP = "comp": "{P} S₁ {Q} and {Q} S₂ {R}" => "{P} S₁; S₂ {R}";
        IF = "if": "{P and b} S₁ {Q} and {P and not b} S₂ {Q}" => "{P} if b then S₁ else S₂ {Q}";
        WHILE = "while": "{I and b} S {I}" => "{I} while b do S {I and not b}";
        WHILE_BREAK = "while-break": "{I and b} S {I}, where break leads to Q, and I and not b => Q" => "{I} while b do S {Q}";
        REPEAT = "repeat": "{I} S {(b => Q) and (not b => I)}" => "{I} repeat S until b {Q}";
        REPEAT_AGAIN = "repeat-again": "{P} S {I}, {I and not b} S {I}, and I and b => Q" => "{P} repeat S until b inv I {Q}";
        FOR = "for": "{P} i := a; while i <= b do (S; i := i + 1) {Q}" => "{P} for i := a to b do S {Q}";
        BLOCK = "block": "{P} S {Q}" => "{P} begin var x; S end {Q}";
        CONSEQUENCE = "cons": "P => P′, {P′} S {Q′} and Q′ => Q" => "{P} S {Q}";
    }
}

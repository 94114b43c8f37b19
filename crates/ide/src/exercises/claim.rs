//! `Claim`: one member of the set that a student has typed, such as `(x,3)` or `y=⊤`, after it has been read.
//! `solutions.rs` and `states.rs` make claims, and `judging.rs` compares them with the solution.

pub(super) enum Claim {
    /// As the solution would write it.
    Fact(String),
    /// That nothing is known of this variable, as in `y=⊤`. A set leaves that out.
    Unknown(String),
    /// That the variable has no value at all, as in `y=⊥`.
    Bottom,
    /// It follows from the solution, which leaves it out.
    Implied,
    Unreadable,
}

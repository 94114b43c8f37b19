//! What one typed fact of an answer says.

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

//! Prints the tables of docs/performance.md: `cargo bench`, or `cargo bench -- PART` for one of the `PARTS`.

mod client;
mod commands;
mod dependence;
mod derivations;
mod edits;
mod growth;
mod invariants;
mod marking;
mod memory;
mod program;
mod session;
mod typing;
mod verification;

const PARTS: [(&str, fn()); 15] = [
    ("typing", typing::typing),
    ("cliffs", typing::cliffs),
    ("keystroke", edits::keystrokes),
    ("requests", edits::requests),
    ("definitions", edits::definitions),
    ("memory", memory::memory),
    ("proofs", commands::proofs),
    ("verification", verification::verification),
    ("invariants", invariants::invariants),
    ("derivations", derivations::derivations),
    ("dependence", dependence::dependence),
    ("marking", marking::marking),
    ("init", commands::init),
    ("runs", commands::runs),
    ("growth", growth::growth),
];

fn main() {
    let wanted: Vec<_> = std::env::args()
        .skip(1)
        .filter(|argument| !argument.starts_with('-'))
        .collect();
    for (name, part) in PARTS {
        if wanted.is_empty() || wanted.iter().any(|it| it == name) {
            part();
            println!();
        }
    }
}

//! A table of the English for each analysis: its title, and phrases such as "is live" from which its explanations are
//! put together. An analysis that is not listed gets general phrases. This file also finds an analysis by a name that
//! is typed.

use analysis::analyses::support::Provenance;
use analysis::analyses::{AnalysisId, Catalogue};
use analysis::dataflow::Join;
use base::text::listing;

/// A fact is *up* if it is in a set that is joined by union, or missing from one that is joined by intersection. That
/// is the higher of its two states in the lattice, and one path is enough to cause it. Otherwise it is *down*.
pub struct Wording<'a> {
    pub title: &'a str,
    /// What a fact says, in a word or two, to head a row or a hint.
    pub heading: &'a str,
    // The other phrases follow a fact, as in "`x` is live", or the word "It".
    pub holds: &'a str,
    pub fails: &'a str,
    /// What a block does that puts the fact up, and what one does that puts it down.
    pub raised: &'a str,
    pub lowered: &'a str,
    /// Why the fact stays up along a path.
    pub meanwhile: &'a str,
    pub up_at_boundary: &'a str,
    pub down_at_boundary: &'a str,
}

/// An analysis that is not listed here gets words that suit any.
pub fn wording(analyses: &Catalogue, id: AnalysisId) -> Wording<'_> {
    let entry = &analyses[id];
    let plain = Wording {
        title: entry.title.as_ref().unwrap_or(&entry.name),
        heading: &entry.short,
        holds: "holds",
        fails: "does not hold",
        raised: "gets that way",
        lowered: "gets that way",
        meanwhile: "nothing on the way changes it",
        up_at_boundary: "is that way in the boundary value",
        down_at_boundary: "is that way in the boundary value",
    };
    match entry.short.as_str() {
        _ if entry.join == Some(Join::Union) => Wording {
            raised: "is generated",
            lowered: "is killed",
            meanwhile: "nothing on the way kills it",
            up_at_boundary: "is in the boundary value",
            down_at_boundary: "is not in the boundary value",
            ..plain
        },
        _ if entry.join == Some(Join::Intersection) => Wording {
            raised: "is killed",
            lowered: "is generated",
            meanwhile: "nothing on the way generates it",
            up_at_boundary: "is not in the boundary value",
            down_at_boundary: "is in the boundary value",
            ..plain
        },
        _ if entry.provenance != Provenance::BuiltIn => plain,
        "rd" => Wording {
            title: "Reaching definitions",
            heading: "reaching",
            holds: "reaches the point",
            fails: "does not reach the point",
            raised: "is made",
            lowered: "is killed by an assignment",
            meanwhile: "nothing on the way assigns the variable",
            up_at_boundary: "holds at the start",
            down_at_boundary: "has not been made at the start",
        },
        "lv" => Wording {
            title: "Live variables",
            heading: "live",
            holds: "is live",
            fails: "is not live",
            raised: "is read",
            lowered: "is assigned before any read",
            meanwhile: "nothing on the way assigns it",
            up_at_boundary: "is live at the exit",
            down_at_boundary: "is not needed at the exit",
        },
        "ae" => Wording {
            title: "Available expressions",
            heading: "available",
            holds: "is available",
            fails: "is not available",
            raised: "loses an operand to an assignment",
            lowered: "is computed",
            meanwhile: "nothing on the way computes it",
            up_at_boundary: "has not been computed at the start",
            down_at_boundary: "is available at the start",
        },
        "vb" => Wording {
            title: "Very busy expressions",
            heading: "very busy",
            holds: "is very busy",
            fails: "is not very busy",
            raised: "loses an operand to an assignment",
            lowered: "is computed",
            meanwhile: "nothing on the way computes it",
            up_at_boundary: "is not needed at the exit",
            down_at_boundary: "is very busy at the exit",
        },
        "slv" => Wording {
            title: "Strongly live variables",
            heading: "strongly live",
            holds: "is strongly live",
            fails: "is not strongly live",
            raised: "is needed",
            lowered: "is assigned before any read that matters",
            meanwhile: "nothing on the way assigns it",
            up_at_boundary: "is needed at the exit",
            down_at_boundary: "is not needed at the exit",
        },
        "copy" => Wording {
            title: "Copy propagation",
            heading: "copies",
            holds: "holds",
            fails: "does not hold",
            raised: "is ended by an assignment",
            lowered: "is established",
            meanwhile: "nothing on the way copies it again",
            up_at_boundary: "does not hold at the start",
            down_at_boundary: "holds at the start",
        },
        "pt" => Wording {
            title: "Points-to",
            heading: "points to",
            holds: "may hold",
            fails: "does not hold",
            raised: "is established",
            lowered: "is ended by an assignment to the pointer",
            meanwhile: "nothing on the way assigns the pointer",
            up_at_boundary: "may hold at the start",
            down_at_boundary: "does not hold at the start",
        },
        "const" => Wording {
            title: "Constant propagation",
            heading: "constants",
            ..plain
        },
        "sign" => Wording {
            title: "Detection of signs",
            heading: "known signs",
            ..plain
        },
        "int" => Wording {
            title: "Intervals",
            heading: "ranges",
            ..plain
        },
        "oct" => Wording {
            title: "Octagons",
            heading: "bounds",
            ..plain
        },
        _ => plain,
    }
}

/// Finds an analysis by its name or its short name, or lists those that there are.
pub fn find_analysis(analyses: &Catalogue, name: &str) -> Result<AnalysisId, String> {
    analyses.named(name).ok_or_else(|| {
        let names = analyses.offered().map(|id| match &analyses[id] {
            entry if entry.name == entry.short => entry.name.to_string(),
            entry => format!("{} ({})", entry.name, entry.short),
        });
        format!(
            "there is no analysis `{name}`; the analyses are {}",
            listing(names, "and")
        )
    })
}

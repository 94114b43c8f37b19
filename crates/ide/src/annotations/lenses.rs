//! Code lenses, the short texts that an editor shows above a line. One runs the program, and one counts the right
//! answers to exercises. One on each procedure and on the top level gives the most variables that are live at once.

use analysis::analyses::checks::registers::most_live;
use analysis::analyses::{LiveVariables, id_of};
use base::text::TextRange;

use crate::db::Document;
use crate::exercises::{self, Withheld};

#[derive(Debug, PartialEq, Eq)]
pub enum Lens {
    Run,
    /// The largest number of variables that are live at once.
    Registers(usize),
    /// Such as "3 of 7 right".
    Progress(String),
}

pub fn lenses(document: &Document) -> Vec<(TextRange, Lens)> {
    let mut lenses = Vec::from_iter(exercises::progress(document).map(|it| (it.range, Lens::Progress(it.to_string()))));
    let shows_liveness =
        !document.program().has_unreadable && !Withheld::of(document).has_analysis(id_of::<LiveVariables>());
    for located in document.procedures() {
        let body = &located.procedure.body;
        let place = located
            .name
            .or_else(|| Some(located.block(located.procedure.blocks().next()?)));
        if located.name.is_none() {
            let start = place.or_else(|| document.located(body.calls().next()?.1.callee).name);
            lenses.extend(start.map(|start| (start, Lens::Run)));
        }
        // With an error, everything may be live.
        if let Some(place) = place.filter(|_| shows_liveness) {
            lenses.push((
                place,
                Lens::Registers(most_live(document.shown::<LiveVariables>(), located.procedure)),
            ));
        }
    }
    lenses
}

//! Code lenses: one that runs the program, and one on each procedure that tells how many variables are live at once.

use analysis::analyses::LiveVariables;
use analysis::analyses::checks::registers::most_live;
use base::text::TextRange;

use crate::db::Document;

#[derive(Debug, PartialEq, Eq)]
pub enum Lens {
    Run,
    /// The largest number of variables that are live at once.
    Registers(usize),
}

pub fn lenses(document: &Document) -> Vec<(TextRange, Lens)> {
    let mut lenses = Vec::new();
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
        if let Some(place) = place.filter(|_| !document.program().has_unreadable) {
            lenses.push((
                place,
                Lens::Registers(most_live(document.shown::<LiveVariables>(), located.procedure)),
            ));
        }
    }
    lenses
}

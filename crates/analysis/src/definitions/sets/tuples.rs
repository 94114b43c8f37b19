//! Numbers for the tuples of one sort. A tuple gets its number when a rule first makes it, because a program with
//! 10,000 variables and as many labels has far too many pairs to number them all.

use base::collections::{Id, Set};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::universe::Element;
use crate::analyses::support::{Part, Sort};

pub(super) type Parts = SmallVec<[Element; Sort::MOST_PARTS]>;

pub(super) struct Tuples {
    pub sort: Sort,
    parts: Vec<Parts>,
    ids: FxHashMap<Parts, Element>,
    places: Vec<PlaceIndex>,
    pub all: Set<Element>,
    /// The tuples that speak of a local, primed or not.
    pub local: Set<Element>,
}

/// What stands at one place of the tuples, such as the first.
#[derive(Clone, Default)]
struct PlaceIndex {
    elements: Set<Element>,
    tuples_with: FxHashMap<Element, Set<Element>>,
}

impl Tuples {
    pub fn new(sort: Sort) -> Self {
        Self {
            sort,
            parts: Vec::new(),
            ids: FxHashMap::default(),
            places: vec![PlaceIndex::default(); sort.parts().len()],
            all: Set::default(),
            local: Set::default(),
        }
    }

    pub fn count(&self) -> usize {
        self.parts.len()
    }

    pub fn parts(&self, tuple: Element) -> &Parts {
        &self.parts[tuple.index()]
    }

    pub fn id(&mut self, parts: Parts) -> Element {
        if let Some(&known) = self.ids.get(&parts) {
            return known;
        }
        let id = Element::from_index(self.parts.len());
        for (index, &element) in parts.iter().enumerate() {
            let place = &mut self.places[index];
            place.elements.insert(element);
            place.tuples_with.entry(element).or_default().insert(id);
            if self.sort.parts()[index] != Part::Label && element >= Element::FIRST_LOCAL {
                self.local.insert(id);
            }
        }
        self.all.insert(id);
        self.ids.insert(parts.clone(), id);
        self.parts.push(parts);
        id
    }

    /// Everything that some tuple has at this place.
    pub fn elements_at(&self, place: usize) -> &Set<Element> {
        &self.places[place].elements
    }

    /// The candidates that have one of the wanted elements at this place, and how much work it was to find them.
    pub fn having(&self, candidates: &Set<Element>, place: usize, wanted: &Set<Element>) -> (Set<Element>, usize) {
        let PlaceIndex { elements, tuples_with } = &self.places[place];
        let with_any = |some: &Set<Element>| some.union_of(|element| tuples_with.get(&element));
        if wanted.is_empty() || wanted.only().is_some() {
            return (candidates.intersection(&with_any(wanted)), 1);
        }
        let unwanted = elements.difference(wanted);
        if unwanted.is_empty() {
            return (candidates.clone(), 1);
        }
        // Go through whichever of the three sets is smallest.
        let least = wanted.len().min(unwanted.len()).min(candidates.len());
        let found = if least == unwanted.len() {
            candidates.difference(&with_any(&unwanted))
        } else if least == wanted.len() {
            candidates.intersection(&with_any(wanted))
        } else {
            candidates
                .iter()
                .filter(|&tuple| wanted.contains(self.parts(tuple)[place]))
                .collect()
        };
        (found, least)
    }
}

//! Makes the documents that the tests ask about.

use analysis::analyses::AnalysisId;
use base::text::{TextSize, offset};
use syntax::settings::{Naming, Settings};

use crate::db::Document;
use crate::definition_files::DefinitionFile;

pub(crate) fn document(text: &str) -> Document {
    Document::new(text.to_owned(), Settings::default(), Settings::default())
}

pub(crate) fn with_flags(text: &str, flags: &[(&str, &str)]) -> Document {
    let mut settings = Settings::default();
    for (name, value) in flags.iter() {
        settings.set(name, value).unwrap();
    }
    Document::new(text.to_owned(), settings, Settings::default())
}

/// Loads a definition as if the program's own comment had named it, and gives its analysis.
pub(crate) fn define(document: &mut Document, definition: &str) -> AnalysisId {
    let naming = Naming {
        path: "mine.analysis".to_owned(),
        is_in_comment: true,
    };
    document.set_definitions([DefinitionFile::new(Ok(definition.to_owned())).entry(naming)]);
    document.analyses().ids().last().unwrap()
}

/// A document and the place of its `$0`.
pub(crate) fn with_cursor(text: &str) -> (Document, TextSize) {
    (
        document(&text.replace("$0", "")),
        offset(text.find("$0").expect("the test has no cursor")),
    )
}

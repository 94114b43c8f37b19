//! Answers an editor's request for the view `derivation` (in natural, structural or axiomatic semantics) or `paths`
//! (symbolic execution). It reads their options, such as the initial values and input `x=3, 7 8`, and has `report/`
//! make the page. A program with an error is refused.

use base::limits;
use num_bigint::BigInt;
use semantics::interpreter::Numbers;
use serde::Deserialize;

use super::{Request, View, ViewError};
use crate::report::derivations::{self, Derived, Unfolding};
use crate::report::{Page, paths, run};

#[derive(Default, Deserialize)]
#[serde(default)]
pub(super) struct Options {
    /// `natural`, `structural` or `axiomatic`.
    semantics: Option<String>,
    expressions: bool,
    /// `if` or `direct`.
    unfold: Option<String>,
    step: Option<usize>,
    unroll: Option<usize>,
    /// First values and input, as in `x=3, 7 8`.
    start: String,
}

struct Start {
    variables: Vec<(String, BigInt)>,
    input: String,
    /// One for each variable that the program does not have.
    warnings: Page,
}

impl Request<'_> {
    fn start(&self) -> Result<Start, ViewError> {
        self.without_errors()?;
        let text = self
            .options
            .of_semantics
            .start
            .split('=')
            .map(str::trim)
            .collect::<Vec<_>>()
            .join("=");
        let (mut variables, mut input, mut warnings) = (Vec::new(), String::new(), Page::default());
        for word in text.split([',', ' ']).filter(|it| !it.is_empty()) {
            if Numbers::all_in(word).is_ok() {
                input += &format!("{word} ");
            } else {
                variables
                    .push(run::first_value(word).map_err(|cause| ViewError::Refused(format!("`{word}`: {cause}")))?);
            }
        }
        run::unknown_variables(self.document, &variables)
            .into_iter()
            .for_each(|it| warnings.sentence(format!("Warning: {it}.")));
        Ok(Start {
            variables,
            input,
            warnings,
        })
    }

    pub(super) fn derivation(&self) -> Result<View, ViewError> {
        let (
            document,
            own,
            Start {
                variables,
                input,
                warnings,
            },
        ) = (self.document, &self.options.of_semantics, self.start()?);
        let options = run::Options {
            variables,
            max_steps: limits::DERIVATION_STEPS_IN_EDITOR,
            ..run::Options::default()
        };
        let unfolding = match own.unfold.as_deref().unwrap_or("if") {
            "if" => Unfolding::ToIf,
            "direct" => Unfolding::Direct,
            other => {
                return Err(ViewError::BadOption(format!(
                    "`unfold` is `if` or `direct`, not `{other}`"
                )));
            }
        };
        let input = &mut input.as_bytes();
        let derived = match own.semantics.as_deref().unwrap_or("natural") {
            "natural" => derivations::natural(document, &options, input, own.expressions).map(|mut it| it.page()),
            "structural" => derivations::structural(document, &options, input, own.expressions, unfolding, own.step)
                .map(|mut it| it.page()),
            "axiomatic" => {
                let procedure = self
                    .block()
                    .map(|it| it.procedure)
                    .filter(|&it| document.located(it).tree.has_specifications);
                derivations::axiomatic(document, procedure, None).map(|mut it| it.page())
            }
            other => {
                return Err(ViewError::BadOption(format!(
                    "a semantics is `natural`, `structural` or `axiomatic`, not `{other}`"
                )));
            }
        };
        let (page, places) = derived.map_err(ViewError::Refused)?;
        let page = Page::from_iter([warnings, page]);
        Ok(View::Derivation {
            text: page.clone().text_within(self.options.width),
            page,
            places,
        })
    }

    pub(super) fn paths(&self) -> Result<View, ViewError> {
        let Start {
            variables,
            input,
            warnings: mut page,
        } = self.start()?;
        let mut numbers = Numbers::all_in(&input).map_err(ViewError::Refused)?.into_iter();
        let unroll = self.options.of_semantics.unroll.unwrap_or(paths::DEFAULT_UNROLL);
        let report = paths::report(self.document, &variables, &mut || numbers.next(), unroll);
        let sections = report.sections();
        let text = Page::from_iter([page.clone(), report.page(sections.clone())]).text_within(self.options.width);
        report.summary().into_iter().for_each(|it| page.sentence(it));
        page.append(report.introduction());
        Ok(View::Paths {
            text,
            page,
            sections,
            data: report.rows(),
        })
    }
}

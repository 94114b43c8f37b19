//! Queries on the text: its lines, its syntax tree, its `while:` comments and the settings in force. After an edit, the
//! parser reuses the last tree. Flags override the file's `while:` comments, and those override the editor's settings.

use std::borrow::Cow;
use std::sync::Arc;

use super::{Db, Document, Input};

use base::limits;
use base::text::{Edit, Edits, LineIndex, TextRange, TextSize, is_blank, line_start, offset, one_line};
use syntax::settings::{Directive, DirectiveKind, Naming, Settings, USE, definition_names};
use syntax::{Flat, Leaf, Parse, Spellings};

#[salsa::tracked(no_eq)]
fn lines(db: &dyn Db, input: Input) -> LineIndex {
    LineIndex::new(input.text(db))
}

/// Comments can add spellings, so they have to be found before the text is parsed.
#[salsa::tracked]
pub(super) fn spellings(db: &dyn Db, input: Input) -> Spellings {
    let text = input.text(db);
    let (flags, weaker) = (&input.flags(db).spellings, &input.editor_settings(db).spellings);
    let in_file = syntax::settings::spellings_in_comments(text, &flags.clone().or(weaker.clone()));
    flags.clone().or(in_file).or(weaker.clone())
}

#[salsa::tracked(no_eq)]
pub(super) fn parse(db: &dyn Db, input: Input) -> Arc<Parse> {
    let (text, previous) = (input.text(db), db.previous().results().parse.clone());
    let spellings = spellings(db, input);
    let parse = Arc::new(match previous {
        Some((old_text, old)) if old.spellings == *spellings => syntax::parse_again(text, &old_text, &old),
        _ => syntax::parse_with(text, spellings),
    });
    db.previous().results().parse = Some((text.clone(), parse.clone()));
    parse
}

#[salsa::tracked(no_eq)]
fn flat(db: &dyn Db, input: Input) -> Arc<Flat> {
    let (parse, previous) = (parse(db, input), db.previous().results().flat.clone());
    let flat = Arc::new(match previous {
        Some((old_parse, old)) => Flat::again(parse.root(), old_parse.root(), &old),
        None => Flat::of(parse.root(), parse.root().range()),
    });
    db.previous().results().flat = Some((parse.clone(), flat.clone()));
    flat
}

#[salsa::tracked]
fn directives(db: &dyn Db, input: Input) -> Vec<Directive> {
    syntax::settings::directives(input.text(db), &parse(db, input).comments, spellings(db, input))
}

#[salsa::tracked]
pub(super) fn settings(db: &dyn Db, input: Input) -> Settings {
    let text = input.text(db);
    let mut in_file = Settings::default();
    for directive in directives(db, input) {
        if let DirectiveKind::Setting { name } = directive.kind {
            // A bad value leaves the setting as it was, and gets its own diagnostic.
            _ = in_file.add(&text[name], &text[directive.value]);
        }
    }
    input
        .flags(db)
        .clone()
        .or(in_file)
        .or(input.editor_settings(db).clone())
}

impl Document {
    pub fn lines(&self) -> &LineIndex {
        lines(self, self.input())
    }

    /// The line of an offset, counted from 1.
    pub fn line_number(&self, at: TextSize) -> u32 {
        self.lines().line_number(at)
    }

    pub fn parse(&self) -> &Parse {
        parse(self, self.input())
    }

    /// The course's own spellings, which are known before the text is parsed.
    pub fn spellings(&self) -> &Spellings {
        spellings(self, self.input())
    }

    pub fn flat(&self) -> &Flat {
        flat(self, self.input())
    }

    /// The leaves that touch a range. Those of the whole file are kept from edit to edit.
    pub fn leaves_in(&self, range: TextRange) -> Cow<'_, [Leaf]> {
        let root = self.parse().root();
        if range.contains_range(root.range()) {
            Cow::Borrowed(&self.flat().leaves)
        } else {
            Cow::Owned(Flat::of(root, range).leaves)
        }
    }

    /// The comments that lie in a range.
    pub fn comments_in(&self, range: TextRange) -> &[TextRange] {
        let comments = &self.parse().comments;
        let later = &comments[comments.partition_point(|comment| comment.start() < range.start())..];
        &later[..later.partition_point(|comment| comment.end() <= range.end())]
    }

    /// The text of a range on one line, without its comments.
    pub fn code_in(&self, range: TextRange) -> String {
        let blank = |&comment: &TextRange| Edit::replace(comment - range.start(), " ");
        one_line(
            &self
                .comments_in(range)
                .iter()
                .map(blank)
                .collect::<Edits>()
                .apply(&self.text()[range]),
        )
    }

    pub fn directives(&self) -> &[Directive] {
        directives(self, self.input())
    }

    /// A place on the line that a comment speaks of: its own, or the next line of code if it stands alone.
    pub fn subject_of(&self, directive: &Directive) -> TextSize {
        let (text, comments) = (self.text(), &self.parse().comments);
        let start = usize::from(directive.comment.start());
        if !text[line_start(text, start)..start].chars().all(is_blank) {
            return directive.comment.start();
        }
        let mut end = directive.comment.end();
        loop {
            let next = offset(text.len() - text[end.into()..].trim_start_matches(is_blank).len());
            match comments.binary_search_by_key(&next, |comment| comment.start()) {
                Ok(index) => end = comments[index].end(),
                Err(_) => return next,
            }
        }
    }

    /// The definitions that are asked for, the strongest last. A file without a `use` is not even parsed for this.
    pub fn namings(&self) -> Vec<Naming> {
        let (text, mut namings) = (self.text(), Vec::new());
        let mut add = |path: &str, is_in_comment| {
            namings.retain(|known: &Naming| known.path != path);
            namings.push(Naming {
                path: path.to_owned(),
                is_in_comment,
            });
        };
        for path in &self.input().editor_settings(self).uses {
            add(path, false);
        }
        let mut uses = memchr::memmem::find_iter(text.as_bytes(), USE);
        if uses.any(|at| text[..at].trim_end_matches(is_blank).ends_with(':')) {
            let lists = self
                .directives()
                .iter()
                .filter(|directive| directive.kind == DirectiveKind::Use);
            for path in lists
                .flat_map(|directive| definition_names(&text[directive.value]))
                .flatten()
                .take(limits::USES)
            {
                add(path, true);
            }
        }
        for path in &self.flags().uses {
            add(path, false);
        }
        namings
    }

    /// The settings in force.
    pub fn settings(&self) -> &Settings {
        settings(self, self.input())
    }
}

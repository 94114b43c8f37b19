//! Writes the definitions of procedures and functions.

use itertools::Itertools;

use super::{LabelStyle, ProcedureStyle, Speller};
use crate::model::{Expr, Name, Routine, Statement};

impl Speller<'_> {
    pub(super) fn procedure(&mut self, routine: &Routine, depth: usize) {
        if let ([Statement::Return(Some(value))], true) = (&routine.body[..], routine.is_definition) {
            return self.definition(routine, value, depth);
        }
        let style = match self.spelling.procedures {
            // Without a keyword, `loop(n) { … }` is a loop, and nothing can stand before the brace.
            ProcedureStyle::Bare if !routine.returned.is_empty() || !is_plain_name(routine.name) => {
                ProcedureStyle::Keyword("proc")
            }
            style => style,
        };
        let header = self.header(routine, style);
        // Indentation ends open bodies, so the header has to line up with the numbered statements.
        if self.spelling.labels == LabelStyle::Numbered {
            self.margin = format!("{}. ", self.blocks + 1).len();
        }
        self.line(depth, &header);
        let can_split = matches!(
            style,
            ProcedureStyle::Pascal | ProcedureStyle::Keyword(_) | ProcedureStyle::Typed
        );
        let is_split = can_split && self.rng.bool();
        let declares_first = style == ProcedureStyle::Pascal && self.rng.bool();
        if declares_first {
            self.locals(routine, ";", depth);
        }
        if is_split {
            self.specification_in_header(routine, depth);
        }
        let (opener, closer) = match style {
            ProcedureStyle::Textbook => (" is", "end"),
            ProcedureStyle::Pascal => (" begin", "end"),
            ProcedureStyle::Open(_, sign) => (sign, ""),
            ProcedureStyle::Keyword(_) if !is_split && self.rng.u8(..4) == 0 => (" = {", "}"),
            _ => (" {", "}"),
        };
        self.text += &self.word(opener);
        if !declares_first {
            self.locals(routine, self.spelling.separators.0, depth);
        }
        if !is_split {
            if let Some(condition) = &routine.requires {
                self.check_on_line(&["requires", "pre", "Pre"], condition, depth + 1);
            }
            if let Some(condition) = &routine.ensures {
                self.check_on_line(&["ensures", "post", "Post"], condition, depth + 1);
            }
        }
        self.sequence(&routine.body, depth + 1);
        if !closer.is_empty() {
            self.line(depth, &self.word(closer));
        }
        self.margin = 0;
    }

    fn definition(&mut self, routine: &Routine, value: &Expr, depth: usize) {
        if self.spelling.labels == LabelStyle::Numbered {
            self.margin = format!("{}. ", self.blocks + 1).len();
        }
        let (header, value) = (
            self.header(routine, ProcedureStyle::Keyword("fun")),
            self.expression(value),
        );
        self.blocks += 1;
        self.line(depth, &format!("{header} = {value};"));
        self.margin = 0;
    }

    fn header(&mut self, routine: &Routine, style: ProcedureStyle) -> String {
        let is_annotated = matches!(style, ProcedureStyle::Keyword(_)) && self.rng.bool();
        let typed = |name: &Name| match style {
            ProcedureStyle::Typed => format!("int {name}"),
            _ if is_annotated => format!("{name}: int"),
            _ => (*name).to_owned(),
        };
        let [values, results, returned] =
            [&routine.values, &routine.results, &routine.returned].map(|names| names.iter().map(typed).join(", "));
        let parameters = match style {
            ProcedureStyle::Pascal => format!("{values}; {results}"),
            ProcedureStyle::Typed | ProcedureStyle::Keyword(_) | ProcedureStyle::Open(..) if results.is_empty() => {
                values
            }
            _ => [("val", values), ("res", results)]
                .into_iter()
                .filter(|(_, names)| !names.is_empty())
                .map(|(mark, names)| format!("{mark} {names}"))
                .join(", "),
        };
        let keyword = match style {
            ProcedureStyle::Bare => "",
            ProcedureStyle::Textbook => "proc",
            ProcedureStyle::Pascal => "procedure",
            ProcedureStyle::Typed if routine.is_function => self.rng.choice(["int", "nat"]).unwrap(),
            ProcedureStyle::Typed => "void",
            ProcedureStyle::Keyword(word) | ProcedureStyle::Open(word, _) => word,
        };
        let mut header = format!("{} {}({parameters})", self.word(keyword), routine.name);
        if !returned.is_empty() {
            header += &format!(" {} ({returned})", self.word("returns"));
        } else if routine.is_function && is_annotated {
            header += &self.one_of(&[": int", " -> int", " returns int"]);
        }
        header.trim_start().to_owned()
    }

    fn locals(&mut self, routine: &Routine, separator: &str, depth: usize) {
        if !routine.locals.is_empty() {
            let word = self.one_of(&["var", "var", "int", "local"]);
            self.line(depth + 1, &format!("{word} {}{separator}", routine.locals.join(", ")));
        }
    }

    fn specification_in_header(&mut self, routine: &Routine, depth: usize) {
        for (word, condition) in [("requires", &routine.requires), ("ensures", &routine.ensures)] {
            if let Some(condition) = condition {
                let check = format!("{} {}", self.word(word), self.expression(condition));
                self.blocks += 1;
                self.line(depth + 1, &check);
            }
        }
    }
}

fn is_plain_name(name: Name) -> bool {
    !["loop", "repeat", "for", "elif"].contains(&name)
}

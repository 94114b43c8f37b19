use super::{TypedLines, outdent_closers, role_of_line};
use crate::Spellings;

const LEVEL: &str = "  ";

/// An editor with a `|` for its cursor, which indents after an opener at once and moves closers when it is told to.
struct Editor {
    text: String,
    /// The line at which the typing began that the closers have yet to follow.
    first_typed: usize,
}

impl Editor {
    fn new(text: &str) -> Self {
        let mut editor = Self {
            text: text.to_owned(),
            first_typed: 0,
        };
        editor.first_typed = editor.cursor_line();
        editor
    }

    fn before_cursor(&self) -> &str {
        self.text.split_once('|').unwrap().0
    }

    fn cursor_line(&self) -> usize {
        self.before_cursor().matches('\n').count()
    }

    fn press(&mut self, key: char) {
        let typed = match key {
            '\u{8}' => return self.text = self.text.replace(&format!("{LEVEL}|"), "|"),
            '\n' => {
                let line = self.before_cursor().rsplit('\n').next().unwrap();
                let role = role_of_line(self.before_cursor(), &Spellings::default(), self.cursor_line());
                let depth = line.len() - line.trim_start().len();
                format!("\n{}{}", &line[..depth], if role.opens_body { LEVEL } else { "" })
            }
            _ => key.to_string(),
        };
        self.text = self.text.replace('|', &format!("{typed}|"));
    }

    fn outdent(&mut self) {
        let (before, after) = self.text.split_once('|').unwrap();
        let typed = TypedLines {
            first: self.first_typed,
            last: self.cursor_line(),
            is_last_finished: before.ends_with(';'),
        };
        if after.is_empty() || after.starts_with('\n') {
            let text = format!("{before}{after}");
            let mut moved = outdent_closers(&text, &Spellings::default(), &[typed]).apply(&text);
            moved.insert(moved.len() - after.len(), '|');
            self.text = moved;
        }
        self.first_typed = typed.last;
    }
}

#[test]
fn the_cases_of_the_editors_hold_however_late_the_answers_come() {
    let path = concat!(env!("CARGO_MANIFEST_DIR"), "/../../editors/test/typing.json");
    let cases: Vec<serde_json::Value> = serde_json::from_str(&std::fs::read_to_string(path).unwrap()).unwrap();
    assert!(!cases.is_empty());
    for case in &cases {
        let field = |name: &str| case[name].as_str().unwrap();
        for keys_for_each_answer in [1, 2, 7, 30, usize::MAX] {
            let mut editor = Editor::new(field("before"));
            for (index, key) in field("keys").chars().enumerate() {
                editor.press(key);
                if (index + 1) % keys_for_each_answer == 0 {
                    editor.outdent();
                }
            }
            editor.outdent();
            let text = editor.text.replace('|', "");
            let lines: Vec<_> = text.lines().map(str::trim_end).collect();
            assert_eq!(
                lines.join("\n"),
                field("after"),
                "{}, {keys_for_each_answer}",
                field("name")
            );
        }
    }
}

/// The text after its last line has been finished.
fn finished(text: &str, spellings: &Spellings) -> String {
    let last = text.lines().count() - 1;
    let typed = TypedLines {
        first: last,
        last,
        is_last_finished: true,
    };
    outdent_closers(text, spellings, &[typed]).apply(text)
}

#[test]
fn a_closer_goes_under_its_opener() {
    for (above, closer) in [
        ("while (a) {\n  f(x)\n", "}"),
        ("do {\n  skip\n", "} while (a);"),
        ("if a then (\n  skip\n", ") else ("),
        ("while a do\r\n  skip\r\n  // a comment\r\n\r\n", "end while"),
        ("while a do\n  /*\nwhile b do skip\n  */\n  skip\n", "od"),
        ("proc p(val x) is\n  skip\n", "end;"),
        ("program p\n  skip\n", "end."),
        ("f(a) =\n  return a\n", "end"),
    ] {
        let text = format!("{above}  {closer}");
        assert_eq!(finished(&text, &Spellings::default()), format!("{above}{closer}"));
    }
}

#[test]
fn a_closer_stays_in_any_doubt() {
    for text in [
        "while a do\n  1: while b do\n    skip\n    od",
        "while a do\n      while b do\n\tskip\n\tod",
        "while a do\n  while b do while c do skip od\n  od",
        "while a do\n  skip\n  od; print a",
        "while a do\n  /*\n  od",
        "if a then\n  skip\n  else++",
        "skip\n  }",
    ] {
        assert_eq!(finished(text, &Spellings::default()), text);
    }
}

#[test]
fn the_spellings_of_a_course_count() {
    let mut spellings = Spellings::default();
    spellings.add("tue", "do").unwrap();
    spellings.add("fertig", "od").unwrap();
    assert!(role_of_line("while a tue", &spellings, 0).opens_body);
    assert_eq!(
        finished("while a tue\n\tskip\n\tfertig", &spellings),
        "while a tue\n\tskip\nfertig"
    );
}

#[test]
fn only_a_header_opens_a_body() {
    let opens = |line: &&str| role_of_line(line, &Spellings::default(), 0).opens_body;
    let headers = [
        "while (a) { // b",
        "if a then (",
        "L: repeat",
        "repeat (n + 1) times",
        "proc p is",
        "proc p(val x) is",
        "let x := 1 in",
        "int f(a) {",
        "fun f(a) returns (b) =",
        "f(a): int =",
    ];
    let others = [
        "",
        "// do",
        "x := is",
        "x :=",
        "f(a)",
        "def f(a) -> int",
        "for i in",
        "print \"do\"",
    ];
    assert_eq!(Vec::from_iter(headers.into_iter().chain(others).filter(opens)), headers);
}

#[test]
fn lines_that_do_not_exist_change_nothing() {
    let text = "while a do\n  skip\n  od";
    for (first, last) in [(2, 3), (2, 1), (usize::MAX, 2), (0, usize::MAX)] {
        let typed = TypedLines {
            first,
            last,
            is_last_finished: true,
        };
        assert!(outdent_closers(text, &Spellings::default(), &[typed]).is_empty());
    }
    assert!(!role_of_line(text, &Spellings::default(), 3).starts_with_closer);
}

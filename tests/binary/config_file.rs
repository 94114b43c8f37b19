//! `while.toml` on the command line.

use std::fs;

use expect_test::expect;
use tempfile::TempDir;

use crate::{Run, run_in};

const PROGRAM: &str = "print a + b\n";

/// A temporary folder with a course's files.
pub struct Course(pub TempDir);

impl Course {
    pub fn with(files: &[(&str, &str)]) -> Self {
        let course = Self(tempfile::tempdir().unwrap());
        for (name, text) in files {
            course.write(name, text);
        }
        course
    }

    pub fn write(&self, name: &str, bytes: impl AsRef<[u8]>) {
        let path = self.0.path().join(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        // The server must never see half a file.
        let draft = self.0.path().join("draft");
        fs::write(&draft, bytes).unwrap();
        fs::rename(draft, path).unwrap();
    }

    fn read(&self, name: &str) -> String {
        fs::read_to_string(self.0.path().join(name)).unwrap()
    }

    fn run(&self, arguments: &str) -> Run {
        run_in(&self.0, arguments, PROGRAM)
    }

    /// The variables that `check` finds uninitialized, when it is run in a folder of the course.
    fn unset(&self, folder: &str, arguments: &str) -> String {
        let arguments = format!("check {arguments} --format json");
        let findings = run_in(self.0.path().join(folder), &arguments, PROGRAM).json();
        let mut names = String::new();
        for finding in findings.as_array().unwrap() {
            assert_eq!(finding["code"], "possibly-uninitialized", "{finding}");
            names += finding["variable"].as_str().unwrap();
        }
        names
    }

    /// A line for each mistake in the `while.toml` of the top folder.
    fn mistakes(&self) -> String {
        let run = self.run("check - --format json");
        assert_eq!(run.status, 2);
        let mut lines = String::new();
        for finding in run.json().as_array().unwrap() {
            if finding["code"] == "bad-config" {
                assert_eq!(finding["file"], "while.toml");
                let (start, message) = (&finding["start"], finding["message"].as_str().unwrap());
                lines += &format!("{}:{} {message}\n", start["line"], start["column"]);
            }
        }
        lines
    }
}

fn nested() -> Course {
    Course::with(&[
        ("while.toml", "inputs = ['a']"),
        ("deep/er/p.while", PROGRAM),
        ("own/while.toml", "inputs = 'b'"),
        ("own/p.while", PROGRAM),
        ("plain/while.toml", ""),
        ("plain/p.while", PROGRAM),
    ])
}

#[test]
fn each_program_has_the_nearest_file_and_no_other() {
    let course = nested();
    assert_eq!(course.unset(".", "deep own plain"), "baab");
    assert_eq!(course.unset("deep/er", "p.while"), "b");
    assert_eq!(course.unset("own", "../deep/er/p.while"), "b");
    assert_eq!(course.unset("own", "-"), "a");
}

#[test]
fn a_flag_beats_a_comment_and_a_comment_beats_the_file() {
    let course = Course::with(&[
        ("while.toml", "inputs = 'a, b'"),
        ("p.while", "// while: inputs = a\nprint a + b"),
    ]);
    assert_eq!(course.unset(".", "-"), "");
    assert_eq!(course.unset(".", "p.while"), "b");
    assert_eq!(course.unset(".", "p.while --inputs b"), "a");
}

#[test]
fn a_students_copy_can_be_ignored_or_replaced() {
    let course = nested();
    course.write("plain/while.toml", "broken");
    assert_eq!(course.unset(".", "own plain --no-config"), "abab");
    assert_eq!(course.unset(".", "own plain --config while.toml"), "bb");
    assert_eq!(course.run("--no-config check own --config while.toml").status, 2);
    let missing = course.run("run own/p.while --config missing.toml");
    assert!(missing.status == 2 && missing.stderr.contains("missing.toml"));
}

#[test]
fn every_setting_means_what_its_flag_does() {
    let program = "proc f(n) { T := n; u := n }\nf(1); f(2);\nif 1 < 2 then x := T + u else x := input";
    for (entry, flag, analysis) in [
        ("live-at-exit = 'all'", "--live-at-exit all", "lv"),
        ("live-at-exit = ['x', 'u']", "--live-at-exit x,u", "lv"),
        ("inputs = ['input']", "--inputs input", "lv"),
        ("track-conditions = true", "--track-conditions on", "ae"),
        ("prune-branches = 'off'", "--prune-branches off", "constant-propagation"),
        ("capitalized-locals = 'on'", "--capitalized-locals on", "lv"),
        ("locals = 'all'", "--locals all", "lv"),
        (
            "context = 'call-strings:0'",
            "--context call-strings:0",
            "constant-propagation",
        ),
    ] {
        let program = if entry.starts_with("track") {
            "if a < b then skip"
        } else {
            program
        };
        let course = Course::with(&[("while.toml", entry), ("p.while", program)]);
        let table = |flags: &str| course.run(&format!("analyze p.while -a {analysis} {flags}")).stdout;
        assert_eq!(table(""), table(&format!("--no-config {flag}")), "{entry}");
        assert_ne!(table(""), table("--no-config"), "{entry}");
    }
}

#[test]
fn spellings_come_from_the_file_and_from_flags() {
    let course = Course::with(&[
        ("while.toml", "[spell]\nzeige = 'print'\n'=/=' = '!='"),
        ("p.while", "if 1=/=2 then zeige   3\n"),
    ]);
    assert_eq!(course.run("run p.while").stdout, "3\n");
    assert_eq!(course.run("run p.while --no-config").status, 1);
    let flags = "--no-config --spell zeige=print --spell =/==!=";
    assert_eq!(course.run(&format!("run p.while {flags}")).stdout, "3\n");
    assert_eq!(course.run("run p.while --spell zeige=assert").stdout, "");
    for bad in ["zeige", "zeige=shout"] {
        let run = course.run(&format!("run p.while --spell {bad}"));
        assert!(run.status == 2 && run.stderr.contains("--spell"), "{}", run.stderr);
    }
    assert_eq!(course.run("--spell a=if run p.while --spell b=if").status, 2);
    assert_eq!(course.run("fmt p.while").status, 0);
    assert_eq!(course.read("p.while"), "if 1 =/= 2 then zeige 3\n");
}

#[test]
fn each_mistake_has_its_place_and_its_cause() {
    let text = "\
inputs = true
live_at_exit = 'all'
track-conditions = 'yes'
prune-branches = 1
locals = all
context = ['functional']
live-at-exit = 'All'
zeige = 'print'
[spelling]
[settings]
[spell]
'größe' = 'shout'
zeige = 1
=/= = '!='
inputs = ['n']
";
    expect![[r#"
        1:10 `inputs` takes names in quotes, as in `["x", "y"]` or `"x, y"`
        2:1 there is no setting `live_at_exit`; did you mean `live-at-exit`?
        3:20 `track-conditions` takes `on` or `off`, not `yes`
        4:18 `prune-branches` takes `true` or `false`
        5:10 this is not valid TOML: string values must be quoted, expected literal string
        6:11 `context` takes one value in quotes
        7:16 write `"all"` in lower case, or `["All"]` for a variable of that name
        8:1 there is no setting `zeige`; a spelling has to stand under a line `[spell]`
        9:2 there is no setting `spelling`; did you mean `[spell]`?
        10:2 there is no table `[settings]`; settings stand at the top, and spellings under `[spell]`
        12:1 `shout` is not a keyword or an operator that while-lsp knows
        13:1 `zeige` takes the keyword or operator that it spells, in quotes, as in `zeige = "print"`
        14:3 this is not valid TOML: unexpected key or value, expected newline, `#`
        15:1 `inputs` is a setting, so it has to stand above `[spell]`
    "#]]
    .assert_eq(&Course::with(&[("while.toml", text)]).mistakes());
}

#[test]
fn check_reports_a_broken_file_once_and_uses_the_rest_of_it() {
    let course = Course::with(&[
        ("while.toml", "local = 'all'\ncontext =\ninputs = 'a, b'\n"),
        ("p.while", PROGRAM),
        ("q.while", PROGRAM),
    ]);
    let run = course.run("check .");
    assert_eq!(run.status, 2);
    expect![[r#"
        error[bad-config]: there is no setting `local`; did you mean `locals`?
         --> while.toml:1:1
          |
        1 | local = 'all'
          | ^^^^^

        error[bad-config]: this is not valid TOML: string values must be quoted, expected literal string
         --> while.toml:2:10
          |
        2 | context =
          |          ^

        Checked 2 files: 2 errors.
    "#]]
    .assert_eq(&run.stdout);
}

#[test]
fn nothing_is_answered_or_changed_under_a_broken_file() {
    let untidy = "x  := 1; x := 2; print x\n";
    let course = Course::with(&[("while.toml", "input = 'n'"), ("p.while", untidy), ("q.while", untidy)]);
    for command in [
        "analyze p.while",
        "equations p.while -a lv",
        "trace p.while -a lv",
        "explain p.while -a lv --at 1 --fact x",
        "graph p.while",
        "run p.while",
        "rewrite p.while --pass constants --write",
        "fmt .",
    ] {
        let run = course.run(command);
        assert_eq!((run.status, run.stdout.as_str()), (2, ""), "{command}");
        assert_eq!(
            run.stderr.matches("while.toml:1:1").count(),
            1,
            "{command}: {}",
            run.stderr
        );
    }
    assert_eq!(course.run("check --fix .").status, 2);
    assert_eq!(course.read("p.while"), untidy);
    // An editor that filters its buffer gets the text back.
    let filtered = run_in(&course.0, "fmt -", untidy);
    assert_eq!((filtered.status, filtered.stdout.as_str()), (2, untidy));
}

#[test]
fn the_file_can_be_saved_in_any_encoding() {
    let text = "# für alle\r\ninputs = [\"a\"]\r\n";
    let utf16 = |text: &str| text.encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<_>>();
    for bytes in [
        text.as_bytes().to_vec(),
        format!("\u{feff}{text}").into_bytes(),
        utf16(&format!("\u{feff}{text}")),
        utf16(text),
        encoding_rs::WINDOWS_1252.encode(text).0.into_owned(),
        text.replace('\n', "").into_bytes(),
    ] {
        let course = Course::with(&[]);
        course.write("while.toml", bytes);
        assert_eq!(course.unset(".", "-"), "b");
    }
}

#[test]
fn a_programs_character_set_is_guessed_with_the_courses_words() {
    let course = Course::with(&[("while.toml", "[spell]\n'вывод' = 'print'")]);
    for charset in [encoding_rs::WINDOWS_1251, encoding_rs::KOI8_R, encoding_rs::IBM866] {
        course.write("p.while", charset.encode("вывод 7").0);
        assert_eq!(course.run("run p.while").stdout, "7\n", "in {}", charset.name());
    }
}

#[test]
fn what_cannot_be_read_is_a_mistake() {
    let has = |course: &Course, cause: &str| {
        let mistakes = course.mistakes();
        assert!(mistakes.contains(cause), "{mistakes}");
    };
    has(&Course::with(&[("while.toml/inside", "")]), "it is a folder");
    has(
        &Course::with(&[("while.toml", &"#\n".repeat(40_000))]),
        "larger than 64 KiB",
    );
    has(&Course::with(&[("while.toml", "\0\x01\x02\0\0")]), "it is not text");
    has(
        &Course::with(&[("while.toml", &format!("a = {}", "[".repeat(60_000)))]),
        "not valid TOML",
    );
    #[cfg(unix)]
    for (command, cause) in [
        ("mkfifo while.toml", "not a regular file"),
        ("ln -s gone while.toml", "No such file"),
    ] {
        let course = Course::with(&[]);
        let mut shell = std::process::Command::new("sh");
        assert!(
            shell
                .args(["-c", command])
                .current_dir(&course.0)
                .status()
                .unwrap()
                .success()
        );
        has(&course, cause);
    }
}

#[test]
fn control_characters_in_the_file_do_not_reach_the_terminal() {
    let course = Course::with(&[("while.toml", "\"\\u001b[2J\" = 1\n# \u{1b}[2J")]);
    let run = course.run("run -");
    assert!(
        run.stderr.contains("no setting `\u{fffd}[2J`") && !run.stderr.contains('\u{1b}'),
        "{}",
        run.stderr
    );
}

//! `init`, and the entries of `while.toml` that it proposes.

use std::fs;
use std::path::Path;

use expect_test::expect;
use itertools::Itertools;
use testkit::dialects::{Dialect, PROGRAMS};

use crate::{run, run_in};

fn write(folder: &Path, files: &[(&str, &str)]) {
    for (name, text) in files {
        fs::write(folder.join(name), text).unwrap();
    }
}

#[test]
fn nine_in_ten_dialects_are_recovered_from_five_files() {
    const DIALECTS: u64 = 40;
    let outputs = PROGRAMS.map(|program| {
        let file = tempfile::NamedTempFile::new().unwrap();
        fs::write(&file, program).unwrap();
        run(&format!("run {}", file.path().display()), "6 4").stdout
    });
    assert!(outputs.iter().all(|it| !it.is_empty()));
    let mut failures = Vec::new();
    for seed in 0..DIALECTS {
        let (rng, folder) = (&mut fastrand::Rng::with_seed(seed), tempfile::tempdir().unwrap());
        let (dialect, chosen) = (Dialect::random(rng), rng.choose_multiple(0..PROGRAMS.len(), 5));
        for &index in &chosen {
            fs::write(
                folder.path().join(format!("{index}.imp")),
                dialect.respell(PROGRAMS[index]),
            )
            .unwrap();
        }
        let proposal = run_in(&folder, "init . --write", "");
        let differs = |&&index: &&usize| {
            run_in(&folder, &format!("run {index}.imp --max-steps 9000"), "6 4").stdout != outputs[index]
        };
        if let Some(&index) = chosen.iter().find(differs) {
            failures.push(format!(
                "seed {seed}:\n{}{}{}",
                dialect.respell(PROGRAMS[index]),
                proposal.stdout,
                proposal.stderr
            ));
        }
    }
    assert!(
        10 * failures.len() as u64 <= DIALECTS,
        "{} failures\n{}",
        failures.len(),
        failures.join("\n")
    );
}

#[test]
fn a_proposal_names_its_evidence_and_is_written_only_on_request() {
    let folder = tempfile::tempdir().unwrap();
    let files = [
        (
            "a.imp",
            "uses sound\n{ count down }\nk := 2;\nas long as k > 0 kaj k < 9 do\n  beep(k, 2); k := k - 1\nod;\nprint k\n",
        ),
        ("b.imp", "p := alloc 4;\n"),
        ("c.while", "print 1\n"),
        ("README.md", "Examples"),
    ];
    write(folder.path(), &files);
    let (proposal, config) = (run_in(&folder, "init .", ""), folder.path().join("while.toml"));
    expect![[r#"
        extensions = ["imp"]
        ignore = [
          "^\\s*uses\\b.*",         # a.imp:1: uses sound
        ]
        comments = [
          ["{", "}"],               # a.imp:2: { count down }
        ]
        external = [
          "beep",                   # a.imp:5: beep(k, 2); k := k - 1
        ]

        [spell]
        "as long as" = "while"      # a.imp:4: as long as k > 0 kaj k < 9 do
        kaj = "and"                 # a.imp:4: as long as k > 0 kaj k < 9 do (a guess; it could be "or")
        ---
        b.imp:1: heap allocation is not supported; a pointer can only point to a variable, as `&x` does
        Of 3 files, 1 read with no settings, and 2 with these.
        Check each entry that is marked as a guess: the examples read just as well with another meaning.
        `--write` saves this as ./while.toml.
    "#]]
    .assert_eq(&format!("{}---\n{}", proposal.stdout, proposal.stderr));
    assert!(!config.exists());
    run_in(&folder, "init . --write", "");
    assert_eq!(fs::read_to_string(&config).unwrap(), proposal.stdout);
    assert!(run_in(&folder, "check .", "").stdout.contains("Checked 3 files"));
    fs::write(&config, "# mine").unwrap();
    assert_eq!(run_in(&folder, "init . --write", "").status, 2);
    assert_eq!(fs::read_to_string(&config).unwrap(), "# mine");
}

#[test]
fn a_bad_pattern_or_a_contradiction_is_reported_at_its_place() {
    let folder = tempfile::tempdir().unwrap();
    let config = r##"ignore = ['(', 'x*', 'a{9999}', '^solange\b']
comments = [["{", "}"], ["{", ""], "#"]
external = ["beep", "if"]
extensions = ["a/b"]
parameters = "name"
[spell]
solange = "while"
"{" = "begin"
beep = "print"
zeige = "print"
ZEIGE = "read"
"##;
    write(folder.path(), &[("while.toml", config), ("a.while", "skip")]);
    let found = run_in(&folder, "check a.while --format json", "").json();
    let line = |it: &serde_json::Value| {
        format!(
            "{}:{} {}",
            it["start"]["line"],
            it["start"]["column"],
            it["message"].as_str().unwrap()
        )
    };
    expect![[r#"
        1:11 this is no regular expression that can be used: found open group without closing ')'
        1:16 this pattern matches an empty text; use `+` in the place of `*`
        1:22 this is no regular expression that can be used: compiled regex exceeded size limit
        2:25 `{` already starts a comment with another end
        2:36 each comment is a pair such as `["{", "}"]`, with `""` for the end of the line
        3:21 `if` cannot be the name of a procedure
        4:15 `extensions` takes the endings of programs in quotes, as in `["imp"]`
        5:14 `parameters` takes `value` or `reference`, not `name`
        7:1 `solange` cannot both be ignored and be code
        8:1 `{` cannot both start a comment and be code
        9:1 `beep` cannot be both a keyword and an external procedure
        11:1 `zeige` is already spelled `print`"#]]
    .assert_eq(&found.as_array().unwrap().iter().map(line).join("\n"));
}

#[test]
fn fixes_and_the_formatter_keep_the_courses_spelling_and_its_ignored_text() {
    let folder = tempfile::tempdir().unwrap();
    let config = "ignore = ['^sigmadef$']\ncomments = [[\";;\", \"\"]]\n[spell]\n\"as long as\" = \"while\"\n\"with input\" = \"; read\"\n";
    let program = "skip with input k;\nas long as k<2 do\nsigmadef\n      d := 5; ;; why\n      k:=k+1\nod;\nprint k\n";
    write(folder.path(), &[("while.toml", config), ("a.while", program)]);
    run_in(&folder, "check --fix a.while", "");
    run_in(&folder, "fmt a.while", "");
    expect![[r#"
        skip with input k;
        as long as k < 2 do
        sigmadef
          ;; why
          k := k + 1
        od;
        print k
    "#]]
    .assert_eq(&fs::read_to_string(folder.path().join("a.while")).unwrap());
}

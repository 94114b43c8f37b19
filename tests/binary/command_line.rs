use std::fs;

use serde_json::json;

use crate::{run, run_in};

#[test]
fn check_gives_json_with_columns_in_characters() {
    let checked = run("check - --format json", "größe := 1; größe := 2; print größe");
    let message = "the value assigned to `größe` is overwritten on line 1 before it is read";
    let expected = json!([{"file": "<stdin>", "code": "dead-assignment", "severity": "warning", "message": message,
        "variable": "größe", "label": "1", "start": {"line": 1, "column": 1}, "end": {"line": 1, "column": 11}}]);
    assert_eq!((checked.json(), checked.status), (expected, 1));
}

#[test]
fn the_status_tells_problems_from_misuse() {
    for (arguments, input, status) in [
        ("check -", "x := 1", 0),
        ("check -", "print x", 1),
        ("analyze -", "x :=", 1),
        ("run -", "x := 1 / 0", 1),
        ("run - --max-steps 5", "while true do skip", 1),
        ("fmt --check -", "x:=1", 1),
        ("check missing.while", "", 2),
        ("analyze - -a nothing", "", 2),
        ("analyze - --context deep", "", 2),
        ("analyze examples", "", 2),
    ] {
        let done = run(arguments, input);
        assert!(
            done.status == status && !(done.stdout + &done.stderr).is_empty(),
            "{arguments} gave {}",
            done.status
        );
    }
}

#[test]
fn fix_and_fmt_keep_the_encoding_the_line_ends_and_the_permissions() {
    let utf16 = |text: &str| {
        format!("\u{feff}{text}")
            .encode_utf16()
            .flat_map(u16::to_le_bytes)
            .collect()
    };
    let latin = |text: &str| {
        text.replace("\r\n", "\r")
            .chars()
            .map(|character| character as u8)
            .collect()
    };
    for encode in [utf16 as fn(&str) -> Vec<u8>, latin] {
        let folder = tempfile::tempdir().unwrap();
        let file = folder.path().join("a.while");
        fs::write(&file, encode("ä:=1;\r\nb:=ä;\r\nprint  2×3\r\n")).unwrap();
        let permissions = fs::metadata(&file).unwrap().permissions();
        assert_eq!(
            [
                run_in(&folder, "check --fix .", "").status,
                run_in(&folder, "fmt a.while", "").status
            ],
            [0, 0]
        );
        assert_eq!(fs::read(&file).unwrap(), encode("print 2 × 3\r\n"));
        assert_eq!(fs::metadata(&file).unwrap().permissions(), permissions);
        assert_eq!(fs::read_dir(&folder).unwrap().count(), 1);
    }
}

#[test]
fn files_that_cannot_be_read_are_left_alone_and_do_not_stop_the_others() {
    let folder = tempfile::tempdir().unwrap();
    let files: [(_, &[u8]); 3] = [
        ("a.while", b"\x7fELF\0\0\0\x01"),
        ("b.while", b"x:=1; x:=2; y:="),
        ("c.while", b"print  z"),
    ];
    files
        .iter()
        .for_each(|(name, bytes)| fs::write(folder.path().join(name), bytes).unwrap());
    let checked = run_in(&folder, "check --fix .", "");
    assert_eq!(checked.status, 2);
    assert!(checked.stderr.contains("a.while: this is a binary file") && checked.stdout.contains("`z` has no value"));
    assert!(
        run_in(&folder, "fmt .", "")
            .stderr
            .contains("b.while: left alone: line 1 has an error")
    );
    assert_eq!(
        files.map(|(name, _)| fs::read(folder.path().join(name)).unwrap()),
        [files[0].1, files[1].1, b"print z\n"]
    );
}

#[test]
fn run_reads_standard_input_and_traces() {
    let ran = run("run examples/reaching-definitions.while --format json", "5\n").json();
    assert_eq!(
        (&ran["output"], &ran["steps"], &ran["error"]),
        (&json!(["120"]), &json!(16), &json!(null))
    );
    expect_test::expect![[r#"
            1    2  f(x, y)                         n = 2             [main]
            2    1  r := n                          r = 2             [main > f]
            2       return from f                   y = 2             [main > f]
        x = 2
        y = 2
    "#]]
    .assert_eq(&run("run - --trace --var x=2", "proc f(n, res r) { r := n }\nf(x, y)").stdout);
}

#[test]
fn too_many_entry_states_are_merged_with_a_note() {
    let table = run("analyze - -a const", "proc f(n) { f(n + 1) } f(0)");
    assert!(
        table.stdout.contains("`f` has more than 64 entry states"),
        "{}",
        table.stdout
    );
}

#[cfg(unix)]
#[test]
fn output_into_a_closed_pipe_ends_quietly() {
    let script = format!("echo 'while true do print 1' | '{}' run - | head -n 1", crate::BINARY);
    let output = std::process::Command::new("sh").args(["-c", &script]).output().unwrap();
    assert_eq!((&output.stdout[..], &output.stderr[..]), (&b"1\n"[..], &b""[..]));
}

#[test]
fn check_lists_later_reads_under_the_first_and_json_keeps_each() {
    let program = "1: print a + b; print a; print b";
    assert!(run("check -", program).stdout.contains("2 warnings"));
    assert_eq!(
        run("check - --format json", program).json().as_array().unwrap().len(),
        4
    );
}

#[test]
fn fmt_can_put_each_statement_on_a_line_and_says_if_that_settles_a_reading() {
    let split = run("fmt - --statement-per-line", "while a do b := 1; c := 2");
    assert_eq!(split.stdout, "while a do\n  b := 1;\nc := 2\n");
    assert!(split.stderr.contains("two ways"), "{}", split.stderr);
}

#[test]
fn a_predefined_word_that_is_given_a_value_is_a_variable() {
    assert_eq!(
        run("run - --var input=4 --var tt=0", "print input, tt, ff").stdout,
        "4 0 0\n"
    );
}

#[test]
fn views_show_pruned_edges_the_right_variable_and_no_comments() {
    let equations = run(
        "equations - -a const",
        "x := 1; if x /* sign */ > 0 then y := 1 else y := 2",
    );
    assert!(
        equations
            .stdout
            .contains("IN(4) = OUT(2) if x > 0 can be false, else ⊥"),
        "{}",
        equations.stdout
    );
    let program = "proc g() { x := 1 } proc h() { print x } proc f() { var x; x := 7; g(); h() } f()";
    let why = run("explain - -a const --at 2 --fact x", program).stdout;
    assert!(why.contains("Every path brings `x=1`"), "{why}");
}

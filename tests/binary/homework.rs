//! `exercise` and `grade`, on files in a folder of their own.

use std::fs;
use std::io::Write;

use expect_test::expect;
use itertools::Itertools;
use serde_json::Value;
use tempfile::TempDir;
use zip::write::SimpleFileOptions;

use crate::{Run, run_in};

const MASTER: &str = "\
read n;            // while: expect lv out = ?
s := 0;            // while: expect rd kill = ? (2 points)
k := 3;
while n > 0 do     // while: expect const in = ?
  s := s + n * k;  // while: expect idom = ?
  n := n - 1
od;
print s            // while: expect sign in = ?
";
const PROOF: &str =
    "{ n >= 0 }\ni := 0; s := 0;\nwhile i < n\n  inv ?\n  decreases ?\ndo i := i + 1; s := s + 2 od\n{ s = 2 * n }\n";

struct Course(TempDir);

impl Course {
    fn new(master: &str) -> Self {
        let course = Self(tempfile::tempdir().unwrap());
        course.write("m.while", master);
        course
    }

    fn write(&self, name: &str, bytes: impl AsRef<[u8]>) {
        let path = self.0.path().join(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, bytes).unwrap();
    }

    fn read(&self, name: &str) -> String {
        fs::read_to_string(self.0.path().join(name)).unwrap()
    }

    fn run(&self, arguments: &str) -> Run {
        run_in(&self.0, arguments, "")
    }

    fn key(&self) -> String {
        assert_eq!(self.run("exercise m.while --out out").status, 0);
        self.read("out/key.while")
    }

    fn mark(&self, submission: impl AsRef<[u8]>) -> Value {
        self.write("a.while", submission);
        self.run("grade m.while a.while --format json --smt off").json()[0].take()
    }

    /// A line for each row.
    fn rows(&self, arguments: &str) -> String {
        let rows = self.run(&format!("grade m.while {arguments} --format json")).json();
        let line = |it: &Value| format!("{} {} {} {}\n", it["student"], it["file"], it["score"], it["problems"]);
        rows.as_array().unwrap().iter().map(line).collect()
    }
}

#[test]
fn no_right_answer_loses_a_mark_however_it_is_saved() {
    let course = Course::new(MASTER);
    let key = course.key();
    let utf16: Vec<u8> = format!("\u{feff}{key}")
        .encode_utf16()
        .flat_map(u16::to_le_bytes)
        .collect();
    let texts = [
        key.clone(),
        key.replace('\n', "\r\n"),
        key.replace('\n', "\r"),
        format!("// by Ann\n\n{}", key.replace("  ", "\t")),
        key.replace("while:", "While :"),
        key.replace("{k=3}", "{k = 3, n=⊤, s=top}  I think"),
        key.replace("k:{+}", "k:+"),
        key.replace("k := 3;", "k := 3;; )"),
        key.replace("od;", "od"),
    ];
    for submission in texts.map(String::into_bytes).into_iter().chain([utf16]) {
        let row = course.mark(&submission);
        assert_eq!(row["score"], 6, "{row} for {}", String::from_utf8_lossy(&submission));
    }
}

#[test]
fn nothing_but_an_answer_earns_a_mark() {
    let course = Course::new("x := 1;  // while: expect lv out = ?\nprint x\n");
    let doctored = [
        "x := 1;  // while: expect lv out = {}\nprint 1\n",
        "x := 1;  // while: expect lv in = {}\nprint x\n",
        "x := 1;  // while: expect ae out = {}\nprint x\n",
        "x := 1;  // while: expect lv out 2 = {}\nprint x\n",
        "x := 1;\nprint x  // while: expect lv out = {}\n",
        "// while: allow wrong-answer\nx := 1;  // while: expect lv out = {y}\nprint x\n",
        "// while: use = /dev/zero.analysis\nx := 1;  // while: expect lv out = {y}\nprint x\n",
        "x := 1;  // while: expect lv out = {x}\n// while: expect lv out 1 = {}\nprint x\n",
        "x := 1;\nprint x\n",
        "",
    ];
    for submission in doctored {
        let row = course.mark(submission);
        assert!(
            row["score"] == 0 && row["problems"][0].is_string(),
            "{row} for {submission}"
        );
    }
    let partly = &course.mark("x := 1;  // while: expect lv out = {x, y}\nprint x")["questions"][0];
    expect![[r#"{"feedback":"1 fact is extra","line":1,"max":1,"score":0.5,"status":"partly"}"#]]
        .assert_eq(&partly.to_string());
}

#[test]
fn any_formula_that_makes_the_proof_is_right_and_the_contract_stands() {
    let course = Course::new(PROOF);
    expect![[r#"
        { n >= 0 }
        i := 0; s := 0;
        while i < n
          inv s = 2 * i and i <= n
          decreases n - i
        do i := i + 1; s := s + 2 od
        { s = 2 * n }
    "#]]
    .assert_eq(&course.key());
    let answer = |invariant: &str, variant: &str| {
        PROOF
            .replace("inv ?", &format!("inv {invariant}"))
            .replace("ses ?", &format!("ses {variant}"))
    };
    let submissions = [
        answer("n >= i and i + i = s", "n - i + 7"),
        answer("s = 2 * i", "n - i"),
        answer("s = 2 * i and i <= n", "i"),
        answer("false", "?").replace("{ n >= 0 }", "{ false }"),
        answer("true", "?").replace("{ s = 2 * n }", "{ true }"),
        answer("true) do halt od; while (false", "?"),
    ];
    let statuses = |text: &String| {
        course.mark(text)["questions"]
            .as_array()
            .unwrap()
            .iter()
            .map(|it| &it["status"])
            .join(" ")
    };
    expect![[r#"
        "right" "right"
        "wrong" "right"
        "right" "wrong"
        "wrong" "blank"
        "wrong" "blank"
        "wrong" "blank""#]]
    .assert_eq(&submissions.iter().map(statuses).join("\n"));
}

#[test]
fn questions_on_flow_states_slices_and_preconditions_have_keys() {
    let master = "// while: expect flow = ?\nx := 2;\ny := x + 1;  // while: expect state = ?\nx := x * y;  // while: expect wp = ?\n\
                  print y  // while: expect slice = ?\n{ x > y }\n// while: expect state = ?\n";
    let course = Course::new(master);
    let key = course.key();
    expect![[r#"
        // while: expect flow = {(1,2), (2,3), (3,4)}
        x := 2;
        y := x + 1;  // while: expect state = {x=2}
        x := x * y;  // while: expect wp = x * y > y
        print y  // while: expect slice = {1, 2, 4}
        { x > y }
        // while: expect state = {x=6, y=3}
    "#]]
    .assert_eq(&key);
    assert_eq!(course.mark(&key)["score"], 5);
    let only_precondition =
        |formula: &str| course.mark(master.replace("wp = ?", &format!("wp = {formula}")))["score"].take();
    assert_eq!(
        [only_precondition("0 < y * x - y"), only_precondition("x > 1 and y > 0")],
        [1, 0]
    );
}

/// Marks depend on these, so they must stay as they are in every release.
#[test]
fn a_variant_follows_from_the_master_the_seed_and_the_id() {
    let course = Course::new(MASTER);
    course.write("list", "s17\nzoë\n");
    course.run("exercise m.while --out a --students list --seed autumn");
    course.run("exercise m.while --out b --students list");
    course.write("m.while", PROOF);
    course.run("exercise m.while --out c --students list");
    let sheets =
        ["a/keys/s17", "a/sheets/zoë", "b/sheets/s17", "c/sheets/s17"].map(|it| course.read(&format!("{it}.while")));
    expect![[r#"
        read p;            // while: expect lv out = {p}
        d := 0;            // while: expect rd kill = {(d,?), (d,2), (d,5)} (2 points)
        x := 4;
        while p > 0 do     // while: expect const in = {x=4}
          d := d + p * x;  // while: expect idom = 4
          p := p - 1
        od;
        print p            // while: expect sign in = {x:{+}}

        read f;            // while: expect lv out = ?
        j := 0;            // while: expect rd kill = ? (2 points)
        n := 6;
        while f > 0 do     // while: expect const in = ?
          j := j + f * n;  // while: expect idom = ?
          f := f - 1
        od;
        print j            // while: expect sign in = ?

        read r;            // while: expect lv out = ?
        a := 0;            // while: expect rd kill = ? (2 points)
        z := 6;
        while r > 0 do     // while: expect const in = ?
          a := a + r * a;  // while: expect idom = ?
          r := r - 1
        od;
        print a            // while: expect sign in = ?

        { p >= 0 }
        m := 0; x := 0;
        while m < p
          inv ?
          decreases ?
        do m := m + 1; x := x + 2 od
        { x = 2 * p }
    "#]]
    .assert_eq(&sheets.join("\n"));
}

#[test]
fn every_student_and_every_file_has_a_row() {
    let course = Course::new(MASTER);
    course.write(
        "list.csv",
        "\u{feff}Student ID;Name\r\ns1;\"Lee; A\"\r\n\r\ns17;B\r\ns2;C\r\ns3;D\r\ns4;E\r\ns5;F\r\nS5;F\r\ns6;G\r\n",
    );
    course.run("exercise m.while --out out --students list.csv");
    let key = |id: &str| course.read(&format!("out/keys/{id}.while"));
    course.write("in/S17_hw1.while.txt", key("s17"));
    course.write("in/s1/s17.while", key("s1"));
    course.write("in/s2.while", key("s2"));
    course.write("in/s2 (1).while", "  \n");
    course.write("in/s3.while", b"PK\x03\x04\0\0\0\0");
    course.write("in/s4.while", key("s17"));
    course.write("in/homework.while", key("s5"));
    course.write("in/.DS_Store", "");
    expect![[r#"
        "s1" "s1/s17.while" 6 []
        "s17" "S17_hw1.while.txt" 6 ["misnamed: its name does not end in `.while`"]
        "s2" "s2 (1).while" 0 ["empty: the file has no text","handed in twice: s2 (1).while, s2.while"]
        "s2" "s2.while" 6 ["handed in twice: s2 (1).while, s2.while"]
        "s3" "s3.while" 0 ["unreadable: this is a binary file, not the text of a WHILE program"]
        "s4" "s4.while" 1 ["it has the program of the sheet for s17","the program is not that of the sheet, whose lines 1, 2, 3, 4, 5, 6, 8 it changes"]
        "s5" null 0 ["missing: no file has this id in its path"]
        "s6" null 0 ["missing: no file has this id in its path"]
        null "homework.while" 6 ["misnamed: no student's id is in its path","it has the program of the sheet for s5"]
    "#]].assert_eq(&course.rows("in --students list.csv"));
    let wrong_seed = course.run("grade m.while in --students list.csv --seed other");
    assert!(
        wrong_seed.stderr.contains("no file has its student's variant"),
        "{}",
        wrong_seed.stderr
    );
}

#[test]
fn a_list_also_serves_a_class_that_has_one_sheet() {
    let course = Course::new(MASTER);
    course.write("list", "ann\nbo\ncy\ndi");
    let key = course.key();
    course.write("in/ann.while", key.replace("{k=3}", "{k=3, s=0}"));
    course.write("in/bo.while", key.replace("{k=3}", "{s=0,k=3}"));
    course.write("in/cy.while", key.replace("{k=3}", "{}"));
    expect![[r#"
        "ann" "ann.while" 5.5 ["the same wrong answers as bo"]
        "bo" "bo.while" 5.5 ["the same wrong answers as ann"]
        "cy" "cy.while" 5 []
        "di" null 0 ["missing: no file has this id in its path"]
    "#]]
    .assert_eq(&course.rows("in --students list"));
}

#[test]
fn a_bad_entry_of_a_zip_is_refused_and_the_rest_is_marked() {
    let course = Course::new(MASTER);
    let (key, huge) = (course.key(), " ".repeat(1 << 20));
    let mut zip = zip::ZipWriter::new(std::io::Cursor::new(Vec::new()));
    let entries = [
        ("ann/a.while", &key),
        ("../up.while", &key),
        ("/root.while", &key),
        ("huge.while", &huge),
        ("inner.zip", &key),
        ("__MACOSX/._a", &key),
    ];
    for (name, text) in entries {
        zip.start_file(name, SimpleFileOptions::default()).unwrap();
        zip.write_all(text.as_bytes()).unwrap();
    }
    zip.add_symlink("link.while", "../out/key.while", SimpleFileOptions::default())
        .unwrap();
    course.write("all.zip", zip.finish().unwrap().into_inner());
    course.write("in/broken.zip", "no zip");
    #[cfg(unix)]
    std::os::unix::fs::symlink("../out/key.while", course.0.path().join("in/link.while")).unwrap();
    expect![[r#"
        "up" "../up.while" 0 ["unreadable: its path leads outside the zip"]
        "root" "/root.while" 0 ["unreadable: its path leads outside the zip"]
        "a" "ann/a.while" 6 []
        "huge" "huge.while" 0 ["unreadable: it is larger than 256 KiB"]
        "inner" "inner.zip" 0 ["unreadable: it is a zip inside a zip; unpack the outer one, and mark the folder"]
        "link" "link.while" 0 ["unreadable: it is a link"]
    "#]]
    .assert_eq(&course.rows("all.zip"));
    let in_folder = course.rows("in");
    assert!(
        in_folder.lines().all(|row| row.contains(" 0 [\"unreadable")) && !in_folder.is_empty(),
        "{in_folder}"
    );
}

#[test]
fn csv_has_no_formulas_and_gradescope_gets_a_test_for_each_question() {
    let course = Course::new("x := 1;  // while: expect lv out = ? (1.5 points)\nprint x\n");
    course.write("in/=1+1;@x.while", course.key().replace("{x}", "{x, y}"));
    let printed = ["csv", "gradescope"].map(|format| course.run(&format!("grade m.while in --format {format}")).stdout);
    expect![[r#"
        student,file,score,max,line 1,problems
        '=1+1;'@x,'=1+1;'@x.while,0.75,1.5,0.75,
        {"score":0.75,"output":"","output_format":"text","tests":[{"name":"line 1","score":0.75,"max_score":1.5,"status":"failed","output":"1 fact is extra","output_format":"text"}]}
    "#]].assert_eq(&printed.concat());
}

#[test]
fn exercise_replaces_nothing_unless_told_and_never_the_master() {
    let course = Course::new(MASTER);
    course.write("out/key.while", "mine");
    course.write("sheet.while", "x := 1 // while: expect lv out = {}");
    course.write("bad", "s1\n../s2");
    course.write("plain.while", "x := 1");
    let commands = [
        "m.while --out out",
        "sheet.while --out . --force",
        "m.while --out new --students bad",
        "plain.while --out new",
    ];
    let refusals = commands
        .map(|it| course.run(&format!("exercise {it}")))
        .map(|it| format!("{} {}", it.status, it.stderr));
    expect![[r#"
        2 error: out/key.while: this file exists, so nothing was written; `--force` replaces it
        2 error: ./sheet.while: the sheets are made from this file, so it cannot be replaced; choose another `--out`
        2 error: bad: line 2: `../s2` is no id, because it starts with a dot
        1 error: plain.while: there is no question; add one such as `// while: expect lv out = ?`
    "#]]
    .assert_eq(&refusals.concat());
    assert!(course.read("out/key.while") == "mine" && !course.0.path().join("out/sheet.while").exists());
    assert_eq!(course.run("exercise m.while --out out --force").status, 0);
    assert_eq!(course.read("out/sheet.while"), MASTER);
}

#[test]
fn a_title_above_the_heading_of_a_list_is_no_student() {
    let course = Course::new(MASTER);
    course.write("list.csv", "Week 3,\nid,name\nanna,A\n");
    course.write("in/anna.while", MASTER);
    assert_eq!(
        course
            .rows("in --students list.csv")
            .lines()
            .filter(|it| !it.contains("anna"))
            .count(),
        0
    );
}

#[test]
fn a_fence_around_a_list_is_no_student() {
    let course = Course::new(MASTER);
    course.write("list.txt", "```csv\nanna\n```\n");
    course.write("in/anna.while", MASTER);
    let rows = course.rows("in --students list.txt");
    assert!(rows.contains("anna") && !rows.contains('`'), "{rows}");
}

//! The bytes that an edit does not concern come back exactly, whatever the encoding.

use std::fs::{self, File};
use std::process::{Command, Output};

use encoding_rs::{BIG5, EUC_KR, Encoding, GBK, IBM866, KOI8_R, SHIFT_JIS, WINDOWS_1250, WINDOWS_1251, WINDOWS_1252};

use crate::BINARY;

struct Done {
    output: Output,
    file: Vec<u8>,
}

/// The bytes are both the file `a.while` and standard input.
fn run_on(bytes: &[u8], arguments: &str) -> Done {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("a.while");
    fs::write(&path, bytes).unwrap();
    let mut command = Command::new(BINARY);
    command
        .args(arguments.split(' '))
        .current_dir(&folder)
        .stdin(File::open(&path).unwrap());
    Done {
        output: command.output().unwrap(),
        file: fs::read(&path).unwrap(),
    }
}

fn encode(charset: &'static Encoding, text: &str) -> Vec<u8> {
    let (bytes, _, is_lossy) = charset.encode(text);
    assert!(!is_lossy);
    bytes.into_owned()
}

/// Every command that edits changes the code between `start` and `rest`, and nothing else.
#[track_caller]
fn assert_edits_keep(start: &[u8], rest: &[u8]) {
    let file = |code: &str| [start, code.as_bytes(), rest].concat();
    let shown = |bytes: &[u8]| bytes.escape_ascii().to_string();
    for (arguments, before, after) in [
        ("fmt a.while", "print  3;", "print 3;"),
        ("check --fix a.while", "d := 1; print 3;", "print 3;"),
        ("rewrite a.while --pass constants --write", "print 1 + 2;", "print 3;"),
    ] {
        let done = run_on(&file(before), arguments);
        assert_eq!(shown(&done.file), shown(&file(after)), "{arguments}: {:?}", done.output);
    }
    for (arguments, before) in [
        ("fmt -", "print  3;"),
        ("rewrite a.while --pass constants", "print 1 + 2;"),
    ] {
        assert_eq!(
            shown(&run_on(&file(before), arguments).output.stdout),
            shown(&file("print 3;")),
            "{arguments}"
        );
    }
}

#[test]
fn comments_and_strings_in_any_code_page_are_kept() {
    // The last byte is 0xA0, 0x85, `\` or `|` in most of these.
    for (charset, words) in [
        (IBM866, "сумма"),
        (IBM866, "ВСЕ"),
        (KOI8_R, "итог═"),
        (WINDOWS_1251, "итог…"),
        (WINDOWS_1252, "voilà\u{a0}"),
        (SHIFT_JIS, "まあ"),
        (SHIFT_JIS, "表"),
        (SHIFT_JIS, "ポ"),
        (
            SHIFT_JIS,
            "、、、、、、、、、、、、、、、、、、、、、、、、、、、、、、",
        ),
        (GBK, "结果誠"),
        (BIG5, "成功"),
        (BIG5, "會"),
        (EUC_KR, "결과"),
    ] {
        assert_edits_keep(
            b"",
            &encode(charset, &format!(" // {words}\nprint \"{words}\" /* {words} */\n")),
        );
    }
}

#[test]
fn a_character_with_two_codes_keeps_its_own() {
    // Shift-JIS has `∵` as both 81 E6 and 87 9A.
    assert_edits_keep(b"", b" // \x81\xe6 \x87\x9a\nprint \"\x95\x5c\"\n");
}

#[test]
fn stray_bytes_in_utf8_are_kept() {
    let rest = [
        " // é ".as_bytes(),
        b"\xff\xe2\x89 \xa0\nprint \"\xe9\"; ",
        "read n; assert n ≤ 2 // \u{a0}\n".as_bytes(),
    ]
    .concat();
    assert_edits_keep(b"", &rest);
    assert_edits_keep("\u{feff}".as_bytes(), &rest);
}

#[test]
fn operators_in_utf8_are_read_beside_a_comment_in_a_code_page() {
    for charset in [IBM866, GBK, WINDOWS_1251] {
        let file = [
            &encode(charset, "// сумма всех чисел\n")[..],
            "a:=2;b:=3;if a≤b then print a×b".as_bytes(),
        ]
        .concat();
        assert_eq!(run_on(&file, "run a.while").output.stdout, b"6\n", "{}", charset.name());
    }
}

#[test]
fn names_and_strings_in_a_code_page_are_read_as_what_they_are() {
    for (charset, name, words) in [
        (WINDOWS_1252, "año", "é"),
        (WINDOWS_1250, "błąd", "zażółć gęślą jaźń"),
        (WINDOWS_1251, "счет", "сумма всех чисел"),
        (IBM866, "сумма", "сумма всех чисел"),
        (SHIFT_JIS, "合計", "結果を表示する"),
    ] {
        let file = encode(charset, &format!("{name} := 1; print \"{words}\"; print {name}"));
        assert_eq!(
            String::from_utf8(run_on(&file, "run a.while").output.stdout).unwrap(),
            format!("{words}\n1\n")
        );
    }
}

#[test]
fn text_pasted_from_a_slide_is_read_as_windows_1252() {
    let file = encode(
        WINDOWS_1252,
        "// ——— “…”\na:=2;b:=3;\n\u{a0}\u{a0}\u{a0}\u{a0}print a×b",
    );
    assert_eq!(run_on(&file, "run a.while").output.stdout, b"6\n");
}

#[test]
fn a_final_ctrl_z_is_kept() {
    assert_edits_keep(b"", b"\r\nskip\r\n\x1a");
    assert_edits_keep(b"", b"\r\nskip\r\n\x1a\x1a\x1a\x1a\x1a\x1a\r\n");
}

#[test]
fn fixes_and_rewrites_keep_mixed_line_ends() {
    let fixed = run_on(
        b"skip;\r\nd := 1;\nprint 1 + 2;\rskip;\nskip\r\n",
        "check --fix a.while",
    )
    .file;
    assert_eq!(fixed, b"skip;\r\nprint 1 + 2;\rskip;\nskip\r\n");
    let rewritten = run_on(&fixed, "rewrite - --pass constants").output.stdout;
    assert_eq!(rewritten, b"skip;\r\nprint 3;\rskip;\nskip\r\n");
}

#[test]
fn fmt_gives_back_whatever_it_cannot_format() {
    let too_long = vec![b'x'; 33 << 20];
    for input in [&b"x :=  // \xa0"[..], b"\x7fELF\0\0\0\x01", b"\xff\xfex\0y", &too_long] {
        let output = run_on(input, "fmt -").output;
        assert!(
            output.stdout == input && !output.status.success(),
            "{}",
            String::from_utf8_lossy(&output.stderr)
        );
    }
}

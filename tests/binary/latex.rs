//! What every command prints as LaTeX, Beamer and TikZ compiles, and fits its page.

use std::process::Command;

use expect_test::expect;

use crate::run;

/// Gives the log.
pub fn compile(class: &str, body: &str) -> String {
    let folder = tempfile::tempdir().unwrap();
    let paper = if class == "article" { "[a4paper]" } else { "" };
    let document = format!(
        "\\documentclass{paper}{{{class}}}\n\\usepackage{{ebproof,tikz}}\n\\begin{{document}}\n{body}\\end{{document}}\n"
    );
    std::fs::write(folder.path().join("a.tex"), document).unwrap();
    let arguments = ["-interaction=nonstopmode", "-halt-on-error", "a.tex"];
    let done = Command::new("pdflatex")
        .args(arguments)
        .current_dir(&folder)
        .output()
        .unwrap();
    let log = String::from_utf8_lossy(&done.stdout).into_owned();
    assert!(done.status.success() && !log.contains("Overfull"), "{log}");
    log
}

/// Twelve blocks, with long and odd names.
const TWELVE: &str = "\
{ größe >= 0 }
α' := 2; number_of_apples := größe * α';
sum := 0; i := 1;
while i <= größe inv sum >= 0 or i > 0 do
  if i % 2 = 0 and not (sum = number_of_apples) then sum := sum + i * α' else sum := sum - (i + number_of_apples);
  t := i * α';
  i := i + 1
od;
outcome := sum + größe * α' + t;
print \"$#\\end{frame}\", outcome
{ i > größe }
";
const CALLS: &str = "proc f(n, res r) { if n < 1 then r := 1 else { f(n - 1, r); r := r * n } }\ngröße := 2; f(größe, y); p := &y; print *p";

fn printed(commands: &[&str], format: &str, program: &str) -> Vec<String> {
    let print = |command: &&str| {
        let done = run(&format!("{command} - --format {format} --smt off"), program);
        assert!(done.status < 2 && !done.stdout.is_empty(), "{command}: {}", done.stderr);
        done.stdout
    };
    commands.iter().map(print).collect()
}

fn every_page(format: &str) -> String {
    let of_both = [
        "analyze --set-names entry-exit --show-contexts",
        "analyze -a oct --columns variables",
        "equations -a rd --set-names circles",
        "equations -a int",
        "trace -a ae --solver nodes",
        "trace -a const --solver chaotic",
        "dominance",
        "ssa",
        "slice --at 5",
        "fmt --labels",
    ];
    let of_twelve = [
        "trace -a rd --layout steps --start entry --solver nodes",
        "trace -a sign --columns variables --solver jacobi",
        "verify",
        "wp",
        "derive --var größe=1",
        "derive --var größe=1 --semantics structural",
        "derive --semantics axiomatic",
        "paths --unroll 1",
    ];
    [
        printed(&of_both, format, CALLS),
        printed(&of_both, format, TWELVE),
        printed(&of_twelve, format, TWELVE),
    ]
    .concat()
    .join("\n")
}

fn every_graph(program: &str) -> Vec<String> {
    let kinds = [
        "cfg -a rd",
        "basic-blocks -a int",
        "super",
        "calls",
        "lattice -a sign",
        "interference",
        "points-to",
        "dominators",
        "dependence",
    ];
    let commands = kinds.map(|kind| format!("graph --kind {kind}"));
    printed(&commands.each_ref().map(String::as_str), "tikz", program)
}

#[test]
fn every_page_and_graph_fits_an_article() {
    if !testkit::lacks("pdflatex") {
        compile(
            "article",
            &[every_page("latex"), every_graph(TWELVE).join("\n")].join("\n"),
        );
    }
}

#[test]
fn every_page_and_graph_fits_its_frames() {
    if !testkit::lacks("pdflatex") {
        let graphs = [every_graph(TWELVE), every_graph(CALLS)].concat();
        let frames: String = graphs
            .iter()
            .map(|it| format!("\\begin{{frame}}{{A graph}}\n{it}\\end{{frame}}\n"))
            .collect();
        compile("beamer", &(every_page("beamer") + &frames));
    }
}

#[test]
fn a_frame_reveals_a_trace_step_by_step_with_sets_as_mathematics() {
    let frames = run(
        "trace - -a lv --format beamer --set-names entry-exit",
        "x := 1; print x + total",
    )
    .stdout;
    let rows: Vec<_> = frames
        .lines()
        .filter(|it| it.contains("uncover") || it.starts_with("\\whilerow"))
        .collect();
    expect![[r#"
        \whilerow{step & takes & changes & worklist\tabularnewline\hline}\nopagebreak
        \uncover<1->{%
        \whilerow{0 &  & $\mathsf{LV}_{\mathit{exit}}(1)=\mathsf{LV}_{\mathit{exit}}(2)=\ensuremath{\emptyset}$ & (2,1)}}
        \uncover<2->{%
        \whilerow{1 & (2,1) & $\mathsf{LV}_{\mathit{exit}}(1)=\{\mbox{\itshape total},\allowbreak x\}$ & empty}}"#]].assert_eq(&rows.join("\n"));
}

#[test]
fn a_program_with_labels_reads_as_the_same_program() {
    let programs = [
        "x := 1; while x < 9 do x := x + 1",
        "[x := 1]^{7}; [y := x]²; print y",
        "1: x := x + 1\n2: if x < 3 goto 1\n3: print x",
    ];
    let labelled = programs.map(|it| run("fmt - --labels", it).stdout);
    expect![[r#"
        [x := 1]¹; while [x < 9]² do [x := x + 1]³
        [x := 1]⁷; [y := x]²; [print y]¹
        [x := x + 1]¹
        if [x < 3]² [goto 1]⁴
        [print x]³
    "#]]
    .assert_eq(&labelled.concat());
    let sets = |program: &str| run("trace - -a rd --format json", program).json();
    for (program, labelled) in programs.iter().zip(&labelled).take(2) {
        assert_eq!(sets(program), sets(labelled));
    }
}

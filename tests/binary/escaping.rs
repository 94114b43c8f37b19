//! A program's text stays text in JSON, Markdown, LaTeX and Mermaid.

use expect_test::expect;

use crate::run;

/// The lines of the output that hold `mark`, without indentation.
fn lines_with(mark: &str, arguments: &str, program: &str) -> String {
    let output = run(arguments, program).stdout;
    output
        .split_inclusive('\n')
        .filter(|line| line.contains(mark))
        .map(str::trim_start)
        .collect()
}

#[test]
fn json_gives_every_character_back_exactly() {
    let characters = ('\u{1}'..='\u{2100}').chain(['\u{feff}', '\u{10fe41}', char::MAX]);
    let text: String = characters
        .filter(|character| !"\n\r\"\\".contains(*character))
        .collect();
    assert_eq!(
        run("run - --format json", &format!("print \"{text}\"")).json()["output"][0],
        text
    );
}

#[test]
fn the_carets_stay_under_the_mistake_after_a_control_character() {
    expect![[r#"
        warning[possibly-uninitialized]: `x` has no value here: no path assigns it before this read
         --> <stdin>:1:14
          |
        1 | /*��*/ print x
          |              ^

        Checked 1 file: 1 warning.
    "#]]
    .assert_eq(&run("check -", "/*\u{9b}\u{1b}*/ print x").stdout);
}

#[test]
fn a_bar_does_not_end_a_markdown_cell() {
    let program = r#"print "a\|b|c"; print "`\\|\|""#;
    expect![[r#"
        | 1     | `print "a\`\|`b\|c"`       | ∅  | ∅   |
        | 2     | `` print "`\\ ``\|`\`\|`"` | ∅  | ∅   |
    "#]]
    .assert_eq(&lines_with("print", "analyze - -a lv --format markdown", program));
}

#[test]
fn latex_has_primes_greek_and_accents_and_no_ligatures() {
    let program = "x'' := α₁; č := ę + ő; print \"-- !` << ,, ² 中\"";
    expect![[r#"
        \whilerow{1 & \texttt{x\ensuremath{'}\ensuremath{'} := \ensuremath{\alpha}\ensuremath{{}_1}} & \{{\fontencoding{T1}\selectfont\k e}, \textrm{\H{o}}, \ensuremath{\alpha}\ensuremath{{}_1}\} & \{{\fontencoding{T1}\selectfont\k e}, \textrm{\H{o}}\}}
        \whilerow{2 & \texttt{\v{c} := {\fontencoding{T1}\selectfont\k e} + \textrm{\H{o}}} & \{{\fontencoding{T1}\selectfont\k e}, \textrm{\H{o}}\} & \ensuremath{\emptyset}}
        \whilerow{3 & \texttt{print \texttt{\char34}\mbox{-}\mbox{-} !\mbox{`} \ensuremath{<}\ensuremath{<} ,\kern0pt, \ensuremath{{}^2} [U+4E2D]\texttt{\char34}} & \ensuremath{\emptyset} & \ensuremath{\emptyset}}
    "#]].assert_eq(&lines_with("texttt", "analyze - -a lv --format latex", program));
}

#[test]
fn a_latex_table_has_a_box_for_each_row_so_that_a_page_can_break() {
    expect![[r#"
        \noindent\textbf{Live variables}\par\nopagebreak

        \par\ifhmode\vbox\fi{%
        \parskip=0pt plus 1pt \lineskip=0pt \hyphenpenalty=10000 \frenchspacing \let\sloppy\raggedright
        \ifdim\linewidth<20.76em \footnotesize\fi\ifdim\linewidth<20.76em \scriptsize\fi\ifdim\linewidth<20.76em \tiny\fi
        \dimen8=\linewidth \advance\dimen8 by -20.76em
        \ifdim\dimen8>8.60em \dimen8=8.60em \fi
        \def\whilerow#1{\noindent\begin{tabular}[t]{@{}p{2.36em}@{\quad}p{\dimexpr6.00em+0.9070\dimen8\relax}@{\quad}p{\dimexpr6.00em+0.0930\dimen8\relax}@{\quad}p{3.30em}@{}}#1\end{tabular}\par}
        \whilerow{label & block & IN & OUT\tabularnewline\hline}\nopagebreak
        \whilerow{1 & \texttt{total := first + second} & \{first, second\} & \{total\}}
        \whilerow{2 & \texttt{print total} & \{total\} & \ensuremath{\emptyset}}
        \medskip}
    "#]].assert_eq(&run("analyze - -a lv --format latex", "total := first + second; print total").stdout);
}

#[test]
fn a_wide_latex_trace_goes_on_in_a_further_table() {
    let arguments = "trace examples/live-variables.while -a lv --format latex";
    expect![[r#"
        \whilerow{step & takes & worklist & 1 & 2 & 3 & 4\tabularnewline\hline}\nopagebreak
        \whilerow{step & 5 & 6 & 7\tabularnewline\hline}\nopagebreak
    "#]]
    .assert_eq(&lines_with(r"\hline", arguments, ""));
}

#[test]
fn a_set_taller_than_a_page_goes_on_in_further_latex_rows() {
    let names: Vec<String> = (0..900).map(|number| format!("v{number}")).collect();
    let rows = lines_with(
        r"\whilerow{",
        "analyze - -a lv --format latex",
        &format!("print {}", names.join(", ")),
    );
    assert!(rows.lines().all(|row| row.len() < 600), "{rows}");
    assert!(
        names
            .iter()
            .all(|name| rows.contains(&format!("{name},")) || rows.contains(&format!(r"{name}\}}")))
    );
}

#[test]
fn mermaid_finds_nothing_to_interpret_in_a_string() {
    let program = r#"print "fa:fa-car"; print "style:a_b"; print "$$x$$ \n"; print "direction TB"; print "*a* ﬂ°lt¶ß""#;
    expect![[r#"
        b1["1: print #34;fa:<span></span>fa-car#34;"]
        b2["2: print #34;#115;tyle:a#95;b#34;"]
        b3["<div>3: print #34;#36;<span></span>#36;x#36;<span></span>#36; #92;<span></span>n#34;</div>"]
        b4["4: print #34;#100;irection TB#34;"]
        b5["<div>5: print #34;#42;a#42; ﬂ<span></span>°lt¶<span></span>ß#34;</div>"]
    "#]]
    .assert_eq(&lines_with("print", "graph - --format mermaid", program));
}

#[test]
fn a_graph_that_mermaid_will_refuse_comes_with_a_warning() {
    let graph = |arguments: &str, program: String| run(&format!("graph - --format mermaid {arguments}"), &program);
    assert_eq!(graph("", "skip;".repeat(499)).stderr, "");
    let many_edges = graph("", "skip;".repeat(500));
    let much_text = graph(
        "-a rd",
        (0..400).map(|number| format!("variable{number} := 1;")).collect(),
    );
    assert!(many_edges.status == 0 && many_edges.stdout.contains("b500 --> "));
    expect![[r#"
        warning: <stdin>: the graph has 501 edges, and Mermaid draws at most 500 unless its `maxEdges` is raised; `--format dot` has no such limit
        warning: <stdin>: the graph has 402266 characters, and Mermaid draws at most 50000 unless its `maxTextSize` is raised; `--format dot` has no such limit
    "#]].assert_eq(&(many_edges.stderr + &much_text.stderr));
}

//! Translates each character into LaTeX by tables, as `∪` into `\cup`, and estimates its width. An accented letter is
//! split into its letter and its accent. A character that pdfLaTeX cannot print is shown as its code point.

use unicode_normalization::UnicodeNormalization;
use unicode_normalization::char::is_combining_mark;

use crate::report::markup::printable;

/// One character with its accents.
pub(super) struct Glyph {
    pub latex: String,
    /// In ems. It errs on the wide side.
    pub width: f64,
}

/// Symbols that pdfLaTeX knows only as commands of math mode.
const MATH: &[(char, &str)] = &[
    ('∅', r"\emptyset"),
    ('∪', r"\cup"),
    ('∩', r"\cap"),
    ('∖', r"\setminus"),
    ('⊆', r"\subseteq"),
    ('⊇', r"\supseteq"),
    ('⊑', r"\sqsubseteq"),
    ('⊔', r"\sqcup"),
    ('∇', r"\nabla"),
    ('⊥', r"\bot"),
    ('⊤', r"\top"),
    ('∈', r"\in"),
    ('∉', r"\notin"),
    ('↦', r"\mapsto"),
    ('→', r"\to"),
    ('⇒', r"\Rightarrow"),
    ('⟨', r"\langle"),
    ('⟩', r"\rangle"),
    ('▷', r"\triangleright"),
    ('✓', r"\surd"),
    ('✗', r"\times"),
    ('←', r"\leftarrow"),
    ('≔', ":="),
    ('≤', r"\leq"),
    ('⩽', r"\leq"),
    ('≥', r"\geq"),
    ('⩾', r"\geq"),
    ('≠', r"\neq"),
    ('¬', r"\neg"),
    ('∧', r"\wedge"),
    ('∨', r"\vee"),
    ('−', "-"),
    ('∗', "*"),
    ('×', r"\times"),
    ('·', r"\cdot"),
    ('⋅', r"\cdot"),
    ('÷', r"\div"),
    ('ℤ', r"\mathbf{Z}"),
    ('…', r"\dots"),
    ('<', "<"),
    ('>', ">"),
    ('|', "|"),
    ('⋆', r"\star"),
    ('∘', r"{}_\circ"),
    ('•', r"{}_\bullet"),
    ('⊓', r"\sqcap"),
    ('±', r"\pm"),
    ('∞', r"\infty"),
    ('°', r"^\circ"),
    ('ℓ', r"\ell"),
    ('ℕ', r"\mathbf{N}"),
    // As text, these would be closing quotes.
    ('\'', "'"),
    ('’', "'"),
    ('′', "'"),
    ('″', "''"),
    ('‴', "'''"),
];

/// Also in math mode. A letter that looks like a Latin one has no command.
#[rustfmt::skip]
const GREEK: &[(char, &str)] = &[
    ('α', r"\alpha"), ('β', r"\beta"), ('γ', r"\gamma"), ('δ', r"\delta"), ('ε', r"\varepsilon"), ('ζ', r"\zeta"),
    ('η', r"\eta"), ('θ', r"\theta"), ('ι', r"\iota"), ('κ', r"\kappa"), ('λ', r"\lambda"), ('μ', r"\mu"),
    ('ν', r"\nu"), ('ξ', r"\xi"), ('ο', "o"), ('π', r"\pi"), ('ρ', r"\rho"), ('σ', r"\sigma"), ('τ', r"\tau"),
    ('υ', r"\upsilon"), ('φ', r"\varphi"), ('χ', r"\chi"), ('ψ', r"\psi"), ('ω', r"\omega"), ('ς', r"\varsigma"),
    ('ϵ', r"\epsilon"), ('ϑ', r"\vartheta"), ('ϕ', r"\phi"), ('ϖ', r"\varpi"), ('ϱ', r"\varrho"), ('µ', r"\mu"),
    ('Α', "A"), ('Β', "B"), ('Γ', r"\Gamma"), ('Δ', r"\Delta"), ('Ε', "E"), ('Ζ', "Z"), ('Η', "H"), ('Θ', r"\Theta"),
    ('Ι', "I"), ('Κ', "K"), ('Λ', r"\Lambda"), ('Μ', "M"), ('Ν', "N"), ('Ξ', r"\Xi"), ('Ο', "O"), ('Π', r"\Pi"),
    ('Ρ', "P"), ('Σ', r"\Sigma"), ('Τ', "T"), ('Υ', r"\Upsilon"), ('Φ', r"\Phi"), ('Χ', "X"), ('Ψ', r"\Psi"),
    ('Ω', r"\Omega"),
];

/// Characters that have a command in text mode. The typewriter font has other shapes in the places of some.
#[rustfmt::skip]
const TEXT: &[(char, &str)] = &[
    ('\\', r"\textbackslash{}"), ('^', r"\textasciicircum{}"), ('ˆ', r"\textasciicircum{}"),
    ('~', r"\textasciitilde{}"), ('"', r"\texttt{\char34}"), ('$', r"\textup{\char36}"),
    ('ß', r"\ss{}"), ('æ', r"\ae{}"), ('Æ', r"\AE{}"), ('œ', r"\oe{}"), ('Œ', r"\OE{}"), ('ø', r"\o{}"),
    ('Ø', r"\O{}"), ('ı', r"\i{}"), ('ł', r"\textrm{\l}"), ('Ł', r"\textrm{\L}"),
    ('¡', r"\textrm{!`}"), ('¿', r"\textrm{?`}"), ('–', r"\textrm{--}"), ('—', r"\textrm{---}"),
    ('‘', r"\textrm{`}"), ('“', r"\textrm{``}"), ('”', r"\textrm{''}"), ('„', r"\textrm{,\kern-.1em,}"),
];

/// Characters that only the fonts of LaTeX's T1 encoding have.
#[rustfmt::skip]
const T1: &[(char, &str)] = &[
    ('ð', r"\dh"), ('Ð', r"\DH"), ('þ', r"\th"), ('Þ', r"\TH"), ('đ', r"\dj"), ('Đ', r"\DJ"), ('ŋ', r"\ng"),
    ('Ŋ', r"\NG"), ('ą', r"\k a"), ('Ą', r"\k A"), ('ę', r"\k e"), ('Ę', r"\k E"), ('į', r"\k i"), ('Į', r"\k I"),
    ('ų', r"\k u"), ('Ų', r"\k U"), ('«', r"\guillemotleft"), ('»', r"\guillemotright"),
];

#[rustfmt::skip]
const ACCENTS_ABOVE: &[(char, &str)] = &[
    ('\u{300}', r"\`"), ('\u{301}', r"\'"), ('\u{302}', r"\^"), ('\u{303}', r"\~"), ('\u{304}', r"\="),
    ('\u{306}', r"\u"), ('\u{307}', r"\."), ('\u{308}', r#"\""#), ('\u{30a}', r"\r"), ('\u{30b}', r"\H"),
    ('\u{30c}', r"\v"),
];
const ACCENTS_BELOW: &[(char, &str)] = &[
    ('\u{323}', r"\d"),
    ('\u{326}', r"\textcommabelow"),
    ('\u{327}', r"\c"),
    ('\u{331}', r"\b"),
];

const SUPERSCRIPTS: &str = "⁰¹²³⁴⁵⁶⁷⁸⁹";
const SUBSCRIPTS: &str = "₀₁₂₃₄₅₆₇₈₉";

/// The glyphs of a word. A character that pdfLaTeX has no glyph for becomes its code point.
pub(super) fn glyphs(word: &str, is_code: bool) -> Vec<Glyph> {
    let mut glyphs = Vec::new();
    let mut characters = word.chars().map(printable).nfc().peekable();
    while let Some(character) = characters.next() {
        let mut with_marks = String::from(character);
        while let Some(mark) = characters.next_if(|&next| is_combining_mark(next)) {
            with_marks.push(mark);
        }
        let known = match character {
            _ if with_marks.len() > character.len_utf8() => accented(&with_marks),
            // Two commas are a quote in some fonts.
            ',' if characters.peek() == Some(&',') => Some(r",\kern0pt".to_owned()),
            _ => single(character).or_else(|| accented(&with_marks)),
        };
        match known {
            Some(latex) => glyphs.push(Glyph {
                latex,
                width: width(character, is_code),
            }),
            None => glyphs.extend(with_marks.chars().map(|it| code_point(it, is_code))),
        }
    }
    glyphs
}

fn find(table: &[(char, &'static str)], character: char) -> Option<&'static str> {
    table
        .iter()
        .find(|&&(known, _)| known == character)
        .map(|&(_, latex)| latex)
}

fn single(character: char) -> Option<String> {
    let digit_in = |script: &str| script.chars().position(|digit| digit == character);
    if character.is_ascii_alphanumeric() {
        Some(character.to_string())
    } else if let Some(command) = find(MATH, character).or_else(|| find(GREEK, character)) {
        Some(format!(r"\ensuremath{{{command}}}"))
    } else if let Some(command) = find(TEXT, character) {
        Some(command.to_owned())
    } else if let Some(command) = find(T1, character) {
        Some(format!(r"{{\fontencoding{{T1}}\selectfont{command}}}"))
    } else if let Some(digit) = digit_in(SUPERSCRIPTS) {
        Some(format!(r"\ensuremath{{{{}}^{digit}}}"))
    } else if let Some(digit) = digit_in(SUBSCRIPTS) {
        Some(format!(r"\ensuremath{{{{}}_{digit}}}"))
    } else {
        match character {
            '#' | '%' | '&' | '_' | '{' | '}' => Some(format!(r"\{character}")),
            // These could join the character before them in a ligature, as in `--` and "!`".
            '-' | '`' => Some(format!(r"\mbox{{{character}}}")),
            ' '..='~' => Some(character.to_string()),
            _ => None,
        }
    }
}

/// A letter with one accent, which is as many as TeX can place.
fn accented(letter: &str) -> Option<String> {
    let [base, mark] = letter.nfd().collect::<Vec<_>>()[..] else {
        return None;
    };
    if let Some(greek) = find(GREEK, base) {
        return (mark == '\u{301}').then(|| format!(r"\ensuremath{{\acute{{{greek}}}}}"));
    }
    if !base.is_ascii_alphabetic() {
        return None;
    }
    if let Some(accent) = find(ACCENTS_BELOW, mark) {
        return Some(format!("{accent}{{{base}}}"));
    }
    let accent = find(ACCENTS_ABOVE, mark)?;
    let dotless = if base == 'i' || base == 'j' {
        format!(r"\{base}")
    } else {
        base.to_string()
    };
    let latex = format!("{accent}{{{dotless}}}");
    let typewriter_lacks_it = accent == r"\." || accent == r"\H";
    Some(if typewriter_lacks_it {
        format!(r"\textrm{{{latex}}}")
    } else {
        latex
    })
}

fn code_point(character: char, is_code: bool) -> Glyph {
    let latex = format!("[U+{:04X}]", u32::from(character));
    Glyph {
        width: latex.chars().map(|it| width(it, is_code)).sum(),
        latex,
    }
}

/// After Computer Modern, and for code after Courier, which is wider than Computer Modern's typewriter.
pub(super) fn width(character: char, is_code: bool) -> f64 {
    match character {
        '<' | '>' => 0.8,
        ' '..='~' if is_code => 0.6,
        ' ' | ',' | '.' | ':' | ';' | '\'' | 'i' | 'j' | 'l' | 'f' | '[' | ']' => 0.34,
        '(' | ')' | 'r' | 's' | 't' | 'I' | '-' => 0.4,
        '0'..='9' | '{' | '}' | '*' | '?' | '_' | '∅' | '·' => 0.52,
        'm' | 'w' | '%' => 0.85,
        'M' | 'W' => 1.05,
        'a'..='z' => 0.56,
        '!'..='~' | 'α'..='ω' | '∪' | '∩' | '∖' => 0.8,
        _ => 1.2,
    }
}

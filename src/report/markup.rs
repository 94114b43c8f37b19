//! Makes users' text stay text in each markup language.

use itertools::Itertools;

/// Escapes only where Markdown needs it, because some editors show the backslashes.
pub(crate) fn markdown(text: &str) -> String {
    let padded = std::iter::once(' ').chain(text.chars()).chain([' ']);
    let mut escaped = String::with_capacity(text.len());
    for (before, character, after) in padded.tuple_windows() {
        let is_markup = match character {
            '*' => before != ' ' || after != ' ',
            '_' => !before.is_alphanumeric() || !after.is_alphanumeric(),
            '<' => after != ' ' && after != '=',
            '&' => after.is_alphabetic() || after == '#',
            other => "\\`|[]~$#".contains(other),
        };
        escaped.extend(is_markup.then_some('\\'));
        escaped.push(if character.is_control() { ' ' } else { character });
    }
    escaped
}

/// A Markdown code span, with a fence longer than any run of backticks inside.
pub(crate) fn markdown_code(text: &str) -> String {
    let longest = text.split(|character| character != '`').map(str::len).max().unwrap_or(0);
    let (fence, pad) = ("`".repeat(longest + 1), if longest > 0 { " " } else { "" });
    format!("{fence}{pad}{}{pad}{fence}", text.replace(char::is_control, " "))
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
    ('⊥', r"\bot"),
    ('⊤', r"\top"),
    ('∈', r"\in"),
    ('∉', r"\notin"),
    ('↦', r"\mapsto"),
    ('→', r"\to"),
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
    ('′', "'"),
    ('ι', r"\iota"),
    ('σ', r"\sigma"),
    ('ℤ', r"\mathbf{Z}"),
    ('…', r"\dots"),
    ('<', "<"),
    ('>', ">"),
    ('|', "|"),
];

/// Text that plain pdfLaTeX can set, with no package. A character that it has no glyph for becomes its code point.
pub(crate) fn latex(text: &str) -> String {
    let escape = |character: char| match MATH.iter().find(|&&(symbol, _)| symbol == character) {
        Some((_, command)) => format!(r"\ensuremath{{{command}}}"),
        None => match character {
            '#' | '$' | '%' | '&' | '_' | '{' | '}' => format!(r"\{character}"),
            '\\' => r"\textbackslash{}".to_owned(),
            '^' => r"\textasciicircum{}".to_owned(),
            '~' => r"\textasciitilde{}".to_owned(),
            // Braces keep these from joining a neighbour in a ligature, or being read as the argument of `\\`.
            '-' | '[' | ']' | '*' | '`' | '"' => format!("{{{character}}}"),
            ' '..='~' | 'À'..='Ï' | 'Ñ'..='Ý' | 'ß'..='ï' | 'ñ'..='ý' | '’' | '“' | '”' | '–' => {
                character.to_string()
            }
            other => format!("{{[}}U+{:04X}{{]}}", u32::from(other)),
        },
    };
    text.chars().map(escape).collect()
}

/// Text for a terminal, which must not be able to send it commands.
pub(crate) fn terminal(text: &str) -> String {
    text.replace(|character: char| character.is_control() && character != '\n' && character != '\t', "\u{fffd}")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn markup_in_users_text_is_escaped_and_facts_are_left_alone() {
        assert_eq!(markdown("a * b, a < b, b_1, (x,?), p->x"), "a * b, a < b, b_1, (x,?), p->x");
        assert_eq!(markdown("_x_ || *p* <b> [a](u) &lt;"), r"\_x\_ \|\| \*p\* \<b> \[a\](u) \&lt;");
        assert_eq!(markdown_code("print \"`x`\""), "`` print \"`x`\" ``");
        assert_eq!(latex(r"a_1 % \x ≤ 中"), r"a\_1 \% \textbackslash{}x \ensuremath{\leq} {[}U+4E2D{]}");
    }
}

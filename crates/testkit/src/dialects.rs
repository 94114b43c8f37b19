//! Respells known programs as a course of its own would: other keywords, closers, comments and operators.

use fastrand::Rng;

/// A space stands between any two tokens that may be respelled, and `#` starts a comment.
pub const PROGRAMS: [&str; 10] = [
    "# the factorial of the input\nread n;\nf := 1;\nwhile n > 1 do\n  f := f * n;\n  n := n - 1\nod;\nprint f",
    "read a;\nread b;\nwhile a != b do\n  if a > b then\n    a := a - b # take the smaller away\n  else\n    b := b - a\n  fi\nod;\nprint a",
    "# sum of the even numbers\nread n;\ns := 0;\ni := 0;\nwhile i <= n do\n  if i / 2 * 2 = i then\n    s := s + i\n  else\n    skip\n  fi;\n  i := i + 1\nod;\nprint s",
    "read x;\nread y;\nif x > y and y > 0 then\n  m := x\nelse\n  m := y\nfi;\n# show the larger one\nprint m",
    "read n;\na := 0; b := 1;\nwhile n != 0 do\n  t := a + b; a := b; b := t;\n  n := n - 1;\n  print a\nod",
    "# integer square root\nread n;\nr := 0;\nwhile (r + 1) * (r + 1) <= n do r := r + 1 od;\nprint r",
    "read n;\nsteps := 0;\nwhile n != 1 do\n  if n / 2 * 2 = n then n := n / 2 else n := 3 * n + 1 fi;\n  steps := steps + 1 # count this round\nod;\nprint steps",
    "read n;\nprime := 1;\nd := 2;\nwhile d < n and prime = 1 do\n  if n / d * d = n then\n    prime := 0\n  fi;\n  d := d + 1\nod;\nprint prime",
    "# a triangle of products\nread n;\ni := 1;\nwhile i < n do\n  j := 1;\n  while j <= i do\n    print i * j;\n    j := j + 1\n  od;\n  i := i + 1\nod",
    "read x;\nif not (x > 9) or x = 99 then\n  print 0 - x\nelse\n  skip\nfi;\nprint x + 1",
];

/// Nothing but a word's meaning tells one operator from another, so these are real ones.
const OPERATORS: [(&str, &[&str]); 6] = [
    (":=", &["<<", ":-", "<:", "<~", "becomes"]),
    ("!=", &["=/=", "><", "~=", "neq"]),
    ("<=", &["=<", "le"]),
    ("and", &["und", "et", "andalso"]),
    ("or", &["oder", "ou", "orelse"]),
    ("not", &["nicht", "non"]),
];
const COMMENTS: [(&str, &str); 8] = [
    ("//", ""),
    (";;", ""),
    ("!", ""),
    ("'", ""),
    ("REM", ""),
    ("{", " }"),
    ("<!--", " -->"),
    ("#|", " |#"),
];

pub struct Dialect {
    spellings: Vec<(&'static str, String)>,
    comment: (&'static str, &'static str),
}

fn invented_word(rng: &mut Rng) -> String {
    let mut pick = |letters: &str| rng.choice(letters.chars().collect::<Vec<_>>()).unwrap_or('x');
    (0..3).flat_map(|_| [pick("bdgkmnprstvz"), pick("aeiou")]).collect()
}

impl Dialect {
    /// Two in three keywords become invented words or phrases, and one in three operators changes.
    pub fn random(rng: &mut Rng) -> Self {
        let mut spellings = Vec::new();
        for keyword in ["while", "do", "od", "if", "then", "else", "fi", "read", "print", "skip"] {
            match rng.u8(0..9) {
                0 => spellings.push((keyword, format!("{} {}", invented_word(rng), invented_word(rng)))),
                1..6 => spellings.push((keyword, invented_word(rng))),
                _ => {}
            }
        }
        for (operator, others) in OPERATORS {
            if rng.u8(0..3) == 0 {
                spellings.push((operator, others[rng.usize(..others.len())].to_owned()));
            }
        }
        Self {
            spellings,
            comment: COMMENTS[rng.usize(..COMMENTS.len())],
        }
    }

    pub fn respell(&self, program: &str) -> String {
        let mut text = String::new();
        for line in program.lines() {
            let (code, comment) = line
                .split_once('#')
                .map_or((line, None), |(code, comment)| (code, Some(comment)));
            for token in code.split_inclusive([' ', ';']) {
                let bare = token.trim_end_matches([' ', ';']);
                text += self
                    .spellings
                    .iter()
                    .find(|(known, _)| *known == bare)
                    .map_or(bare, |(_, own)| own);
                text += &token[bare.len()..];
            }
            if let Some(comment) = comment {
                text += &format!("{}{comment}{}", self.comment.0, self.comment.1);
            }
            text.push('\n');
        }
        text
    }
}

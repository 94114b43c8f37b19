//! The texts of random formulas. They have few variables and small numbers, so that many are valid.

use fastrand::Rng;

const FUNCTIONS: &str = "\
fun sum(n) := n <= 0 ? 0 : n + sum(n - 1);
fun twice(n) if n >= 0 := n = 0 ? 0 : 2 + twice(n - 1);
fun total(A, n) := n <= 0 ? 0 : total(A, n - 1) + A[n - 1];
fun isEven(n) := n % 2 = 0;
";

pub fn random_goal(rng: &mut Rng) -> String {
    let mut chance = |of| rng.u8(..of) == 0;
    let mut generator = Generator {
        has_products: chance(3),
        has_division: chance(3),
        has_arrays: chance(3),
        has_quantifiers: chance(3),
        has_powers: chance(6),
        has_functions: chance(6),
        variables: ["x", "y", "z"][..rng.usize(1..=3)].to_vec(),
        rng,
    };
    let premises: Vec<_> = (0..generator.rng.u8(1..=4)).map(|_| generator.formula(1)).collect();
    let functions = if generator.has_functions { FUNCTIONS } else { "" };
    format!("{functions}{} => {}", premises.join(" and "), generator.formula(2))
}

struct Generator<'a> {
    rng: &'a mut Rng,
    variables: Vec<&'static str>,
    has_products: bool,
    has_division: bool,
    has_arrays: bool,
    has_quantifiers: bool,
    has_powers: bool,
    has_functions: bool,
}

impl Generator<'_> {
    fn one_of(&mut self, words: &[&'static str]) -> &'static str {
        words[self.rng.usize(..words.len())]
    }

    fn formula(&mut self, depth: u8) -> String {
        let inner = depth.saturating_sub(1);
        match self.rng.u8(if depth == 0 { 7..20 } else { 0..20 }) {
            0..=2 => {
                let connective = self.one_of(&["and", "or", "or", "=>", "<=>"]);
                format!("({} {connective} {})", self.formula(inner), self.formula(inner))
            }
            3 => format!("not ({})", self.formula(inner)),
            4..=6 if self.has_quantifiers => self.quantified(inner),
            7 if self.has_functions => format!("isEven({})", self.term(1)),
            8 if self.has_arrays && self.has_quantifiers => format!("{} = {}", self.array(1), self.array(1)),
            _ => {
                let relation = self.one_of(&["=", "=", "!=", "<", "<=", ">", ">="]);
                format!("{} {relation} {}", self.term(2), self.term(1))
            }
        }
    }

    /// Some hide a free variable.
    fn quantified(&mut self, depth: u8) -> String {
        let (bound, least, greatest) = (self.one_of(&["j", "k", "x"]), self.term(0), self.term(1));
        self.variables.extend([bound, bound]);
        let body = self.formula(depth);
        self.variables.truncate(self.variables.len() - 2);
        match self.rng.u8(..6) {
            0 => format!("(forall {bound}. {body})"),
            1 => format!("(exists {bound}. {body})"),
            2 => format!("(exists {bound}. {least} <= {bound} < {greatest} and {body})"),
            _ => format!("(forall {bound}. {least} <= {bound} < {greatest} => {body})"),
        }
    }

    fn term(&mut self, depth: u8) -> String {
        if depth == 0 {
            return match self.rng.u8(..3) {
                0 => format!("({})", self.rng.i8(-2..5)),
                _ => self.one_of(&self.variables.clone()).to_owned(),
            };
        }
        let (a, b) = (self.term(depth - 1), self.term(depth - 1));
        match self.rng.u8(..22) {
            0..=2 => format!("({a} {} {b})", self.one_of(&["+", "-"])),
            3 => format!("({} * {a})", self.rng.i8(-3..7)),
            4 => format!("{}({a}, {b})", self.one_of(&["min", "max"])),
            5 => format!("{}({a})", self.one_of(&["abs", "-"])),
            6 if depth > 1 => format!("({} ? {a} : {b})", self.formula(0)),
            7..=10 if self.has_products => format!("({a} * {b})"),
            11..=12 if self.has_division => format!("({a} {} {})", self.one_of(&["/", "%"]), self.rng.i8(2..5)),
            13 if self.has_division => format!("({a} {} {b})", self.one_of(&["/", "%"])),
            14..=17 if self.has_arrays => format!("{}[{a}]", self.array(depth - 1)),
            18..=19 if self.has_powers => format!("(({a}) ^ ({b}))"),
            20 if self.has_functions && self.has_arrays => format!("total({}, {a})", self.array(depth - 1)),
            20..=21 if self.has_functions => format!("{}({a})", self.one_of(&["sum", "twice"])),
            _ => a,
        }
    }

    fn array(&mut self, depth: u8) -> String {
        if depth > 0 && self.rng.bool() {
            format!("{}[{} := {}]", self.array(depth), self.term(0), self.term(0))
        } else {
            self.one_of(&["A", "A", "B"]).to_owned()
        }
    }
}

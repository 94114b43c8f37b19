//! Reads the formulas of the tests. They are written as they are printed, and `A[i := e]` is a changed array.
//!
//! A name in capitals is an array. Definitions come first: `fun f(n) if n >= 0 := n = 0 ? 1 : n * f(n - 1); …`.

use itertools::Itertools;
use rustc_hash::FxHashMap;
use while_lsp_logic::{Formula, FormulaId, Formulas, FunctionId, Operation, Quantifier, Relation, Sort, SymbolId};

const RELATIONS: [(&str, Relation); 6] = [
    ("=", Relation::Equal),
    ("!=", Relation::NotEqual),
    ("<", Relation::Less),
    ("<=", Relation::LessEqual),
    (">", Relation::Greater),
    (">=", Relation::GreaterEqual),
];

pub fn parse(text: &str) -> (Formulas, FormulaId) {
    let kind = |(index, it): &(usize, char)| match it {
        '<' | '>' | '=' | '!' | ':' => 0,
        _ if it.is_alphanumeric() => 1,
        _ => 2 + index,
    };
    let chunks = text.char_indices().chunk_by(kind);
    let tokens = chunks
        .into_iter()
        .map(|(_, chunk)| chunk.map(|it| it.1).collect::<String>());
    let mut parser = Parser {
        tokens: tokens.filter(|it| !it.trim().is_empty()).collect(),
        ..Parser::default()
    };
    parser.tokens.reverse();
    while parser.eat("fun") {
        parser.definition();
    }
    let formula = parser.formula();
    assert!(parser.tokens.is_empty(), "{text} goes on");
    (parser.formulas, formula)
}

#[derive(Default)]
struct Parser {
    /// The next is last.
    tokens: Vec<String>,
    formulas: Formulas,
    symbols: FxHashMap<String, SymbolId>,
    functions: FxHashMap<String, FunctionId>,
}

impl Parser {
    fn eat(&mut self, token: &str) -> bool {
        self.tokens.pop_if(|it| it == token).is_some()
    }

    fn then<T>(&mut self, result: T, token: &str) -> T {
        assert!(self.eat(token), "`{token}` is missing before {:?}", self.tokens.last());
        result
    }

    fn list<T>(&mut self, item: fn(&mut Self) -> T, closer: &str) -> Vec<T> {
        let mut items = vec![item(self)];
        while self.eat(",") {
            items.push(item(self));
        }
        self.then(items, closer)
    }

    fn symbol(&mut self) -> SymbolId {
        let name = self.tokens.pop().unwrap();
        let sort = if name.starts_with(char::is_uppercase) {
            Sort::Array
        } else {
            Sort::Integer
        };
        *self
            .symbols
            .entry(name)
            .or_insert_with_key(|name| self.formulas.new_symbol(name, sort))
    }

    /// A function whose name starts with `is` gives a truth value.
    fn definition(&mut self) {
        let name = self.tokens.pop().unwrap();
        self.then((), "(");
        let parameters = self.list(Self::symbol, ")");
        let (count, sort) = (
            parameters.len(),
            if name.starts_with("is") {
                Sort::Truth
            } else {
                Sort::Integer
            },
        );
        let function = self.formulas.declare(name.as_str().into(), parameters, count, sort);
        self.functions.insert(name, function);
        let domain = if self.eat("if") {
            self.formula()
        } else {
            self.formulas.truth(true)
        };
        self.then((), ":=");
        let body = self.list(Self::formula, ";")[0];
        self.formulas.define(function, domain, body);
    }

    fn formula(&mut self) -> FormulaId {
        let condition = self.connective(0);
        if !self.eat("?") {
            return condition;
        }
        let (first, second) = (self.list(Self::formula, ":")[0], self.formula());
        self.formulas.add(Formula::Conditional(condition, first, second))
    }

    fn connective(&mut self, level: usize) -> FormulaId {
        let Some(word) = ["<=>", "=>", "or", "and"].get(level) else {
            return self.chain();
        };
        let left = self.connective(level + 1);
        if !self.eat(word) {
            return left;
        }
        let right = self.connective(level);
        self.formulas
            .add([Formula::Equivalent, Formula::Implies, Formula::Or, Formula::And][level](left, right))
    }

    fn chain(&mut self) -> FormulaId {
        let (mut left, mut links) = (self.arithmetic(0), Vec::new());
        while let Some(&(_, relation)) = RELATIONS.iter().find(|it| self.eat(it.0)) {
            let right = self.arithmetic(0);
            links.push(self.formulas.compare(left, relation, right));
            left = right;
        }
        if links.is_empty() {
            left
        } else {
            self.formulas.all(&links)
        }
    }

    fn arithmetic(&mut self, level: usize) -> FormulaId {
        use Operation::*;
        let operators: &[_] = match level {
            0 => &[("+", Add), ("-", Subtract)],
            1 => &[("*", Multiply), ("/", Divide), ("%", Remainder)],
            2 if self.eat("-") => {
                let operand = self.arithmetic(2);
                return self.formulas.add(Formula::Negation(operand));
            }
            2 => &[("^", Power)],
            _ => return self.indexed(),
        };
        let mut left = self.arithmetic(level + 1);
        while let Some(&(_, operation)) = operators.iter().find(|it| self.eat(it.0)) {
            let right = self.arithmetic(level + 1);
            left = self.formulas.arithmetic(left, operation, right);
        }
        left
    }

    fn indexed(&mut self) -> FormulaId {
        let mut term = self.atom();
        while self.eat("[") {
            let index = self.formula();
            let formula = if self.eat(":=") {
                Formula::Store(term, index, self.formula())
            } else {
                Formula::Select(term, index)
            };
            self.then((), "]");
            term = self.formulas.add(formula);
        }
        term
    }

    fn atom(&mut self) -> FormulaId {
        let token = self.tokens.pop().unwrap();
        let formula = match token.as_str() {
            "(" => return self.list(Self::formula, ")")[0],
            "not" => Formula::Not(self.indexed()),
            "true" | "false" => Formula::Truth(token == "true"),
            "forall" | "exists" => {
                let quantifier = if token == "forall" {
                    Quantifier::ForAll
                } else {
                    Quantifier::Exists
                };
                let (symbols, body) = (self.list(Self::symbol, "."), self.formula());
                let quantify = |body, &bound| self.formulas.add(Formula::Quantified(quantifier, bound, body));
                return symbols.iter().rfold(body, quantify);
            }
            _ if let Ok(number) = token.parse() => Formula::Number(number),
            name if self.eat("(") => match (name, &self.list(Self::formula, ")")[..]) {
                ("abs", &[only]) => Formula::Absolute(only),
                ("min", &[left, right]) => Formula::Arithmetic(left, Operation::Minimum, right),
                ("max", &[left, right]) => Formula::Arithmetic(left, Operation::Maximum, right),
                (_, arguments) => Formula::Apply(self.functions[name], arguments.into()),
            },
            _ => {
                self.tokens.push(token);
                Formula::Symbol(self.symbol())
            }
        };
        self.formulas.add(formula)
    }
}

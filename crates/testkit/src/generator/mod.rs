//! Makes random programs: here their procedures and names, and in the other files what their bodies hold.

mod expressions;
mod loops;
mod statements;

use fastrand::Rng;

use crate::model::{Expr, Form, Model, Name, Routine, Statement, binary};

#[derive(Clone, Copy)]
pub struct Features {
    pub jumps: bool,
    pub procedures: bool,
    pub functions: bool,
    pub recursion: bool,
    pub pointers: bool,
    /// Groups, `let` and `for` that declare a name again.
    pub scopes: bool,
    /// Other loops than `while`.
    pub loops: bool,
    /// `halt`, `error`, assertions and specifications.
    pub stops: bool,
    pub draws: bool,
    /// Conditionals, powers, `abs`, `min` and `max`, implications, simultaneous assignments and `fun f(n) = e`.
    pub mathematics: bool,
    /// Assertions in braces.
    pub braces: bool,
    /// Variables and procedures with names such as `loop` and `step`.
    pub odd_names: bool,
}

impl Features {
    pub const ALL: Self = Self {
        jumps: true,
        procedures: true,
        functions: true,
        recursion: true,
        pointers: true,
        scopes: true,
        loops: true,
        stops: true,
        draws: true,
        mathematics: true,
        braces: true,
        odd_names: true,
    };
    pub const STRUCTURED: Self = Self {
        jumps: false,
        procedures: false,
        pointers: false,
        scopes: false,
        ..Self::ALL
    };

    /// Some of these features.
    pub fn some(self, rng: &mut Rng) -> Self {
        let mut keep = |has: bool, in_eight: u8| has && rng.u8(..8) < in_eight;
        Self {
            jumps: keep(self.jumps, 6),
            procedures: keep(self.procedures, 6),
            functions: keep(self.functions, 6),
            recursion: keep(self.recursion, 4),
            pointers: keep(self.pointers, 4),
            scopes: keep(self.scopes, 3),
            loops: keep(self.loops, 6),
            stops: keep(self.stops, 4),
            draws: keep(self.draws, 3),
            mathematics: keep(self.mathematics, 4),
            braces: keep(self.braces, 2),
            odd_names: keep(self.odd_names, 2),
        }
    }
}

/// Words that are keywords only where no name could stand.
const ODD_NAMES: &str = "loop step to by upto downto times until repeat for in error fail halt export elif inv invariant \
                         pre post requires ensures returns let local fun fn def function nat void module rof print_all \
                         decreases variant precondition postcondition forall exists old result abs";

/// The names of one program. The pointers are always `p` and `q`.
struct NamePool {
    globals: [Name; 3],
    parameter: Name,
    local: Name,
    procedures: [Name; 3],
}

impl NamePool {
    fn random(rng: &mut Rng, features: Features) -> Self {
        let mut odd: Vec<Name> = ODD_NAMES.split(' ').filter(|_| features.odd_names).collect();
        rng.shuffle(&mut odd);
        let mut name = |usual: Name| odd.pop().filter(|_| rng.bool()).unwrap_or(usual);
        let (globals, parameter, local) = (["a", "b", "c"].map(&mut name), name("n"), name("t"));
        // A procedure would hide the keyword of its name, and these keywords have no other spelling.
        let procedures = ["f0", "f1", "f2"].map(|usual| match name(usual) {
            "for" | "repeat" | "until" if features.loops => usual,
            "in" if features.scopes => usual,
            "abs" if features.mathematics => usual,
            odd => odd,
        });
        Self {
            globals,
            parameter,
            local,
            procedures,
        }
    }

    /// A procedure without its body. Some of its locals hide a global.
    fn signature(&self, index: usize, rng: &mut Rng, features: Features) -> Routine {
        let some = |rng: &mut Rng, names: &[Name]| names.iter().copied().filter(|_| rng.bool()).collect();
        let values = [self.parameter, self.globals[0], "q"];
        let (is_function, returned): (bool, &[Name]) = match rng.u8(..8) {
            _ if !features.functions => (false, &[]),
            0..4 => (true, &[]),
            4 => (true, &["u"]),
            5 => (false, &["u", "v"]),
            _ => (false, &[]),
        };
        let may_have_results = !is_function || rng.u8(..4) == 0;
        Routine {
            name: self.procedures[index],
            values: some(rng, &values[..2 + usize::from(features.pointers)]),
            results: some(rng, if may_have_results { &["r"] } else { &[] }),
            is_function,
            returned: returned.to_vec(),
            locals: some(rng, &[self.local, self.globals[2]]),
            ..Routine::default()
        }
    }
}

impl Model {
    pub fn random(rng: &mut Rng, features: Features) -> Self {
        let features = features.some(rng);
        let names = NamePool::random(rng, features);
        let count = if features.procedures { rng.usize(1..4) } else { 0 };
        let callees: Vec<Routine> = (0..count).map(|index| names.signature(index, rng, features)).collect();
        let mut procedures = callees.clone();
        if features.procedures && features.functions && rng.u8(..5) == 0 {
            let mut main = names.signature(0, rng, features);
            main.values.retain(|&name| name != "q");
            main.results.clear();
            main.returned.truncate(usize::from(main.is_function));
            procedures.push(Routine { name: "main", ..main });
        }
        let prints = rng.u8(..4) > 0;
        for (index, own) in procedures.iter_mut().enumerate() {
            let callees = &callees[..if features.recursion { count } else { index }];
            *own = Generator::new(rng, features, prints, callees, &names, own).routine(index, names.parameter);
        }
        let body = Generator::new(rng, features, prints, &callees, &names, &Routine::default()).top_level();
        Self { procedures, body }
    }

    /// A program with long bodies inside one another.
    pub fn long(rng: &mut Rng) -> Self {
        let mut model = Self::random(rng, Features::ALL);
        let features = Features {
            pointers: true,
            odd_names: rng.u8(..4) == 0,
            ..Features::STRUCTURED
        };
        let filler = |rng: &mut Rng| Vec::from_iter((0..rng.usize(..8)).flat_map(|_| Self::random(rng, features).body));
        for body in model
            .procedures
            .iter_mut()
            .map(|routine| &mut routine.body)
            .chain([&mut model.body])
        {
            for _ in 0..rng.usize(..3) {
                let (test, inner) = (Expr::Variable("a"), [filler(rng), std::mem::take(body)].concat());
                let outer = match rng.u8(..8) {
                    0 => Statement::repetition(Form::Fixed(test), inner),
                    1 => Statement::repetition(Form::RepeatUntil(test), inner),
                    2 => Statement::repetition(Form::DoWhile(test), inner),
                    3 | 4 => Statement::repetition(Form::While(test), inner),
                    _ => Statement::If(test, inner, filler(rng)),
                };
                *body = [filler(rng), vec![outer], filler(rng)].concat();
            }
        }
        model
    }
}

/// Makes one body.
struct Generator<'a> {
    rng: &'a mut Rng,
    features: Features,
    prints: bool,
    callees: &'a [Routine],
    own: &'a Routine,
    names: Vec<Name>,
    labels: usize,
    placed: usize,
    /// Earlier expressions, which come again so that some are available or very busy.
    seen: Vec<Expr>,
}

/// Where a statement stands.
#[derive(Clone, Copy, Default)]
struct Nesting {
    depth: usize,
    in_loop: bool,
}

impl Nesting {
    fn deeper(self) -> Self {
        Self {
            depth: self.depth + 1,
            ..self
        }
    }
}

impl<'a> Generator<'a> {
    fn new(
        rng: &'a mut Rng,
        features: Features,
        prints: bool,
        callees: &'a [Routine],
        names: &NamePool,
        own: &'a Routine,
    ) -> Self {
        let names = [
            &names.globals[..],
            &own.values,
            &own.results,
            &own.returned,
            &own.locals,
        ]
        .concat();
        Self {
            features,
            prints,
            callees,
            own,
            names: names.into_iter().filter(|&name| name != "q").collect(),
            labels: if features.jumps { rng.usize(..3) } else { 0 },
            placed: 0,
            seen: Vec::new(),
            rng,
        }
    }

    fn pick<T: Clone>(&mut self, items: &[T]) -> T {
        items[self.rng.usize(..items.len())].clone()
    }

    fn one_in(&mut self, count: u8) -> bool {
        self.rng.u8(..count) == 0
    }

    fn top_level(&mut self) -> Vec<Statement> {
        let mut body = Vec::new();
        if self.features.pointers {
            body.extend(["p", "q"].map(|pointer| Statement::Assign(Expr::Variable(pointer), self.address())));
        }
        body.extend(self.with_all_labels(8));
        body
    }

    fn with_all_labels(&mut self, size: usize) -> Vec<Statement> {
        let mut body = self.sequence(size, Nesting::default());
        body.extend((self.placed..self.labels).map(|label| Statement::Labelled(label, Statement::Skip.into())));
        body
    }

    fn routine(&mut self, index: usize, counter: Name) -> Routine {
        let is_plain_function = self.own.is_function
            && [&self.own.returned, &self.own.results, &self.own.locals]
                .iter()
                .all(|it| it.is_empty());
        if self.features.mathematics && is_plain_function && self.rng.bool() {
            return Routine {
                is_definition: true,
                body: vec![Statement::Return(Some(self.conditional(2)))],
                ..self.own.clone()
            };
        }
        let (requires, ensures) = (self.specification(), self.postcondition());
        let mut body = self.with_all_labels(4);
        if index < self.callees.len() && self.own.values.contains(&counter) && self.rng.bool() {
            let test = binary(Expr::Variable(counter), ">", Expr::Number(0));
            body.push(Statement::If(
                test,
                vec![self.recursive_call(index, counter)],
                Vec::new(),
            ));
        }
        if self.own.is_function && !self.one_in(5) {
            body.push(Statement::Return(Some(self.expression(2))));
        }
        Routine {
            requires,
            ensures,
            body,
            ..self.own.clone()
        }
    }

    /// A call of the procedure itself with a smaller first argument, whose results are handed on.
    fn recursive_call(&mut self, index: usize, counter: Name) -> Statement {
        let mut call = self.call(index, 1);
        call.values[0] = binary(Expr::Variable(counter), "-", Expr::Number(1));
        call.results = self.own.results.clone();
        match self.own.returned[..] {
            [only] if self.rng.bool() => Statement::Assign(Expr::Variable(only), Expr::Call(call)),
            [_, _] => Statement::Unpack(self.own.returned.clone(), call),
            _ if !self.own.is_function || self.one_in(8) => Statement::Call(call),
            _ if self.one_in(3) => Statement::Return(Some(binary(self.variable(), "+", Expr::Call(call)))),
            _ => Statement::Return(Some(Expr::Call(call))),
        }
    }
}

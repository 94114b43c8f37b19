//! The values of the variables during a derivation, and the states that its judgements show.

use std::collections::BTreeMap;
use std::rc::Rc;

use base::collections::{Id, id};
use num_bigint::BigInt;
use num_traits::Zero;
use rustc_hash::FxHashMap;
use semantics::hir::{Names, ProcId, Var};

id!(StateId);

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Value {
    Number(BigInt),
    /// `call` is the number of the call that owns a local.
    Pointer {
        variable: Var,
        call: usize,
    },
}

/// A variable, or a cell of an array.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Key {
    pub variable: Var,
    pub index: Option<BigInt>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Location {
    /// 0 for a global.
    pub(crate) depth: usize,
    pub(crate) key: Key,
}

/// The globals, and the locals of the innermost call.
#[derive(Debug, PartialEq, Eq, Hash)]
pub struct State {
    pub procedure: ProcId,
    /// Those that have a value, in order.
    pub entries: Vec<(Key, Value)>,
    ended: Vec<(Key, Value)>,
}

struct Frame {
    procedure: ProcId,
    call: usize,
    values: BTreeMap<Key, Value>,
    /// The variables of blocks that have ended. No state shows them, but a later round of a loop may read them again.
    ended: BTreeMap<Key, Value>,
}

pub(crate) struct Store {
    /// The first has the globals.
    frames: Vec<Frame>,
    calls: usize,
    pub states: Vec<Rc<State>>,
    ids: FxHashMap<Rc<State>, StateId>,
    current: Option<StateId>,
    /// The entries of all states that have been made.
    pub size: usize,
    /// How often something has happened that no state shows: input, a choice, a new step of a `for`, or a write to a
    /// caller's variable.
    pub hidden_changes: usize,
}

impl Value {
    pub fn show(&self, names: &Names) -> String {
        match self {
            Self::Number(number) => number.to_string(),
            Self::Pointer { variable, .. } => format!("&{}", names.of(*variable)),
        }
    }

    pub fn is_true(&self) -> bool {
        !matches!(self, Self::Number(number) if number.is_zero())
    }
}

impl From<bool> for Value {
    fn from(truth: bool) -> Self {
        Self::Number(u8::from(truth).into())
    }
}

impl From<BigInt> for Value {
    fn from(number: BigInt) -> Self {
        Self::Number(number)
    }
}

impl Store {
    pub fn new() -> Self {
        let mut store = Self {
            frames: Vec::new(),
            calls: 0,
            states: Vec::new(),
            ids: FxHashMap::default(),
            current: None,
            size: 0,
            hidden_changes: 0,
        };
        store.push(ProcId::TOP_LEVEL);
        store
    }

    pub fn push(&mut self, procedure: ProcId) {
        let (values, ended) = Default::default();
        self.frames.push(Frame {
            procedure,
            call: self.calls,
            values,
            ended,
        });
        (self.calls, self.current) = (self.calls + 1, None);
    }

    pub fn depth(&self) -> usize {
        self.frames.len() - 1
    }

    pub fn pop(&mut self) {
        self.frames.pop();
        self.current = None;
    }

    pub fn locate(&self, variable: Var, index: Option<BigInt>) -> Location {
        let depth = if variable.is_global() { 0 } else { self.frames.len() - 1 };
        Location {
            depth,
            key: Key { variable, index },
        }
    }

    pub fn pointer_to(&self, variable: Var) -> Value {
        let call = self.frames[self.locate(variable, None).depth].call;
        Value::Pointer { variable, call }
    }

    /// `None` if it is a number, or points to a local of a call that has ended.
    pub fn follow(&self, pointer: &Value) -> Option<Location> {
        let &Value::Pointer { variable, call } = pointer else {
            return None;
        };
        let depth = self.frames.binary_search_by_key(&call, |it| it.call).ok()?;
        Some(Location {
            depth,
            key: Key { variable, index: None },
        })
    }

    pub fn get(&self, Location { depth, key }: &Location) -> Option<&Value> {
        self.frames[*depth]
            .values
            .get(key)
            .or_else(|| self.frames[*depth].ended.get(key))
    }

    pub fn set(&mut self, Location { depth, key }: Location, value: Option<Value>) {
        self.hidden_changes += usize::from(depth != 0 && depth + 1 != self.frames.len());
        self.frames[depth].ended.remove(&key);
        match value {
            Some(value) => self.frames[depth].values.insert(key, value),
            None => self.frames[depth].values.remove(&key),
        };
        self.current = None;
    }

    pub fn end_block(&mut self, variables: &[Var]) {
        for &variable in variables {
            let depth = self.locate(variable, None).depth;
            let Frame { values, ended, .. } = &mut self.frames[depth];
            ended.extend(values.extract_if(.., |key, _| key.variable == variable));
        }
        self.current = None;
    }

    pub fn state(&mut self) -> StateId {
        if let Some(known) = self.current {
            return known;
        }
        let innermost = &self.frames[self.frames.len() - 1];
        let visible = || {
            self.frames[..1]
                .iter()
                .chain((self.frames.len() > 1).then_some(innermost))
        };
        let copy = |(key, value): (&Key, &Value)| (key.clone(), value.clone());
        let state = Rc::new(State {
            procedure: innermost.procedure,
            entries: visible().flat_map(|it| &it.values).map(copy).collect(),
            ended: visible().flat_map(|it| &it.ended).map(copy).collect(),
        });
        let words = |(_, value): &(Key, Value)| {
            if let Value::Number(it) = value {
                it.bits() as usize / 64
            } else {
                0
            }
        };
        self.size += state
            .entries
            .iter()
            .chain(&state.ended)
            .map(|it| 1 + words(it))
            .sum::<usize>();
        let id = *self.ids.entry(state).or_insert_with_key(|new| {
            self.states.push(new.clone());
            StateId::from_index(self.states.len() - 1)
        });
        *self.current.insert(id)
    }
}

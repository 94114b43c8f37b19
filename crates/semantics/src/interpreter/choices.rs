//! The values of a run's `*`, `?` and ranges, as users write them: `1,0,7`, with `1x5` for five ones.

use std::collections::VecDeque;
use std::fmt::{Display, Formatter};
use std::str::FromStr;

use itertools::Itertools;
use num_bigint::BigInt;

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Choices(VecDeque<Repeated>);

#[derive(Clone, Debug, PartialEq, Eq)]
struct Repeated {
    value: BigInt,
    times: usize,
}

impl Choices {
    pub fn of(values: &[BigInt]) -> Self {
        let runs = values.iter().cloned().dedup_with_count();
        Self(runs.map(|(times, value)| Repeated { value, times }).collect())
    }

    pub fn take(&mut self) -> Option<BigInt> {
        let mut first = self.0.pop_front()?;
        first.times -= 1;
        if first.times > 0 {
            self.0.push_front(first.clone());
        }
        Some(first.value)
    }
}

impl FromStr for Choices {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let repeated = |item: &str| {
            let (value, times) = item.split_once('x').unwrap_or((item, "1"));
            Some(Repeated {
                value: value.parse().ok()?,
                times: times.parse().ok().filter(|&times| times > 0)?,
            })
        };
        let items = text.split([',', ' ']).filter(|item| !item.is_empty());
        let all = items.map(repeated).collect::<Option<_>>();
        all.map(Self)
            .ok_or_else(|| "expected whole numbers, as in 1,0,7 or 1x5,0 for five ones and a zero".to_owned())
    }
}

impl Display for Choices {
    fn fmt(&self, out: &mut Formatter<'_>) -> std::fmt::Result {
        let written = |Repeated { value, times }: &Repeated| match times {
            1..=4 => std::iter::repeat_n(value, *times).join(","),
            _ => format!("{value}x{times}"),
        };
        self.0.iter().map(written).format(",").fmt(out)
    }
}

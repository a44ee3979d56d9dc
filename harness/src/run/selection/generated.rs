//! The cases of `sweep` and `fuzz`, which their names alone define.

use stencilcheck_oracle::internal::case::Case;
use stencilcheck_oracle::internal::implementation::Implementation;

use super::{Entry, Origin};
use crate::generate::random::{Generator, generate};
use crate::generate::states::{STATES, State};

/// One case of `fuzz`.
#[derive(Clone, Copy)]
pub struct Random {
    pub generator: Generator,
    pub seed: u64,
    pub number: usize,
}

impl Random {
    pub fn named(name: &str) -> Option<Random> {
        let rest = name.strip_prefix("fuzz.")?;
        let (generator, rest) = match rest.split_once('.')? {
            ("g2", rest) => (Generator::Second, rest),
            ("g3", rest) => (Generator::Third, rest),
            ("g4", rest) => (Generator::Fourth, rest),
            ("g5", rest) => (Generator::Fifth, rest),
            _ => (Generator::First, rest),
        };
        let (seed, number) = rest.split_once('.')?;
        let random = Random {
            generator,
            seed: seed.parse().ok()?,
            number: number.parse().ok()?,
        };
        (random.name() == name).then_some(random)
    }

    pub fn name(self) -> String {
        let generator = match self.generator {
            Generator::First => "",
            Generator::Second => "g2.",
            Generator::Third => "g3.",
            Generator::Fourth => "g4.",
            Generator::Fifth => "g5.",
        };
        format!("fuzz.{generator}{}.{}", self.seed, self.number)
    }

    pub fn case(self, implementation: &Implementation) -> Case {
        generate(self.generator, self.seed, self.number, implementation)
    }
}

pub(super) fn sweep_entries() -> impl Iterator<Item = Entry> {
    (0..STATES).map(State).map(|state| Entry {
        name: state.name(),
        origin: Origin::Sweep(state),
    })
}

pub(super) fn fuzz_entry(name: &str) -> Option<Entry> {
    Random::named(name).map(|random| Entry {
        name: name.to_owned(),
        origin: Origin::Fuzz(random),
    })
}

//! The faults, a file to a kind.
//!
//! To add one, write `fault(name, sentence, Hook::…)` in a `FAULTS` list; `hooks/context.rs` describes
//! the hooks and `hooks/tools.rs` what the general one can do. A new file also needs a row in `KINDS`.
//! A fault must break a rule that the specification requires, and nothing else.

mod arithmetic;
mod attachments;
mod binding;
mod blits;
mod clears;
mod compat;
mod contexts;
mod copies;
mod deferred_clears;
mod depths;
mod faces;
mod fast_paths;
mod invalidation;
pub(crate) mod mishaps;
mod multisampling;
mod objects;
mod out_of_range;
mod passes;
mod pipeline;
mod queries;
mod reads;
pub(crate) mod routes;
mod sampling;
mod shaders;
mod sizes;
mod some_values;
mod stale_state;
mod uploads;

/// What a file of faults needs.
mod prelude {
    pub(crate) use crate::calls::*;
    pub(crate) use crate::enums::gl::*;
    pub(crate) use crate::faults::hooks::shader::{self, SWITCH};
    pub(crate) use crate::faults::hooks::{Api, Context, Fault, Hook, JUNK, Scene, fault};
}

use crate::faults::hooks::Fault;

static KINDS: &[(&str, &[Fault])] = &[
    ("arithmetic", arithmetic::FAULTS),
    ("some_values", some_values::FAULTS),
    ("out_of_range", out_of_range::FAULTS),
    ("stale_state", stale_state::FAULTS),
    ("binding", binding::FAULTS),
    ("faces", faces::FAULTS),
    ("fast_paths", fast_paths::FAULTS),
    ("clears", clears::FAULTS),
    ("deferred_clears", deferred_clears::FAULTS),
    ("multisampling", multisampling::FAULTS),
    ("attachments", attachments::FAULTS),
    ("passes", passes::FAULTS),
    ("blits", blits::FAULTS),
    ("copies", copies::FAULTS),
    ("uploads", uploads::FAULTS),
    ("reads", reads::FAULTS),
    ("invalidation", invalidation::FAULTS),
    ("queries", queries::FAULTS),
    ("sizes", sizes::FAULTS),
    ("pipeline", pipeline::FAULTS),
    ("compat", compat::FAULTS),
    ("depths", depths::FAULTS),
    ("shaders", shaders::FAULTS),
    ("sampling", sampling::FAULTS),
    ("routes", routes::FAULTS),
    ("objects", objects::FAULTS),
    ("contexts", contexts::FAULTS),
];

/// Every fault with its kind, in a stable order.
pub fn all() -> impl Iterator<Item = (&'static str, &'static Fault)> {
    KINDS
        .iter()
        .flat_map(|&(kind, list)| list.iter().map(move |fault| (kind, fault)))
}

pub(crate) fn is_mishap(fault: &Fault) -> bool {
    mishaps::MISHAPS.iter().any(|it| it.name == fault.name)
}

/// The comma-separated faults and mishaps. The error is an unknown name.
pub(crate) fn select(names: &str) -> Result<Vec<&'static Fault>, &str> {
    let known = || all().map(|(_, fault)| fault).chain(mishaps::MISHAPS);
    let find = |name| known().find(|fault| fault.name == name).ok_or(name);
    names.split(',').map(str::trim).map(find).collect()
}

#[cfg(test)]
mod tests {
    use std::collections::HashSet;

    use super::all;
    use super::mishaps::MISHAPS;

    #[test]
    fn names_are_unique_and_snake_case() {
        let mut seen = HashSet::new();
        for name in all()
            .map(|(_, fault)| fault)
            .chain(MISHAPS)
            .map(|fault| fault.name)
        {
            let allowed = |c| matches!(c, 'a'..='z' | '0'..='9' | '_');
            assert!(!name.is_empty() && name.chars().all(allowed), "{name:?}");
            assert!(seen.insert(name), "{name} is used twice");
        }
    }

    #[test]
    fn descriptions_are_sentences_in_printable_ascii() {
        for (kind, fault) in all() {
            let text = [kind, fault.sentence, fault.source.unwrap_or("")].concat();
            assert!(
                text.chars().all(|c| matches!(c, ' '..='~')),
                "{}",
                fault.name
            );
            assert!(fault.sentence.ends_with('.'), "{}", fault.name);
        }
    }
}

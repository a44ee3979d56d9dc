//! The case that a seed and an index name.

use stencilcheck_oracle::internal::case::{Case, Step};
use stencilcheck_oracle::internal::implementation::Implementation;
use stencilcheck_oracle::internal::model::{Stop, predict_strictly};

use super::builder::Builder;
use super::contexts::spread;
use super::moves;
use super::released::Driver;
use super::rng::Rng;
use super::routes::{reroute, respell};
use super::theme::{BLOCK, Theme};

/// Baselines name cases by seed and index, so what a released generator makes never changes.
#[derive(Clone, Copy, Debug, PartialEq, PartialOrd, clap::ValueEnum)]
pub enum Generator {
    /// Mostly draws, under state that writes a lot
    #[value(name = "1")]
    First,
    /// Also plain state, and clears and transfers under every state
    #[value(name = "2")]
    Second,
    /// Also sloped and offset depth, more shaders, stencil as a texture, and other routes
    #[value(name = "3")]
    Third,
    /// Also every texture target, lookup, query, spelling and drawing command
    #[value(name = "4")]
    Fourth,
    /// Also lookups of depth, shaders between glBegin and glEnd, and sample positions
    #[value(name = "5", alias = "latest")]
    Fifth,
}

impl Generator {
    pub fn number(self) -> u8 {
        self as u8 + 1
    }
}

/// Depends on the API, and otherwise on the driver only in leaving out what it lacks.
pub fn generate(
    generator: Generator,
    seed: u64,
    index: usize,
    implementation: &Implementation,
) -> Case {
    let stream = 2 * generator as u64;
    let theme = Theme::new(generator, &Rng::of(&[seed, stream, (index / BLOCK) as u64]));
    let rng = Rng::of(&[seed, stream + 1, index as u64]);
    let api = Implementation::nominal(implementation.api);
    let moves = moves::choose(generator, &rng, &Rng::of(&[theme.stream]), &api);
    let count = rng.weighted(&[(3, 6), (12, 12), (4, 20), (1, 40)]);
    let driver = Driver::of(generator, implementation);
    let mut builder = Builder::new(rng, &theme, &driver);
    let [width, height] = builder.now.size;
    for _ in 0..if width * height > 400 {
        count.min(8)
    } else {
        count
    } {
        builder.attempt(builder.rng.weighted(&moves));
    }
    builder.attempt(moves::draw);
    if generator < Generator::Third {
        return without_uncertain_conditions(builder.finish(), &driver);
    }
    if builder.rng.percent(15) {
        builder.attempt(moves::delete);
    }
    let rng = Rng::of(&[builder.rng.next()]);
    let case = without_uncertain_conditions(builder.finish(), &driver);
    match reroute(case, &rng, &driver) {
        case if generator < Generator::Fourth => case,
        case => respell(spread(case, &rng, &driver), &rng, &driver),
    }
}

/// Only the oracle can tell whether a query's result is certain enough to render by.
fn without_uncertain_conditions(mut case: Case, implementation: &Implementation) -> Case {
    let is_condition = |step: &Step| matches!(step, Step::BeginConditionalRender { .. });
    while case.steps.iter().any(is_condition)
        && let Err(Stop::Invalid(invalid)) = predict_strictly(&case, implementation)
        && let Some(refused) =
            (0..case.steps.len()).find(|at| invalid.place == format!("steps/{at}"))
    {
        case = case.without_steps(|at| at == refused);
    }
    case
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use stencilcheck_oracle::CaseFile;
    use stencilcheck_oracle::internal::file::validated_case;
    use stencilcheck_oracle::internal::implementation::Api;
    use stencilcheck_oracle::internal::model::predict;

    use super::*;
    use crate::generate::random::measure::Yield;

    const GENERATORS: [Generator; 5] = [
        Generator::First,
        Generator::Second,
        Generator::Third,
        Generator::Fourth,
        Generator::Fifth,
    ];

    /// One case from each of many blocks.
    fn sample_of(
        generator: Generator,
        implementation: &Implementation,
        count: usize,
    ) -> impl Iterator<Item = Case> {
        (0..count).map(move |at| generate(generator, 1, at * (BLOCK + 1), implementation))
    }

    /// A fifth from each generator.
    fn sample(implementation: &Implementation, count: usize) -> impl Iterator<Item = Case> {
        GENERATORS
            .into_iter()
            .flat_map(move |generator| sample_of(generator, implementation, count / 5))
    }

    #[test]
    fn cases_are_valid_files_and_hold_every_kind_of_step() {
        // An `expect` is an author's answer, and no call to the driver.
        let mut seen = BTreeSet::from(["expect"]);
        for api in Api::ALL {
            let count = if api == Api::GlCompat { 1500 } else { 450 };
            for case in sample(&Implementation::nominal(api), count) {
                let text = case.to_file_text();
                let read = CaseFile::parse("fuzz.json", text.as_bytes())
                    .and_then(|file| validated_case(&file, 0));
                assert_eq!(
                    read.unwrap_or_else(|error| panic!("{error}\n{text}")).0,
                    case
                );
                seen.extend(case.steps.iter().map(Step::name));
            }
        }
        // Some steps need a rare framebuffer and a rare move to meet.
        let desktop = Implementation::nominal(Api::GlCompat);
        let mut more = sample_of(Generator::Fifth, &desktop, 20_000);
        while seen.len() < Step::NAMES.len()
            && let Some(case) = more.next()
        {
            seen.extend(case.steps.iter().map(Step::name));
        }
        let missing: Vec<_> = Step::NAMES
            .iter()
            .filter(|name| !seen.contains(*name))
            .collect();
        assert!(missing.is_empty(), "{missing:?}");
    }

    #[test]
    fn a_driver_without_extensions_can_run_every_case() {
        let oldest = [
            (Api::Gl, (3, 2)),
            (Api::GlCompat, (2, 1)),
            (Api::Gles2, (2, 0)),
            (Api::Gles3, (3, 0)),
        ];
        for (api, version) in oldest {
            let driver = Implementation {
                version,
                extensions: BTreeSet::new(),
                max_size: 2048,
                max_point_size: 1,
                ..Implementation::nominal(api)
            };
            for case in sample(&driver, 100) {
                assert_eq!(case.check_shape(), Ok(()));
                assert_eq!(
                    predict(&case, &driver).err(),
                    None,
                    "{}",
                    case.to_file_text()
                );
            }
        }
    }

    #[test]
    fn a_missing_extension_leaves_other_cases_alone() {
        let full = Implementation::nominal(Api::Gles3);
        let mut lesser = full.clone();
        assert!(lesser.extensions.remove("EXT_clip_control"));
        let pairs = sample(&full, 100).zip(sample(&lesser, 100));
        let (kept, changed): (Vec<_>, Vec<_>) =
            pairs.partition(|(case, _)| lesser.supports(case).is_ok());
        assert!(kept.iter().all(|(case, other)| case == other));
        assert!(
            !changed.is_empty()
                && changed
                    .iter()
                    .all(|(_, other)| lesser.supports(other).is_ok())
        );
    }

    #[test]
    fn most_draws_show_and_little_is_undefined() {
        for (generator, least) in GENERATORS.into_iter().zip([75.0, 60.0, 50.0, 45.0, 45.0]) {
            for api in [Api::GlCompat, Api::Gles3] {
                let nominal = Implementation::nominal(api);
                let measured = Yield::of(sample_of(generator, &nominal, 200), &nominal);
                println!("{generator:?}, {api}: {measured}");
                assert!(measured.effective_percent() > least && measured.undefined_percent() < 5.0);
            }
        }
    }
}

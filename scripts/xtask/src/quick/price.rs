//! What a case is estimated to cost.

use std::collections::{BTreeMap, BTreeSet};

use stencilcheck_oracle::internal::case::Case;
use stencilcheck_oracle::internal::implementation::{Api, Implementation, Storage};
use stencilcheck_oracle::internal::model::validate;
use stencilcheck_plan::{digest, pipelines};

/// Milliseconds on llvmpipe with no shader cache. Only their proportions matter.
const PIPELINE: f64 = 11.0;
const PIPELINE_WITHOUT_COLOR: f64 = 7.0;
const MULTISAMPLED_PIPELINE: f64 = 20.0;
const SHADER: f64 = 20.0;
/// Loading and reading back a format.
const FORMAT: f64 = 20.0;
const FORMAT_BY_DRAWS: f64 = 45.0;
const MULTISAMPLED_FORMAT: f64 = 100.0;
const CONTEXT: f64 = 3.0;
const CASE: f64 = 0.3;
const MULTISAMPLED_CASE: f64 = 1.5;
const STEP: f64 = 0.015;
const PIXEL: f64 = 0.0005;

pub struct Price {
    /// How many APIs run the case, and so pay.
    pub apis: f64,
    /// All but compiling.
    pub running: f64,
    /// What is compiled for its own contexts.
    own: f64,
    /// What is compiled once for all the cases that need it.
    shared: BTreeMap<u64, f64>,
}

fn compiled(case: &Case) -> BTreeMap<u64, f64> {
    let steps = validate(case).map(|it| it.steps).unwrap_or_default();
    let is_refused = |at: usize| steps.get(at).is_some_and(|it| !it.error.allows(0));
    let mut times = BTreeMap::new();
    for pipeline in pipelines(&case.without_steps(is_refused)) {
        let time = match (pipeline.is_multisampled, pipeline.writes_color) {
            (true, true) => MULTISAMPLED_PIPELINE,
            (true, false) | (false, true) => PIPELINE,
            (false, false) => PIPELINE_WITHOUT_COLOR,
        };
        times.extend([(pipeline.shader, SHADER), (digest(pipeline), time)]);
    }
    let forced = (case.load, case.readback);
    for kind in case.image_kinds() {
        let (has_samples, is_window) = (kind.samples > 0, kind.storage == Storage::Window);
        let time = match (has_samples, is_window || forced != (None, None)) {
            (true, _) => MULTISAMPLED_FORMAT,
            (false, true) => FORMAT_BY_DRAWS,
            (false, false) => FORMAT,
        };
        let paths = format!("{forced:?} {:?}", kind.format);
        times.insert(digest((paths, has_samples, is_window)), time);
    }
    times
}

impl Price {
    pub fn of(case: &Case) -> Price {
        let images = case.all_framebuffers().map(|(_, it)| {
            let pixels = PIXEL * f64::from(it.size[0] * it.size[1] * it.samples.max(1));
            pixels + MULTISAMPLED_CASE * f64::from(it.samples > 0)
        });
        let runs = |&api: &Api| Implementation::nominal(api).supports(case).is_ok();
        let mut price = Price {
            apis: Api::ALL.into_iter().filter(runs).count().max(1) as f64,
            running: CASE + STEP * case.steps.len() as f64 + images.sum::<f64>(),
            own: 0.0,
            shared: compiled(case),
        };
        if case.runs_apart() {
            let contexts = case.context_count() + usize::from(case.earlier_context.is_some());
            let all: f64 = std::mem::take(&mut price.shared).values().sum();
            price.running += contexts as f64 * CONTEXT;
            // Paths are proved elsewhere, and a context makes only some of the draws.
            price.own = contexts as f64 * all / 2.0;
        }
        price
    }

    pub fn given(&self, paid: &BTreeSet<u64>) -> f64 {
        let unpaid = self.shared.iter().filter(|(key, _)| !paid.contains(key));
        self.running + self.own + unpaid.map(|(_, time)| time).sum::<f64>()
    }

    pub fn pay(&self, paid: &mut BTreeSet<u64>) -> f64 {
        let time = self.given(paid);
        paid.extend(self.shared.keys());
        time
    }
}

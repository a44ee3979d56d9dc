//! The drivers on which a reproducer's calls are valid and its expected values hold.
//!
//! They are found by asking the oracle and the planner about lesser and later drivers, so that no
//! second list of what needs what can fall behind.

use std::collections::BTreeSet;

use stencilcheck_oracle::internal::case::Readback;
use stencilcheck_oracle::internal::implementation::{
    Allocation, Api, EXTENSION_POINTS, ImageKind, Implementation, Version,
};
use stencilcheck_oracle::internal::model::predict;
use stencilcheck_oracle::internal::observation::{Answer, Aspect, Observation, Plane, Possible};

use super::Subject;
use stencilcheck_plan::{
    Call, Op, Setup, can_load, can_read, least_stencil_bits, plan, plan_alone,
};

pub struct Requirements {
    pub oldest: Version,
    /// `None` if no later version is known to differ.
    pub newest: Option<Version>,
    /// Each with the last version that needs it, unless all do.
    pub extensions: Vec<(String, Option<Version>)>,
    pub refused_extensions: Vec<&'static str>,
    pub size: u32,
    pub point_size: u32,
    pub query_counter_bits: u32,
}

/// Those that a context of this API may report, the oldest first.
fn versions(api: Api) -> Vec<Version> {
    let (last_minors, oldest): (&[_], _) = match api {
        Api::Gl => (&[(3, 3), (4, 6)], (3, 2)),
        Api::GlCompat => (&[(1, 5), (2, 1), (3, 3), (4, 6)], (1, 0)),
        Api::Gles2 => (&[(2, 0), (3, 2)], (2, 0)),
        Api::Gles3 => (&[(3, 2)], (3, 0)),
        Api::Webgl1 => (&[(2, 0)], (2, 0)),
        Api::Webgl2 => (&[(3, 0)], (3, 0)),
    };
    let all = last_minors
        .iter()
        .flat_map(|&(major, last)| (0..=last).map(move |minor| (major, minor)));
    all.filter(|&version| version >= oldest).collect()
}

/// The least value up to `most` that is enough, given that `most` is.
fn least(most: u32, is_enough: impl Fn(u32) -> bool) -> u32 {
    if is_enough(0) {
        return 0;
    }
    let candidates: Vec<u32> = (0..most.min(1 << 16)).collect();
    candidates.partition_point(|&value| !is_enough(value)) as u32
}

impl Subject<'_> {
    pub(super) fn requirements(&self) -> Requirements {
        let own = self.implementation;
        let (mut earlier, mut later) = (versions(own.api), versions(own.api));
        earlier.retain(|&version| version < own.version);
        later.retain(|&version| version > own.version);

        let mut bare = Implementation {
            extensions: BTreeSet::new(),
            ..own.clone()
        };
        let needed = self
            .add_needed(&mut bare, &own.extensions)
            .unwrap_or_default();
        let mut extensions: Vec<_> = needed.into_iter().map(|name| (name, None)).collect();

        let offered = &own.extensions | &Implementation::nominal(own.api).extensions;
        let (mut older, mut oldest) = (bare.clone(), own.version);
        for &version in earlier.iter().rev() {
            older.version = version;
            let Some(needed) = self.add_needed(&mut older, &offered) else {
                break;
            };
            extensions.extend(needed.into_iter().map(|name| (name, Some(version))));
            oldest = version;
        }

        // A later version has all the calls, but may answer otherwise.
        let changed = |change: &dyn Fn(&mut Implementation)| {
            let mut other = bare.clone();
            change(&mut other);
            other
        };
        let agreeing = later
            .iter()
            .take_while(|&&version| self.agrees(&changed(&|other| other.version = version)))
            .count();
        let is_refused = |name: &&str| {
            !self.agrees(&changed(&|other| {
                _ = other.extensions.insert(name.to_string())
            }))
        };
        let supports = |other: Implementation| other.supports(self.case).is_ok();
        Requirements {
            oldest,
            newest: (agreeing < later.len())
                .then(|| *later[..agreeing].last().unwrap_or(&own.version)),
            extensions,
            refused_extensions: BTreeSet::from_iter(EXTENSION_POINTS.iter().map(|row| row.0))
                .into_iter()
                .filter(is_refused)
                .collect(),
            size: least(own.max_size, |size| {
                supports(changed(&|other| other.max_size = size))
            }),
            point_size: least(own.max_point_size, |size| {
                supports(changed(&|other| other.max_point_size = size))
            }),
            query_counter_bits: least(own.query_counter_bits.min(64), |bits| {
                self.agrees(&changed(&|other| other.query_counter_bits = bits))
            }),
        }
    }

    /// Whether a conforming driver may give this image other bits, and would then fail the reproducer.
    pub(super) fn depends_on_bits(&self, kind: ImageKind) -> bool {
        let (mut wider, own) = (
            self.implementation.clone(),
            self.implementation.allocation(kind),
        );
        let is_sampled = self
            .routes
            .paths
            .iter()
            .any(|(_, paths)| paths.readback == Readback::Texture);
        if own.stencil_bits != 8 || least_stencil_bits(kind.format) != 8 || is_sampled {
            return true;
        }
        wider.allocations.insert(
            kind,
            Allocation {
                stencil_bits: 16,
                ..own
            },
        );
        let Ok(mut allowed) = predict(self.case, &wider) else {
            return true;
        };
        // The readback sees the low bits.
        let planes = allowed
            .checkpoints
            .iter_mut()
            .flat_map(|checkpoint| &mut checkpoint.planes);
        for plane in planes.filter(|plane| plane.id.aspect == Aspect::Stencil) {
            for value in &mut plane.values {
                *value = value
                    .exact()
                    .map_or(*value, |index| Possible::exactly(index & 0xFF));
            }
        }
        !covers(self.expected, &allowed)
    }

    /// Gives `driver` those of `offered` that it needs, and returns them. `None` if all are not enough.
    fn add_needed(
        &self,
        driver: &mut Implementation,
        offered: &BTreeSet<String>,
    ) -> Option<Vec<String>> {
        if self.runs_on(driver) {
            return Some(Vec::new());
        }
        let mut added: Vec<String> = offered.difference(&driver.extensions).cloned().collect();
        driver.extensions.extend(added.clone());
        if !self.runs_on(driver) {
            return None;
        }
        self.drop_needless(driver, &added);
        added.retain(|name| driver.has_extension(name));
        Some(added)
    }

    /// By halves, since a driver has hundreds of extensions and a case needs few.
    fn drop_needless(&self, driver: &mut Implementation, names: &[String]) {
        let mut without = driver.clone();
        without.extensions.retain(|name| !names.contains(name));
        if self.runs_on(&without) {
            *driver = without;
        } else if names.len() > 1 {
            for half in names.chunks(names.len().div_ceil(2)) {
                self.drop_needless(driver, half);
            }
        }
    }

    fn runs_on(&self, driver: &Implementation) -> bool {
        driver.supports(self.case).is_ok() && self.has_same_calls(driver) && self.agrees(driver)
    }

    fn has_same_calls(&self, driver: &Implementation) -> bool {
        let is_upload = |op: &Op| {
            matches!(
                op,
                Op::Call(
                    Call::TexSubImage1D(..) | Call::TexSubImage2D(..) | Call::TexSubImage3D(..)
                )
            )
        };
        let uploads = self.plan.setup.iter().any(is_upload);
        let has_paths = self.routes.paths.iter().all(|&(kind, paths)| {
            !kind.format.has_stencil()
                || can_read(paths.readback, kind, driver)
                    && (!uploads || can_load(paths.load, kind, driver))
        });
        let plan = if self.is_alone { plan_alone } else { plan };
        has_paths
            && Setup::candidates(driver).contains(&self.routes.setup)
            && plan(self.case, self.expected, driver, self.routes).as_ref() == Ok(self.plan)
    }

    /// Whether the reproducer accepts all that the oracle allows this driver.
    fn agrees(&self, driver: &Implementation) -> bool {
        predict(self.case, driver).is_ok_and(|allowed| covers(self.expected, &allowed))
    }
}

fn covers(accepted: &Observation, allowed: &Observation) -> bool {
    fn each<T>(accepted: &[T], allowed: &[T], covers: impl Fn(&T, &T) -> bool) -> bool {
        accepted.len() == allowed.len() && accepted.iter().zip(allowed).all(|(a, b)| covers(a, b))
    }
    let answer = |accepted: &Answer, allowed: &Answer| match allowed {
        Answer::OneOf { allowed, .. } => allowed
            .iter()
            .all(|&value| accepted.allows(value) || accepted.tolerates(value)),
        _ => accepted == allowed || *accepted == Answer::Any,
    };
    let value = |&accepted: &Possible, &allowed: &Possible| {
        accepted == allowed || accepted.or(allowed) == accepted
    };
    let plane = |accepted: &Plane, allowed: &Plane| {
        accepted.tally.is_none() && accepted.is_undefined()
            || accepted.tally == allowed.tally && each(&accepted.values, &allowed.values, value)
    };
    accepted.depth_scale == allowed.depth_scale
        && each(&accepted.checkpoints, &allowed.checkpoints, |a, b| {
            each(&a.planes, &b.planes, plane)
        })
        && each(&accepted.steps, &allowed.steps, |a, b| {
            answer(&a.error, &b.error)
                && each(a.answer.as_slice(), b.answer.as_slice(), answer)
                && each(a.pixels.as_slice(), b.pixels.as_slice(), plane)
        })
}

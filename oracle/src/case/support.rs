//! Whether a driver has all that a case needs.

use std::collections::BTreeSet;

use super::Case;
use super::step::Step;
use crate::implementation::{Feature, ImageKind, Implementation};

impl Implementation {
    /// Checks all that can be told without allocating an image.
    pub fn supports(&self, case: &Case) -> Result<(), String> {
        if !case.apis.is_empty() && !case.apis.contains(&self.api) {
            let apis: Vec<_> = case.apis.iter().map(|api| api.name()).collect();
            return Err(format!("is written for {}", apis.join(", ")));
        }
        case.features()
            .into_iter()
            .filter(|&feature| !(self.pairs_images && feature == Feature::PackedDepthStencil))
            .try_for_each(|feature| self.require(feature))?;
        if let Some(suffix) = case.spelling {
            self.spellings(suffix, &Vec::from_iter(case.steps.iter().map(Step::name)))?;
        }
        let mut sides: Vec<i32> = case
            .all_framebuffers()
            .flat_map(|(_, spec)| spec.size)
            .collect();
        for step in &case.steps {
            sides.extend(step.reallocation().into_iter().flat_map(|(_, size)| size));
            match step {
                Step::Viewport { rect } => sides.extend([rect.width, rect.height]),
                Step::Draw { draw } if draw.point_size as u32 > self.max_point_size => {
                    return Err(format!("needs points of size {}", draw.point_size));
                }
                // A desktop driver may leave occlusion queries without a counter (§4.2.3).
                Step::BeginQuery { .. } if !self.api.is_es() && self.query_counter_bits == 0 => {
                    return Err("needs a SAMPLES_PASSED counter with more than 0 bits".to_owned());
                }
                _ => {}
            }
        }
        match sides.into_iter().max() {
            Some(side) if side as i64 > self.max_size.into() => Err(format!(
                "needs a size of {side}, and the driver stops at {}",
                self.max_size
            )),
            _ => Ok(()),
        }
    }
}

impl Case {
    /// Every kind of image that the case allocates.
    pub fn image_kinds(&self) -> BTreeSet<ImageKind> {
        let declared = self.all_framebuffers().map(|(_, spec)| spec.image_kind());
        declared
            .chain(
                self.steps
                    .iter()
                    .filter_map(|step| Some(step.reallocation()?.0)),
            )
            .collect()
    }

    pub fn features(&self) -> BTreeSet<Feature> {
        let of_images = self.image_kinds().into_iter().flat_map(ImageKind::features);
        let of_storage = self
            .all_framebuffers()
            .flat_map(|(_, spec)| spec.features());
        of_images
            .chain(of_storage)
            .chain(self.has_own_contexts().then_some(Feature::Contexts))
            .chain(self.steps.iter().flat_map(Step::features))
            .collect()
    }
}

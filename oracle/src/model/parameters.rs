//! The state of textures and sampler objects (§8.2, §8.10), and what it makes complete (§8.17).

use std::ops::RangeInclusive;

use super::objects::{Attachment, Object, Parameters, Texture};
use super::{Command, Machine, errors, invalid};
use crate::case::parameter::{is_not_for_rectangles, is_sampler_state, takes};
use crate::gl;
use crate::implementation::Storage;
use crate::observation::Answer;

/// ARB_texture_swizzle names another error than the core does.
fn check_value(pname: u32, value: u32) -> Command {
    let is_wrong = takes(pname, value) == Some(false);
    let is_swizzle = (gl::TEXTURE_SWIZZLE_R..=gl::TEXTURE_SWIZZLE_A).contains(&pname);
    errors([
        (is_wrong, gl::INVALID_ENUM),
        (is_wrong && is_swizzle, gl::INVALID_OPERATION),
    ])
}

impl Machine<'_> {
    fn bound_texture(&mut self, target: u32, pname: u32) -> Command<&mut Texture> {
        let is_absent = !Storage::of(target).has_levels()
            && matches!(pname, gl::TEXTURE_BASE_LEVEL | gl::TEXTURE_MAX_LEVEL);
        match self.bound(target)? {
            Object::Texture(index) if !is_absent => Ok(&mut self.shared.textures[index]),
            Object::Texture(_) | Object::Renderbuffer(_) => invalid("this target has no levels"),
        }
    }

    pub(super) fn set_texture_parameter(&mut self, target: u32, pname: u32, value: u32) -> Command {
        let texture = self.bound_texture(target, pname)?;
        // Which of the two errors depends on the version, and on the spelling.
        let has_no_sampler = Storage::of(target).is_multisample() && is_sampler_state(pname);
        let is_unfit = target == gl::TEXTURE_RECTANGLE && is_not_for_rectangles(pname, value);
        errors([
            (has_no_sampler || is_unfit, gl::INVALID_ENUM),
            (has_no_sampler, gl::INVALID_OPERATION),
        ])?;
        if (target, pname) == (gl::TEXTURE_RECTANGLE, gl::TEXTURE_WRAP_R)
            && is_not_for_rectangles(gl::TEXTURE_WRAP_S, value)
        {
            return invalid(
                "whether a rectangle texture takes this for its third coordinate differs between versions",
            );
        }
        check_value(pname, value)?;
        texture.parameters.0.insert(pname, value);
        Ok(())
    }

    pub(super) fn get_texture_parameter(&mut self, target: u32, pname: u32) -> Command {
        let (texture, storage) = (self.bound_texture(target, pname)?, Storage::of(target));
        if storage.is_multisample() && is_sampler_state(pname) {
            return invalid("a multisample texture has no sampler state");
        }
        let of_storage = |value: u32| Answer::exactly(if texture.is_immutable { value } else { 0 });
        let answer = match pname {
            gl::TEXTURE_IMMUTABLE_FORMAT => of_storage(1),
            // Versions differ on whether glTexStorage sets these for a target without levels or layers.
            gl::TEXTURE_IMMUTABLE_LEVELS | gl::TEXTURE_VIEW_NUM_LEVELS
                if storage.is_multisample() =>
            {
                Answer::Any
            }
            gl::TEXTURE_VIEW_NUM_LAYERS if storage.is_multisample() => Answer::Any,
            // A view's is its original's.
            gl::TEXTURE_IMMUTABLE_LEVELS if texture.is_immutable => {
                Answer::Between(texture.levels.into(), 15)
            }
            gl::TEXTURE_IMMUTABLE_LEVELS | gl::TEXTURE_VIEW_NUM_LEVELS => {
                of_storage(texture.levels)
            }
            gl::TEXTURE_VIEW_MIN_LEVEL => of_storage(texture.min_level),
            gl::TEXTURE_VIEW_MIN_LAYER => of_storage(texture.min_layer),
            gl::TEXTURE_VIEW_NUM_LAYERS => of_storage(texture.layers),
            // Its initial value in a rectangle texture differs between versions.
            gl::TEXTURE_WRAP_R if storage == Storage::TextureRectangle => Answer::Any,
            _ => Answer::exactly(texture.parameters.get(pname) as i32),
        };
        self.result.answer = Some(answer);
        Ok(())
    }

    /// A sampler object exists once it is named.
    pub(super) fn set_sampler_parameter(&mut self, name: &str, pname: u32, value: u32) -> Command {
        check_value(pname, value)?;
        let parameters = self.shared.samplers.entry(name.to_owned()).or_default();
        parameters.0.insert(pname, value);
        Ok(())
    }

    pub(super) fn get_sampler_parameter(&mut self, name: &str, pname: u32) {
        let parameters = self.shared.samplers.entry(name.to_owned()).or_default();
        self.result.answer = Some(Answer::exactly(parameters.get(pname) as i32));
    }

    /// The texture's, with those of a bound sampler object in place of its own.
    pub(super) fn parameters_in_force(&self, texture: &Texture) -> Parameters {
        let mut parameters = texture.parameters.clone();
        if let Some(name) = &self.context.sampler {
            parameters.0.retain(|&pname, _| !is_sampler_state(pname));
            parameters.0.extend(
                self.shared
                    .samplers
                    .get(name)
                    .into_iter()
                    .flat_map(|it| &it.0),
            );
        }
        parameters
    }

    /// The levels that a lookup can reach (§8.14.3). `None` if the texture is incomplete, as one
    /// whose stencil would be filtered is.
    pub(super) fn complete_levels(
        &self,
        object: Object,
        parameters: &Parameters,
    ) -> Option<RangeInclusive<u32>> {
        let texture = self.shared.texture(object)?;
        if Storage::of(texture.target).is_multisample() {
            return Some(0..=0);
        }
        // Only a sampler object can bring these (§8.2).
        let mut own = [
            gl::TEXTURE_WRAP_S,
            gl::TEXTURE_WRAP_T,
            gl::TEXTURE_MIN_FILTER,
        ]
        .into_iter();
        if texture.target == gl::TEXTURE_RECTANGLE
            && own.any(|it| is_not_for_rectangles(it, parameters.get(it)))
        {
            return None;
        }
        let [mut base, mut max] =
            [gl::TEXTURE_BASE_LEVEL, gl::TEXTURE_MAX_LEVEL].map(|it| parameters.get(it));
        if texture.is_immutable {
            base = base.min(texture.levels - 1);
            max = max.clamp(base, texture.levels - 1);
        }
        let [width, height] = self
            .images
            .any_buffer(self.slice(object, base as i32, 0).ok()?)?
            .size;
        let last = max.min(base + width.max(height).ilog2());
        match [gl::TEXTURE_MAG_FILTER, gl::TEXTURE_MIN_FILTER].map(|it| parameters.get(it)) {
            [gl::NEAREST, gl::NEAREST] => Some(base..=base),
            [gl::NEAREST, gl::NEAREST_MIPMAP_NEAREST] if base <= last && last < texture.levels => {
                Some(base..=last)
            }
            _ => None,
        }
    }

    /// Versions differ on whether a level outside the base and the maximum can be attached (§9.4.1).
    pub(super) fn is_outside_its_levels(&self, attachment: Attachment) -> bool {
        let Some(texture) = attachment.object.and_then(|it| self.shared.texture(it)) else {
            return false;
        };
        let [base, max] =
            [gl::TEXTURE_BASE_LEVEL, gl::TEXTURE_MAX_LEVEL].map(|it| texture.parameters.get(it));
        let level = attachment.slice.level - texture.min_level;
        let lacks_levels = !texture.is_immutable && texture.levels > 1 && max >= texture.levels;
        !(base..=max).contains(&level) || level > base && lacks_levels
    }
}

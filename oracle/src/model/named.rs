//! Direct state access: a command that names its object does what another does to a bound one.

use super::attachment::{TEXTURE_TARGETS, targets};
use super::objects::Object;
use super::{Command, Machine};
use crate::case::Rect;
use crate::case::step::Step;
use crate::gl;
use crate::implementation::Storage;

impl Machine<'_> {
    /// Carries out `step` with these objects bound to these targets, and leaves no binding changed.
    pub(super) fn as_if_bound(&mut self, bindings: &[(u32, &str)], step: Step) -> Command {
        let before = (
            self.context.draw,
            self.context.read,
            self.context.bound.clone(),
        );
        let bound = bindings
            .iter()
            .try_for_each(|&(target, name)| match target {
                gl::FRAMEBUFFER | gl::READ_FRAMEBUFFER | gl::DRAW_FRAMEBUFFER => {
                    self.bind_framebuffer(target, name)
                }
                _ => self.bind(Storage::of(target) as u32, name),
            });
        let outcome = bound.and_then(|()| self.execute(&step, self.step));
        (self.context.draw, self.context.read, self.context.bound) = before;
        outcome
    }

    /// `step` is made for the target `FRAMEBUFFER`.
    pub(super) fn on_framebuffer(&mut self, name: &str, step: impl FnOnce(u32) -> Step) -> Command {
        self.as_if_bound(&[(gl::FRAMEBUFFER, name)], step(gl::FRAMEBUFFER))
    }

    /// `step` is made for the texture's target, which must have this many `dimensions` if they are given.
    pub(super) fn on_texture(
        &mut self,
        name: &str,
        dimensions: Option<usize>,
        step: impl FnOnce(u32) -> Step,
    ) -> Command {
        let fits = |it: Storage| {
            dimensions.is_none_or(|count| count == it.dimensions() && it != Storage::TextureCubeMap)
        };
        let target = self.shared.target(self.object_named(name, &targets(fits))?);
        self.as_if_bound(&[(target, name)], step(target))
    }

    /// For the calls with three dimensions, a cube map's faces are layers.
    pub(super) fn with_layers(&self, name: &str) -> Command<Object> {
        self.object_named(
            name,
            &targets(|it| it.is_cube() || it == Storage::Texture2dArray),
        )
    }

    pub(super) fn copy_to_named_layer(
        &mut self,
        name: &str,
        level: i32,
        offset @ [x, y, z]: [i32; 3],
        rect: Rect,
    ) -> Command {
        let storage = self.shared.storage(self.with_layers(name)?);
        let (target, step) = if storage == Storage::TextureCubeMap && z < 6 {
            let (target, offset) = (storage.target_2d(z as u32), [x, y]);
            (
                target,
                Step::CopyTexSubImage2D {
                    target,
                    level,
                    offset,
                    rect,
                },
            )
        } else {
            let target = storage as u32;
            (
                target,
                Step::CopyTexSubImage3D {
                    target,
                    level,
                    offset,
                    rect,
                },
            )
        };
        self.as_if_bound(&[(target, name)], step)
    }

    pub(super) fn target_of(&self, texture: &str) -> Command<u32> {
        Ok(self
            .shared
            .target(self.object_named(texture, &TEXTURE_TARGETS)?))
    }

    /// Here a cube map's faces count as layers (§9.2.8).
    pub(super) fn attach_named_layer(
        &mut self,
        framebuffer: &str,
        attachment: u32,
        texture: &Option<String>,
        level: i32,
        layer: i32,
    ) -> Command {
        let own = texture
            .as_deref()
            .map(|name| self.target_of(name))
            .transpose()?;
        let texture = texture.clone();
        self.on_framebuffer(framebuffer, |target| match own {
            Some(gl::TEXTURE_CUBE_MAP) if layer < 6 => {
                let textarget = gl::TEXTURE_CUBE_MAP_POSITIVE_X + layer as u32;
                Step::FramebufferTexture2D {
                    target,
                    attachment,
                    textarget,
                    texture,
                    level,
                }
            }
            _ => Step::FramebufferTextureLayer {
                target,
                attachment,
                texture,
                level,
                layer,
            },
        })
    }
}

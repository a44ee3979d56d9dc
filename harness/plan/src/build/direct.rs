//! A framebuffer whose objects are made with `glCreate` calls and set up by name.

use stencilcheck_oracle::internal::case::{Framebuffer, declared_parameters};
use stencilcheck_oracle::internal::implementation::Storage;

use super::Builder;
use super::builder::Declared;
use crate::data::{Call, Name, ObjectKind};
use crate::gl;

impl Builder<'_> {
    pub(super) fn direct_image(&mut self, label: &str, spec: &Framebuffer) -> Name {
        let (target, internal, samples) = (spec.storage as u32, spec.format as u32, spec.samples);
        let [width, height, depth] = super::textures::extent(spec, 0);
        if spec.storage == Storage::Renderbuffer {
            let name = self.create_direct(ObjectKind::Renderbuffer, label, None);
            self.call(match samples {
                0 => Call::NamedRenderbufferStorage(Some(name), internal, width, height),
                _ => Call::NamedRenderbufferStorageMultisample(
                    Some(name),
                    samples,
                    internal,
                    width,
                    height,
                ),
            });
            return name;
        }
        let name = self.create_direct(ObjectKind::Texture, label, Some(target));
        let (texture, levels) = (Some(name), spec.levels);
        let parameters = declared_parameters(target, levels).into_iter();
        self.calls(parameters.map(|(pname, value)| Call::TextureParameteri(texture, pname, value)));
        self.call(match (spec.storage.dimensions(), samples) {
            (1, _) => Call::TextureStorage1D(texture, levels, internal, width),
            (2, 0) => Call::TextureStorage2D(texture, levels, internal, width, height),
            (2, _) => {
                Call::TextureStorage2DMultisample(texture, samples, internal, width, height, true)
            }
            (_, 0) => Call::TextureStorage3D(texture, levels, internal, width, height, depth),
            _ => Call::TextureStorage3DMultisample(
                texture, samples, internal, width, height, depth, true,
            ),
        });
        name
    }

    /// It is never bound here.
    pub(super) fn direct_framebuffer(
        &mut self,
        label: &str,
        spec: &Framebuffer,
        images: Declared,
    ) -> Name {
        let name = self.create_direct(ObjectKind::Framebuffer, label, None);
        let framebuffer = Some(name);
        let color = images
            .color
            .map(|Name(index)| match self.plan.objects[index].0 {
                ObjectKind::Texture => Storage::Texture2d,
                _ => Storage::Renderbuffer,
            });
        let points = [
            (gl::COLOR_ATTACHMENT0, images.color, color),
            (
                gl::DEPTH_ATTACHMENT,
                images.image,
                spec.starts_with_depth().then_some(spec.storage),
            ),
            (
                gl::STENCIL_ATTACHMENT,
                images.image,
                spec.starts_with_stencil().then_some(spec.storage),
            ),
        ];
        for (point, image, storage) in points {
            self.calls(storage.map(|storage| match storage {
                Storage::Renderbuffer => {
                    Call::NamedFramebufferRenderbuffer(framebuffer, point, gl::RENDERBUFFER, image)
                }
                _ if storage.is_array() || storage.is_cube() => {
                    Call::NamedFramebufferTextureLayer(framebuffer, point, image, 0, 0)
                }
                _ => Call::NamedFramebufferTexture(framebuffer, point, image, 0),
            }));
        }
        if color.is_none() {
            self.calls([
                Call::NamedFramebufferDrawBuffer(framebuffer, gl::NONE),
                Call::NamedFramebufferReadBuffer(framebuffer, gl::NONE),
            ]);
        }
        name
    }
}

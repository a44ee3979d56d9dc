//! The step that attaches an image, whatever its storage.

use stencilcheck_oracle::internal::case::Step;
use stencilcheck_oracle::internal::gl;
use stencilcheck_oracle::internal::implementation::Storage;

/// A framebuffer binding and one of its attachment points.
#[derive(Clone, Copy)]
pub struct Point {
    pub target: u32,
    pub attachment: u32,
}

impl Point {
    /// Attaches one layer of a level, or with `None` all of them.
    pub fn attach(self, name: &str, storage: Storage, level: i32, layer: Option<i32>) -> Step {
        let (Point { target, attachment }, texture) = (self, Some(name.to_owned()));
        match (storage, layer) {
            (Storage::Renderbuffer | Storage::Window, _) => self.renderbuffer(texture),
            (_, None) => Step::FramebufferTexture {
                target,
                attachment,
                texture,
                level,
            },
            (Storage::Texture1d, _) => Step::FramebufferTexture1D {
                target,
                attachment,
                textarget: storage as u32,
                texture,
                level,
            },
            (_, Some(layer)) if storage.is_array() => Step::FramebufferTextureLayer {
                target,
                attachment,
                texture,
                level,
                layer,
            },
            (_, Some(face)) => Step::FramebufferTexture2D {
                target,
                attachment,
                textarget: storage.target_2d(face as u32),
                texture,
                level,
            },
        }
    }

    /// `None` detaches.
    pub fn renderbuffer(self, renderbuffer: Option<String>) -> Step {
        Step::FramebufferRenderbuffer {
            target: self.target,
            attachment: self.attachment,
            renderbuffertarget: gl::RENDERBUFFER,
            renderbuffer,
        }
    }
}

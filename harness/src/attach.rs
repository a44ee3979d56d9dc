//! The step that attaches an image, whatever its storage.

use stencilcheck_oracle::internal::{Step, Storage, gl};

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
            (Storage::Texture2dArray, Some(layer)) => Step::FramebufferTextureLayer {
                target,
                attachment,
                texture,
                level,
                layer,
            },
            (_, Some(face)) => Step::FramebufferTexture2D {
                target,
                attachment,
                textarget: target_2d(storage, face),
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

/// The `target` by which two-dimensional calls name a texture, or a face of a cube map.
pub fn target_2d(storage: Storage, face: i32) -> u32 {
    match storage {
        Storage::TextureCubeMap => gl::TEXTURE_CUBE_MAP_POSITIVE_X + face as u32,
        _ => storage as u32,
    }
}

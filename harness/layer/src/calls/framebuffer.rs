//! Framebuffers and their images, as the driver describes them.

use std::collections::HashMap;

use super::rect::Rect;
use crate::driver::{self, real};
use crate::enums::gl::*;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Object {
    /// The default framebuffer.
    Surface,
    Renderbuffer(u32),
    Texture(u32),
}

/// What one attachment point holds.
#[derive(Clone, Copy, PartialEq)]
pub struct Image {
    pub object: Object,
    /// The texture's target; 0 for other objects.
    pub target: u32,
    pub level: i32,
    /// The layer, or the face of a cube map.
    pub layer: i32,
    pub layered: bool,
    pub width: i32,
    pub height: i32,
    pub samples: i32,
    pub format: u32,
}

/// A bound framebuffer. An incomplete one is described as having no images.
#[derive(Clone, Copy, Default, PartialEq)]
pub struct Framebuffer {
    pub name: u32,
    pub complete: bool,
    pub has_color: bool,
    pub depth: Option<Image>,
    pub stencil: Option<Image>,
}

/// The target of each texture, which no query returns before GL 4.5.
pub type TextureTargets = HashMap<u32, u32>;

impl Image {
    pub fn describe(object: Object, level: i32, layer: i32, targets: &TextureTargets) -> Image {
        let mut target = 0;
        let [width, height, samples, format] = match object {
            Object::Surface => {
                let [width, height] = real::surface_size();
                [
                    width,
                    height,
                    driver::integer(SAMPLES),
                    DEPTH24_STENCIL8 as i32,
                ]
            }
            Object::Renderbuffer(name) => with_renderbuffer(name, || {
                [
                    RENDERBUFFER_WIDTH,
                    RENDERBUFFER_HEIGHT,
                    RENDERBUFFER_SAMPLES,
                    RENDERBUFFER_INTERNAL_FORMAT,
                ]
                .map(driver::renderbuffer_parameter)
            }),
            Object::Texture(name) => {
                target = targets.get(&name).copied().unwrap_or(TEXTURE_2D);
                let face = if target == TEXTURE_CUBE_MAP {
                    TEXTURE_CUBE_MAP_POSITIVE_X
                } else {
                    target
                };
                with_texture(target, name, || {
                    [
                        TEXTURE_WIDTH,
                        TEXTURE_HEIGHT,
                        TEXTURE_SAMPLES,
                        TEXTURE_INTERNAL_FORMAT,
                    ]
                    .map(|pname| driver::level_parameter(face, level, pname))
                })
            }
        };
        Image {
            object,
            target,
            level,
            layer,
            layered: false,
            width,
            height,
            samples,
            format: format as u32,
        }
    }

    pub fn bounds(&self) -> Rect {
        Rect::new(0, 0, self.width, self.height)
    }

    /// Where a pixel is among values that have the bottom row first.
    pub fn index(&self, x: i32, y: i32) -> usize {
        (y * self.width + x) as usize
    }

    pub fn is_packed(&self) -> bool {
        matches!(
            self.format,
            DEPTH_STENCIL | DEPTH24_STENCIL8 | DEPTH32F_STENCIL8
        )
    }

    pub fn has_stencil(&self) -> bool {
        let stencil_only = [
            STENCIL_INDEX,
            STENCIL_INDEX1,
            STENCIL_INDEX4,
            STENCIL_INDEX8,
            STENCIL_INDEX16,
        ];
        self.is_packed() || stencil_only.contains(&self.format)
    }
}

impl Framebuffer {
    /// Describes what is bound to `READ_FRAMEBUFFER`, or else to `DRAW_FRAMEBUFFER`.
    pub fn read(binding: u32, targets: &TextureTargets) -> Framebuffer {
        let name = bound_framebuffer(binding);
        if driver::glCheckFramebufferStatus(binding) != FRAMEBUFFER_COMPLETE {
            return Framebuffer {
                name,
                ..Framebuffer::default()
            };
        }
        let attached = |point| attached(binding, point, targets);
        let (depth, stencil) = if name == 0 {
            (DEPTH, STENCIL)
        } else {
            (DEPTH_ATTACHMENT, STENCIL_ATTACHMENT)
        };
        let color_type = || {
            driver::attachment_parameter(
                binding,
                COLOR_ATTACHMENT0,
                FRAMEBUFFER_ATTACHMENT_OBJECT_TYPE,
            )
        };
        Framebuffer {
            name,
            complete: true,
            has_color: name == 0 || color_type() != 0,
            depth: attached(depth),
            stencil: attached(stencil),
        }
    }

    pub fn is_multisampled(&self) -> bool {
        self.stencil.is_some_and(|image| image.samples > 1)
    }

    pub fn lacks_stencil(&self) -> bool {
        self.complete && self.stencil.is_none()
    }

    /// Whether one image is attached as both depth and stencil.
    pub fn is_packed(&self) -> bool {
        self.stencil.is_some() && self.stencil == self.depth
    }

    pub fn is_surface(&self) -> bool {
        self.name == 0
    }

    /// Attaches the depth and stencil images to the framebuffer object at `binding`.
    pub fn attach(&self, binding: u32) {
        attach(binding, DEPTH_ATTACHMENT, self.depth);
        attach(binding, STENCIL_ATTACHMENT, self.stencil);
    }
}

pub fn attached(binding: u32, point: u32, targets: &TextureTargets) -> Option<Image> {
    let parameter = |pname| driver::attachment_parameter(binding, point, pname);
    let name = || parameter(FRAMEBUFFER_ATTACHMENT_OBJECT_NAME) as u32;
    match parameter(FRAMEBUFFER_ATTACHMENT_OBJECT_TYPE) as u32 {
        FRAMEBUFFER_DEFAULT => Some(Image::describe(Object::Surface, 0, 0, targets)),
        // A deleted image has no name to be bound by, so the layer leaves it to the driver.
        RENDERBUFFER if driver::glIsRenderbuffer(name()) == 0 => None,
        TEXTURE if driver::glIsTexture(name()) == 0 => None,
        RENDERBUFFER => Some(Image::describe(Object::Renderbuffer(name()), 0, 0, targets)),
        TEXTURE => {
            let level = parameter(FRAMEBUFFER_ATTACHMENT_TEXTURE_LEVEL);
            let layer = match parameter(FRAMEBUFFER_ATTACHMENT_TEXTURE_CUBE_MAP_FACE) {
                0 => parameter(FRAMEBUFFER_ATTACHMENT_TEXTURE_LAYER),
                face => face - TEXTURE_CUBE_MAP_POSITIVE_X as i32,
            };
            let layered = parameter(FRAMEBUFFER_ATTACHMENT_LAYERED) != 0;
            Some(Image {
                layered,
                ..Image::describe(Object::Texture(name()), level, layer, targets)
            })
        }
        _ => None,
    }
}

pub fn attach(binding: u32, point: u32, image: Option<Image>) {
    let Some(Image {
        object,
        target,
        level,
        layer,
        layered,
        ..
    }) = image
    else {
        return driver::glFramebufferRenderbuffer(binding, point, RENDERBUFFER, 0);
    };
    match (object, target) {
        (Object::Surface, _) => {}
        (Object::Renderbuffer(name), _) => {
            driver::glFramebufferRenderbuffer(binding, point, RENDERBUFFER, name)
        }
        (Object::Texture(name), _) if layered => {
            driver::glFramebufferTexture(binding, point, name, level)
        }
        (Object::Texture(name), TEXTURE_CUBE_MAP) => {
            let face = TEXTURE_CUBE_MAP_POSITIVE_X + layer as u32;
            driver::glFramebufferTexture2D(binding, point, face, name, level);
        }
        (Object::Texture(name), TEXTURE_2D | TEXTURE_2D_MULTISAMPLE | TEXTURE_RECTANGLE) => {
            driver::glFramebufferTexture2D(binding, point, target, name, level)
        }
        (Object::Texture(name), TEXTURE_1D) => {
            driver::glFramebufferTexture1D(binding, point, target, name, level)
        }
        (Object::Texture(name), _) => {
            driver::glFramebufferTextureLayer(binding, point, name, level, layer)
        }
    }
}

pub fn bound_framebuffer(binding: u32) -> u32 {
    driver::unsigned(match binding {
        READ_FRAMEBUFFER => READ_FRAMEBUFFER_BINDING,
        _ => DRAW_FRAMEBUFFER_BINDING,
    })
}

/// The texture bound to `target`, which may be a face of a cube map.
pub fn bound_texture(target: u32) -> u32 {
    driver::unsigned(match target {
        TEXTURE_2D_ARRAY => TEXTURE_BINDING_2D_ARRAY,
        TEXTURE_2D_MULTISAMPLE => TEXTURE_BINDING_2D_MULTISAMPLE,
        TEXTURE_2D_MULTISAMPLE_ARRAY => TEXTURE_BINDING_2D_MULTISAMPLE_ARRAY,
        TEXTURE_CUBE_MAP..=TEXTURE_CUBE_MAP_NEGATIVE_Z => TEXTURE_BINDING_CUBE_MAP,
        TEXTURE_CUBE_MAP_ARRAY => TEXTURE_BINDING_CUBE_MAP_ARRAY,
        TEXTURE_RECTANGLE => TEXTURE_BINDING_RECTANGLE,
        TEXTURE_1D => TEXTURE_BINDING_1D,
        TEXTURE_1D_ARRAY => TEXTURE_BINDING_1D_ARRAY,
        TEXTURE_3D => TEXTURE_BINDING_3D,
        _ => TEXTURE_BINDING_2D,
    })
}

pub fn with_texture<T>(target: u32, name: u32, work: impl FnOnce() -> T) -> T {
    let bound = bound_texture(target);
    driver::glBindTexture(target, name);
    let result = work();
    driver::glBindTexture(target, bound);
    result
}

pub fn with_renderbuffer<T>(name: u32, work: impl FnOnce() -> T) -> T {
    let bound = driver::unsigned(RENDERBUFFER_BINDING);
    driver::glBindRenderbuffer(RENDERBUFFER, name);
    let result = work();
    driver::glBindRenderbuffer(RENDERBUFFER, bound);
    result
}

//! Binding objects, and attaching their images to framebuffer objects (§9.2).

use super::image::{BufferId, Slice};
use super::objects::{Attachment, Framebuffer, FramebufferId, Object};
use super::{Command, Machine, Refusal, invalid};
use crate::gl;
use crate::implementation::Storage;

pub const TEXTURE_TARGETS: [u32; 9] = [
    gl::TEXTURE_2D,
    gl::TEXTURE_2D_ARRAY,
    gl::TEXTURE_CUBE_MAP,
    gl::TEXTURE_2D_MULTISAMPLE,
    gl::TEXTURE_2D_MULTISAMPLE_ARRAY,
    gl::TEXTURE_CUBE_MAP_ARRAY,
    gl::TEXTURE_RECTANGLE,
    gl::TEXTURE_1D,
    gl::TEXTURE_1D_ARRAY,
];

/// The texture targets that a command takes.
pub fn targets(takes: impl Fn(Storage) -> bool) -> Vec<u32> {
    (TEXTURE_TARGETS
        .into_iter()
        .filter(|&target| takes(Storage::of(target))))
    .collect()
}

/// Which image of an object a command attaches.
#[derive(Clone, Copy)]
pub enum Image {
    OfRenderbuffer,
    /// A cube map's `textarget` is a face.
    Flat {
        textarget: u32,
        level: i32,
    },
    Layer {
        level: i32,
        layer: i32,
    },
    Level {
        level: i32,
    },
}

pub fn binding_target(target: u32) -> u32 {
    gl::cube_face(target).map_or(target, |_| gl::TEXTURE_CUBE_MAP)
}

impl Machine<'_> {
    pub(super) fn framebuffer(&self, id: FramebufferId) -> Framebuffer {
        match id {
            FramebufferId::Window => self.window,
            FramebufferId::Object(index) => {
                let own = self.context.framebuffers[index];
                Framebuffer {
                    depth: own.depth_stencil.or(own.depth),
                    stencil: own.depth_stencil.or(own.stencil),
                    ..own
                }
            }
        }
    }

    pub(super) fn bind_framebuffer(&mut self, target: u32, name: &str) -> Command {
        let id = self.framebuffer_named(name)?;
        self.context.bind_framebuffer(target, id);
        Ok(())
    }

    /// §17.4.1.
    pub(super) fn draw_buffers(&mut self, buffers: &[u32]) -> Command {
        match self.context.draw {
            FramebufferId::Object(index) if self.context.framebuffers[index].color.is_some() => {
                self.context.framebuffers[index].has_no_draw_buffer = buffers == [gl::NONE];
                Ok(())
            }
            FramebufferId::Object(_) | FramebufferId::Window => {
                invalid("the oracle models this only for a framebuffer object with colour")
            }
        }
    }

    /// §8.1, §9.2.4.
    pub(super) fn bind(&mut self, target: u32, name: &str) -> Command {
        let object = self.object_named(name, &[target])?;
        self.context.bound.insert(target, object);
        Ok(())
    }

    /// The object bound to `target`, which may be a cube map face.
    pub(super) fn bound(&self, target: u32) -> Command<Object> {
        let target = binding_target(target);
        match self.context.bound.get(&target) {
            Some(&object) => Ok(object),
            None => invalid(format!("nothing is bound to {}", gl::name(target))),
        }
    }

    pub(super) fn slice(&self, object: Object, level: i32, layer: u32) -> Command<Slice> {
        let (store, level) = (self.shared.store(object), level as u32);
        if level >= self.shared.levels(object) || layer >= self.shared.layers(object) {
            let name = self.images.name(store);
            return invalid(format!("`{name}` has no level {level}, layer {layer}"));
        }
        let [min_level, min_layer] = self.shared.origin(object);
        Ok(Slice {
            store,
            level: min_level + level,
            layer: min_layer + layer,
        })
    }

    /// §9.2.7, §9.2.8. No `name` detaches.
    pub(super) fn attach(
        &mut self,
        target: u32,
        point: u32,
        name: &Option<String>,
        image: Image,
    ) -> Command {
        let attachment = name.as_ref().map(|name| self.attachment(name, image));
        let attachment = attachment.transpose()?;
        let FramebufferId::Object(index) = self.context.bound_framebuffer(target) else {
            return Err(Refusal::Errors(vec![gl::INVALID_OPERATION]));
        };
        let is_third_point = point == gl::DEPTH_STENCIL_ATTACHMENT && self.has_third_point();
        let framebuffer = &mut self.context.framebuffers[index];
        if is_third_point {
            framebuffer.depth_stencil = attachment;
            return Ok(());
        }
        if point != gl::STENCIL_ATTACHMENT {
            framebuffer.depth = attachment;
        }
        if point != gl::DEPTH_ATTACHMENT {
            framebuffer.stencil = attachment;
        }
        Ok(())
    }

    fn attachment(&self, name: &str, image: Image) -> Command<Attachment> {
        let (targets, level, layer) = match image {
            Image::OfRenderbuffer => (vec![gl::RENDERBUFFER], 0, None),
            Image::Flat {
                textarget: gl::TEXTURE_1D_ARRAY,
                ..
            } => return invalid("an array is attached by its layers"),
            Image::Flat { textarget, level } => (
                vec![Storage::of(textarget) as u32],
                level,
                gl::cube_face(textarget),
            ),
            Image::Layer { level, layer } => {
                (targets(Storage::is_array), level, Some(layer as u32))
            }
            Image::Level { level } => (TEXTURE_TARGETS.to_vec(), level, None),
        };
        let object = self.object_named(name, &targets)?;
        let storage = self.shared.storage(object);
        let has_layers = storage.is_array() || storage.is_cube();
        Ok(Attachment {
            object: Some(object),
            slice: self.slice(object, level, layer.unwrap_or(0))?,
            layers: (has_layers && layer.is_none()).then(|| self.shared.layers(object)),
        })
    }

    /// Both halves of a packed image, and every layer of a layered one.
    pub(super) fn attached_buffers(&self, attachment: Attachment) -> Vec<BufferId> {
        let first = attachment.slice;
        self.images.buffers_of(|slice| match attachment.layers {
            Some(layers) => {
                (slice.store, slice.level) == (first.store, first.level)
                    && (first.layer..first.layer + layers).contains(&slice.layer)
            }
            None => slice == first,
        })
    }
}

//! Binding objects, and attaching their images to framebuffer objects (§9.2).

use super::image::{BufferId, Slice};
use super::objects::{Attachment, Framebuffer, FramebufferId, Object};
use super::{Command, Machine, Refusal, errors, invalid};
use crate::gl;
use crate::implementation::{Format, ImageKind, Storage};
use crate::observation::{Answer, Aspect};

pub const TEXTURE_TARGETS: [u32; 4] = [
    gl::TEXTURE_2D,
    gl::TEXTURE_2D_ARRAY,
    gl::TEXTURE_CUBE_MAP,
    gl::TEXTURE_2D_MULTISAMPLE,
];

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

    /// Gives the bound object new storage. Wherever it is attached, it stays so.
    pub(super) fn reallocate(
        &mut self,
        storage: Storage,
        format: Format,
        samples: i32,
        size: [i32; 2],
    ) -> Command {
        let object = self.bound(storage as u32)?;
        let is_immutable = self
            .shared
            .texture(object)
            .is_some_and(|it| it.is_immutable);
        errors([(is_immutable, gl::INVALID_OPERATION)])?;
        if self.shared.levels(object) > 1 {
            return invalid("the oracle models reallocation only of an image with one level");
        }
        let kind = ImageKind {
            storage,
            format,
            samples: samples as u32,
            is_implicit: false,
        };
        self.leave_siblings(object)?;
        let store = self.shared.store(object);
        self.images
            .reallocate(store, kind, size, self.implementation);
        self.initialize(Slice::first(store));
        match self.implementation.api.is_web() {
            true => self
                .tracer
                .note_change("WebGL 1.0 §4.1", "new storage holds 0"),
            false => (self.tracer).note_change("9.2.4", "new storage has undefined contents"),
        }
        Ok(())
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
        let (targets, level, layer): (&[u32], _, _) = match image {
            Image::OfRenderbuffer => (&[gl::RENDERBUFFER], 0, None),
            Image::Flat { textarget, level } => {
                let face = gl::cube_face(textarget);
                (&[binding_target(textarget)], level, face)
            }
            Image::Layer { level, layer } => (&[gl::TEXTURE_2D_ARRAY], level, Some(layer as u32)),
            Image::Level { level } => (&TEXTURE_TARGETS, level, None),
        };
        let object = self.object_named(name, targets)?;
        let has_layers = matches!(
            self.shared.target(object),
            gl::TEXTURE_2D_ARRAY | gl::TEXTURE_CUBE_MAP
        );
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

    /// §9.2.3.
    pub(super) fn get_attachment(&mut self, target: u32, point: u32, pname: u32) -> Command {
        let id = self.context.bound_framebuffer(target);
        if id.is_window() != (point == gl::STENCIL) {
            return invalid(
                "the window's attachment is STENCIL, and a framebuffer object's is STENCIL_ATTACHMENT",
            );
        }
        let Framebuffer { depth, stencil, .. } = self.framebuffer(id);
        if point == gl::DEPTH_STENCIL_ATTACHMENT {
            let objects = [depth, stencil].map(|it| it.and_then(|it| it.object));
            errors([(objects[0] != objects[1], gl::INVALID_OPERATION)])?;
            if depth != stencil || pname == gl::FRAMEBUFFER_ATTACHMENT_COMPONENT_TYPE {
                return invalid(
                    "what this query gives for DEPTH_STENCIL_ATTACHMENT differs between versions",
                );
            }
        }
        self.result.answer = Some(match (stencil, pname) {
            (_, gl::FRAMEBUFFER_ATTACHMENT_OBJECT_TYPE) => {
                Answer::exactly(stencil.map_or(gl::NONE, |it| match it.object {
                    Some(Object::Texture(_)) => gl::TEXTURE,
                    Some(Object::Renderbuffer(_)) => gl::RENDERBUFFER,
                    None => gl::FRAMEBUFFER_DEFAULT,
                }))
            }
            (None, _) => return Err(Refusal::Errors(vec![gl::INVALID_OPERATION])),
            (Some(it), gl::FRAMEBUFFER_ATTACHMENT_STENCIL_SIZE) => self.stencil_size(it.slice),
            (Some(_), gl::FRAMEBUFFER_ATTACHMENT_RED_SIZE) if !id.is_window() => Answer::exactly(0),
            // Versions differ on the type of an index, so only the absence of an error is judged.
            (
                Some(_),
                gl::FRAMEBUFFER_ATTACHMENT_RED_SIZE | gl::FRAMEBUFFER_ATTACHMENT_COMPONENT_TYPE,
            ) => Answer::Any,
            (
                Some(Attachment {
                    object: Some(object @ Object::Texture(_)),
                    slice,
                    ..
                }),
                _,
            ) => {
                let [level, layer] = self.shared.origin(object);
                match (pname, self.shared.target(object)) {
                    (gl::FRAMEBUFFER_ATTACHMENT_TEXTURE_LEVEL, _) => {
                        Answer::exactly(slice.level - level)
                    }
                    (_, gl::TEXTURE_CUBE_MAP) => Answer::Any,
                    _ => Answer::exactly(slice.layer - layer),
                }
            }
            (Some(_), _) => return invalid("only a texture has a level and a layer"),
        });
        Ok(())
    }

    /// An image that was not asked to have stencil may have some all the same.
    fn stencil_size(&self, slice: Slice) -> Answer {
        let buffer = self.images.buffers.get(&(slice, Aspect::Stencil));
        buffer.map_or(Answer::Any, |buffer| Answer::exactly(buffer.bits.count()))
    }

    /// Of the bound renderbuffer (§9.2.6) or texture (§8.11.3).
    pub(super) fn get_stencil_size(&mut self, target: u32, level: i32) -> Command {
        let slice = self.slice(
            self.bound(target)?,
            level,
            gl::cube_face(target).unwrap_or(0),
        )?;
        self.result.answer = Some(self.stencil_size(slice));
        Ok(())
    }
}

//! What GL tells of an attachment (§9.2.3), a renderbuffer (§9.2.6), a texture's level (§8.11.3) and
//! a format (§22.3). Where any answer conforms, only the absence of an error is judged.

use super::image::Slice;
use super::objects::{Attachment, Framebuffer, Object};
use super::{Command, Machine, Refusal, errors, invalid};
use crate::gl::{self, *};
use crate::implementation::{Format, Storage};
use crate::observation::{Answer, Aspect};

/// A format that was not asked to have depth may have some all the same.
fn depth_size(format: Format) -> Answer {
    match format.has_depth() {
        true if format.is_sized() => Answer::Between(16, 64),
        true => Answer::Between(1, 64),
        false => Answer::Any,
    }
}

fn depth_type(format: Format) -> Answer {
    match format.has_depth() {
        true => Answer::one_of([UNSIGNED_NORMALIZED, FLOAT].map(i64::from)),
        false => Answer::Any,
    }
}

impl Machine<'_> {
    pub(super) fn get_attachment(&mut self, target: u32, point: u32, pname: u32) -> Command {
        let id = self.context.bound_framebuffer(target);
        if id.is_window() != matches!(point, STENCIL | DEPTH) {
            return invalid(
                "the window's attachment is STENCIL, and a framebuffer object's is STENCIL_ATTACHMENT",
            );
        }
        let Framebuffer { depth, stencil, .. } = self.framebuffer(id);
        if point == DEPTH_STENCIL_ATTACHMENT {
            let objects = [depth, stencil].map(|it| it.and_then(|it| it.object));
            errors([(objects[0] != objects[1], INVALID_OPERATION)])?;
            if depth != stencil || pname == FRAMEBUFFER_ATTACHMENT_COMPONENT_TYPE {
                return invalid(
                    "what this query gives for DEPTH_STENCIL_ATTACHMENT differs between versions",
                );
            }
        }
        let is_depth = matches!(point, DEPTH | DEPTH_ATTACHMENT);
        let Some(attachment) = (if is_depth { depth } else { stencil }) else {
            let has_answer = matches!(
                pname,
                FRAMEBUFFER_ATTACHMENT_OBJECT_TYPE | FRAMEBUFFER_ATTACHMENT_OBJECT_NAME
            );
            errors([(!has_answer, INVALID_OPERATION)])?;
            self.result.answer = Some(Answer::exactly(NONE));
            return Ok(());
        };
        let (slice, is_stencil) = (
            attachment.slice,
            matches!(point, STENCIL | STENCIL_ATTACHMENT),
        );
        let is_empty = self.images.any_buffer(slice).is_none();
        self.result.answer = Some(match (pname, attachment.object) {
            (FRAMEBUFFER_ATTACHMENT_OBJECT_TYPE, Some(Object::Texture(_))) => {
                Answer::exactly(TEXTURE)
            }
            (FRAMEBUFFER_ATTACHMENT_OBJECT_TYPE, Some(Object::Renderbuffer(_))) => {
                Answer::exactly(RENDERBUFFER)
            }
            (FRAMEBUFFER_ATTACHMENT_OBJECT_TYPE, None) => Answer::exactly(FRAMEBUFFER_DEFAULT),
            (FRAMEBUFFER_ATTACHMENT_OBJECT_NAME, Some(_)) => Answer::NotBelow(1),
            // Whether the other half of a packed image is "present in the attachment" is open.
            (FRAMEBUFFER_ATTACHMENT_STENCIL_SIZE, _) if !is_depth => self.stencil_size(slice),
            (FRAMEBUFFER_ATTACHMENT_DEPTH_SIZE, Some(_)) if !is_stencil && !is_empty => {
                depth_size(self.images.kind(slice).format)
            }
            (FRAMEBUFFER_ATTACHMENT_RED_SIZE..=FRAMEBUFFER_ATTACHMENT_ALPHA_SIZE, Some(_)) => {
                Answer::exactly(0)
            }
            (FRAMEBUFFER_ATTACHMENT_COLOR_ENCODING, Some(_))
                if self.implementation.at_least((4, 5), (3, 1)) =>
            {
                Answer::exactly(LINEAR)
            }
            // Versions differ on the type of an index.
            (FRAMEBUFFER_ATTACHMENT_COLOR_ENCODING..=FRAMEBUFFER_ATTACHMENT_STENCIL_SIZE, _) => {
                Answer::Any
            }
            (_, Some(object @ Object::Texture(_))) => {
                self.place_in_texture(attachment, object, pname)
            }
            (_, Some(Object::Renderbuffer(_)) | None) => {
                return Err(Refusal::Errors(vec![INVALID_ENUM]));
            }
        });
        Ok(())
    }

    fn place_in_texture(&self, attachment: Attachment, object: Object, pname: u32) -> Answer {
        let ([level, layer], storage) = (self.shared.origin(object), self.shared.storage(object));
        let (level, layer) = (
            attachment.slice.level - level,
            attachment.slice.layer - layer,
        );
        let is_face = storage == Storage::TextureCubeMap && attachment.layers.is_none();
        match pname {
            FRAMEBUFFER_ATTACHMENT_TEXTURE_LEVEL => Answer::exactly(level),
            FRAMEBUFFER_ATTACHMENT_LAYERED => Answer::exactly(attachment.layers.is_some()),
            FRAMEBUFFER_ATTACHMENT_TEXTURE_CUBE_MAP_FACE if is_face => {
                Answer::exactly(storage.target_2d(layer))
            }
            _ if storage.is_cube() => Answer::Any,
            FRAMEBUFFER_ATTACHMENT_TEXTURE_CUBE_MAP_FACE => Answer::exactly(0),
            _ => Answer::exactly(layer),
        }
    }

    /// An image that was not asked to have stencil may have some all the same.
    fn stencil_size(&self, slice: Slice) -> Answer {
        let buffer = self.images.buffers.get(&(slice, Aspect::Stencil));
        buffer.map_or(Answer::Any, |buffer| Answer::exactly(buffer.bits.count()))
    }

    /// Of the bound renderbuffer or texture.
    pub(super) fn get_image_parameter(&mut self, target: u32, level: i32, pname: u32) -> Command {
        let object = self.bound(target)?;
        let slice = self.slice(object, level, gl::cube_face(target).unwrap_or(0))?;
        let Some(buffer) = self.images.any_buffer(slice) else {
            self.result.answer = Some(Answer::Any);
            return Ok(());
        };
        let (storage, format) = (self.shared.storage(object), buffer.kind.format);
        let layers = if storage.is_array() {
            self.shared.layers(object)
        } else {
            1
        };
        let [width, height, depth] =
            storage.in_call_order([buffer.size[0], buffer.size[1], layers as i32]);
        self.result.answer = Some(match pname {
            RENDERBUFFER_STENCIL_SIZE | TEXTURE_STENCIL_SIZE => self.stencil_size(slice),
            RENDERBUFFER_WIDTH | TEXTURE_WIDTH => Answer::exactly(width),
            RENDERBUFFER_HEIGHT | TEXTURE_HEIGHT => Answer::exactly(height),
            TEXTURE_DEPTH => Answer::exactly(depth),
            RENDERBUFFER_SAMPLES | TEXTURE_SAMPLES => Answer::exactly(buffer.samples),
            // The name then stands for the image that has the stencil.
            RENDERBUFFER_DEPTH_SIZE | RENDERBUFFER_INTERNAL_FORMAT
                if self.implementation.pairs_images =>
            {
                Answer::Any
            }
            RENDERBUFFER_DEPTH_SIZE | TEXTURE_DEPTH_SIZE => depth_size(format),
            TEXTURE_DEPTH_TYPE => depth_type(format),
            RENDERBUFFER_INTERNAL_FORMAT | TEXTURE_INTERNAL_FORMAT if format.is_sized() => {
                Answer::exactly(format as u32)
            }
            RENDERBUFFER_INTERNAL_FORMAT | TEXTURE_INTERNAL_FORMAT => Answer::Any,
            // It has no colour, and is not compressed.
            _ => Answer::exactly(0),
        });
        Ok(())
    }

    pub(super) fn get_format_parameter(
        &mut self,
        target: u32,
        format: Format,
        pname: u32,
    ) -> Command {
        if format == Format::None {
            return invalid("an image cannot have the format NONE");
        }
        let storage = Storage::of(target);
        let has_samples = storage == Storage::Renderbuffer || storage.is_multisample();
        let declared = (self.case.all_framebuffers().map(|(_, it)| it.image_kind()))
            .find(|kind| (kind.storage, kind.format) == (storage, format));
        self.result.answer = Some(match pname {
            // Of a format that it need not support, a driver may give the answers for "unsupported".
            _ if !self.is_required_format(format) => Answer::Any,
            NUM_SAMPLE_COUNTS | SAMPLES if has_samples => Answer::Between(1, 1024),
            INTERNALFORMAT_SUPPORTED => Answer::exactly(true),
            STENCIL_COMPONENTS | STENCIL_RENDERABLE => Answer::exactly(format.has_stencil()),
            DEPTH_COMPONENTS | DEPTH_RENDERABLE => Answer::exactly(format.has_depth()),
            INTERNALFORMAT_STENCIL_SIZE if format.has_stencil() => declared
                .map_or(Answer::Between(8, 64), |kind| {
                    Answer::exactly(self.implementation.stencil_bits(kind).count())
                }),
            INTERNALFORMAT_DEPTH_SIZE => depth_size(format),
            FRAMEBUFFER_RENDERABLE => Answer::one_of([FULL_SUPPORT, CAVEAT_SUPPORT].map(i64::from)),
            NUM_SAMPLE_COUNTS
            | COLOR_COMPONENTS
            | COLOR_RENDERABLE
            | COLOR_ENCODING
            | INTERNALFORMAT_RED_SIZE..=INTERNALFORMAT_ALPHA_SIZE
            | INTERNALFORMAT_SHARED_SIZE..=INTERNALFORMAT_ALPHA_TYPE
            | TEXTURE_COMPRESSED
            | TEXTURE_COMPRESSED_BLOCK_WIDTH..=TEXTURE_COMPRESSED_BLOCK_SIZE => Answer::exactly(0),
            _ => Answer::Any,
        });
        Ok(())
    }
}

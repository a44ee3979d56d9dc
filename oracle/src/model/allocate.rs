//! New storage for a renderbuffer (§9.2.4) or a texture (§8.5, §8.8, §8.19). Wherever its images are
//! attached, they stay so.

use super::image::Slice;
use super::objects::Object;
use super::{Command, Machine, errors, invalid};
use crate::case::Rect;
use crate::gl;
use crate::implementation::{Format, ImageKind, Storage};
use crate::observation::Possible;

/// The size of each image, and the number of layers, that a call's extent stands for.
fn shape(storage: Storage, extent: [i32; 3]) -> Command<([i32; 2], u32)> {
    let [width, height, layers] = storage.in_call_order(extent);
    if storage.is_cube() && width != height {
        return invalid("a cube map is square");
    }
    Ok((
        [width, height],
        if storage == Storage::TextureCubeMap {
            6
        } else {
            layers as u32
        },
    ))
}

impl Machine<'_> {
    /// The object bound to `target`, which is to get this many layers.
    fn mutable(&mut self, target: u32, layers: u32) -> Command<Object> {
        let object = self.bound(target)?;
        if layers != self.shared.layers(object) {
            return invalid(
                "the oracle models new storage only with the layers that were declared",
            );
        }
        let is_immutable = self
            .shared
            .texture(object)
            .is_some_and(|it| it.is_immutable);
        errors([(is_immutable, gl::INVALID_OPERATION)])?;
        self.leave_siblings(object).and(Ok(object))
    }

    /// Of a renderbuffer, or of one level or one face of a mutable texture.
    pub(super) fn reallocate(
        &mut self,
        target: u32,
        level: i32,
        format: Format,
        samples: i32,
        extent: [i32; 3],
    ) -> Command {
        let storage = Storage::of(target);
        if storage.is_multisample() && (samples == 0 || !format.is_sized()) {
            return invalid("a multisample texture needs a call of its own, and a sized format");
        }
        let (size, layers) = shape(storage, extent)?;
        let object = self.mutable(target, layers)?;
        let (kind, face) = (
            ImageKind {
                storage,
                format,
                samples: samples as u32,
                is_implicit: false,
            },
            gl::cube_face(target),
        );
        let first = self.slice(object, level, face.unwrap_or(0))?;
        if face.is_none() && self.shared.levels(object) == 1 {
            self.replace_store(object, kind, size);
            return Ok(());
        }
        if (self.images.any_buffer(first)).is_none_or(|it| (it.kind, it.size) != (kind, size)) {
            return invalid(
                "the oracle models a new image among several levels or faces only with the format and size of the old one",
            );
        }
        for layer in face.map_or(0..layers, |face| face..face + 1) {
            let slice = Slice { layer, ..first };
            for id in self.images.buffers_of(|it| it == slice) {
                self.write(id, Rect::EVERYWHERE, |_, _, _, _| Possible::ANY)?;
            }
            self.initialize(slice);
        }
        self.note_new_storage();
        Ok(())
    }

    /// §8.19.
    pub(super) fn tex_storage(
        &mut self,
        target: u32,
        levels: i32,
        format: Format,
        samples: i32,
        extent: [i32; 3],
    ) -> Command {
        let storage = Storage::of(target);
        let ([width, height], layers) = shape(storage, extent)?;
        if !format.is_sized() || width.min(height) == 0 || width.max(height) >> (levels - 1) == 0 {
            return invalid(
                "immutable storage needs a sized format, and a size that has this many levels",
            );
        }
        if levels as u32 != self.shared.levels(self.bound(target)?) {
            return invalid(
                "the oracle models new storage only with the levels that were declared",
            );
        }
        let object = self.mutable(target, layers)?;
        self.replace_store(
            object,
            ImageKind {
                storage,
                format,
                samples: samples as u32,
                is_implicit: false,
            },
            [width, height],
        );
        if let Object::Texture(index) = object {
            self.shared.textures[index].is_immutable = true;
        }
        Ok(())
    }

    /// No depth or stencil format suits `TEXTURE_3D` (§8.5).
    pub(super) fn allocate_volume(
        &self,
        format: Format,
        extent: [i32; 3],
        is_plain: bool,
    ) -> Command {
        // Any other mistake could bring another error.
        if !(is_plain && format.is_sized() && extent.iter().all(|side| (1..=256).contains(side))) {
            return invalid(
                "the oracle models TEXTURE_3D only with one level, sides from 1 to 256, and a sized format with its own kind of pixels",
            );
        }
        errors([(true, gl::INVALID_OPERATION)])
    }

    fn replace_store(&mut self, object: Object, kind: ImageKind, size: [i32; 2]) {
        let (store, layers) = (self.shared.store(object), self.shared.layers(object));
        self.images.empty(store, kind);
        for level in (0..self.shared.levels(object)).filter(|_| Rect::of_size(size).area() > 0) {
            for layer in 0..layers {
                let slice = Slice {
                    store,
                    level,
                    layer,
                };
                self.images.allocate_slice(
                    slice,
                    size.map(|side| (side >> level).max(1)),
                    self.implementation,
                );
                self.initialize(slice);
            }
        }
        self.note_new_storage();
    }

    fn note_new_storage(&mut self) {
        match self.implementation.api.is_web() {
            true => (self.tracer).note_change("WebGL 1.0 §4.1", "new storage holds 0"),
            false => (self.tracer).note_change("9.2.4", "new storage has undefined contents"),
        }
    }
}

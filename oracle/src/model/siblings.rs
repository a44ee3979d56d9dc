//! EGL images (EGL 1.5 §3.9, `OES_EGL_image`): several objects with one image between them.

use std::collections::{BTreeMap, BTreeSet};

use super::attachment::binding_target;
use super::image::{Slice, StoreId};
use super::objects::Object;
use super::{Command, Machine, invalid};
use crate::case::Rect;
use crate::observation::Possible;
use crate::{gl, limits};

#[derive(Default)]
pub struct Siblings {
    /// `None` once it is destroyed.
    images: BTreeMap<String, Option<Slice>>,
    /// The stores that images were made of.
    exported: BTreeSet<StoreId>,
    /// The objects that took their storage from an image.
    pub targets: BTreeSet<Object>,
}

impl Machine<'_> {
    pub(super) fn create_image(
        &mut self,
        name: &str,
        target: u32,
        source: &str,
        level: i32,
    ) -> Command {
        let object = self.object_named(source, &[binding_target(target)])?;
        let slice = self.slice(object, level, gl::cube_face(target).unwrap_or(0))?;
        let Siblings {
            images, exported, ..
        } = &self.siblings;
        if images.contains_key(name) || images.len() == limits::HANDLES {
            return invalid(format!(
                "each of up to {} EGL images needs a new name",
                limits::HANDLES
            ));
        }
        if exported.contains(&slice.store) || self.images.name(slice.store) != source {
            return invalid("an EGL image cannot be made of a view, or of a sibling of another");
        }
        if self
            .images
            .any_buffer(slice)
            .is_none_or(|it| it.samples > 0)
        {
            return invalid("an EGL image cannot be empty or multisampled");
        }
        self.siblings.images.insert(name.to_owned(), Some(slice));
        self.siblings.exported.insert(slice.store);
        self.lose_contents(slice.store)
    }

    fn image_named(&self, name: &str) -> Command<Slice> {
        let slice = self.siblings.images.get(name).copied().flatten();
        slice.map_or_else(|| invalid(format!("there is no EGL image `{name}`")), Ok)
    }

    /// Its siblings keep their image.
    pub(super) fn destroy_image(&mut self, name: &str) -> Command {
        self.image_named(name)?;
        self.siblings.images.insert(name.to_owned(), None);
        Ok(())
    }

    /// The bound object gives up its own storage.
    pub(super) fn take_image(&mut self, target: u32, name: &str) -> Command {
        let (object, slice) = (self.bound(target)?, self.image_named(name)?);
        let own = self.shared.store(object);
        let is_immutable = self
            .shared
            .texture(object)
            .is_some_and(|it| it.is_immutable);
        if is_immutable || self.shared.levels(object) > 1 || own == slice.store {
            return invalid(
                "the oracle models as a target only another object, mutable and with one level",
            );
        }
        if self.siblings.targets.insert(object) {
            self.images.retire(own);
        }
        self.rehouse(object, slice);
        self.note_use(Some(object), slice.store);
        self.lose_contents(slice.store)
    }

    /// Before an object gets new storage. A target ceases to be one; of a source, neither text is sure.
    pub(super) fn leave_siblings(&mut self, object: Object) -> Command {
        let old = self.shared.store(object);
        if !self.siblings.exported.contains(&old) {
            return Ok(());
        }
        let name = self.names.objects.iter().find(|(_, it)| **it == object);
        let Some((name, _)) = name.filter(|_| self.siblings.targets.remove(&object)) else {
            return invalid("what new storage for its source does to an EGL image is open");
        };
        let kind = self.images.kind(Slice::first(old));
        let store = self.images.add_store(name, kind);
        self.rehouse(object, Slice::first(store));
        self.note_use(Some(object), store);
        Ok(())
    }

    /// An object with one image gets another, also wherever it is attached.
    fn rehouse(&mut self, object: Object, slice: Slice) {
        self.shared.move_to(object, slice);
        let parked = self.parked.iter_mut().map(|(context, _)| context);
        let framebuffers = (parked.chain([&mut self.context])).flat_map(|it| &mut it.framebuffers);
        let points = framebuffers.flat_map(|it| [&mut it.depth, &mut it.stencil]);
        for attachment in points.flatten().filter(|it| it.object == Some(object)) {
            attachment.slice = slice;
        }
    }

    /// Both texts leave all of the source undefined, unless it is to be preserved, on which they differ.
    fn lose_contents(&mut self, store: StoreId) -> Command {
        for id in self.images.buffers_of(|slice| slice.store == store) {
            self.write(id, Rect::EVERYWHERE, |_, _, _, _| Possible::ANY)?;
        }
        self.tracer
            .note_change("3.9 (EGL)", "the source of an EGL image is undefined");
        Ok(())
    }
}

//! Texture views (§8.18).

use super::attachment::TEXTURE_TARGETS;
use super::objects::{Parameters, Texture};
use super::{Command, Machine, errors, invalid};
use crate::gl;
use crate::implementation::{Format, Storage};

impl Machine<'_> {
    /// `levels` and `layers` are each a first and a count.
    pub(super) fn texture_view(
        &mut self,
        name: &str,
        target: u32,
        original: &str,
        format: Format,
        levels: [i32; 2],
        layers: [i32; 2],
    ) -> Command {
        if self.names.objects.contains_key(name)
            || self
                .case
                .all_framebuffers()
                .any(|(declared, _)| declared == name)
        {
            return invalid(format!("a view needs a new name, and `{name}` is taken"));
        }
        let object = self.object_named(original, &TEXTURE_TARGETS)?;
        let first = self.slice(object, levels[0], layers[0] as u32)?;
        let fitted = |[first, count]: [i32; 2], all: u32| (all - first as u32).min(count as u32);
        let view = Texture {
            target,
            store: first.store,
            levels: fitted(levels, self.shared.levels(object)),
            layers: fitted(layers, self.shared.layers(object)),
            min_level: first.level,
            min_layer: first.layer,
            is_immutable: true,
            parameters: Parameters::initial(target),
        };
        let is_square = (self.images.any_buffer(first)).is_some_and(|it| it.size[0] == it.size[1]);
        // Table 8.21.
        let (from, to) = (self.shared.storage(object), Storage::of(target));
        let family = |it: Storage| {
            (
                it.is_1d(),
                it.is_multisample(),
                it == Storage::TextureRectangle,
            )
        };
        let fits = family(from) == family(to)
            && match target {
                gl::TEXTURE_CUBE_MAP => view.layers == 6 && is_square,
                gl::TEXTURE_CUBE_MAP_ARRAY => view.layers.is_multiple_of(6) && is_square,
                _ => to.is_array() || layers[1] == 1,
            };
        if !fits {
            return invalid("the target does not suit this texture and these layers");
        }
        let is_immutable = self
            .shared
            .texture(object)
            .is_some_and(|it| it.is_immutable);
        // No format with stencil is in a class with another (table 8.22).
        errors([(
            !is_immutable || format != self.images.kind(first).format,
            gl::INVALID_OPERATION,
        )])?;
        let view = self.shared.add_texture(view);
        self.names.objects.insert(name.to_owned(), view);
        Ok(())
    }
}

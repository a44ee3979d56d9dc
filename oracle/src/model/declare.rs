//! The objects that a case declares, and the names by which its steps refer to them.

use std::collections::BTreeMap;

use super::image::{Slice, StoreId, aspects_of};
use super::objects::{Attachment, Framebuffer, FramebufferId, Object, Parameters, Texture};
use super::{Command, Machine, invalid};
use crate::case::contents::{Contents, noise_seed};
use crate::case::framebuffer::Framebuffer as Declaration;
use crate::case::parameter::declared_parameters;
use crate::gl;
use crate::implementation::{Format, Storage};
use crate::json::source::nearest;
use crate::observation::{Aspect, DepthScale, Possible};
use crate::stencil::Bits;

/// The application's variables. As in GL, one name can stand for objects of different types.
#[derive(Default)]
pub struct Names<'a> {
    /// In the order of the case.
    pub framebuffers: Vec<(&'a str, FramebufferId)>,
    pub objects: BTreeMap<String, Object>,
}

fn starting_stencil(
    declared: &Declaration,
    size: [i32; 2],
    seed: u32,
    bits: Bits,
) -> Option<Vec<u16>> {
    let values = declared.stencil.values(size, seed)?.into_iter();
    Some(values.map(|value| bits.truncate(value as u32)).collect())
}

fn starting_depth(
    declared: &Declaration,
    size: [i32; 2],
    seed: u32,
    scale: &DepthScale,
) -> Option<Vec<u16>> {
    // One depth is loaded with a clear, and a pattern by whatever means works.
    if let Contents::Uniform(depth) = declared.depth {
        return Some(vec![scale.assigned(depth); (size[0] * size[1]) as usize]);
    }
    let depths = declared.depth.values(size, seed)?.into_iter();
    Some(depths.map(|depth| scale.rounded(depth)).collect())
}

impl<'a> Machine<'a> {
    /// The short form: a framebuffer, its colour image, and a depth and stencil image of its name.
    pub(super) fn declare(&mut self, name: &'a str, declared: &Declaration) {
        let is_window = declared.storage == Storage::Window;
        let whole = |store, object| Attachment {
            object,
            slice: Slice::first(store),
            layers: None,
        };
        let image = (declared.format != Format::None).then(|| {
            let store = self.depth_stencil_store(name, declared);
            let object = (!is_window).then(|| self.object_of(store, declared));
            self.names
                .objects
                .extend(object.map(|it| (name.to_owned(), it)));
            whole(store, object)
        });
        let color = declared.color.then(|| {
            let store = self.color_store(name, declared);
            let object = (!is_window).then(|| self.shared.add_renderbuffer(store));
            Attachment {
                layers: declared.layered_color.then(|| declared.layer_count()),
                ..whole(store, object)
            }
        });
        let [depth, stencil] = [declared.starts_with_depth(), declared.starts_with_stencil()];
        let at_once = depth && stencil && !is_window && self.has_third_point();
        let framebuffer = Framebuffer {
            color,
            has_no_draw_buffer: false,
            depth: image.filter(|_| depth && !at_once),
            stencil: image.filter(|_| stencil && !at_once),
            depth_stencil: image.filter(|_| at_once),
        };
        let id = if is_window {
            self.window = framebuffer;
            FramebufferId::Window
        } else {
            self.context.add_framebuffer(framebuffer)
        };
        self.names.framebuffers.push((name, id));
    }

    fn object_of(&mut self, store: StoreId, declared: &Declaration) -> Object {
        if !declared.storage.is_texture() {
            return self.shared.add_renderbuffer(store);
        }
        let target = declared.storage as u32;
        let mut parameters = Parameters::initial(target);
        parameters
            .0
            .extend(declared_parameters(target, declared.levels));
        self.shared.add_texture(Texture {
            target,
            store,
            levels: declared.levels as u32,
            layers: declared.layer_count(),
            min_level: 0,
            min_layer: 0,
            // ES makes every multisample texture with glTexStorage.
            is_immutable: declared.is_immutable()
                || declared.samples > 0 && self.implementation.api.is_es(),
            parameters,
        })
    }

    /// It has the kind of the image beside it, whose samples it must match.
    fn color_store(&mut self, name: &str, declared: &Declaration) -> StoreId {
        let store = self.images.add_store(name, declared.image_kind());
        for layer in 0..declared.color_layers() {
            let id = (
                Slice {
                    layer,
                    ..Slice::first(store)
                },
                Aspect::Color,
            );
            let buffer = self.images.allocate(id, declared.size, self.implementation);
            buffer.values.fill(Possible::exactly(0));
        }
        store
    }

    fn depth_stencil_store(&mut self, name: &str, declared: &Declaration) -> StoreId {
        let store = self.images.add_store(name, declared.image_kind());
        for (level, layer) in declared.slices() {
            let slice = Slice {
                store,
                level,
                layer,
            };
            let (size, seed) = (declared.level_size(level), noise_seed(name, level, layer));
            for aspect in aspects_of(declared.format) {
                let initial = self.initial_value(aspect);
                let buffer = (self.images).allocate((slice, aspect), size, self.implementation);
                buffer.values.fill(initial);
                let values = if aspect == Aspect::Stencil {
                    starting_stencil(declared, size, seed, buffer.bits)
                } else {
                    starting_depth(declared, size, seed, &self.scale)
                };
                if let Some(values) = values {
                    buffer.update(buffer.area(), |x, y, _, _| {
                        Possible::exactly(values[(y * size[0] + x) as usize])
                    });
                }
            }
        }
        store
    }

    pub(super) fn framebuffer_named(&self, name: &str) -> Command<FramebufferId> {
        let all = &self.names.framebuffers;
        if let Some(&(_, id)) = all.iter().find(|(known, _)| *known == name) {
            return Ok(id);
        }
        let names = Vec::from_iter(all.iter().map(|&(name, _)| name));
        let hint = match nearest(name, names.iter().copied()).first() {
            Some(near) => format!("did you mean `{near}`?"),
            None => format!("the case declares {}", names.join(", ")),
        };
        invalid(format!("unknown framebuffer `{name}`; {hint}"))
    }

    /// The texture or renderbuffer `name`, which must be for one of `targets`.
    pub(super) fn object_named(&self, name: &str, targets: &[u32]) -> Command<Object> {
        let object = self.names.objects.get(name).copied();
        if let Some(object) = object.filter(|&it| targets.contains(&self.shared.target(it))) {
            return Ok(object);
        }
        if object.is_none() {
            self.framebuffer_named(name)?;
        }
        let wanted: Vec<String> = targets.iter().map(|&target| gl::name(target)).collect();
        invalid(format!(
            "`{name}` has no depth or stencil image with the storage {}",
            wanted.join(" or ")
        ))
    }
}

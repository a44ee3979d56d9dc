//! GL's objects, and who holds them: a share group (§5), a context (§2.1) and the window.

use std::collections::BTreeMap;

use super::compatibility::Compatibility;
use super::image::{Slice, StoreId};
use super::occlusion::Occlusion;
use super::state::State;
use crate::case::parameter::{departures, initial_parameter};
use crate::gl;
use crate::implementation::Storage;
use crate::observation::Aspect;

/// The parameters of a texture or a sampler object that were set.
#[derive(Clone, Default)]
pub struct Parameters(pub BTreeMap<u32, u32>);

impl Parameters {
    /// Of a new texture.
    pub fn initial(target: u32) -> Parameters {
        Parameters(departures(target).into_iter().collect())
    }

    pub fn get(&self, pname: u32) -> u32 {
        (self.0.get(&pname).copied()).unwrap_or_else(|| initial_parameter(pname))
    }
}

/// §8.1.
pub struct Texture {
    pub target: u32,
    pub store: StoreId,
    pub levels: u32,
    /// Or cube map faces.
    pub layers: u32,
    /// Where in the store a view begins (§8.18).
    pub min_level: u32,
    pub min_layer: u32,
    pub is_immutable: bool,
    pub parameters: Parameters,
}

/// §9.2.4.
pub struct Renderbuffer {
    pub slice: Slice,
}

/// An object of the share group that has images.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Object {
    Texture(usize),
    Renderbuffer(usize),
}

/// What contexts share (§5).
#[derive(Default)]
pub struct ShareGroup {
    pub textures: Vec<Texture>,
    pub renderbuffers: Vec<Renderbuffer>,
    /// By name.
    pub samplers: BTreeMap<String, Parameters>,
    /// The steps of each display list (compatibility profile §21.4).
    pub lists: BTreeMap<i32, Vec<usize>>,
}

impl ShareGroup {
    pub fn add_texture(&mut self, texture: Texture) -> Object {
        self.textures.push(texture);
        Object::Texture(self.textures.len() - 1)
    }

    pub fn add_renderbuffer(&mut self, store: StoreId) -> Object {
        let slice = Slice::first(store);
        self.renderbuffers.push(Renderbuffer { slice });
        Object::Renderbuffer(self.renderbuffers.len() - 1)
    }

    pub fn texture(&self, object: Object) -> Option<&Texture> {
        match object {
            Object::Texture(index) => Some(&self.textures[index]),
            Object::Renderbuffer(_) => None,
        }
    }

    /// The level and the layer of the store that are the object's first.
    pub fn origin(&self, object: Object) -> [u32; 2] {
        match object {
            Object::Texture(index) => [
                self.textures[index].min_level,
                self.textures[index].min_layer,
            ],
            Object::Renderbuffer(index) => {
                let Slice { level, layer, .. } = self.renderbuffers[index].slice;
                [level, layer]
            }
        }
    }

    /// Makes `slice` the object's first image.
    pub fn move_to(&mut self, object: Object, slice: Slice) {
        match object {
            Object::Texture(index) => {
                let it = &mut self.textures[index];
                (it.store, it.min_level, it.min_layer) = (slice.store, slice.level, slice.layer);
            }
            Object::Renderbuffer(index) => self.renderbuffers[index].slice = slice,
        }
    }

    /// What it can be bound to.
    pub fn target(&self, object: Object) -> u32 {
        match object {
            Object::Texture(index) => self.textures[index].target,
            Object::Renderbuffer(_) => gl::RENDERBUFFER,
        }
    }

    pub fn storage(&self, object: Object) -> Storage {
        Storage::of(self.target(object))
    }

    pub fn store(&self, object: Object) -> StoreId {
        match object {
            Object::Texture(index) => self.textures[index].store,
            Object::Renderbuffer(index) => self.renderbuffers[index].slice.store,
        }
    }

    pub fn levels(&self, object: Object) -> u32 {
        match object {
            Object::Texture(index) => self.textures[index].levels,
            Object::Renderbuffer(_) => 1,
        }
    }

    pub fn layers(&self, object: Object) -> u32 {
        match object {
            Object::Texture(index) => self.textures[index].layers,
            Object::Renderbuffer(_) => 1,
        }
    }
}

/// What an attachment point holds (§9.2.2).
#[derive(Clone, Copy, PartialEq)]
pub struct Attachment {
    /// `None` for an image of the window.
    pub object: Option<Object>,
    /// The object's image; of a layered one, the first.
    pub slice: Slice,
    /// How many layers the level has, if all are attached (§9.8).
    pub layers: Option<u32>,
}

/// A framebuffer object (§9.2), or the window's default framebuffer.
#[derive(Clone, Copy, Default)]
pub struct Framebuffer {
    pub color: Option<Attachment>,
    pub depth: Option<Attachment>,
    pub stencil: Option<Attachment>,
    /// §17.4.1.
    pub has_no_draw_buffer: bool,
    /// Only WebGL 1 has this point. `Machine::framebuffer` shows its image at the other two.
    pub depth_stencil: Option<Attachment>,
}

impl Framebuffer {
    pub fn attachments(self) -> impl Iterator<Item = (Attachment, Aspect)> {
        let points = [
            (self.stencil, Aspect::Stencil),
            (self.depth, Aspect::Depth),
            (self.color, Aspect::Color),
        ];
        points
            .into_iter()
            .filter_map(|(attachment, aspect)| Some((attachment?, aspect)))
    }
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum FramebufferId {
    Window,
    /// Of the current context.
    Object(usize),
}

impl FramebufferId {
    pub fn is_window(self) -> bool {
        self == FramebufferId::Window
    }
}

/// What a context has for itself. Framebuffer and query objects are not shared (§5).
pub struct Context {
    pub state: State,
    pub framebuffers: Vec<Framebuffer>,
    pub draw: FramebufferId,
    pub read: FramebufferId,
    /// What is bound to `RENDERBUFFER` and to each texture target.
    pub bound: BTreeMap<u32, Object>,
    pub sampler: Option<String>,
    pub occlusion: Occlusion,
    pub compatibility: Compatibility,
}

impl Context {
    /// As it is when first made current, with a window of `size`.
    pub fn new(size: [i32; 2]) -> Context {
        Context {
            state: State::initial(size),
            framebuffers: Vec::new(),
            draw: FramebufferId::Window,
            read: FramebufferId::Window,
            bound: BTreeMap::new(),
            sampler: None,
            occlusion: Occlusion::default(),
            compatibility: Compatibility::default(),
        }
    }

    pub fn add_framebuffer(&mut self, framebuffer: Framebuffer) -> FramebufferId {
        self.framebuffers.push(framebuffer);
        FramebufferId::Object(self.framebuffers.len() - 1)
    }

    /// `FRAMEBUFFER` binds both (§9.2).
    pub fn bind_framebuffer(&mut self, target: u32, id: FramebufferId) {
        if target != gl::READ_FRAMEBUFFER {
            self.draw = id;
        }
        if target != gl::DRAW_FRAMEBUFFER {
            self.read = id;
        }
    }

    /// `FRAMEBUFFER` means the draw framebuffer.
    pub fn bound_framebuffer(&self, target: u32) -> FramebufferId {
        if target == gl::READ_FRAMEBUFFER {
            self.read
        } else {
            self.draw
        }
    }
}

//! The memory behind renderbuffers, textures and the window.

use std::collections::BTreeMap;

use crate::case::Rect;
use crate::implementation::{Format, ImageKind, Implementation};
use crate::observation::{Aspect, Plane, PlaneId, Possible, Tally, observable};
use crate::stencil::Bits;

/// A data store: all the images of a texture or a renderbuffer, or one of the window's.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct StoreId(usize);

/// One level and layer of a store.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Slice {
    pub store: StoreId,
    pub level: u32,
    pub layer: u32,
}

impl Slice {
    /// Level 0, layer 0.
    pub fn first(store: StoreId) -> Slice {
        Slice {
            store,
            level: 0,
            layer: 0,
        }
    }
}

pub type BufferId = (Slice, Aspect);

/// One aspect of one slice.
#[derive(Clone)]
pub struct Buffer {
    pub kind: ImageKind,
    pub size: [i32; 2],
    /// As the driver allocated them; 0 is single-sampled.
    pub samples: u32,
    pub bits: Bits,
    /// The samples of each pixel, bottom row first.
    pub values: Vec<Possible>,
    pub tally: Option<Tally>,
}

impl Buffer {
    pub fn area(&self) -> Rect {
        Rect::of_size(self.size)
    }

    pub fn index(&self, x: i32, y: i32, sample: u32) -> usize {
        (y * self.size[0] + x) as usize * self.samples.max(1) as usize + sample as usize
    }

    /// Outside the buffer, undefined.
    pub fn get(&self, x: i32, y: i32, sample: u32) -> Possible {
        let exists = self.area().contains(x, y) && sample < self.samples.max(1);
        if exists {
            self.values[self.index(x, y, sample)]
        } else {
            Possible::ANY
        }
    }

    /// Replaces each sample in `region` with `rule(x, y, sample, old)`.
    pub fn update(
        &mut self,
        region: Rect,
        mut rule: impl FnMut(i32, i32, u32, Possible) -> Possible,
    ) {
        self.tally = None;
        for (x, y) in region.intersection(self.area()).pixels() {
            for sample in 0..self.samples.max(1) {
                let index = self.index(x, y, sample);
                self.values[index] = rule(x, y, sample, self.values[index]);
            }
        }
    }

    /// The value of all the pixel's samples if they agree. How a resolve mixes others is open.
    pub fn agreed(&self, x: i32, y: i32) -> Possible {
        let first = self.get(x, y, 0);
        let agree = |sample| first.exact().is_some() && self.get(x, y, sample) == first;
        if (1..self.samples).all(agree) {
            first
        } else {
            Possible::ANY
        }
    }

    /// Stencil is read one sample at a time; depth and colour are seen through a resolve.
    fn into_planes(mut self, id: PlaneId) -> Vec<Plane> {
        let (kind, size) = (self.kind, self.size);
        if id.aspect == Aspect::Depth {
            self.values
                .iter_mut()
                .for_each(|depth| *depth = depth.map(observable));
        }
        let pixels = || Rect::of_size(size).pixels();
        let plane = |sample, values| Plane {
            id: PlaneId {
                sample,
                ..id.clone()
            },
            kind,
            size,
            values,
            tally: None,
        };
        match (self.samples, id.aspect) {
            (0, _) => vec![Plane {
                tally: self.tally,
                ..plane(None, self.values)
            }],
            (samples, Aspect::Stencil) => (0..samples)
                .map(|sample| {
                    plane(
                        Some(sample),
                        pixels().map(|(x, y)| self.get(x, y, sample)).collect(),
                    )
                })
                .collect(),
            _ => vec![plane(
                None,
                pixels().map(|(x, y)| self.agreed(x, y)).collect(),
            )],
        }
    }
}

struct Store {
    /// What its planes are called in an observation.
    name: String,
    /// How it was last allocated.
    kind: ImageKind,
    /// The object that it was declared with is deleted, so the harness cannot read it.
    is_orphan: bool,
}

#[derive(Default)]
pub struct Images {
    stores: Vec<Store>,
    pub buffers: BTreeMap<BufferId, Buffer>,
}

pub fn aspects_of(format: Format) -> impl Iterator<Item = Aspect> {
    [
        (format.has_stencil(), Aspect::Stencil),
        (format.has_depth(), Aspect::Depth),
    ]
    .into_iter()
    .filter_map(|(present, aspect)| present.then_some(aspect))
}

impl Images {
    pub fn add_store(&mut self, name: &str, kind: ImageKind) -> StoreId {
        let name = name.to_owned();
        self.stores.push(Store {
            name,
            kind,
            is_orphan: false,
        });
        StoreId(self.stores.len() - 1)
    }

    pub fn orphan(&mut self, store: StoreId) {
        self.stores[store.0].is_orphan = true;
    }

    /// Its object has left it to the siblings of an EGL image, and may give its name to another.
    pub fn retire(&mut self, store: StoreId) {
        self.orphan(store);
        self.stores[store.0].name += " (before)";
    }

    pub fn name(&self, store: StoreId) -> &str {
        &self.stores[store.0].name
    }

    pub fn kind(&self, slice: Slice) -> ImageKind {
        self.stores[slice.store.0].kind
    }

    /// New storage has undefined contents (§9.2.4).
    pub fn allocate(
        &mut self,
        id: BufferId,
        size: [i32; 2],
        implementation: &Implementation,
    ) -> &mut Buffer {
        let kind = self.kind(id.0);
        let samples = implementation.allocation(kind).samples;
        let count = Rect::of_size(size).area() as usize * samples.max(1) as usize;
        let buffer = Buffer {
            kind,
            size,
            samples,
            bits: implementation.stencil_bits(kind),
            values: vec![Possible::ANY; count],
            tally: None,
        };
        self.buffers.entry(id).or_insert(buffer)
    }

    /// Takes every buffer from a depth and stencil store, whose next ones are to be of this kind.
    pub fn empty(&mut self, store: StoreId, kind: ImageKind) {
        self.buffers.retain(|(slice, _), _| slice.store != store);
        self.stores[store.0].kind = kind;
    }

    pub fn allocate_slice(
        &mut self,
        slice: Slice,
        size: [i32; 2],
        implementation: &Implementation,
    ) {
        for aspect in aspects_of(self.kind(slice).format) {
            self.allocate((slice, aspect), size, implementation);
        }
    }

    /// One of the slice's buffers, which all have one size and sample count. An empty image has none.
    pub fn any_buffer(&self, slice: Slice) -> Option<&Buffer> {
        let aspects = (slice, Aspect::Stencil)..=(slice, Aspect::Color);
        self.buffers.range(aspects).next().map(|(_, buffer)| buffer)
    }

    /// The buffers of the slices that are `wanted`: both halves of a packed image.
    pub fn buffers_of(&self, wanted: impl Fn(Slice) -> bool) -> Vec<BufferId> {
        let ids = self.buffers.keys().copied();
        ids.filter(|&(slice, _)| wanted(slice)).collect()
    }

    /// The slices that go by the plane's name, level and layer, whatever their aspects.
    pub fn slices_named(&self, id: &PlaneId) -> impl Iterator<Item = Slice> {
        let stores = (0..self.stores.len()).map(StoreId);
        let named = stores.filter(|&store| self.name(store) == id.framebuffer);
        named.map(|store| Slice {
            store,
            level: id.level,
            layer: id.layer,
        })
    }

    pub fn find(&self, id: &PlaneId) -> Option<&Buffer> {
        self.slices_named(id)
            .find_map(|slice| self.buffers.get(&(slice, id.aspect)))
    }

    pub fn plane_id(&self, (slice, aspect): BufferId) -> PlaneId {
        PlaneId {
            level: slice.level,
            layer: slice.layer,
            ..PlaneId::new(self.name(slice.store), aspect)
        }
    }

    /// In the order of their names' declarations, then by level, layer and aspect.
    pub fn planes(&self, buffers: BTreeMap<BufferId, Buffer>) -> Vec<Plane> {
        let mut buffers = Vec::from_iter(buffers);
        buffers.retain(|((slice, _), _)| !self.stores[slice.store.0].is_orphan);
        // Implicit samples show only in what draws make of colour.
        buffers.retain(|((_, aspect), it)| !it.kind.is_implicit || *aspect == Aspect::Color);
        buffers.sort_by_cached_key(|&((slice, aspect), _)| {
            let name = self.name(slice.store);
            let declared = self.stores.iter().position(|store| store.name == name);
            (declared, slice.level, slice.layer, aspect)
        });
        let planes = buffers.into_iter();
        planes
            .flat_map(|(id, buffer)| buffer.into_planes(self.plane_id(id)))
            .collect()
    }
}

/// The kinds of image in a framebuffer, which a driver may refuse together (§9.4.3).
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Combination {
    pub has_color: bool,
    pub depth: Option<ImageKind>,
    pub stencil: Option<ImageKind>,
    pub is_separate: bool,
}

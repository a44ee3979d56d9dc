//! Creating images and framebuffer objects.

use crate::gl;
use stencilcheck_oracle::internal::case::{
    Case, Framebuffer, MAIN, Rect, Step, declared_parameters,
};
use stencilcheck_oracle::internal::implementation::{Feature, Format, ImageKind, Storage};

use super::builder::Declared;
use super::{Attaching, Builder, ColorImage, PLAIN};
use crate::data::{Call, Name, ObjectKind, Op};

/// One level and layer of a depth and stencil image.
#[derive(Clone, Copy)]
pub struct Slice {
    /// `None` for the window.
    pub image: Option<Name>,
    /// As `image`, unless depth has an image of its own.
    pub depth_image: Option<Name>,
    pub kind: ImageKind,
    pub size: [i32; 2],
    pub level: u32,
    pub layer: u32,
}

impl Builder<'_> {
    /// Creates the case's framebuffers with their starting contents.
    pub fn declare(&mut self, case: &Case) {
        for context in (0..case.context_count()).rev() {
            self.make_current(context);
            self.call(Call::Disable(gl::DITHER));
        }
        for (name, spec) in case.all_framebuffers() {
            self.move_on_to(case.context_named(&spec.context).unwrap_or(0));
            self.comment(format!(
                "Framebuffer \"{name}\": {}x{}, {}.",
                spec.size[0],
                spec.size[1],
                spec.format.name()
            ));
            let declared = self.create_images(name, spec);
            self.declared.insert(name.to_owned(), declared);
            self.load(name, spec);
        }
        // Last, so that nothing has used or validated them before the steps do.
        for context in 0..case.context_count() {
            self.move_on_to(context);
            let own = (case.all_framebuffers()).filter(|(name, spec)| {
                spec.storage != Storage::Window && case.has_framebuffer(context, name)
            });
            for (name, spec) in own {
                let slice = self.slice(name, spec, 0, 0);
                let mut declared = self.declared[name];
                if spec.direct {
                    declared.framebuffer = Some(self.direct_framebuffer(name, spec, declared));
                } else {
                    declared.framebuffer =
                        Some(self.framebuffer_for(name, declared.color, slice.kind));
                    self.attach(&slice, spec.starts_with_depth(), spec.starts_with_stencil());
                }
                self.declared.insert(name.to_owned(), declared);
            }
        }
    }

    /// Binds the current context's first framebuffer, and the program of the first draw.
    pub fn prepare_for_steps(&mut self, case: &Case) {
        let [width, height] = case.framebuffer.size;
        let first = case.first_framebuffer(self.context).unwrap_or(MAIN);
        self.bind_framebuffer(self.declared[first].framebuffer);
        self.calls([
            Call::Viewport(0, 0, width, height),
            Call::Scissor(0, 0, width, height),
        ]);
        let mut draws = case.steps.iter().filter_map(|step| match step {
            Step::Draw { draw } => Some(draw),
            _ => None,
        });
        self.sizes_points =
            self.has(Feature::Desktop) && draws.clone().any(|draw| draw.point_size > 1);
        self.calls(
            self.sizes_points
                .then_some(Call::Enable(gl::PROGRAM_POINT_SIZE)),
        );
        self.use_program(draws.next().and_then(|draw| self.shader_of(draw)));
    }

    pub fn slice(&self, name: &str, spec: &Framebuffer, level: u32, layer: u32) -> Slice {
        Slice {
            image: self.declared[name].image,
            depth_image: self.declared[name].depth_image,
            kind: spec.image_kind(),
            size: spec.level_size(level),
            level,
            layer,
        }
    }

    pub(super) fn create_images(&mut self, name: &str, spec: &Framebuffer) -> Declared {
        if spec.storage == Storage::Window {
            self.plan.window = Some(spec.size.map(|side| side as u32));
            return Declared::default();
        }
        let label = format!("{name}_color");
        let color = spec.color.then(|| match spec.layered_color {
            true => self.color_array(&label, spec),
            false => self.color_for(&label, spec.size, spec.image_kind()),
        });
        let [image, depth_image] = if self.is_paired(spec.image_kind()) {
            [
                ("stencil", gl::STENCIL_INDEX8),
                ("depth", gl::DEPTH_COMPONENT16),
            ]
            .map(|(half, format)| {
                Some(self.renderbuffer(&format!("{name}_{half}"), format, spec.size, 0))
            })
        } else {
            [(spec.format != Format::None).then(|| self.image(&format!("{name}_image"), spec)); 2]
        };
        Declared {
            framebuffer: None,
            image,
            depth_image,
            color,
        }
    }

    /// Whether two images serve for one of this kind.
    pub(super) fn is_paired(&self, kind: ImageKind) -> bool {
        kind == PLAIN && self.routes.setup.attaching == Attaching::TwoImages
    }

    fn renderbuffer(
        &mut self,
        label: &str,
        format: u32,
        [width, height]: [i32; 2],
        samples: u32,
    ) -> Name {
        let name = self.create(ObjectKind::Renderbuffer, label);
        let storage = match samples {
            0 => Call::RenderbufferStorage(gl::RENDERBUFFER, format, width, height),
            _ => Call::RenderbufferStorageMultisample(
                gl::RENDERBUFFER,
                samples as i32,
                format,
                width,
                height,
            ),
        };
        self.calls([
            Call::BindRenderbuffer(gl::RENDERBUFFER, Some(name)),
            storage,
        ]);
        name
    }

    /// A colour image to go beside one of this kind.
    fn color_for(&mut self, label: &str, size: [i32; 2], kind: ImageKind) -> Name {
        match kind.is_implicit {
            true => self.rgba_texture(label, size, None),
            false => self.color_image(label, size, kind.samples),
        }
    }

    fn color_array(&mut self, label: &str, spec: &Framebuffer) -> Name {
        let (target, [width, height], layers) =
            (gl::TEXTURE_2D_ARRAY, spec.size, spec.color_layers() as i32);
        let name = self.texture(label, target, 1);
        self.call(Call::TexImage3D(
            target,
            0,
            gl::RGBA8,
            width,
            height,
            layers,
            0,
            gl::RGBA,
            gl::UNSIGNED_BYTE,
            None,
        ));
        self.color_arrays.push(name);
        name
    }

    /// A new, bound framebuffer object around one layer of a colour image.
    pub(super) fn color_framebuffer(&mut self, color: Name, layer: u32) -> Name {
        let name = self.framebuffer("scratch", Some(color));
        if self.color_arrays.contains(&color) {
            self.call(Call::FramebufferTextureLayer(
                gl::FRAMEBUFFER,
                gl::COLOR_ATTACHMENT0,
                Some(color),
                0,
                layer as i32,
            ));
        }
        name
    }

    pub(super) fn color_image(&mut self, label: &str, size: [i32; 2], samples: u32) -> Name {
        match (self.routes.setup.color, samples) {
            (ColorImage::Texture, 0) => self.rgba_texture(label, size, None),
            (ColorImage::Rgba4, _) => self.renderbuffer(label, gl::RGBA4, size, samples),
            (ColorImage::Rgba8 | ColorImage::Texture, _) => {
                self.renderbuffer(label, gl::RGBA8, size, samples)
            }
        }
    }

    /// A bound texture that ES 2.0 can sample, which at an odd size must not repeat.
    pub(super) fn rgba_texture(
        &mut self,
        label: &str,
        [width, height]: [i32; 2],
        texels: Option<Vec<u8>>,
    ) -> Name {
        let (name, target) = (self.texture(label, gl::TEXTURE_2D, 1), gl::TEXTURE_2D);
        self.calls([
            Call::TexParameteri(target, gl::TEXTURE_WRAP_S, gl::CLAMP_TO_EDGE),
            Call::TexParameteri(target, gl::TEXTURE_WRAP_T, gl::CLAMP_TO_EDGE),
            Call::TexImage2D(
                target,
                0,
                gl::RGBA,
                width,
                height,
                0,
                gl::RGBA,
                gl::UNSIGNED_BYTE,
                texels,
            ),
        ]);
        name
    }

    /// A bound texture that is complete once it has `levels` levels.
    pub(super) fn texture(&mut self, label: &str, target: u32, levels: i32) -> Name {
        let name = self.create(ObjectKind::Texture, label);
        self.call(Call::BindTexture(target, Some(name)));
        let parameters = declared_parameters(target, levels).into_iter();
        self.calls(parameters.map(|(pname, value)| Call::TexParameteri(target, pname, value)));
        name
    }

    fn image(&mut self, label: &str, spec: &Framebuffer) -> Name {
        if spec.direct {
            return self.direct_image(label, spec);
        }
        let (target, internal) = (spec.storage as u32, spec.format as u32);
        if spec.storage == Storage::Renderbuffer && spec.implicit {
            let (name, [width, height]) = (self.create(ObjectKind::Renderbuffer, label), spec.size);
            self.calls([
                Call::BindRenderbuffer(target, Some(name)),
                Call::RenderbufferStorageMultisampleEXT(
                    target,
                    spec.samples,
                    internal,
                    width,
                    height,
                ),
            ]);
            return name;
        }
        if spec.storage == Storage::Renderbuffer {
            return self.renderbuffer(label, spec.format as u32, spec.size, spec.samples as u32);
        }
        let name = self.texture(label, spec.storage as u32, spec.levels);
        self.allocate(spec);
        name
    }

    /// A bound 2D texture with the slice's format and size.
    pub(super) fn texture_twin(&mut self, slice: &Slice) -> Slice {
        let spec = Framebuffer {
            format: slice.kind.format,
            storage: Storage::Texture2d,
            ..Framebuffer::of_size(slice.size)
        };
        let image = Some(self.image("twin", &spec));
        Slice {
            image,
            depth_image: image,
            kind: spec.image_kind(),
            size: slice.size,
            level: 0,
            layer: 0,
        }
    }

    pub(super) fn bind_framebuffer(&mut self, name: Option<Name>) {
        if self.has(Feature::Framebuffers) {
            self.call(Call::BindFramebuffer(gl::FRAMEBUFFER, name));
        }
    }

    /// A new, bound framebuffer object.
    pub(super) fn framebuffer(&mut self, label: &str, color: Option<Name>) -> Name {
        let name = self.create(ObjectKind::Framebuffer, label);
        self.bind_framebuffer(Some(name));
        if let Some(image @ Name(index)) = color {
            let (target, point) = (gl::FRAMEBUFFER, gl::COLOR_ATTACHMENT0);
            self.call(match self.plan.objects[index].0 == ObjectKind::Texture {
                true if self.color_arrays.contains(&image) => {
                    Call::FramebufferTexture(target, point, color, 0)
                }
                true => Call::FramebufferTexture2D(target, point, gl::TEXTURE_2D, color, 0),
                false => Call::FramebufferRenderbuffer(target, point, gl::RENDERBUFFER, color),
            });
        } else if self.has(Feature::Desktop) {
            // Before GL 4.1, a draw or read buffer without an image makes a framebuffer incomplete.
            self.calls([Call::DrawBuffer(gl::NONE), Call::ReadBuffer(gl::NONE)]);
        }
        name
    }

    /// As [`Builder::framebuffer`], with the samples of this kind of image.
    fn framebuffer_for(&mut self, label: &str, color: Option<Name>, kind: ImageKind) -> Name {
        let name = self.framebuffer(label, color.filter(|_| !kind.is_implicit));
        self.calls(
            kind.is_implicit
                .then(|| attach_implicitly(gl::COLOR_ATTACHMENT0, color, kind)),
        );
        name
    }

    fn attach(&mut self, slice: &Slice, depth: bool, stencil: bool) {
        let (level, layer) = (slice.level as i32, slice.layer as i32);
        let at_once =
            depth && stencil && self.routes.setup.attaching == Attaching::DepthStencilPoint;
        let points = [
            (at_once, gl::DEPTH_STENCIL_ATTACHMENT, slice.image),
            (depth && !at_once, gl::DEPTH_ATTACHMENT, slice.depth_image),
            (stencil && !at_once, gl::STENCIL_ATTACHMENT, slice.image),
        ];
        let (target, storage) = (gl::FRAMEBUFFER, slice.kind.storage);
        for (_, point, image) in points.into_iter().filter(|(is_used, ..)| *is_used) {
            self.call(match storage {
                Storage::Renderbuffer => {
                    Call::FramebufferRenderbuffer(target, point, gl::RENDERBUFFER, image)
                }
                _ if slice.kind.is_implicit => attach_implicitly(point, image, slice.kind),
                Storage::Texture1d => {
                    Call::FramebufferTexture1D(target, point, storage as u32, image, level)
                }
                _ if storage.is_array() => {
                    Call::FramebufferTextureLayer(target, point, image, level, layer)
                }
                _ => Call::FramebufferTexture2D(
                    target,
                    point,
                    storage.target_2d(slice.layer),
                    image,
                    level,
                ),
            });
        }
    }

    /// Binds the harness's own framebuffer around the slice, with a colour buffer that it may spoil.
    pub(super) fn open(&mut self, slice: &Slice) -> Option<Name> {
        if slice.kind.storage == Storage::Window {
            self.bind_framebuffer(None);
            return None;
        }
        let color = self.color_for("scratch_color", slice.size, slice.kind);
        let framebuffer = self.framebuffer_for("scratch", Some(color), slice.kind);
        self.attach(
            slice,
            slice.kind.format.has_depth(),
            slice.kind.format.has_stencil(),
        );
        self.push(Op::RequireComplete);
        Some(framebuffer)
    }

    pub(super) fn viewport_over(&mut self, slice: &Slice) {
        self.viewport_around(Rect::of_size(slice.size), slice.kind);
    }

    /// Samples may lie on a pixel's border, so a multisampled viewport overhangs the area.
    pub(super) fn viewport_around(&mut self, area: Rect, kind: ImageKind) -> Rect {
        let margin = i32::from(kind.samples > 0);
        let [width, height] = area.size().map(|length| length + 2 * margin);
        let viewport = Rect::new(area.x - margin, area.y - margin, width, height);
        self.viewport(viewport);
        viewport
    }

    /// Copies between framebuffers of one size, and leaves `to` bound.
    pub(super) fn blit(
        &mut self,
        from: Option<Name>,
        to: Option<Name>,
        [width, height]: [i32; 2],
        mask: u32,
    ) {
        self.calls([
            Call::BindFramebuffer(gl::READ_FRAMEBUFFER, from),
            Call::BindFramebuffer(gl::DRAW_FRAMEBUFFER, to),
            Call::BlitFramebuffer(0, 0, width, height, 0, 0, width, height, mask, gl::NEAREST),
            Call::BindFramebuffer(gl::FRAMEBUFFER, to),
        ]);
    }
}

fn attach_implicitly(point: u32, texture: Option<Name>, kind: ImageKind) -> Call {
    let (target, samples) = (gl::FRAMEBUFFER, kind.samples as i32);
    Call::FramebufferTexture2DMultisampleEXT(target, point, gl::TEXTURE_2D, texture, 0, samples)
}

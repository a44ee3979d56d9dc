//! What a [`Hook::Call`](super::Hook::Call) can do beyond rewriting state.
//!
//! The layer's own calls leave no binding changed and no error raised.

use super::context::Context;
use super::shader;
use crate::calls::{self, *};
use crate::driver;
use crate::enums::gl::*;

/// What lost stencil contents turn into.
pub const JUNK: i32 = 0xCD;

/// One pixel's stencil value before and after a call.
#[derive(Clone, Copy)]
pub struct Pixel {
    pub x: i32,
    pub y: i32,
    pub old: u8,
    pub new: u8,
}

impl Context {
    pub fn describe(&self, object: Object, level: i32, layer: i32) -> Image {
        Image::describe(object, level, layer, &self.texture_targets)
    }

    /// Makes the call one more time, with the state changed. It does not count as sending it.
    pub fn also(&mut self, call: &mut Call, change: impl FnOnce(&mut State)) {
        if !matches!(call, Call::Begin(_)) {
            let mut state = self.state;
            change(&mut state);
            self.sync(state);
            calls::forward(call);
        }
    }

    /// Sends a draw with a capability that [`State`] does not hold turned off.
    pub fn send_without(&mut self, capability: u32, call: &mut Call) {
        if matches!(call, Call::Draw(_)) && driver::is_enabled(capability) {
            driver::glDisable(capability);
            self.send(call);
            driver::glEnable(capability);
        }
    }

    /// Sends a draw twice: stencil comes out as `change` makes it, colour and depth as they should.
    pub fn send_stencil_apart(&mut self, call: &mut Call, change: impl FnOnce(&mut Context)) {
        // A query would count the fragments of both.
        let repeatable = matches!(call, Call::Draw(_)) && !self.scene.occlusion_query;
        let Some(image) = self.scene.target.stencil.filter(|_| repeatable) else {
            return;
        };
        let Some(before) = self.read_stencil(image) else {
            return;
        };
        let right = self.state;
        self.state.mask_color_and_depth();
        change(self);
        self.send(call);
        self.set_switch(0);
        self.state = right;
        self.keeping_stencil(image, |gl| {
            gl.write_stencil(image, &before);
            gl.send(call);
        });
    }

    /// Sends the call with other depth and stencil images attached at `binding`.
    pub fn send_to(&mut self, binding: u32, call: &mut Call, images: Framebuffer) {
        let real = self.framebuffer(binding);
        if real.complete && !real.is_surface() && images != real && !matches!(call, Call::Begin(_))
        {
            images.attach(binding);
            if driver::glCheckFramebufferStatus(binding) == FRAMEBUFFER_COMPLETE {
                self.send(call);
            }
            real.attach(binding);
        }
    }

    /// Sends the call with the stencil image at `binding` changed; a packed depth image follows.
    pub fn redirect(&mut self, binding: u32, call: &mut Call, change: impl FnOnce(&mut Image)) {
        let mut images = self.framebuffer(binding);
        let packed = images.depth == images.stencil;
        if let Some(image) = &mut images.stencil {
            change(image);
            if packed {
                images.depth = Some(*image);
            }
            self.send_to(binding, call, images);
        }
    }

    pub fn framebuffer(&self, binding: u32) -> Framebuffer {
        match binding {
            READ_FRAMEBUFFER => self.scene.source,
            _ => self.scene.target,
        }
    }

    /// Sends the call, then lets `value` choose each stencil value of a single-sampled target.
    pub fn rewrite(&mut self, call: &mut Call, value: impl Fn(Pixel) -> u8) {
        let Some(image) = self
            .scene
            .target
            .stencil
            .filter(|_| !matches!(call, Call::Begin(_)))
        else {
            return;
        };
        let Some(before) = self.read_stencil(image) else {
            return;
        };
        self.send(call);
        self.map_stencil(image, |pixel| {
            let old = before[image.index(pixel.x, pixel.y)];
            value(Pixel { old, ..pixel })
        });
    }

    /// Replaces each stencil value of a single-sampled image. Returns whether it could.
    pub fn map_stencil(&mut self, image: Image, value: impl Fn(Pixel) -> u8) -> bool {
        let Some(plane) = self.read_stencil(image) else {
            return false;
        };
        let pixel = |(i, &new): (i32, &u8)| Pixel {
            x: i % image.width,
            y: i / image.width,
            old: new,
            new,
        };
        let mapped: Vec<u8> = (0..).zip(&plane).map(pixel).map(value).collect();
        mapped == plane || self.write_stencil(image, &mapped)
    }

    /// Runs `work`, then puts back the stencil values of a single-sampled image.
    pub fn keeping_stencil(&mut self, image: Image, work: impl FnOnce(&mut Context)) {
        let plane = self.read_stencil(image);
        work(self);
        if let Some(plane) = plane {
            self.write_stencil(image, &plane);
        }
    }

    /// Sends a call that sees `values` in the read framebuffer's stencil, unless it also writes that.
    pub fn send_with_source(&mut self, call: &mut Call, values: &[u8]) {
        let source = self.scene.source.stencil;
        let writes_source = matches!(call, Call::Blit(_)) && source == self.scene.target.stencil;
        if let Some(image) = source.filter(|_| !writes_source) {
            self.keeping_stencil(image, |gl| {
                gl.write_stencil(image, values);
                gl.send(call);
            });
        }
    }

    /// Sends a call that gets each stencil value of a single-sampled source from `place` instead.
    pub fn send_displaced(&mut self, call: &mut Call, place: fn(Image, i32, i32) -> (i32, i32)) {
        if let Some(image) = self.scene.source.stencil
            && let Some(plane) = self.read_stencil(image)
        {
            let displaced: Vec<u8> = (0..image.width * image.height)
                .map(|i| place(image, i % image.width, i / image.width))
                .map(|(x, y)| plane[image.index(x, y)])
                .collect();
            if displaced != plane {
                self.send_with_source(call, &displaced);
            }
        }
    }

    /// Blits or resolves all of the stencil of `from`, which is not the default framebuffer.
    pub fn copy_stencil(&mut self, from: Image, to: Image) {
        self.on_image(to, self.set.unhindered(), || blit_from(from));
    }

    /// Gives each sample of `to` the value that a resolve of `from` picks. ES has no such blit.
    pub fn spread_one_sample(&mut self, from: Image, to: Image, blit: Blit, state: State) {
        driver::with_new_renderbuffer(|name| {
            with_renderbuffer(name, || {
                driver::glRenderbufferStorage(RENDERBUFFER, from.format, from.width, from.height)
            });
            let resolved = self.describe(Object::Renderbuffer(name), 0, 0);
            self.copy_stencil(from, resolved);
            self.on_image(to, state, || blit_part(resolved, blit));
        });
    }

    /// Spoils a rectangle of the target's colour.
    pub fn spoil_color(&mut self, area: Rect) {
        let mut state = State {
            color_mask: [true; 4],
            ..self.state
        };
        state.clip_to(area);
        self.sync(state);
        driver::spoil_color();
    }

    /// The stencil values, bottom row first. `None` if the driver cannot read them.
    pub fn read_stencil(&mut self, image: Image) -> Option<Vec<u8>> {
        let mut call = Call::Transfer(plane(
            Route::ReadPixels { x: 0, y: 0 },
            image,
            STENCIL_INDEX,
            UNSIGNED_BYTE,
            Vec::new(),
        ));
        let done = self.on_image(image, self.set.unhindered(), || calls::forward(&mut call));
        match call {
            Call::Transfer(pixels) if done && !pixels.bytes.is_empty() => Some(pixels.bytes),
            _ => None,
        }
    }

    /// Uploads the values to a texture and blits them. Returns whether the driver did so.
    pub fn write_stencil(&mut self, image: Image, values: &[u8]) -> bool {
        let (internal_format, format, type_, bytes) = match image.format {
            DEPTH32F_STENCIL8 => {
                let bytes = values.iter().flat_map(|&v| [0, 0, 0, 0, v, 0, 0, 0]);
                (
                    DEPTH32F_STENCIL8,
                    DEPTH_STENCIL,
                    FLOAT_32_UNSIGNED_INT_24_8_REV,
                    bytes.collect(),
                )
            }
            _ if image.is_packed() => {
                let bytes = values.iter().flat_map(|&v| [v, 0, 0, 0]);
                (
                    DEPTH24_STENCIL8,
                    DEPTH_STENCIL,
                    UNSIGNED_INT_24_8,
                    bytes.collect(),
                )
            }
            _ => (
                STENCIL_INDEX8,
                STENCIL_INDEX,
                UNSIGNED_BYTE,
                values.to_vec(),
            ),
        };
        let route = Route::TexImage {
            target: TEXTURE_2D,
            level: 0,
            internal_format: internal_format as i32,
            border: 0,
            is_3d: false,
        };
        let mut upload = Call::Transfer(plane(route, image, format, type_, bytes));
        self.on_image(image, self.set.unhindered(), || {
            driver::with_new_texture(|texture| {
                with_texture(TEXTURE_2D, texture, || calls::forward(&mut upload));
                blit_from(Image {
                    object: Object::Texture(texture),
                    target: TEXTURE_2D,
                    level: 0,
                    layered: false,
                    ..image
                });
            });
        })
    }

    /// Sets the stencil values in a rectangle of an image.
    pub fn fill(&mut self, image: Image, area: Rect, value: i32) {
        let state = State {
            scissor_test: true,
            scissor: area,
            ..self.set.unhindered()
        };
        self.clear_image(image, state, false, Some(value));
    }

    /// Clears an image as `state` allows; depth goes to 0.
    pub fn clear_image(&mut self, image: Image, state: State, depth: bool, stencil: Option<i32>) {
        let via = Via::Buffer {
            draw_buffer: 0,
            depth: 0.0,
        };
        self.on_image(image, state, || {
            calls::forward(&mut Call::Clear(Clear {
                via,
                depth,
                stencil,
            }))
        });
    }

    /// Clears the target's stencil by drawing over it, so that the sample mask in `state` applies.
    pub fn clear_by_drawing(&mut self, state: State, value: i32) {
        self.replace_by_drawing(state, value, "void main() {}");
    }

    /// Draws over the target with REPLACE and this fragment shader.
    pub fn replace_by_drawing(&mut self, mut state: State, value: i32, fragment: &str) {
        let Some(image) = self.scene.target.stencil else {
            return;
        };
        state.front = Face {
            func: ALWAYS,
            reference: value & 0xFF,
            dppass: REPLACE,
            ..state.front
        };
        state.back = state.front;
        state.stencil_test = true;
        state.viewport = image.bounds();
        state.polygon_mode = [FILL; 2];
        state.mask_color_and_depth();
        (state.two_side, state.depth_test, state.cull) = (false, false, false);
        (
            state.alpha_test,
            state.sample_coverage,
            state.alpha_to_coverage,
        ) = (false, false, false);
        self.sync(state);
        driver::cover_viewport(fragment);
    }

    /// Sets the running fault's [`shader::SWITCH`] in the current program.
    pub fn set_switch(&mut self, value: i32) {
        driver::set_uniform(&shader::own_switch(self.depth), value);
    }

    /// Runs `work` with only `image` bound, to read and to draw. Returns whether it went well.
    fn on_image(&mut self, image: Image, state: State, work: impl FnOnce()) -> bool {
        let bound = [READ_FRAMEBUFFER, DRAW_FRAMEBUFFER]
            .map(|binding| (binding, bound_framebuffer(binding)));
        self.sync(state);
        driver::with_new_framebuffer(|framebuffer| {
            if image.object == Object::Surface {
                driver::glBindFramebuffer(FRAMEBUFFER, 0);
            } else {
                driver::glBindFramebuffer(FRAMEBUFFER, framebuffer);
                let point = if image.is_packed() {
                    DEPTH_STENCIL_ATTACHMENT
                } else {
                    STENCIL_ATTACHMENT
                };
                attach(FRAMEBUFFER, point, Some(image));
            }
            work();
        });
        for (binding, name) in bound {
            driver::glBindFramebuffer(binding, name);
        }
        driver::glGetError() == NO_ERROR
    }
}

/// Blits all of the image's stencil to the draw framebuffer, and leaves the read binding changed.
fn blit_from(image: Image) {
    blit_part(image, Blit::whole(image.bounds()));
}

fn blit_part(image: Image, blit: Blit) {
    driver::with_new_framebuffer(|framebuffer| {
        driver::glBindFramebuffer(READ_FRAMEBUFFER, framebuffer);
        attach(READ_FRAMEBUFFER, STENCIL_ATTACHMENT, Some(image));
        calls::forward(&mut Call::Blit(Blit {
            mask: STENCIL_BUFFER_BIT,
            ..blit
        }));
    });
}

fn plane(route: Route, image: Image, format: u32, type_: u32, bytes: Vec<u8>) -> Transfer {
    Transfer {
        route,
        size: [image.width, image.height, 1],
        format,
        type_,
        store: Store::TIGHT,
        bytes,
    }
}

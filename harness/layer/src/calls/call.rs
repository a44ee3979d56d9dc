//! The hooked GL calls, as data that safe code can inspect and rewrite.

use super::draw::Draw;
use super::framebuffer::Object;
use super::pixel_store::Store;
use super::rect::Rect;
use crate::enums::gl::*;

pub enum Call<'a> {
    Set(Setter),
    Draw(Draw),
    /// `glBegin`: a draw that can be neither repeated nor followed by other calls.
    Begin(u32),
    Clear(Clear),
    ClearTexture(ClearTexture),
    Blit(Blit),
    CopyImage(CopyImage),
    CopyTexture(CopyTexture),
    /// `glCopyPixels`: the source rectangle and the buffer.
    CopyPixels(Rect, u32),
    Transfer(Transfer),
    Invalidate(Invalidate),
    /// A call that can be observed or skipped but not rewritten; the closure makes it.
    Event(Event, &'a dyn Fn()),
}

impl Call<'_> {
    pub fn is_draw(&self) -> bool {
        matches!(self, Call::Draw(_) | Call::Begin(_))
    }

    pub fn is_flush(&self) -> bool {
        matches!(self, Call::Event(Event::Flush, _))
    }

    pub fn is_read_pixels(&self) -> bool {
        matches!(self, Call::Transfer(pixels) if matches!(pixels.route, Route::ReadPixels { .. }))
    }

    /// The value, if this clears stencil.
    pub fn clear_value(&self) -> Option<i32> {
        match self {
            Call::Clear(clear) => clear.stencil,
            _ => None,
        }
    }

    pub fn clears_only_depth(&self) -> bool {
        matches!(self, Call::Clear(clear) if clear.depth && clear.stencil.is_none())
    }

    /// The blit, if this is one that includes stencil.
    pub fn stencil_blit(&self) -> Option<Blit> {
        match self {
            Call::Blit(blit) if blit.mask & STENCIL_BUFFER_BIT != 0 => Some(*blit),
            _ => None,
        }
    }

    /// Whether a tiling GPU would finish its render pass before this call.
    pub fn ends_pass(&self) -> bool {
        match self {
            Call::Set(_) | Call::Draw(_) | Call::Begin(_) => false,
            Call::Clear(_) | Call::Invalidate(_) => false,
            Call::Event(event, _) => matches!(event, Event::Flush | Event::Rebind(_)),
            _ => true,
        }
    }
}

#[derive(Clone, Copy, PartialEq)]
pub enum Event {
    /// `glFlush` or `glFinish`.
    Flush,
    /// A framebuffer is bound, or an image is attached or detached. For an image, the binding and the point.
    Rebind(Option<(u32, u32)>),
    DrawBuffers,
    /// `glEGLImageTargetTexture2DOES`.
    TakeImage,
    /// Another context is about to become current.
    Leave,
    /// `eglSwapBuffers` is about to be called.
    Swap,
    /// `glGetFramebufferAttachmentParameteriv`, with the binding and the point.
    AttachmentQuery(u32, u32),
    NewList,
    EndList,
    CallList,
    PushAttrib(u32),
    PopAttrib,
    /// `glClearNamedFramebufferiv`.
    NamedClear,
    /// `glTextureView`, with its arguments.
    View([u32; 8]),
    /// `glTexParameterIuiv` of the border: the target, and the red.
    Border(u32, u32),
    /// `glTexParameteri` of the base level or the depth and stencil mode: the target, the name and the value.
    Parameter(u32, u32, u32),
    /// `glGetMultisamplefv`.
    SamplePosition,
    /// The draw framebuffer is about to be deleted.
    DeleteBound,
}

/// A call that sets stencil state. `face` is `None` for the forms without `Separate`.
#[derive(Clone, Copy)]
pub enum Setter {
    Func {
        face: Option<u32>,
        func: u32,
        reference: i32,
        mask: u32,
    },
    Op {
        face: Option<u32>,
        ops: [u32; 3],
    },
    Mask {
        face: Option<u32>,
        mask: u32,
    },
    ClearValue(i32),
}

impl Setter {
    pub fn face_mut(&mut self) -> Option<&mut Option<u32>> {
        match self {
            Setter::Func { face, .. } | Setter::Op { face, .. } | Setter::Mask { face, .. } => {
                Some(face)
            }
            Setter::ClearValue(_) => None,
        }
    }
}

#[derive(Clone, Copy)]
pub struct Clear {
    pub via: Via,
    pub depth: bool,
    /// The value to clear to, unmasked.
    pub stencil: Option<i32>,
}

#[derive(Clone, Copy)]
pub enum Via {
    /// `glClear`, with the bits other than depth and stencil.
    Clear { other_bits: u32 },
    /// `glClearBufferiv`, `fv` or `fi`, according to the buffers cleared.
    Buffer { draw_buffer: i32, depth: f32 },
}

impl Clear {
    pub fn is_clear_buffer(&self) -> bool {
        matches!(self.via, Via::Buffer { .. })
    }
}

/// `glClearTexImage`, or with a `region` (offset and size) `glClearTexSubImage`.
#[derive(Clone, Copy)]
pub struct ClearTexture {
    pub texture: u32,
    pub level: i32,
    pub region: Option<([i32; 3], [i32; 3])>,
    pub format: u32,
    pub type_: u32,
    pub texel: [u8; 8],
}

/// `glBlitFramebuffer`. The bounds are `[x0, y0, x1, y1]`.
#[derive(Clone, Copy)]
pub struct Blit {
    pub source: [i32; 4],
    pub destination: [i32; 4],
    pub mask: u32,
    pub filter: u32,
}

impl Blit {
    /// Copies the stencil of a rectangle to the same place.
    pub fn whole(area: Rect) -> Blit {
        let bounds = [area.x, area.y, area.right(), area.top()];
        Blit {
            source: bounds,
            destination: bounds,
            mask: STENCIL_BUFFER_BIT,
            filter: NEAREST,
        }
    }

    /// Whether `axis` (0 for x, 1 for y) is reversed.
    pub fn mirrors(&self, axis: usize) -> bool {
        let reversed = |bounds: [i32; 4]| bounds[axis] > bounds[axis + 2];
        reversed(self.source) != reversed(self.destination)
    }

    /// The destination rectangle.
    pub fn area(&self) -> Rect {
        let [x0, y0, x1, y1] = self.destination;
        let extent = |a: i32, b: i32| a.max(b).saturating_sub(a.min(b));
        Rect::new(x0.min(x1), y0.min(y1), extent(x0, x1), extent(y0, y1))
    }

    pub fn scales(&self) -> bool {
        let size = |[x0, y0, x1, y1]: [i32; 4]| (x0.abs_diff(x1), y0.abs_diff(y1));
        size(self.source) != size(self.destination)
    }
}

/// `glCopyImageSubData`.
#[derive(Clone, Copy)]
pub struct CopyImage {
    pub source: Place,
    pub destination: Place,
    pub size: [i32; 3],
}

#[derive(Clone, Copy)]
pub struct Place {
    pub name: u32,
    pub target: u32,
    pub level: i32,
    pub offset: [i32; 3],
}

impl Place {
    pub fn object(&self) -> Object {
        match self.target {
            RENDERBUFFER => Object::Renderbuffer(self.name),
            _ => Object::Texture(self.name),
        }
    }
}

/// `glCopyTexSubImage2D`.
#[derive(Clone, Copy)]
pub struct CopyTexture {
    pub target: u32,
    pub level: i32,
    pub offset: [i32; 2],
    pub source: Rect,
}

/// `glInvalidateFramebuffer`, or with a `region` `glInvalidateSubFramebuffer`.
pub struct Invalidate {
    pub binding: u32,
    pub attachments: Vec<u32>,
    pub region: Option<Rect>,
}

impl Invalidate {
    pub fn stencil(&self) -> bool {
        self.names([STENCIL, STENCIL_ATTACHMENT, DEPTH_STENCIL_ATTACHMENT])
    }

    pub fn depth(&self) -> bool {
        self.names([DEPTH, DEPTH_ATTACHMENT, DEPTH_STENCIL_ATTACHMENT])
    }

    fn names(&self, any: [u32; 3]) -> bool {
        self.attachments.iter().any(|a| any.contains(a))
    }
}

/// `STENCIL_INDEX` or `DEPTH_STENCIL` pixels moving between client memory and the driver.
pub struct Transfer {
    pub route: Route,
    pub size: [i32; 3],
    pub format: u32,
    pub type_: u32,
    /// How the application lays out `bytes`.
    pub store: Store,
    /// A copy of the client memory.
    pub bytes: Vec<u8>,
}

#[derive(Clone, Copy)]
pub enum Route {
    TexImage {
        target: u32,
        level: i32,
        internal_format: i32,
        border: i32,
        is_3d: bool,
    },
    TexSubImage {
        target: u32,
        level: i32,
        offset: [i32; 3],
        is_3d: bool,
    },
    DrawPixels,
    ReadPixels {
        x: i32,
        y: i32,
    },
    GetTexImage {
        target: u32,
        level: i32,
    },
}

impl Route {
    pub fn is_read(self) -> bool {
        matches!(self, Route::ReadPixels { .. } | Route::GetTexImage { .. })
    }

    /// Whether the image height and skipped images of the pixel store apply.
    pub fn is_3d(self) -> bool {
        match self {
            Route::TexImage { is_3d, .. } | Route::TexSubImage { is_3d, .. } => is_3d,
            Route::GetTexImage { target, .. } => {
                matches!(target, TEXTURE_2D_ARRAY | TEXTURE_CUBE_MAP_ARRAY)
            }
            Route::DrawPixels | Route::ReadPixels { .. } => false,
        }
    }
}

/// The bytes in a pixel, or `None` unless it holds stencil in a known type.
pub fn pixel_size(format: u32, type_: u32) -> Option<usize> {
    match (format, type_) {
        (STENCIL_INDEX, BYTE | UNSIGNED_BYTE) => Some(1),
        (STENCIL_INDEX, SHORT | UNSIGNED_SHORT) => Some(2),
        (STENCIL_INDEX, INT | UNSIGNED_INT | FLOAT) => Some(4),
        (DEPTH_STENCIL, UNSIGNED_INT_24_8) => Some(4),
        (DEPTH_STENCIL, FLOAT_32_UNSIGNED_INT_24_8_REV) => Some(8),
        _ => None,
    }
}

impl Transfer {
    /// The bytes up to the end of the last pixel, when laid out by `store`.
    pub fn span(&self, store: Store) -> Option<usize> {
        let size = pixel_size(self.format, self.type_)?;
        let nonempty = self.size.iter().all(|&n| n > 0);
        nonempty.then(|| self.offset(store, size, self.size.map(|n| n - 1)) + size)
    }

    fn offset(&self, store: Store, size: usize, [x, y, z]: [i32; 3]) -> usize {
        let or = |set: i32, natural: i32| if set > 0 { set } else { natural } as usize;
        let row = or(store.row_length, self.size[0]) * size;
        let row = row.next_multiple_of(or(store.alignment, 1));
        let image = if self.route.is_3d() {
            z + store.skip_images
        } else {
            0
        };
        let rows = image as usize * or(store.image_height, self.size[1]);
        (rows + (y + store.skip_rows) as usize) * row + (x + store.skip_pixels) as usize * size
    }

    /// Visits the bytes of each pixel.
    pub fn each_pixel(&mut self, mut visit: impl FnMut(&mut [u8])) {
        let Some(size) = pixel_size(self.format, self.type_) else {
            return;
        };
        let [width, height, depth] = self.size;
        for z in 0..depth {
            for y in 0..height {
                let start = self.offset(self.store, size, [0, y, z]);
                let row = &mut self.bytes[start..start + width as usize * size];
                row.chunks_mut(size).for_each(&mut visit);
            }
        }
    }

    /// Replaces each stencil value, unless the values are floats.
    pub fn map_stencil(&mut self, map: impl Fn(u8) -> u8) {
        let at = match self.type_ {
            FLOAT => return,
            FLOAT_32_UNSIGNED_INT_24_8_REV => 4,
            _ => 0,
        };
        self.each_pixel(|pixel| pixel[at] = map(pixel[at]));
    }
}

/// A query of one piece of stencil state, with the driver's answer.
#[derive(Clone, Copy)]
pub struct Query {
    pub getter: Getter,
    pub pname: u32,
    pub answer: i64,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Getter {
    Boolean,
    Integer,
    Integer64,
    Float,
    IsEnabled,
}

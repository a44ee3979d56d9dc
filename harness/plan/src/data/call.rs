//! Every GL call without a result that a plan can hold.

use serde::{Deserialize, Serialize};

use super::argument::*;

/// Hands the table of calls to another macro. A row is a function's name without `gl`, and its
/// signature in the registry.
#[macro_export]
macro_rules! with_calls {
    ($user:ident) => {
        $user! {
            Enable(cap: Enum);
            Disable(cap: Enum);
            StencilFunc(func: Enum, reference: Int, mask: Mask);
            StencilFuncSeparate(face: Enum, func: Enum, reference: Int, mask: Mask);
            StencilOp(sfail: Enum, dpfail: Enum, dppass: Enum);
            StencilOpSeparate(face: Enum, sfail: Enum, dpfail: Enum, dppass: Enum);
            StencilMask(mask: Mask);
            StencilMaskSeparate(face: Enum, mask: Mask);
            ClearStencil(value: Int);
            ClearDepth(depth: Double);
            ClearDepthf(depth: Float);
            DepthRange(near: Double, far: Double);
            DepthRangef(near: Float, far: Float);
            DepthFunc(func: Enum);
            DepthMask(flag: Bool);
            Scissor(x: Int, y: Int, width: Int, height: Int);
            Viewport(x: Int, y: Int, width: Int, height: Int);
            FrontFace(mode: Enum);
            CullFace(mode: Enum);
            ColorMask(red: Bool, green: Bool, blue: Bool, alpha: Bool);
            PolygonMode(face: Enum, mode: Enum);
            PolygonOffset(factor: Float, units: Float);
            SampleCoverage(value: Float, invert: Bool);
            PixelStorei(pname: Enum, param: Int);
            Flush();
            Finish();
            BeginQuery(target: Enum, query: Object);
            EndQuery(target: Enum);

            Clear(mask: Bitfield);
            ClearBufferiv(buffer: Enum, index: Int, value: IntPointer);
            ClearBufferfv(buffer: Enum, index: Int, value: FloatPointer);
            ClearBufferfi(buffer: Enum, index: Int, depth: Float, stencil: Int);

            BindVertexArray(array: Object);
            BindBuffer(target: Enum, buffer: Object);
            BufferData(target: Enum, size: ByteCount, data: Data, usage: Enum);
            EnableVertexAttribArray(index: Int);
            VertexAttribPointer(index: Int, size: Int, kind: Enum, normalized: Bool, stride: Int, offset: Offset);
            DrawArrays(mode: Enum, first: Int, count: Int);
            DrawArraysInstanced(mode: Enum, first: Int, count: Int, instances: Int);
            DrawElements(mode: Enum, count: Int, kind: Enum, offset: Offset);
            DrawElementsInstanced(mode: Enum, count: Int, kind: Enum, offset: Offset, instances: Int);
            DrawArraysIndirect(mode: Enum, offset: Offset);
            DrawElementsIndirect(mode: Enum, kind: Enum, offset: Offset);
            MultiDrawArrays(mode: Enum, firsts: Ints, counts: Ints, draws: Int);
            MultiDrawArraysIndirect(mode: Enum, offset: Offset, draws: Int, stride: Int);
            MultiDrawElementsIndirect(mode: Enum, kind: Enum, offset: Offset, draws: Int, stride: Int);

            BindFramebuffer(target: Enum, name: Object);
            DrawBuffer(buffer: Enum);
            ReadBuffer(buffer: Enum);
            FramebufferRenderbuffer(target: Enum, point: Enum, kind: Enum, name: Object);
            FramebufferTexture1D(target: Enum, point: Enum, kind: Enum, name: Object, level: Int);
            FramebufferTexture2D(target: Enum, point: Enum, kind: Enum, name: Object, level: Int);
            FramebufferTextureLayer(target: Enum, point: Enum, name: Object, level: Int, layer: Int);
            FramebufferTexture(target: Enum, point: Enum, name: Object, level: Int);
            InvalidateFramebuffer(target: Enum, count: Int, points: Enums);
            InvalidateSubFramebuffer(target: Enum, count: Int, points: Enums, x: Int, y: Int, width: Int, height: Int);
            BlitFramebuffer(sx0: Int, sy0: Int, sx1: Int, sy1: Int, dx0: Int, dy0: Int, dx1: Int, dy1: Int, mask: Bitfield, filter: Enum);

            BindRenderbuffer(target: Enum, name: Object);
            RenderbufferStorage(target: Enum, format: Enum, width: Int, height: Int);
            RenderbufferStorageMultisample(target: Enum, samples: Int, format: Enum, width: Int, height: Int);
            BindTexture(target: Enum, name: Object);
            TexParameteri(target: Enum, pname: Enum, param: Enum);
            TexImage2D(target: Enum, level: Int, internal: Enum, width: Int, height: Int, border: Int, format: Enum, kind: Enum, data: Data);
            TexImage3D(target: Enum, level: Int, internal: Enum, width: Int, height: Int, depth: Int, border: Int, format: Enum, kind: Enum, data: Data);
            TexImage2DMultisample(target: Enum, samples: Int, internal: Enum, width: Int, height: Int, fixed: Bool);
            TexStorage2DMultisample(target: Enum, samples: Int, internal: Enum, width: Int, height: Int, fixed: Bool);
            TexSubImage2D(target: Enum, level: Int, x: Int, y: Int, width: Int, height: Int, format: Enum, kind: Enum, data: Data);
            TexSubImage3D(target: Enum, level: Int, x: Int, y: Int, z: Int, width: Int, height: Int, depth: Int, format: Enum, kind: Enum, data: Data);
            CopyTexSubImage2D(target: Enum, level: Int, to_x: Int, to_y: Int, x: Int, y: Int, width: Int, height: Int);
            CopyTexImage2D(target: Enum, level: Int, internal: Enum, x: Int, y: Int, width: Int, height: Int, border: Int);
            TexStorage2D(target: Enum, levels: Int, internal: Enum, width: Int, height: Int);
            TexStorage3D(target: Enum, levels: Int, internal: Enum, width: Int, height: Int, depth: Int);
            TexImage1D(target: Enum, level: Int, internal: Enum, width: Int, border: Int, format: Enum, kind: Enum, data: Data);
            TexImage3DMultisample(target: Enum, samples: Int, internal: Enum, width: Int, height: Int, depth: Int, fixed: Bool);
            TexStorage1D(target: Enum, levels: Int, internal: Enum, width: Int);
            TexStorage3DMultisample(target: Enum, samples: Int, internal: Enum, width: Int, height: Int, depth: Int, fixed: Bool);
            TexSubImage1D(target: Enum, level: Int, x: Int, width: Int, format: Enum, kind: Enum, data: Data);
            CopyTexImage1D(target: Enum, level: Int, internal: Enum, x: Int, y: Int, width: Int, border: Int);
            CopyTexSubImage1D(target: Enum, level: Int, to_x: Int, x: Int, y: Int, width: Int);
            CopyTexSubImage3D(target: Enum, level: Int, to_x: Int, to_y: Int, to_z: Int, x: Int, y: Int, width: Int, height: Int);
            GenerateMipmap(target: Enum);
            TexParameterf(target: Enum, pname: Enum, param: WholeFloat);
            TexParameteriv(target: Enum, pname: Enum, value: IntPointer);
            TexParameterIiv(target: Enum, pname: Enum, value: IntPointer);
            TextureView(name: Object, target: Enum, original: Object, internal: Enum, level: Int, levels: Int, layer: Int, layers: Int);
            TexParameterIuiv(target: Enum, pname: Enum, value: UintPointer);
            BindSampler(unit: Int, name: Object);
            SamplerParameteri(name: Object, pname: Enum, param: Enum);
            SamplerParameterIuiv(name: Object, pname: Enum, value: UintPointer);
            ReadPixels(x: Int, y: Int, width: Int, height: Int, format: Enum, kind: Enum, offset: Destination);
            GetTexImage(target: Enum, level: Int, format: Enum, kind: Enum, offset: Destination);
            DeleteFramebuffers(count: Int, name: ObjectPointer);
            DeleteRenderbuffers(count: Int, name: ObjectPointer);
            DeleteTextures(count: Int, name: ObjectPointer);
            CopyImageSubData(src: Object, src_target: Enum, src_level: Int, sx: Int, sy: Int, sz: Int, dst: Object, dst_target: Enum, dst_level: Int, dx: Int, dy: Int, dz: Int, width: Int, height: Int, depth: Int);

            ClearNamedFramebufferiv(name: Object, buffer: Enum, index: Int, value: IntPointer);
            ClearNamedFramebufferfv(name: Object, buffer: Enum, index: Int, value: FloatPointer);
            ClearNamedFramebufferfi(name: Object, buffer: Enum, index: Int, depth: Float, stencil: Int);
            BlitNamedFramebuffer(read: Object, draw: Object, sx0: Int, sy0: Int, sx1: Int, sy1: Int, dx0: Int, dy0: Int, dx1: Int, dy1: Int, mask: Bitfield, filter: Enum);
            InvalidateNamedFramebufferData(name: Object, count: Int, points: Enums);
            InvalidateNamedFramebufferSubData(name: Object, count: Int, points: Enums, x: Int, y: Int, width: Int, height: Int);
            NamedFramebufferRenderbuffer(framebuffer: Object, point: Enum, kind: Enum, name: Object);
            NamedFramebufferTexture(framebuffer: Object, point: Enum, name: Object, level: Int);
            NamedFramebufferTextureLayer(framebuffer: Object, point: Enum, name: Object, level: Int, layer: Int);
            NamedRenderbufferStorage(name: Object, format: Enum, width: Int, height: Int);
            NamedRenderbufferStorageMultisample(name: Object, samples: Int, format: Enum, width: Int, height: Int);
            BindTextureUnit(unit: Int, name: Object);
            TextureParameteri(name: Object, pname: Enum, param: Enum);
            TextureSubImage2D(name: Object, level: Int, x: Int, y: Int, width: Int, height: Int, format: Enum, kind: Enum, data: Data);
            TextureSubImage3D(name: Object, level: Int, x: Int, y: Int, z: Int, width: Int, height: Int, depth: Int, format: Enum, kind: Enum, data: Data);
            CopyTextureSubImage2D(name: Object, level: Int, to_x: Int, to_y: Int, x: Int, y: Int, width: Int, height: Int);
            TextureParameterIuiv(name: Object, pname: Enum, value: UintPointer);
            TextureSubImage1D(name: Object, level: Int, x: Int, width: Int, format: Enum, kind: Enum, data: Data);
            CopyTextureSubImage1D(name: Object, level: Int, to_x: Int, x: Int, y: Int, width: Int);
            CopyTextureSubImage3D(name: Object, level: Int, to_x: Int, to_y: Int, to_z: Int, x: Int, y: Int, width: Int, height: Int);
            TextureStorage1D(name: Object, levels: Int, internal: Enum, width: Int);
            TextureStorage2D(name: Object, levels: Int, internal: Enum, width: Int, height: Int);
            TextureStorage3D(name: Object, levels: Int, internal: Enum, width: Int, height: Int, depth: Int);
            TextureStorage2DMultisample(name: Object, samples: Int, internal: Enum, width: Int, height: Int, fixed: Bool);
            TextureStorage3DMultisample(name: Object, samples: Int, internal: Enum, width: Int, height: Int, depth: Int, fixed: Bool);
            NamedFramebufferDrawBuffer(name: Object, buffer: Enum);
            NamedFramebufferReadBuffer(name: Object, buffer: Enum);
            NamedFramebufferTexture2DEXT(framebuffer: Object, point: Enum, kind: Enum, name: Object, level: Int);
            TextureParameteriEXT(name: Object, target: Enum, pname: Enum, param: Enum);
            TextureImage2DEXT(name: Object, target: Enum, level: Int, internal: Enum, width: Int, height: Int, border: Int, format: Enum, kind: Enum, data: Data);
            TextureSubImage2DEXT(name: Object, target: Enum, level: Int, x: Int, y: Int, width: Int, height: Int, format: Enum, kind: Enum, data: Data);
            CopyTextureSubImage2DEXT(name: Object, target: Enum, level: Int, to_x: Int, to_y: Int, x: Int, y: Int, width: Int, height: Int);

            ClipControl(origin: Enum, depth: Enum);
            SampleMaski(index: Int, mask: Mask);
            MinSampleShading(value: Float);
            StencilFuncSeparateATI(front: Enum, back: Enum, reference: Int, mask: Mask);
            StencilOpSeparateATI(face: Enum, sfail: Enum, dpfail: Enum, dppass: Enum);
            DepthBoundsEXT(min: Double, max: Double);
            ClearTexImage(name: Object, level: Int, format: Enum, kind: Enum, data: Data);
            ClearTexSubImage(name: Object, level: Int, x: Int, y: Int, z: Int, width: Int, height: Int, depth: Int, format: Enum, kind: Enum, data: Data);
            DiscardFramebufferEXT(target: Enum, count: Int, points: Enums);
            BeginConditionalRender(query: Object, mode: Enum);
            EndConditionalRender();
            Begin(mode: Enum);
            End();
            Vertex3f(x: Float, y: Float, z: Float);
            VertexAttrib4f(index: Int, x: Float, y: Float, z: Float, w: Float);
            Color4f(red: Float, green: Float, blue: Float, alpha: Float);
            DrawBuffers(count: Int, buffers: Enums);
            RenderbufferStorageMultisampleEXT(target: Enum, samples: Int, format: Enum, width: Int, height: Int);
            FramebufferTexture2DMultisampleEXT(target: Enum, point: Enum, textarget: Enum, texture: Object, level: Int, samples: Int);
            NewList(list: Int, mode: Enum);
            EndList();
            CallList(list: Int);
            DeleteLists(first: Int, count: Int);
            PushAttrib(mask: Bitfield);
            PopAttrib();
            AlphaFunc(func: Enum, reference: Float);
            ActiveStencilFaceEXT(face: Enum);
            PixelTransferi(pname: Enum, param: Int);
            PixelMapuiv(map: Enum, size: Int, values: Uints);
            PixelZoom(x: Float, y: Float);
            WindowPos2i(x: Int, y: Int);
            WindowPos3f(x: Float, y: Float, z: Float);
            Bitmap(width: Int, height: Int, x: Float, y: Float, right: Float, up: Float, data: Data);
            DrawPixels(width: Int, height: Int, format: Enum, kind: Enum, data: Data);
            CopyPixels(x: Int, y: Int, width: Int, height: Int, buffer: Enum);
        }
    };
}

macro_rules! define {
    ($($name:ident($($argument:ident: $kind:ident),*);)*) => {
        #[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
        pub enum Call {
            $($name($(<$kind as Kind>::Value),*),)*
        }

        impl Call {
            pub const FUNCTIONS: &[&str] = &[$(concat!("gl", stringify!($name))),*];

            pub fn function(&self) -> &'static str {
                match self { $(Call::$name(..) => concat!("gl", stringify!($name)),)* }
            }

            /// `None` unless the table has the function, with arguments of these kinds.
            pub fn new(function: &str, mut given: impl Iterator<Item = Given>) -> Option<Call> {
                let call = match function.strip_prefix("gl")? {
                    $(stringify!($name) => Call::$name($($kind::take(given.next()?)?),*),)*
                    _ => return None,
                };
                given.next().is_none().then_some(call)
            }

            /// Each argument's C type and source.
            pub fn c_arguments(&self, symbols: &mut dyn Symbols) -> Vec<(&'static str, String)> {
                match self {
                    $(Call::$name($($argument),*) => vec![$(($kind::C_TYPE, $kind::source($argument, symbols))),*],)*
                }
            }
        }
    };
}

with_calls!(define);

/// Names for messages.
struct Plain;

impl Symbols for Plain {
    fn enumerant(&mut self, value: u32) -> String {
        stencilcheck_oracle::internal::gl::name(value)
    }
    fn bitfield(&mut self, bits: u32) -> String {
        format!("{bits:#x}")
    }
    fn object(&mut self, _: Name) -> String {
        "object".to_owned()
    }
    fn bytes(&mut self, _: &[u8]) -> String {
        "data".to_owned()
    }
}

impl Call {
    /// What a driver would refuse it for: the function, and its first two enumerants.
    pub fn key(&self) -> String {
        let arguments = self.c_arguments(&mut Plain).into_iter();
        let enumerants = arguments.filter(|(c_type, _)| *c_type == Enum::C_TYPE);
        let names: Vec<String> = enumerants.map(|(_, name)| name).take(2).collect();
        format!("{}({})", self.function(), names.join(", "))
    }
}

impl std::fmt::Display for Call {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        let (_, arguments): (Vec<_>, Vec<_>) = self.c_arguments(&mut Plain).into_iter().unzip();
        write!(f, "{}({})", self.function(), arguments.join(", "))
    }
}

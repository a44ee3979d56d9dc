//! Each GL call that WebGL has, as its method. A call without a row here is one that it lacks.

use stencilcheck_plan::{Call, Call::*, gl};

use crate::command::Argument::{
    self, Array, Bitfield, Bool, Enumerant as E, Float as F, Int as I, List, Mask, Null, Object,
};
use crate::command::{Command, Receiver, Translator, Version, object, on_context as method};

fn enumerants(values: &[u32]) -> Argument {
    List(values.iter().map(|&value| E(value)).collect())
}

impl Translator {
    pub(crate) fn call(&self, call: &Call) -> Option<Command> {
        let second = || {
            self.of_webgl2(call)
                .filter(|_| self.version == Version::Webgl2)
        };
        self.of_both(call).or_else(second)
    }

    #[rustfmt::skip]
    fn of_both(&self, call: &Call) -> Option<Command> {
        Some(match *call {
            Enable(cap) => method("enable", [E(cap)]),
            Disable(cap) => method("disable", [E(cap)]),
            StencilFunc(func, reference, mask) => method("stencilFunc", [E(func), I(reference), Mask(mask)]),
            StencilFuncSeparate(face, func, reference, mask) => method("stencilFuncSeparate", [E(face), E(func), I(reference), Mask(mask)]),
            StencilOp(sfail, dpfail, dppass) => method("stencilOp", [sfail, dpfail, dppass].map(E)),
            StencilOpSeparate(face, sfail, dpfail, dppass) => method("stencilOpSeparate", [face, sfail, dpfail, dppass].map(E)),
            StencilMask(mask) => method("stencilMask", [Mask(mask)]),
            StencilMaskSeparate(face, mask) => method("stencilMaskSeparate", [E(face), Mask(mask)]),
            ClearStencil(value) => method("clearStencil", [I(value)]),
            ClearDepthf(depth) => method("clearDepth", [F(depth)]),
            DepthRangef(near, far) => method("depthRange", [F(near), F(far)]),
            DepthFunc(func) => method("depthFunc", [E(func)]),
            DepthMask(flag) => method("depthMask", [Bool(flag)]),
            Scissor(x, y, width, height) => method("scissor", [x, y, width, height].map(I)),
            Viewport(x, y, width, height) => method("viewport", [x, y, width, height].map(I)),
            FrontFace(mode) => method("frontFace", [E(mode)]),
            CullFace(mode) => method("cullFace", [E(mode)]),
            ColorMask(red, green, blue, alpha) => method("colorMask", [red, green, blue, alpha].map(Bool)),
            PolygonOffset(factor, units) => method("polygonOffset", [F(factor), F(units)]),
            SampleCoverage(value, invert) => method("sampleCoverage", [F(value), Bool(invert)]),
            PixelStorei(pname, param) => method("pixelStorei", [E(pname), I(param)]),
            Flush() => method("flush", []),
            Finish() => method("finish", []),
            Clear(mask) => method("clear", [Bitfield(mask)]),
            ClipControl(origin, depth) => Command { receiver: Receiver::Extension("EXT_clip_control"), ..method("clipControlEXT", [E(origin), E(depth)]) },

            BindBuffer(target, buffer) => method("bindBuffer", [E(target), object(buffer)]),
            BufferData(target, size, None, usage) => method("bufferData", [E(target), I(size), E(usage)]),
            BufferData(target, _, Some(ref bytes), usage) => {
                let kind = if target == gl::ARRAY_BUFFER { gl::FLOAT } else { gl::UNSIGNED_BYTE };
                method("bufferData", [E(target), array(kind, bytes), E(usage)])
            }
            EnableVertexAttribArray(index) => method("enableVertexAttribArray", [I(index)]),
            VertexAttribPointer(index, size, kind, normalized, stride, offset) => method("vertexAttribPointer", [I(index), I(size), E(kind), Bool(normalized), I(stride), I(offset)]),
            DrawArrays(mode, first, count) => method("drawArrays", [E(mode), I(first), I(count)]),
            DrawElements(mode, count, kind, offset) => method("drawElements", [E(mode), I(count), E(kind), I(offset)]),

            BindFramebuffer(target, name) => method("bindFramebuffer", [E(target), object(name)]),
            FramebufferRenderbuffer(target, point, kind, name) => method("framebufferRenderbuffer", [E(target), E(point), E(kind), object(name)]),
            FramebufferTexture2D(target, point, kind, name, level) => method("framebufferTexture2D", [E(target), E(point), E(kind), object(name), I(level)]),
            BindRenderbuffer(target, name) => method("bindRenderbuffer", [E(target), object(name)]),
            RenderbufferStorage(target, format, width, height) => {
                // WebGL 1.0 §6.8.
                let is_renamed = (format, self.version) == (gl::DEPTH24_STENCIL8, Version::Webgl1);
                method("renderbufferStorage", [E(target), E(if is_renamed { gl::DEPTH_STENCIL } else { format }), I(width), I(height)])
            }
            BindTexture(target, name) => method("bindTexture", [E(target), object(name)]),
            TexParameteri(target, pname, param) => method("texParameteri", [E(target), E(pname), parameter(param)]),
            TexImage2D(target, level, internal, width, height, border, format, kind, ref data) =>
                method("texImage2D", [E(target), I(level), E(internal), I(width), I(height), I(border), E(format), E(kind), self.pixels(kind, data)]),
            TexSubImage2D(target, level, x, y, width, height, format, kind, ref data) =>
                method("texSubImage2D", [E(target), I(level), I(x), I(y), I(width), I(height), E(format), E(kind), self.pixels(kind, data)]),
            DeleteFramebuffers(1, name) => method("deleteFramebuffer", [Object(name)]),
            DeleteRenderbuffers(1, name) => method("deleteRenderbuffer", [Object(name)]),
            DeleteTextures(1, name) => method("deleteTexture", [Object(name)]),
            _ => return None,
        })
    }

    #[rustfmt::skip]
    fn of_webgl2(&self, call: &Call) -> Option<Command> {
        Some(match *call {
            BeginQuery(target, query) => method("beginQuery", [E(target), object(query)]),
            EndQuery(target) => method("endQuery", [E(target)]),
            ClearBufferiv(buffer, index, value) => method("clearBufferiv", [E(buffer), I(index), List([value, 0, 0, 0].map(I).into())]),
            ClearBufferfv(buffer, index, value) => method("clearBufferfv", [E(buffer), I(index), List([value, 0.0, 0.0, 0.0].map(F).into())]),
            ClearBufferfi(buffer, index, depth, stencil) => method("clearBufferfi", [E(buffer), I(index), F(depth), I(stencil)]),

            BindVertexArray(name) => method("bindVertexArray", [object(name)]),
            DrawArraysInstanced(mode, first, count, instances) => method("drawArraysInstanced", [E(mode), I(first), I(count), I(instances)]),
            DrawElementsInstanced(mode, count, kind, offset, instances) => method("drawElementsInstanced", [E(mode), I(count), E(kind), I(offset), I(instances)]),

            DrawBuffers(_, ref buffers) => method("drawBuffers", [enumerants(buffers)]),
            ReadBuffer(buffer) => method("readBuffer", [E(buffer)]),
            FramebufferTextureLayer(target, point, name, level, layer) => method("framebufferTextureLayer", [E(target), E(point), object(name), I(level), I(layer)]),
            InvalidateFramebuffer(target, _, ref points) => method("invalidateFramebuffer", [E(target), enumerants(points)]),
            InvalidateSubFramebuffer(target, _, ref points, x, y, width, height) => method("invalidateSubFramebuffer", [E(target), enumerants(points), I(x), I(y), I(width), I(height)]),
            BlitFramebuffer(sx0, sy0, sx1, sy1, dx0, dy0, dx1, dy1, mask, filter) =>
                method("blitFramebuffer", [I(sx0), I(sy0), I(sx1), I(sy1), I(dx0), I(dy0), I(dx1), I(dy1), Bitfield(mask), E(filter)]),
            RenderbufferStorageMultisample(target, samples, format, width, height) => method("renderbufferStorageMultisample", [E(target), I(samples), E(format), I(width), I(height)]),

            TexImage3D(target, level, internal, width, height, depth, border, format, kind, ref data) =>
                method("texImage3D", [E(target), I(level), E(internal), I(width), I(height), I(depth), I(border), E(format), E(kind), self.pixels(kind, data)]),
            TexSubImage3D(target, level, x, y, z, width, height, depth, format, kind, ref data) =>
                method("texSubImage3D", [E(target), I(level), I(x), I(y), I(z), I(width), I(height), I(depth), E(format), E(kind), self.pixels(kind, data)]),
            TexStorage2D(target, levels, internal, width, height) => method("texStorage2D", [E(target), I(levels), E(internal), I(width), I(height)]),
            TexStorage3D(target, levels, internal, width, height, depth) => method("texStorage3D", [E(target), I(levels), E(internal), I(width), I(height), I(depth)]),
            BindSampler(unit, name) => method("bindSampler", [I(unit), object(name)]),
            SamplerParameteri(name, pname, param) => method("samplerParameteri", [object(name), E(pname), parameter(param)]),
            _ => return None,
        })
    }

    fn pixels(&self, kind: u32, data: &Option<Vec<u8>>) -> Argument {
        match data {
            Some(bytes) => array(kind, bytes),
            None if self.has_unpack_buffer => I(0),
            None => Null,
        }
    }
}

/// An enumerant, or a number such as a level.
fn parameter(value: u32) -> Argument {
    match value as i32 {
        number @ ..0x200 => I(number),
        _ => E(value),
    }
}

/// WebGL wants the class of array that goes with the type.
fn array(kind: u32, bytes: &[u8]) -> Argument {
    let (class, size) = match kind {
        gl::BYTE => ("Int8Array", 1),
        gl::UNSIGNED_BYTE => ("Uint8Array", 1),
        gl::SHORT => ("Int16Array", 2),
        gl::UNSIGNED_SHORT => ("Uint16Array", 2),
        gl::INT => ("Int32Array", 4),
        gl::FLOAT => ("Float32Array", 4),
        _ => ("Uint32Array", 4),
    };
    let mut bytes = bytes.to_vec();
    bytes.resize(bytes.len().next_multiple_of(size), 0);
    Array(class, bytes)
}

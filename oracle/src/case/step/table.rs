//! Every step, a row each. Reading, writing, the schema, skips, plans and triage follow from it.
//!
//! ```text
//! Variant "glName" (arguments) => kind, [needs], reset, further columns;
//! ```
//!
//! A need is a feature, or an argument whose value may need one. The reset is the step that puts
//! the initial state back. The further columns are optional, and come in this order:
//!
//! | column | says |
//! |---|---|
//! | `listed` | whether a case may put it in a display list; by default, if its kind is `State` |
//! | `on_es` | the name of its function in ES |
//! | `suffixed` | the feature whose ES extension gives its function a suffix |
//! | `asks` | the state that it queries |
//! | `transfers` | the format, type and size of its client memory |
//! | `allocates` | the kind and size of image that it makes |

use serde_json::Value as Json;

use super::arguments::*;
use super::columns::{optional, steps};
use super::needs::{Asking, FormatQuery, Need, Packing, Reading};
use super::{StepKind, argument_nodes, joined, unknown_step, with_signature};
use crate::case::contents::{Expect as ExpectRecord, Pixels};
use crate::case::draw::Draw as DrawRecord;
use crate::case::enumerants::*;
use crate::case::framebuffer::FormatName;
use crate::gl;
use crate::implementation::{Api, Feature, Feature as F, Format, ImageKind, Storage};
use crate::json::codec::{Bool, Float, Int, List, Mask, Optional, Text, Within};
use crate::json::node::{Member, Result};

/// A framebuffer's name stands for the framebuffer, or for its depth and stencil image.
type Name = Text;
type Level = Within<0, 14>;
type Layer = Within<0, 255>;
type One = Within<1, 1>;
type Zero = Within<0, 0>;
type ListName = Within<1, 255>;
type Levels = Within<1, 15>;
type Samples = Within<1, 32>;
type Count = Within<0, 8>;

steps! {
    Draw "draw" (draw: DrawRecord) => Rendering, [draw],
        draw.command.is_raster().then_some(WindowPos2i { window: [0, 0] }), listed draw.goes_into_lists();
    Check "check" () => Marker, [], None;
    Expect "expect" (expect: ExpectRecord) => Marker, [], None;

    Enable "glEnable" (cap: Capability) => State, [cap], is_capability(*cap).then_some(Disable { cap: *cap });
    Disable "glDisable" (cap: Capability) => State, [cap], None;
    StencilFunc "glStencilFunc" (func: FuncName, reference: Int, mask: Mask) => State, [], INITIAL_FUNC;
    StencilFuncSeparate "glStencilFuncSeparate" (face: FaceName, func: FuncName, reference: Int, mask: Mask)
        => State, [F::SeparateStencil], INITIAL_FUNC;
    StencilOp "glStencilOp" (sfail: OpName, dpfail: OpName, dppass: OpName)
        => State, [sfail, dpfail, dppass], INITIAL_OP;
    StencilOpSeparate "glStencilOpSeparate" (face: FaceName, sfail: OpName, dpfail: OpName, dppass: OpName)
        => State, [F::SeparateStencil], INITIAL_OP;
    StencilFuncSeparateAti "glStencilFuncSeparateATI" (frontfunc: FuncName, backfunc: FuncName, reference: Int, mask: Mask)
        => State, [F::SeparateStencilAti], INITIAL_FUNC;
    StencilOpSeparateAti "glStencilOpSeparateATI" (face: FaceName, sfail: OpName, dpfail: OpName, dppass: OpName)
        => State, [F::SeparateStencilAti, sfail, dpfail, dppass], INITIAL_OP;
    StencilMask "glStencilMask" (mask: Mask) => State, [], INITIAL_MASK;
    StencilMaskSeparate "glStencilMaskSeparate" (face: FaceName, mask: Mask)
        => State, [F::SeparateStencil], INITIAL_MASK;
    ClearStencil "glClearStencil" (value: Int) => State, [], ClearStencil { value: 0 };
    ClearDepth "glClearDepth" (depth: Float) => State, [], ClearDepth { depth: 1.0 }, on_es "glClearDepthf";
    // Each use of the scissor box or the viewport by the harness sets it first.
    Scissor "glScissor" (rect: AnyRect) => State, [], None;
    Viewport "glViewport" (rect: ViewportRect) => State, [], None, listed false;
    DepthFunc "glDepthFunc" (func: FuncName) => State, [], DepthFunc { func: gl::LESS };
    DepthMask "glDepthMask" (flag: Bool) => State, [], DepthMask { flag: true };
    DepthRange "glDepthRange" (near: Float, far: Float)
        => State, [], DepthRange { near: 0.0, far: 1.0 }, on_es "glDepthRangef";
    ClearDepthf "glClearDepthf" (depth: Float) => State, [F::FloatSpellings], ClearDepth { depth: 1.0 };
    DepthRangef "glDepthRangef" (near: Float, far: Float)
        => State, [F::FloatSpellings], DepthRange { near: 0.0, far: 1.0 };
    PolygonOffset "glPolygonOffset" (factor: Float, units: Float)
        => State, [], PolygonOffset { factor: 0.0, units: 0.0 };
    DepthBounds "glDepthBoundsEXT" (min: Float, max: Float)
        => State, [F::DepthBounds], DepthBounds { min: 0.0, max: 1.0 }, listed false;
    FrontFace "glFrontFace" (mode: FrontFaceName) => State, [], FrontFace { mode: gl::CCW };
    CullFace "glCullFace" (mode: FaceName) => State, [], CullFace { mode: gl::BACK };
    ColorMask "glColorMask" (red: Bool, green: Bool, blue: Bool, alpha: Bool)
        => State, [], ColorMask { red: true, green: true, blue: true, alpha: true };
    PolygonMode "glPolygonMode" (face: BothFaces, mode: PolygonModeName)
        => State, [F::Desktop], PolygonMode { face: gl::FRONT_AND_BACK, mode: gl::FILL };
    ClipControl "glClipControl" (origin: ClipOrigin, depth: ClipDepth)
        => State, [F::ClipControl], ClipControl { origin: gl::LOWER_LEFT, depth: gl::NEGATIVE_ONE_TO_ONE }, listed false, suffixed F::ClipControl;
    SampleMaski "glSampleMaski" (index: Zero, mask: Mask)
        => State, [F::MultisampleTexture], SampleMaski { index: 0, mask: !0 }, listed false;
    SampleCoverage "glSampleCoverage" (value: Float, invert: Bool)
        => State, [F::SampleCoverage], SampleCoverage { value: 1.0, invert: false }, listed false;
    MinSampleShading "glMinSampleShading" (value: Float)
        => State, [F::SampleShading], MinSampleShading { value: 0.0 }, listed false, suffixed F::SampleShading;
    PixelStorei "glPixelStorei" (pname: StoreName, param: Within<0, 4096>)
        => State, [pname], PixelStorei { pname: *pname, param: initial_store(*pname) }, listed false;
    Flush "glFlush" () => Control, [], None;
    Finish "glFinish" () => Control, [], None;

    GetIntegerv "glGetIntegerv" (pname: StateName) => Query, [pname], None, asks pname;
    GetInteger64v "glGetInteger64v" (pname: StateName) => Query, [F::Integer64, pname], None, asks pname;
    GetBooleanv "glGetBooleanv" (pname: StateName) => Query, [pname], None, asks pname;
    GetFloatv "glGetFloatv" (pname: StateName) => Query, [pname], None, asks pname;
    IsEnabled "glIsEnabled" (cap: Capability) => Query, [cap], None, asks cap;
    GetMultisamplefv "glGetMultisamplefv" (pname: SampleParameter, index: Within<0, 32>)
        => Query, [F::MultisampleTexture, F::Native], None;
    BeginQuery "glBeginQuery" (target: QueryTarget) => Control, [target], None;
    EndQuery "glEndQuery" (target: QueryTarget) => Control, [target], None;
    BeginConditionalRender "glBeginConditionalRender" (mode: ConditionMode) => Control, [F::ConditionalRender], None;
    EndConditionalRender "glEndConditionalRender" () => Control, [F::ConditionalRender], None;

    Clear "glClear" (mask: BufferBits) => Rendering, [], None, listed true;
    ClearBufferiv "glClearBufferiv" (buffer: BufferName, drawbuffer: Int, value: Int)
        => Rendering, [F::Version3], None, listed true;
    ClearBufferfv "glClearBufferfv" (buffer: BufferName, drawbuffer: Int, depth: Float)
        => Rendering, [F::Version3], None, listed true;
    ClearBufferfi "glClearBufferfi" (buffer: BufferName, drawbuffer: Int, depth: Float, stencil: Int)
        => Rendering, [F::Version3], None, listed true;
    ClearTexImage "glClearTexImage" (texture: Name, level: Level, format: PixelFormat, kind: PixelType, data: Pixels)
        => Transfer, [F::ClearTexture], None, suffixed F::ClearTexture, transfers (*format, *kind, Some([1, 1]));
    ClearTexSubImage "glClearTexSubImage" (texture: Name, level: Level, offset: Offset3, extent: Extent, format: PixelFormat, kind: PixelType, data: Pixels)
        => Transfer, [F::ClearTexture], None, suffixed F::ClearTexture, transfers (*format, *kind, Some([1, 1]));

    BindFramebuffer "glBindFramebuffer" (target: FramebufferTarget, framebuffer: Name)
        => Object, [F::Framebuffers, target], None;
    DrawBuffers "glDrawBuffers" (n: One, bufs: List<DrawBufferName>) => Object, [F::Version3], None;
    CheckFramebufferStatus "glCheckFramebufferStatus" (target: FramebufferTarget)
        => Query, [F::Framebuffers, target], None;
    GetFramebufferAttachmentParameteriv "glGetFramebufferAttachmentParameteriv" (target: FramebufferTarget, attachment: StencilAttachment, pname: AttachmentParameter)
        => Query, [F::FullFramebuffers, Asking(*pname, AttachmentParameter::NAMES, 6)], None;
    FramebufferRenderbuffer "glFramebufferRenderbuffer" (target: FramebufferTarget, attachment: AttachmentPoint, renderbuffertarget: RenderbufferTarget, renderbuffer: Optional<Name>)
        => Object, [F::Framebuffers, target, attachment], None;
    FramebufferTexture1D "glFramebufferTexture1D" (target: FramebufferTarget, attachment: AttachmentPoint, textarget: Texture1d, texture: Optional<Name>, level: Level)
        => Object, [F::FullFramebuffers, F::Desktop], None;
    FramebufferTexture2D "glFramebufferTexture2D" (target: FramebufferTarget, attachment: AttachmentPoint, textarget: Target2d, texture: Optional<Name>, level: Level)
        => Object, [F::FullFramebuffers], None;
    FramebufferTextureLayer "glFramebufferTextureLayer" (target: FramebufferTarget, attachment: AttachmentPoint, texture: Optional<Name>, level: Level, layer: Layer)
        => Object, [F::FullFramebuffers], None;
    FramebufferTexture "glFramebufferTexture" (target: FramebufferTarget, attachment: AttachmentPoint, texture: Optional<Name>, level: Level)
        => Object, [F::Layered], None;
    GetRenderbufferParameteriv "glGetRenderbufferParameteriv" (target: RenderbufferTarget, pname: RenderbufferParameter)
        => Query, [F::Framebuffers, Asking(*pname, RenderbufferParameter::NAMES, 1)], None;
    GetInternalformativ "glGetInternalformativ" (target: ImageTarget, internalformat: FormatName, pname: FormatParameter, count: One)
        => Query, [FormatQuery(*target, *internalformat, *pname)], None;
    DeleteFramebuffers "glDeleteFramebuffers" (n: One, framebuffers: Name) => Object, [F::Framebuffers], None;
    DeleteRenderbuffers "glDeleteRenderbuffers" (n: One, renderbuffers: Name) => Object, [F::Framebuffers], None;
    BindRenderbuffer "glBindRenderbuffer" (target: RenderbufferTarget, renderbuffer: Name) => Object, [], None;
    RenderbufferStorage "glRenderbufferStorage" (target: RenderbufferTarget, internalformat: FormatName, size: Size)
        => Object, [], None, allocates (image(Storage::Renderbuffer, *internalformat, 0), *size);
    RenderbufferStorageMultisample "glRenderbufferStorageMultisample" (target: RenderbufferTarget, samples: Within<0, 32>, internalformat: FormatName, size: Size)
        => Object, [F::FullFramebuffers], None, allocates (image(Storage::Renderbuffer, *internalformat, *samples), *size);
    InvalidateFramebuffer "glInvalidateFramebuffer" (target: FramebufferTarget, count: Count, attachments: List<AnyAttachment>)
        => Transfer, [F::Invalidate], None;
    InvalidateSubFramebuffer "glInvalidateSubFramebuffer" (target: FramebufferTarget, count: Count, attachments: List<AnyAttachment>, rect: Region)
        => Transfer, [F::Invalidate], None;
    DiscardFramebuffer "glDiscardFramebufferEXT" (target: FramebufferTarget, count: Count, attachments: List<AnyAttachment>)
        => Transfer, [F::DiscardFramebuffer], None;

    BlitFramebuffer "glBlitFramebuffer" (src: Corners, dst: Corners, mask: BufferBits, filter: Filter)
        => Rendering, [F::FullFramebuffers], None;
    ReadPixels "glReadPixels" (rect: Region, format: PixelFormat, kind: PixelType)
        => Query, [Reading(*format, *kind)], None, transfers (*format, *kind, Some(rect.size()));
    BindTexture "glBindTexture" (target: TextureTarget, texture: Name) => Object, [], None;
    TexImage1D "glTexImage1D" (target: Texture1d, level: Level, internalformat: FormatName, width: Length, border: Zero, format: PixelFormat, kind: PixelType, data: Optional<Pixels>)
        => Transfer, [], None, transfers (*format, *kind, Some([*width, 1])), allocates (texels(*target, *internalformat, 0), [*width, 1]);
    TexImage2D "glTexImage2D" (target: Target2d, level: Level, internalformat: FormatName, size: Size, border: Zero, format: PixelFormat, kind: PixelType, data: Optional<Pixels>)
        => Transfer, [], None, transfers (*format, *kind, Some(*size)), allocates (texels(*target, *internalformat, 0), *size);
    TexImage3D "glTexImage3D" (target: Texture3d, level: Level, internalformat: FormatName, extent: Extent, border: Zero, format: PixelFormat, kind: PixelType, data: Optional<Pixels>)
        => Transfer, [F::Native], None, transfers (*format, *kind, Some([extent[0], extent[1] * extent[2]])), allocates (texels(*target, *internalformat, 0), [extent[0], extent[1]]);
    TexImage2DMultisample "glTexImage2DMultisample" (target: MultisampleTexture, samples: Samples, internalformat: FormatName, size: Size, fixed: Bool)
        => Object, [F::Desktop], None, allocates (texels(*target, *internalformat, *samples), *size);
    TexImage3DMultisample "glTexImage3DMultisample" (target: MultisampleArray, samples: Samples, internalformat: FormatName, extent: Extent, fixed: Bool)
        => Object, [F::Desktop], None, allocates (texels(*target, *internalformat, *samples), [extent[0], extent[1]]);
    TexStorage1D "glTexStorage1D" (target: Texture1d, levels: Levels, internalformat: FormatName, width: Length)
        => Object, [F::ImmutableStorage], None, allocates (texels(*target, *internalformat, 0), [*width, 1]);
    TexStorage2D "glTexStorage2D" (target: Texture2d, levels: Levels, internalformat: FormatName, size: Size)
        => Object, [F::ImmutableStorage, F::Native], None, allocates (texels(*target, *internalformat, 0), *size);
    TexStorage3D "glTexStorage3D" (target: Texture3d, levels: Levels, internalformat: FormatName, extent: Extent)
        => Object, [F::ImmutableStorage, F::Native], None, allocates (texels(*target, *internalformat, 0), [extent[0], extent[1]]);
    TexStorage2DMultisample "glTexStorage2DMultisample" (target: MultisampleTexture, samples: Samples, internalformat: FormatName, size: Size, fixed: Bool)
        => Object, [F::ImmutableSamples], None, allocates (texels(*target, *internalformat, *samples), *size);
    TexStorage3DMultisample "glTexStorage3DMultisample" (target: MultisampleArray, samples: Samples, internalformat: FormatName, extent: Extent, fixed: Bool)
        => Object, [F::ImmutableSamples], None, suffixed F::MultisampleArray, allocates (texels(*target, *internalformat, *samples), [extent[0], extent[1]]);
    GenerateMipmap "glGenerateMipmap" (target: TextureTarget) => Transfer, [F::Version3, F::Native], None;
    TexSubImage1D "glTexSubImage1D" (target: Texture1d, level: Level, x: Length, width: Length, format: PixelFormat, kind: PixelType, data: Pixels)
        => Transfer, [], None, transfers (*format, *kind, Some([*width, 1]));
    TexSubImage2D "glTexSubImage2D" (target: Target2d, level: Level, rect: Region, format: PixelFormat, kind: PixelType, data: Pixels)
        => Transfer, [], None, transfers (*format, *kind, Some(rect.size()));
    // In client memory the layers stand one above the other.
    TexSubImage3D "glTexSubImage3D" (target: ArrayTexture, level: Level, offset: Offset3, extent: Extent, format: PixelFormat, kind: PixelType, data: Pixels)
        => Transfer, [], None, transfers (*format, *kind, Some([extent[0], extent[1] * extent[2]]));
    GetTexImage "glGetTexImage" (target: LevelTarget, level: Level, format: PixelFormat, kind: PixelType)
        => Query, [F::Desktop], None, transfers (*format, *kind, None);
    CopyTexSubImage2D "glCopyTexSubImage2D" (target: Target2d, level: Level, offset: Offset2, rect: Region)
        => Transfer, [F::Desktop], None;
    CopyTexSubImage1D "glCopyTexSubImage1D" (target: Texture1d, level: Level, offset_x: Length, run: Run) => Transfer, [], None;
    CopyTexSubImage3D "glCopyTexSubImage3D" (target: ArrayTexture, level: Level, offset: Offset3, rect: Region)
        => Transfer, [F::Native], None;
    CopyTexImage1D "glCopyTexImage1D" (target: Texture1d, level: Level, internalformat: FormatName, run: Run, border: Zero)
        => Transfer, [], None, allocates (texels(*target, *internalformat, 0), [run[2], 1]);
    CopyTexImage2D "glCopyTexImage2D" (target: Target2d, level: Level, internalformat: FormatName, rect: Region, border: Zero)
        => Transfer, [F::Desktop], None, allocates (texels(*target, *internalformat, 0), rect.size());
    // While one is bound, the harness passes each transfer's pixels through it.
    BindBuffer "glBindBuffer" (target: PixelBufferTarget, buffer: Optional<Name>)
        => Object, [F::Version3], BindBuffer { target: *target, buffer: None };
    CopyImageSubData "glCopyImageSubData" (src_name: Name, src_target: ImageTarget, src_level: Level, src: Offset3, dst_name: Name, dst_target: ImageTarget, dst_level: Level, dst: Offset3, extent: Extent)
        => Transfer, [F::CopyImage], None, suffixed F::CopyImage;

    TexParameteri "glTexParameteri" (target: TextureTarget, pname: TextureParameter, param: ParameterValue)
        => Object, [F::Version3, pname, param], None;
    TexParameterIuiv "glTexParameterIuiv" (target: TextureTarget, pname: BorderParameter, red: Mask)
        => Object, [F::Border], None, suffixed F::Border;
    TexParameterf "glTexParameterf" (target: TextureTarget, pname: TextureParameter, param: ParameterValue)
        => Object, [F::Version3, F::Native, pname, param], None;
    TexParameteriv "glTexParameteriv" (target: TextureTarget, pname: TextureParameter, param: ParameterValue)
        => Object, [F::Version3, F::Native, pname, param], None;
    TexParameterIiv "glTexParameterIiv" (target: TextureTarget, pname: BorderParameter, red: Mask)
        => Object, [F::Border], None, suffixed F::Border;
    GetTexParameteriv "glGetTexParameteriv" (target: TextureTarget, pname: AskedParameter)
        => Query, [F::Version3, Asking(*pname, TextureParameter::NAMES, 15)], None;
    GetTexParameterfv "glGetTexParameterfv" (target: TextureTarget, pname: AskedParameter) => Query, [F::Version3, F::Native, pname], None;
    GetTexLevelParameteriv "glGetTexLevelParameteriv" (target: LevelTarget, level: Level, pname: LevelParameter)
        => Query, [F::LevelQueries, pname], None;
    GetSamplerParameteriv "glGetSamplerParameteriv" (sampler: Name, pname: TextureParameter) => Query, [F::Samplers, F::Native, pname], None;
    BindSampler "glBindSampler" (unit: Zero, sampler: Optional<Name>) => Object, [F::Samplers], BindSampler { unit: 0, sampler: None };
    SamplerParameteri "glSamplerParameteri" (sampler: Name, pname: TextureParameter, param: ParameterValue)
        => Object, [F::Samplers, pname, param], None;
    SamplerParameterIuiv "glSamplerParameterIuiv" (sampler: Name, pname: BorderParameter, red: Mask)
        => Object, [F::Samplers, F::Border], None, suffixed F::Border;
    TextureView "glTextureView" (texture: Name, target: TextureTarget, origtexture: Name, internalformat: FormatName, minlevel: Level, numlevels: Within<1, 15>, minlayer: Layer, numlayers: Within<1, 256>)
        => Object, [F::TextureView, target], None, suffixed F::TextureView;
    DeleteTextures "glDeleteTextures" (n: One, textures: Name) => Object, [], None;

    ClearNamedFramebufferiv "glClearNamedFramebufferiv" (framebuffer: Name, buffer: BufferName, drawbuffer: Int, value: Int)
        => Rendering, [F::DirectAccess], None;
    ClearNamedFramebufferfv "glClearNamedFramebufferfv" (framebuffer: Name, buffer: BufferName, drawbuffer: Int, depth: Float)
        => Rendering, [F::DirectAccess], None;
    ClearNamedFramebufferfi "glClearNamedFramebufferfi" (framebuffer: Name, buffer: BufferName, drawbuffer: Int, depth: Float, stencil: Int)
        => Rendering, [F::DirectAccess], None;
    BlitNamedFramebuffer "glBlitNamedFramebuffer" (read_framebuffer: Name, draw_framebuffer: Name, src: Corners, dst: Corners, mask: BufferBits, filter: Filter)
        => Rendering, [F::DirectAccess], None;
    InvalidateNamedFramebufferData "glInvalidateNamedFramebufferData" (framebuffer: Name, count: Count, attachments: List<AnyAttachment>)
        => Transfer, [F::DirectAccess, F::Invalidate], None;
    InvalidateNamedFramebufferSubData "glInvalidateNamedFramebufferSubData" (framebuffer: Name, count: Count, attachments: List<AnyAttachment>, rect: Region)
        => Transfer, [F::DirectAccess, F::Invalidate], None;
    CheckNamedFramebufferStatus "glCheckNamedFramebufferStatus" (framebuffer: Name, target: FramebufferTarget)
        => Query, [F::DirectAccess], None;
    GetNamedFramebufferAttachmentParameteriv "glGetNamedFramebufferAttachmentParameteriv" (framebuffer: Name, attachment: StencilAttachment, pname: AttachmentParameter)
        => Query, [F::DirectAccess], None;
    NamedFramebufferRenderbuffer "glNamedFramebufferRenderbuffer" (framebuffer: Name, attachment: AttachmentPoint, renderbuffertarget: RenderbufferTarget, renderbuffer: Optional<Name>)
        => Object, [F::DirectAccess], None;
    NamedFramebufferTexture "glNamedFramebufferTexture" (framebuffer: Name, attachment: AttachmentPoint, texture: Optional<Name>, level: Level)
        => Object, [F::DirectAccess, F::Layered], None;
    NamedFramebufferTextureLayer "glNamedFramebufferTextureLayer" (framebuffer: Name, attachment: AttachmentPoint, texture: Optional<Name>, level: Level, layer: Layer)
        => Object, [F::DirectAccess], None;
    NamedRenderbufferStorage "glNamedRenderbufferStorage" (renderbuffer: Name, internalformat: FormatName, size: Size)
        => Object, [F::DirectAccess], None, allocates (image(Storage::Renderbuffer, *internalformat, 0), *size);
    NamedRenderbufferStorageMultisample "glNamedRenderbufferStorageMultisample" (renderbuffer: Name, samples: Within<0, 32>, internalformat: FormatName, size: Size)
        => Object, [F::DirectAccess], None, allocates (image(Storage::Renderbuffer, *internalformat, *samples), *size);
    GetNamedRenderbufferParameteriv "glGetNamedRenderbufferParameteriv" (renderbuffer: Name, pname: RenderbufferParameter)
        => Query, [F::DirectAccess], None;
    BindTextureUnit "glBindTextureUnit" (unit: Zero, texture: Name) => Object, [F::DirectAccess], None;
    TextureParameteri "glTextureParameteri" (texture: Name, pname: TextureParameter, param: ParameterValue)
        => Object, [F::DirectAccess, pname, param], None;
    TextureParameterIuiv "glTextureParameterIuiv" (texture: Name, pname: BorderParameter, red: Mask) => Object, [F::DirectAccess], None;
    GetTextureParameteriv "glGetTextureParameteriv" (texture: Name, pname: AskedParameter) => Query, [F::DirectAccess, pname], None;
    GetTextureLevelParameteriv "glGetTextureLevelParameteriv" (texture: Name, level: Level, pname: LevelParameter)
        => Query, [F::DirectAccess, pname], None;
    TextureSubImage1D "glTextureSubImage1D" (texture: Name, level: Level, x: Length, width: Length, format: PixelFormat, kind: PixelType, data: Pixels)
        => Transfer, [F::DirectAccess], None, transfers (*format, *kind, Some([*width, 1]));
    TextureSubImage2D "glTextureSubImage2D" (texture: Name, level: Level, rect: Region, format: PixelFormat, kind: PixelType, data: Pixels)
        => Transfer, [F::DirectAccess], None, transfers (*format, *kind, Some(rect.size()));
    TextureSubImage3D "glTextureSubImage3D" (texture: Name, level: Level, offset: Offset3, extent: Extent, format: PixelFormat, kind: PixelType, data: Pixels)
        => Transfer, [F::DirectAccess], None, transfers (*format, *kind, Some([extent[0], extent[1] * extent[2]]));
    CopyTextureSubImage2D "glCopyTextureSubImage2D" (texture: Name, level: Level, offset: Offset2, rect: Region)
        => Transfer, [F::DirectAccess], None;
    CopyTextureSubImage1D "glCopyTextureSubImage1D" (texture: Name, level: Level, offset_x: Length, run: Run) => Transfer, [F::DirectAccess], None;
    CopyTextureSubImage3D "glCopyTextureSubImage3D" (texture: Name, level: Level, offset: Offset3, rect: Region)
        => Transfer, [F::DirectAccess], None;
    GetTextureImage "glGetTextureImage" (texture: Name, level: Level, format: PixelFormat, kind: PixelType)
        => Query, [F::DirectAccess], None, transfers (*format, *kind, None);
    GetTextureSubImage "glGetTextureSubImage" (texture: Name, level: Level, offset: Offset3, extent: Extent, format: PixelFormat, kind: PixelType)
        => Query, [F::GetSubImage], None, transfers (*format, *kind, Some([extent[0], extent[1] * extent[2]]));
    // Those of EXT_direct_state_access that take other arguments than the core's.
    NamedFramebufferTexture2DExt "glNamedFramebufferTexture2DEXT" (framebuffer: Name, attachment: AttachmentPoint, textarget: Target2d, texture: Optional<Name>, level: Level)
        => Object, [F::DirectAccessExt, F::FullFramebuffers], None;
    TextureParameteriExt "glTextureParameteriEXT" (texture: Name, target: TextureTarget, pname: TextureParameter, param: ParameterValue)
        => Object, [F::DirectAccessExt, F::Version3, pname, param], None;
    TextureImage2DExt "glTextureImage2DEXT" (texture: Name, target: Target2d, level: Level, internalformat: FormatName, size: Size, border: Zero, format: PixelFormat, kind: PixelType, data: Optional<Pixels>)
        => Transfer, [F::DirectAccessExt], None, transfers (*format, *kind, Some(*size)), allocates (texels(*target, *internalformat, 0), *size);
    TextureSubImage2DExt "glTextureSubImage2DEXT" (texture: Name, target: Target2d, level: Level, rect: Region, format: PixelFormat, kind: PixelType, data: Pixels)
        => Transfer, [F::DirectAccessExt], None, transfers (*format, *kind, Some(rect.size()));
    CopyTextureSubImage2DExt "glCopyTextureSubImage2DEXT" (texture: Name, target: Target2d, level: Level, offset: Offset2, rect: Region)
        => Transfer, [F::DirectAccessExt], None;

    MakeCurrent "eglMakeCurrent" (context: Name) => Control, [], None;
    DestroyContext "eglDestroyContext" (context: Name) => Control, [], None;
    SwapBuffers "eglSwapBuffers" () => Control, [], None;
    FenceSync "glFenceSync" (sync: Name) => Control, [F::Fences], None;
    WaitSync "glWaitSync" (sync: Name) => Control, [F::Fences], None;
    CreateImage "eglCreateImage" (image: Name, target: ImageSource, source: Name, level: Level) => Object, [F::EglImage], None;
    DestroyImage "eglDestroyImage" (image: Name) => Control, [F::EglImage], None;
    ImageTargetTexture "glEGLImageTargetTexture2DOES" (target: PlainTexture, image: Name) => Object, [F::EglImage], None;
    ImageTargetRenderbuffer "glEGLImageTargetRenderbufferStorageOES" (target: RenderbufferTarget, image: Name)
        => Object, [F::EglImage], None;

    Begin "glBegin" (mode: Primitive) => Control, [F::Compatibility], None;
    End "glEnd" () => Control, [F::Compatibility], None;
    NewList "glNewList" (list: ListName, mode: ListMode) => Control, [F::Compatibility], None;
    EndList "glEndList" () => Control, [F::Compatibility], None;
    CallList "glCallList" (list: ListName) => Control, [F::Compatibility], None, listed true;
    PushAttrib "glPushAttrib" (mask: AttributeBits) => Control, [F::Compatibility], None, listed true;
    PopAttrib "glPopAttrib" () => Control, [F::Compatibility], None, listed true;
    AlphaFunc "glAlphaFunc" (func: FuncName, reference: Float)
        => State, [F::Compatibility], AlphaFunc { func: gl::ALWAYS, reference: 0.0 };
    ActiveStencilFace "glActiveStencilFaceEXT" (face: FaceName)
        => State, [F::TwoSide], ActiveStencilFace { face: gl::FRONT };
    PixelTransferi "glPixelTransferi" (pname: TransferName, param: Within<-7, 255>)
        => State, [F::Compatibility], PixelTransferi { pname: *pname, param: gl::initial_transfer(*pname) }, listed false;
    PixelMapuiv "glPixelMapuiv" (map: PixelMapName, size: Within<1, 32>, values: List<Mask>)
        => State, [F::Compatibility], PixelMapuiv { map: *map, size: 1, values: vec![0] }, listed false;
    PixelZoom "glPixelZoom" (xfactor: Float, yfactor: Float) => State, [F::Compatibility], PixelZoom { xfactor: 1.0, yfactor: 1.0 };
    WindowPos2i "glWindowPos2i" (window: Offset2)
        => Control, [F::WindowPos], WindowPos2i { window: [0, 0] }, listed true;
    DrawPixels "glDrawPixels" (size: Size, format: PixelFormat, kind: PixelType, data: Pixels)
        => Rendering, [F::Compatibility, format], None, listed true, transfers (*format, *kind, Some(*size));
    CopyPixels "glCopyPixels" (rect: Region, buffer: CopiedBuffer)
        => Rendering, [F::Compatibility, buffer], None, listed true;
}

const INITIAL_FUNC: Step = Step::StencilFunc {
    func: gl::ALWAYS,
    reference: 0,
    mask: !0,
};
const INITIAL_OP: Step = Step::StencilOp {
    sfail: gl::KEEP,
    dpfail: gl::KEEP,
    dppass: gl::KEEP,
};
const INITIAL_MASK: Step = Step::StencilMask { mask: !0 };

fn initial_store(pname: u32) -> i32 {
    match pname {
        gl::PACK_ALIGNMENT | gl::UNPACK_ALIGNMENT => 4,
        _ => 0,
    }
}

fn is_capability(cap: u32) -> bool {
    Capability::NAMES.iter().any(|&(_, known)| known == cap)
}

fn texels(target: u32, format: Format, samples: i32) -> ImageKind {
    match target {
        // The call is to be refused for its target alone, so the format must suit an array.
        gl::TEXTURE_3D => image(Storage::Texture2dArray, format, samples),
        _ => image(Storage::of(target), format, samples),
    }
}

fn image(storage: Storage, format: Format, samples: i32) -> ImageKind {
    ImageKind {
        storage,
        format,
        samples: samples as u32,
        is_implicit: false,
    }
}

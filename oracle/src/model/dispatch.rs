//! Each step's rule. A step that has no arm here does not compile.

use super::attachment::{Image, TEXTURE_TARGETS};
use super::clear::Values;
use super::get::Getter;
use super::state::{color_mask, comparison, one_of, sized};
use super::{Command, Machine};
use crate::case::Rect;
use crate::case::step::Step;
use crate::gl;

impl Machine<'_> {
    /// A command that fails changes nothing, not even through its valid arguments (§2.3.1).
    #[rustfmt::skip]
    pub(super) fn dispatch(&mut self, step: &Step, index: usize) -> Command {
        use Step::*;
        let state = &mut self.context.state;
        match *step {
            // They make no call: see `run`.
            Check {} | Expect { .. } => {}
            Flush {} => {}
            Finish {} => self.finish(),
            // They are among the `client_states`.
            PixelStorei { .. } | BindBuffer { .. } => {}
            // A driver may shade more samples than it is asked to, so only the enable counts (§14.3.1.1).
            MinSampleShading { value: _ } => {}

            Enable { cap } => state.enable(cap, true)?,
            Disable { cap } => state.enable(cap, false)?,
            StencilFunc { func, reference, mask } => state.stencil.set_func(None, func, reference, mask)?,
            StencilFuncSeparate { face, func, reference, mask } => state.stencil.set_func(Some(face), func, reference, mask)?,
            StencilOp { sfail, dpfail, dppass } => state.stencil.set_ops(None, [sfail, dpfail, dppass])?,
            StencilFuncSeparateAti { frontfunc, backfunc, reference, mask } => state.stencil.set_funcs([frontfunc, backfunc], reference, mask)?,
            StencilOpSeparate { face, sfail, dpfail, dppass } | StencilOpSeparateAti { face, sfail, dpfail, dppass } =>
                state.stencil.set_ops(Some(face), [sfail, dpfail, dppass])?,
            StencilMask { mask } => state.stencil.set_write_mask(None, mask)?,
            StencilMaskSeparate { face, mask } => state.stencil.set_write_mask(Some(face), mask)?,
            ActiveStencilFace { face } => state.stencil.set_active_face(face)?,
            ClearStencil { value } => self.set_clear_stencil(value),
            ClearDepth { depth } | ClearDepthf { depth } => state.depth.clear = depth,
            DepthFunc { func } => state.depth.func = comparison(func)?,
            DepthMask { flag } => state.depth.write_mask = flag,
            DepthRange { near, far } | DepthRangef { near, far } => state.depth_range = [near, far],
            DepthBounds { min, max } => self.result.error = state.depth.set_bounds(min, max)?,
            Scissor { rect } => state.scissor = sized(rect)?,
            Viewport { rect } => state.viewport = sized(rect)?,
            ClipControl { origin, depth: _ } => state.upper_left_origin = origin == gl::UPPER_LEFT,
            FrontFace { mode } => state.front_face = one_of(mode, &[gl::CW, gl::CCW])?,
            CullFace { mode } => state.cull_face = one_of(mode, &[gl::FRONT, gl::BACK, gl::FRONT_AND_BACK])?,
            PolygonMode { face: _, mode } => state.polygon_mode = mode,
            PolygonOffset { factor, units } => state.polygon_offset = [factor, units],
            ColorMask { red, green, blue, alpha } => state.color_mask = color_mask([red, green, blue, alpha]),
            SampleMaski { index: _, mask } => state.sample_mask = mask,
            SampleCoverage { value, invert } => state.sample_coverage = (value, invert),
            AlphaFunc { func, reference } => state.alpha_test = (comparison(func)?, reference),
            PixelTransferi { pname, param } => state.set_pixel_transfer(pname, param),
            PixelMapuiv { map: _, size: _, ref values } => state.stencil_map = values.clone(),
            PixelZoom { xfactor, yfactor } => state.zoom = [xfactor as i32, yfactor as i32],
            WindowPos2i { window } => state.raster_position = window,

            GetIntegerv { pname } => self.get(Getter::Integer, pname)?,
            GetInteger64v { pname } => self.get(Getter::Integer64, pname)?,
            GetBooleanv { pname } => self.get(Getter::Boolean, pname)?,
            GetFloatv { pname } => self.get(Getter::Float, pname)?,
            IsEnabled { cap } => self.is_enabled(cap)?,
            GetMultisamplefv { pname: _, index } => self.get_sample_position(index)?,
            BeginQuery { target: _ } => self.context.occlusion.begin_query(),
            EndQuery { target } => self.end_query(target),
            BeginConditionalRender { mode: _ } => self.context.occlusion.begin_condition()?,
            EndConditionalRender {} => self.context.occlusion.condition = None,

            Draw { ref draw } => self.draw(draw, self.client_states[index])?,
            Clear { mask } => self.clear(mask)?,
            ClearBufferiv { buffer, drawbuffer, value } => self.clear_buffer(buffer, drawbuffer, Values::Stencil(value))?,
            ClearBufferfv { buffer, drawbuffer, depth } => self.clear_buffer(buffer, drawbuffer, Values::Depth(depth))?,
            ClearBufferfi { buffer, drawbuffer, depth, stencil } => self.clear_buffer(buffer, drawbuffer, Values::Both(depth, stencil))?,
            BlitFramebuffer { src, dst, mask, filter } => self.blit(src, dst, mask, filter)?,
            ReadPixels { rect, format, kind } => self.read_pixels(rect, format, kind)?,
            DrawPixels { size, format, kind, ref data } => self.draw_pixels(size, format, kind, data)?,
            CopyPixels { rect, buffer } => self.copy_pixels(rect, buffer)?,
            InvalidateFramebuffer { target, count: _, ref attachments } => self.invalidate(target, attachments, Rect::EVERYWHERE, false)?,
            InvalidateSubFramebuffer { target, count: _, ref attachments, rect } => self.invalidate(target, attachments, rect, false)?,
            DiscardFramebuffer { target, count: _, ref attachments } => self.discard(target, attachments)?,

            BindFramebuffer { target, ref framebuffer } => self.bind_framebuffer(target, framebuffer)?,
            DrawBuffers { n: _, ref bufs } => self.draw_buffers(bufs)?,
            BindRenderbuffer { target, ref renderbuffer } => self.bind(target, renderbuffer)?,
            BindTexture { target, ref texture } => self.bind(target, texture)?,
            CheckFramebufferStatus { target } => self.check_status(target),
            GetFramebufferAttachmentParameteriv { target, attachment, pname } => self.get_attachment(target, attachment, pname)?,
            GetRenderbufferParameteriv { target, pname } => self.get_image_parameter(target, 0, pname)?,
            GetInternalformativ { target, internalformat, pname, count: _ } => self.get_format_parameter(target, internalformat, pname)?,
            DeleteFramebuffers { n: _, ref framebuffers } => self.delete_framebuffer(framebuffers)?,
            DeleteRenderbuffers { n: _, ref renderbuffers } => self.delete_image(renderbuffers, &[gl::RENDERBUFFER])?,
            DeleteTextures { n: _, ref textures } => self.delete_image(textures, &TEXTURE_TARGETS)?,
            FramebufferRenderbuffer { target, attachment, renderbuffertarget: _, ref renderbuffer } =>
                self.attach(target, attachment, renderbuffer, Image::OfRenderbuffer)?,
            FramebufferTexture1D { target, attachment, textarget, ref texture, level } | FramebufferTexture2D { target, attachment, textarget, ref texture, level } =>
                self.attach(target, attachment, texture, Image::Flat { textarget, level })?,
            FramebufferTextureLayer { target, attachment, ref texture, level, layer } =>
                self.attach(target, attachment, texture, Image::Layer { level, layer })?,
            FramebufferTexture { target, attachment, ref texture, level } =>
                self.attach(target, attachment, texture, Image::Level { level })?,
            RenderbufferStorage { target, internalformat, size: [width, height] } =>
                self.reallocate(target, 0, internalformat, 0, [width, height, 1])?,
            RenderbufferStorageMultisample { target, samples, internalformat, size: [width, height] }
            | TexImage2DMultisample { target, samples, internalformat, size: [width, height], fixed: _ } =>
                self.reallocate(target, 0, internalformat, samples, [width, height, 1])?,
            TexImage3DMultisample { target, samples, internalformat, extent, fixed: _ } => self.reallocate(target, 0, internalformat, samples, extent)?,
            TexImage3D { target: gl::TEXTURE_3D, level, internalformat, extent, format, kind, .. } =>
                self.allocate_volume(internalformat, extent, level == 0 && internalformat.transfer() == (format, kind))?,
            TexStorage3D { target: gl::TEXTURE_3D, levels, internalformat, extent } => self.allocate_volume(internalformat, extent, levels == 1)?,
            TexStorage1D { target, levels, internalformat, width } => self.tex_storage(target, levels, internalformat, 0, [width, 1, 1])?,
            TexStorage2D { target, levels, internalformat, size: [width, height] } => self.tex_storage(target, levels, internalformat, 0, [width, height, 1])?,
            TexStorage3D { target, levels, internalformat, extent } => self.tex_storage(target, levels, internalformat, 0, extent)?,
            TexStorage2DMultisample { target, samples, internalformat, size: [width, height], fixed: _ } =>
                self.tex_storage(target, 1, internalformat, samples, [width, height, 1])?,
            TexStorage3DMultisample { target, samples, internalformat, extent, fixed: _ } => self.tex_storage(target, 1, internalformat, samples, extent)?,

            TexImage1D { target, level, internalformat, width, border: _, format, kind, ref data } =>
                self.tex_image(target, level, internalformat, [width, 1, 1], (format, kind), data.as_ref())?,
            TexImage2D { target, level, internalformat, size: [width, height], border: _, format, kind, ref data } =>
                self.tex_image(target, level, internalformat, [width, height, 1], (format, kind), data.as_ref())?,
            TexImage3D { target, level, internalformat, extent, border: _, format, kind, ref data } =>
                self.tex_image(target, level, internalformat, extent, (format, kind), data.as_ref())?,
            TexSubImage1D { target, level, x, width, format, kind, ref data } =>
                self.tex_sub_image(self.place(target, level, [x, 0, 0], [width, 1, 1])?, (format, kind), data)?,
            TexSubImage2D { target, level, rect: Rect { x, y, width, height }, format, kind, ref data } =>
                self.tex_sub_image(self.place(target, level, [x, y, 0], [width, height, 1])?, (format, kind), data)?,
            TexSubImage3D { target, level, offset, extent, format, kind, ref data } =>
                self.tex_sub_image(self.place(target, level, offset, extent)?, (format, kind), data)?,
            GenerateMipmap { target } => self.generate_mipmap(target)?,
            ClearTexImage { ref texture, level, format, kind, ref data } =>
                self.clear_texture(texture, level, None, (format, kind), data)?,
            ClearTexSubImage { ref texture, level, offset, extent, format, kind, ref data } =>
                self.clear_texture(texture, level, Some((offset, extent)), (format, kind), data)?,
            GetTexImage { target, level, format, kind } => self.get_tex_image(target, level, (format, kind))?,
            CopyTexSubImage1D { target, level, offset_x, run: [x, y, width] } =>
                self.copy_tex_sub_image(self.place(target, level, [offset_x, 0, 0], [width, 1, 1])?, [x, y])?,
            CopyTexSubImage2D { target, level, offset: [x, y], rect } =>
                self.copy_tex_sub_image(self.place(target, level, [x, y, 0], [rect.width, rect.height, 1])?, [rect.x, rect.y])?,
            CopyTexSubImage3D { target, level, offset, rect } =>
                self.copy_tex_sub_image(self.place(target, level, offset, [rect.width, rect.height, 1])?, [rect.x, rect.y])?,
            CopyTexImage1D { target, level, internalformat, run: [x, y, width], border: _ } =>
                self.copy_tex_image(target, level, internalformat, Rect::new(x, y, width, 1))?,
            CopyTexImage2D { target, level, internalformat, rect, border: _ } => self.copy_tex_image(target, level, internalformat, rect)?,
            CopyImageSubData { ref src_name, src_target, src_level, src, ref dst_name, dst_target, dst_level, dst, extent } =>
                self.copy_image((src_name, src_target, src_level, src), (dst_name, dst_target, dst_level, dst), extent)?,

            TexParameteri { target, pname, param: value } | TexParameterf { target, pname, param: value } | TexParameteriv { target, pname, param: value }
            | TexParameterIiv { target, pname, red: value } | TexParameterIuiv { target, pname, red: value } =>
                self.set_texture_parameter(target, pname, value)?,
            SamplerParameteri { ref sampler, pname, param: value } | SamplerParameterIuiv { ref sampler, pname, red: value } =>
                self.set_sampler_parameter(sampler, pname, value)?,
            GetSamplerParameteriv { ref sampler, pname } => self.get_sampler_parameter(sampler, pname),
            BindSampler { unit: _, ref sampler } => self.context.sampler = sampler.clone(),
            GetTexParameteriv { target, pname } | GetTexParameterfv { target, pname } => self.get_texture_parameter(target, pname)?,
            GetTexLevelParameteriv { target, level, pname } => self.get_image_parameter(target, level, pname)?,
            TextureView { ref texture, target, ref origtexture, internalformat, minlevel, numlevels, minlayer, numlayers } =>
                self.texture_view(texture, target, origtexture, internalformat, [minlevel, numlevels], [minlayer, numlayers])?,

            ClearNamedFramebufferiv { ref framebuffer, buffer, drawbuffer, value } =>
                self.on_framebuffer(framebuffer, |_| ClearBufferiv { buffer, drawbuffer, value })?,
            ClearNamedFramebufferfv { ref framebuffer, buffer, drawbuffer, depth } =>
                self.on_framebuffer(framebuffer, |_| ClearBufferfv { buffer, drawbuffer, depth })?,
            ClearNamedFramebufferfi { ref framebuffer, buffer, drawbuffer, depth, stencil } =>
                self.on_framebuffer(framebuffer, |_| ClearBufferfi { buffer, drawbuffer, depth, stencil })?,
            BlitNamedFramebuffer { ref read_framebuffer, ref draw_framebuffer, src, dst, mask, filter } =>
                self.as_if_bound(&[(gl::READ_FRAMEBUFFER, read_framebuffer), (gl::DRAW_FRAMEBUFFER, draw_framebuffer)], BlitFramebuffer { src, dst, mask, filter })?,
            InvalidateNamedFramebufferData { ref framebuffer, count, ref attachments } =>
                self.on_framebuffer(framebuffer, |target| InvalidateFramebuffer { target, count, attachments: attachments.clone() })?,
            InvalidateNamedFramebufferSubData { ref framebuffer, count, ref attachments, rect } =>
                self.on_framebuffer(framebuffer, |target| InvalidateSubFramebuffer { target, count, attachments: attachments.clone(), rect })?,
            CheckNamedFramebufferStatus { ref framebuffer, target: _ } => self.on_framebuffer(framebuffer, |target| CheckFramebufferStatus { target })?,
            GetNamedFramebufferAttachmentParameteriv { ref framebuffer, attachment, pname } =>
                self.on_framebuffer(framebuffer, |target| GetFramebufferAttachmentParameteriv { target, attachment, pname })?,
            NamedFramebufferRenderbuffer { ref framebuffer, attachment, renderbuffertarget, ref renderbuffer } =>
                self.on_framebuffer(framebuffer, |target| FramebufferRenderbuffer { target, attachment, renderbuffertarget, renderbuffer: renderbuffer.clone() })?,
            NamedFramebufferTexture { ref framebuffer, attachment, ref texture, level } =>
                self.on_framebuffer(framebuffer, |target| FramebufferTexture { target, attachment, texture: texture.clone(), level })?,
            NamedFramebufferTextureLayer { ref framebuffer, attachment, ref texture, level, layer } =>
                self.attach_named_layer(framebuffer, attachment, texture, level, layer)?,
            NamedRenderbufferStorage { ref renderbuffer, internalformat, size } =>
                self.as_if_bound(&[(gl::RENDERBUFFER, renderbuffer)], RenderbufferStorage { target: gl::RENDERBUFFER, internalformat, size })?,
            NamedRenderbufferStorageMultisample { ref renderbuffer, samples, internalformat, size } =>
                self.as_if_bound(&[(gl::RENDERBUFFER, renderbuffer)], RenderbufferStorageMultisample { target: gl::RENDERBUFFER, samples, internalformat, size })?,
            BindTextureUnit { unit: _, ref texture } => self.bind(self.target_of(texture)?, texture)?,
            GetNamedRenderbufferParameteriv { ref renderbuffer, pname } =>
                self.as_if_bound(&[(gl::RENDERBUFFER, renderbuffer)], GetRenderbufferParameteriv { target: gl::RENDERBUFFER, pname })?,
            TextureParameteri { ref texture, pname, param } => self.on_texture(texture, None, |target| TexParameteri { target, pname, param })?,
            TextureParameterIuiv { ref texture, pname, red } => self.on_texture(texture, None, |target| TexParameterIuiv { target, pname, red })?,
            GetTextureParameteriv { ref texture, pname } => self.on_texture(texture, None, |target| GetTexParameteriv { target, pname })?,
            GetTextureLevelParameteriv { ref texture, level, pname } => self.on_texture(texture, None, |target| GetTexLevelParameteriv { target, level, pname })?,
            TextureSubImage1D { ref texture, level, x, width, format, kind, ref data } =>
                self.on_texture(texture, Some(1), |target| TexSubImage1D { target, level, x, width, format, kind, data: data.clone() })?,
            TextureSubImage2D { ref texture, level, rect, format, kind, ref data } =>
                self.on_texture(texture, Some(2), |target| TexSubImage2D { target, level, rect, format, kind, data: data.clone() })?,
            TextureSubImage3D { ref texture, level, offset, extent, format, kind, ref data } =>
                self.tex_sub_image((self.with_layers(texture)?, level, offset, extent), (format, kind), data)?,
            CopyTextureSubImage1D { ref texture, level, offset_x, run } => self.on_texture(texture, Some(1), |target| CopyTexSubImage1D { target, level, offset_x, run })?,
            CopyTextureSubImage2D { ref texture, level, offset, rect } => self.on_texture(texture, Some(2), |target| CopyTexSubImage2D { target, level, offset, rect })?,
            CopyTextureSubImage3D { ref texture, level, offset, rect } => self.copy_to_named_layer(texture, level, offset, rect)?,
            GetTextureImage { ref texture, level, format, kind } => self.get_texture_image(texture, level, None, (format, kind))?,
            GetTextureSubImage { ref texture, level, offset, extent, format, kind } =>
                self.get_texture_image(texture, level, Some((offset, extent)), (format, kind))?,
            NamedFramebufferTexture2DExt { ref framebuffer, attachment, textarget, ref texture, level } =>
                self.on_framebuffer(framebuffer, |target| FramebufferTexture2D { target, attachment, textarget, texture: texture.clone(), level })?,
            TextureParameteriExt { ref texture, target, pname, param } => self.as_if_bound(&[(target, texture)], TexParameteri { target, pname, param })?,
            TextureImage2DExt { ref texture, target, level, internalformat, size, border, format, kind, ref data } =>
                self.as_if_bound(&[(target, texture)], TexImage2D { target, level, internalformat, size, border, format, kind, data: data.clone() })?,
            TextureSubImage2DExt { ref texture, target, level, rect, format, kind, ref data } =>
                self.as_if_bound(&[(target, texture)], TexSubImage2D { target, level, rect, format, kind, data: data.clone() })?,
            CopyTextureSubImage2DExt { ref texture, target, level, offset, rect } =>
                self.as_if_bound(&[(target, texture)], CopyTexSubImage2D { target, level, offset, rect })?,

            MakeCurrent { context: _ } => self.make_current(),
            DestroyContext { ref context } => self.destroy_context(context)?,
            SwapBuffers {} => self.swap_buffers()?,
            FenceSync { ref sync } => self.fence(sync)?,
            WaitSync { ref sync } => self.wait(sync)?,
            CreateImage { ref image, target, ref source, level } => self.create_image(image, target, source, level)?,
            DestroyImage { ref image } => self.destroy_image(image)?,
            ImageTargetTexture { target, ref image } | ImageTargetRenderbuffer { target, ref image } => self.take_image(target, image)?,

            Begin { mode: _ } => self.begin()?,
            End {} => self.context.compatibility.end()?,
            NewList { list, mode } => self.context.compatibility.new_list(list, mode),
            EndList {} => self.end_list(),
            CallList { list } => self.call_list(list)?,
            PushAttrib { mask } => self.push_attributes(mask)?,
            PopAttrib {} => self.pop_attributes()?,
        }
        Ok(())
    }
}

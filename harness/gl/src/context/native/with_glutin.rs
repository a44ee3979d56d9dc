//! What GLX, WGL and CGL share, through glutin.

use std::ffi::{CStr, c_void};
use std::num::NonZeroU32;
use std::rc::Rc;

use glutin::config::{Api, ColorBufferType, Config, ConfigSurfaceTypes, ConfigTemplateBuilder};
use glutin::context::{
    ContextApi, ContextAttributesBuilder, GlProfile, PossiblyCurrentContext, Version,
};
use glutin::display::GetGlDisplay;
use glutin::prelude::*;
use glutin::surface::{PbufferSurface, Surface, SurfaceAttributesBuilder};

use super::binding::Binding;
use crate::context::Profile;
use crate::context::backend::{Backend, MakeCurrent, NativeContext, Surfaces};
use crate::context::config::{self, Buffers};

pub fn open(profile: Profile) -> Result<Box<dyn Backend>, String> {
    let binding = Rc::new(Binding::open(profile)?);
    let found = (binding.surface_types().into_iter())
        .flat_map(|surfaces| configs(&binding, profile, surfaces));
    let (config, buffers) = config::best(found, profile)?;
    Ok(Box::new(Glutin {
        binding,
        config,
        buffers,
        profile,
    }))
}

struct Glutin {
    binding: Rc<Binding>,
    config: Config,
    buffers: Buffers,
    profile: Profile,
}

/// RGB configs for `profile` that can make these surfaces.
fn configs(
    binding: &Binding,
    profile: Profile,
    surfaces: ConfigSurfaceTypes,
) -> Vec<(Config, Buffers)> {
    // These bindings have one config bit for all of ES.
    let api = match profile.is_es() {
        true => Api::GLES2,
        false => Api::OPENGL,
    };
    let find = |(is_for_a_window, single_buffering)| {
        let [color, depth, stencil] = if is_for_a_window { [8, 24, 8] } else { [0; 3] };
        let mut template = ConfigTemplateBuilder::new()
            .with_api(api)
            .with_surface_type(surfaces)
            .with_buffer_type(ColorBufferType::Rgb {
                r_size: color,
                g_size: color,
                b_size: color,
            })
            .with_alpha_size(color)
            .with_depth_size(depth)
            .with_stencil_size(stencil)
            .with_single_buffering(single_buffering);
        if let Some(window) = binding.window() {
            template = template.compatible_with_native_window(window);
        }
        // SAFETY: the window is never destroyed.
        unsafe { binding.display.find_configs(template.build()) }
            .into_iter()
            .flatten()
    };
    // The buffering is matched exactly. WGL and CGL may give just their best match, so the usual
    // sizes are asked for first.
    let queries = |is_for_a_window| [(is_for_a_window, false), (is_for_a_window, true)];
    let found = [true, false]
        .into_iter()
        .map(|is_for_a_window| Vec::from_iter(queries(is_for_a_window).into_iter().flat_map(find)))
        .find(|found| !found.is_empty());
    let described = found.into_iter().flatten().map(|config| {
        let mut buffers = buffers(&config);
        // On WGL glutin can ask for pbuffers, but does not report them.
        buffers.pbuffer |= surfaces.contains(ConfigSurfaceTypes::PBUFFER);
        (config, buffers)
    });
    described.collect()
}

fn buffers(config: &Config) -> Buffers {
    let rgba = match config.color_buffer_type() {
        Some(ColorBufferType::Rgb {
            r_size,
            g_size,
            b_size,
        }) => [r_size, g_size, b_size, config.alpha_size()],
        _ => [0; 4],
    };
    Buffers {
        rgba: rgba.map(i32::from),
        depth: config.depth_size().into(),
        stencil: config.stencil_size().into(),
        samples: config.num_samples().into(),
        pbuffer: config
            .config_surface_types()
            .contains(ConfigSurfaceTypes::PBUFFER),
        has_caveat: !config.hardware_accelerated(),
    }
}

impl Backend for Glutin {
    fn buffers(&self) -> Buffers {
        self.buffers
    }

    fn proc_address(&self, name: &CStr) -> *const c_void {
        let address = self.binding.display.get_proc_address(name);
        // Some WGL drivers answer a name that they lack with 1, 2, 3 or -1.
        match address as isize {
            -1..=3 => std::ptr::null(),
            _ => address,
        }
    }

    fn finds_core_functions(&self) -> bool {
        true
    }

    fn create_context(&self, (major, minor): (u8, u8)) -> Result<Box<dyn MakeCurrent>, String> {
        let version = Some(Version::new(major, minor));
        let builder = ContextAttributesBuilder::new();
        let desktop = |profile| {
            builder
                .clone()
                .with_context_api(ContextApi::OpenGl(version))
                .with_profile(profile)
        };
        let attributes = match self.profile {
            Profile::Core => desktop(GlProfile::Core),
            Profile::Compatibility => desktop(GlProfile::Compatibility),
            Profile::Es2 | Profile::Es3 => builder.with_context_api(ContextApi::Gles(version)),
        };
        let attributes = attributes.build(self.binding.window());
        // SAFETY: the window is never destroyed, and no context is shared.
        let context = unsafe { (self.binding.display).create_context(&self.config, &attributes) }
            .map_err(|error| format!("no {} context: {error}", self.profile.name()))?;
        let context = Context {
            raw: context.treat_as_possibly_current(),
            config: self.config.clone(),
            binding: self.binding.clone(),
        };
        Ok(Surfaces::boxed(context, self.buffers()))
    }
}

struct Context {
    raw: PossiblyCurrentContext,
    config: Config,
    binding: Rc<Binding>,
}

impl NativeContext for Context {
    type Pbuffer = Surface<PbufferSurface>;

    fn create_pbuffer(&self, size: [i32; 2]) -> Result<Self::Pbuffer, String> {
        let [width, height] =
            size.map(|side| NonZeroU32::new(side.unsigned_abs()).unwrap_or(NonZeroU32::MIN));
        let attributes = SurfaceAttributesBuilder::<PbufferSurface>::new().build(width, height);
        // SAFETY: a pbuffer refers to no native object.
        unsafe {
            self.config
                .display()
                .create_pbuffer_surface(&self.config, &attributes)
        }
        .map_err(|error| format!("cannot create a {width}x{height} pbuffer: {error}"))
    }

    fn bind(&self, pbuffer: Option<&Self::Pbuffer>) -> Result<(), String> {
        match pbuffer {
            Some(pbuffer) => self.raw.make_current(pbuffer),
            None => self.binding.bind_without_pbuffer(&self.raw),
        }
        .map_err(|error| format!("cannot make the context current: {error}"))?;
        // glutin does not look at what glXMakeContextCurrent returns.
        if !self.raw.is_current() {
            return Err("the context did not become current".into());
        }
        Ok(())
    }
}

impl Drop for Context {
    fn drop(&mut self) {
        // The driver puts off destroying a context for as long as it is current.
        if self.raw.is_current() {
            let _ = self.raw.make_not_current_in_place();
        }
    }
}

//! CGL, which has no pbuffers, so that cases on the default framebuffer are skipped.

use glutin::config::ConfigSurfaceTypes;
use glutin::context::PossiblyCurrentContext;
use glutin::display::{Display, DisplayApiPreference};
use raw_window_handle::{AppKitDisplayHandle, RawWindowHandle};

use crate::context::{Platform, Profile};

pub const PLATFORM: Platform = Platform::Cgl;

pub struct Binding {
    pub display: Display,
}

impl Binding {
    pub fn open(profile: Profile) -> Result<Binding, String> {
        // glutin takes the newest core profile, whatever it is asked for.
        if profile != Profile::Core {
            return Err("only the core profile is offered".into());
        }
        // SAFETY: the handle holds no pointer.
        let display =
            unsafe { Display::new(AppKitDisplayHandle::new().into(), DisplayApiPreference::Cgl) };
        let display = display.map_err(|error| format!("cannot initialise CGL: {error}"))?;
        Ok(Binding { display })
    }

    pub fn window(&self) -> Option<RawWindowHandle> {
        None
    }

    pub fn surface_types(&self) -> Vec<ConfigSurfaceTypes> {
        vec![ConfigSurfaceTypes::empty()]
    }

    pub fn bind_without_pbuffer(
        &self,
        context: &PossiblyCurrentContext,
    ) -> glutin::error::Result<()> {
        let PossiblyCurrentContext::Cgl(context) = context;
        context.make_current_surfaceless()
    }
}

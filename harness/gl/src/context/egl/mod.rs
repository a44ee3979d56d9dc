//! EGL 1.4 and later, from the system's library or a vendor's.

pub mod devices;
mod display;
mod ensemble;
mod functions;
mod gbm;
mod platforms;

use std::rc::Rc;

use super::{Choice, library};
pub use ensemble::Ensemble;
pub use functions::Egl;
pub use gbm::render_nodes;
pub use platforms::Source;

pub fn load(choice: &Choice) -> Result<Rc<Egl>, String> {
    let library = library::load_egl(choice)?;
    Egl::new(library).map(Rc::new).ok_or_else(|| {
        let path = choice.egl_library.as_deref();
        let name = path.unwrap_or("the system's libEGL".as_ref()).display();
        format!("{name} is not an EGL library: it has no eglGetProcAddress")
    })
}

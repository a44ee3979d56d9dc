//! The few GL calls that setting up a context takes. Each needs a current context of `display`.

use std::collections::BTreeSet;
use std::ffi::{CStr, c_char, c_void};
use std::mem::transmute;

use super::library::text;
use super::{Display, Profile, Version};

type GetString = unsafe extern "system" fn(u32) -> *const c_char;
type GetStringi = unsafe extern "system" fn(u32, i32) -> *const c_char;
type GetIntegerv = unsafe extern "system" fn(u32, *mut i32);
type BindFramebuffer = unsafe extern "system" fn(u32, u32);
type SetRectangle = unsafe extern "system" fn(i32, i32, i32, i32);

impl Display {
    /// Bytes that are not UTF-8 are replaced.
    pub fn string(&self, name: u32) -> Result<String, String> {
        let get = function(self, c"glGetString")?;
        // SAFETY: this is glGetString's signature, a context is current, and it returns a string.
        unsafe { text(transmute::<*const c_void, GetString>(get)(name)) }
            .ok_or_else(|| format!("glGetString({name:#06x}) returned null"))
    }

    pub fn version(&self) -> Version {
        let text = self.string(glow::VERSION).unwrap_or_default();
        parse_version(&text).map_or((0, 0), |(_, version)| version)
    }

    /// Without `GL_`.
    pub fn extensions(&self) -> BTreeSet<String> {
        let names = match [c"glGetIntegerv", c"glGetStringi"].map(|name| function(self, name)) {
            // SAFETY: these are the functions' signatures, and the current context has them.
            [Ok(get_integer), Ok(get_string)] if self.version() >= (3, 0) => unsafe {
                let mut count = 0;
                transmute::<*const c_void, GetIntegerv>(get_integer)(
                    glow::NUM_EXTENSIONS,
                    &mut count,
                );
                let get_string = transmute::<*const c_void, GetStringi>(get_string);
                let name = |index| text(get_string(glow::EXTENSIONS, index));
                (0..count).map_while(name).collect::<Vec<_>>().join(" ")
            },
            _ => self.string(glow::EXTENSIONS).unwrap_or_default(),
        };
        let names = names
            .split_whitespace()
            .filter_map(|name| name.strip_prefix("GL_"));
        names.map(str::to_owned).collect()
    }
}

/// Checks what the driver made, since without the `create_context` extensions the request for a
/// version never reaches it.
pub fn check_profile(display: &Display, profile: Profile) -> Result<Version, String> {
    let text = display.string(glow::VERSION)?;
    match parse_version(&text) {
        Some((es, version)) if es == profile.is_es() && version >= profile.versions()[0] => {
            Ok(version)
        }
        _ => Err(format!("asked for {}, but got \"{text}\"", profile.name())),
    }
}

/// Points drawing and reading at all of the default framebuffer. GL sizes the viewport and the
/// scissor box only the first time that a context is made current.
pub fn target_default_framebuffer(
    display: &Display,
    [width, height]: [i32; 2],
) -> Result<(), String> {
    if let Some(name) = bind_framebuffer_name(display)? {
        let bind = function(display, name)?;
        // SAFETY: this is the function's signature, and the current context supports it.
        unsafe { transmute::<*const c_void, BindFramebuffer>(bind)(glow::FRAMEBUFFER, 0) };
    }
    for name in [c"glViewport", c"glScissor"] {
        let set = function(display, name)?;
        // SAFETY: both functions have this signature in every version of GL.
        unsafe { transmute::<*const c_void, SetRectangle>(set)(0, 0, width, height) };
    }
    Ok(())
}

/// `None` on a context without framebuffer objects.
fn bind_framebuffer_name(display: &Display) -> Result<Option<&'static CStr>, String> {
    let version = parse_version(&display.string(glow::VERSION)?);
    if version.is_some_and(|(es, (major, _))| es || major >= 3) {
        return Ok(Some(c"glBindFramebuffer"));
    }
    let extensions = display.string(glow::EXTENSIONS)?;
    Ok([
        ("GL_ARB_framebuffer_object", c"glBindFramebuffer"),
        ("GL_EXT_framebuffer_object", c"glBindFramebufferEXT"),
    ]
    .into_iter()
    .find(|(extension, _)| extensions.split(' ').any(|offered| offered == *extension))
    .map(|(_, name)| name))
}

fn function(display: &Display, name: &CStr) -> Result<*const c_void, String> {
    Some(display.proc_address(name))
        .filter(|address| !address.is_null())
        .ok_or_else(|| format!("the driver has no {}", name.to_string_lossy()))
}

/// Whether a `GL_VERSION` string is OpenGL ES's, and its major and minor version.
fn parse_version(text: &str) -> Option<(bool, (u8, u8))> {
    let es = text.strip_prefix("OpenGL ES ");
    let mut numbers = es.unwrap_or(text).split(|c: char| !c.is_ascii_digit());
    let major = numbers.next()?.parse().ok()?;
    // No version has a second digit here, and some drivers write 3.00 or 4.60.
    let minor = numbers.next()?.get(..1)?.parse().ok()?;
    Some((es.is_some(), (major, minor)))
}

#[cfg(test)]
mod tests {
    use super::parse_version;

    #[test]
    fn parses_version_strings() {
        assert_eq!(
            parse_version("4.5 (Core Profile) Mesa 22.3.6"),
            Some((false, (4, 5)))
        );
        assert_eq!(
            parse_version("OpenGL ES 3.1.0 (ANGLE 2.1)"),
            Some((true, (3, 1)))
        );
        for text in [
            "OpenGL ES 3.2 V@415.0 (GIT@1, OpenGL ES 2.0)",
            "OpenGL ES 3.2v1.r2 WebGL 1.0",
            "OpenGL ES 3.20",
        ] {
            assert_eq!(parse_version(text), Some((true, (3, 2))));
        }
        assert_eq!(
            parse_version("2.1 wrapper on OpenGL ES 3.2"),
            Some((false, (2, 1)))
        );
        assert_eq!(parse_version("OpenGL ES-CM 1.1"), None);
        assert_eq!(parse_version(""), None);
    }
}

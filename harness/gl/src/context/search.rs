//! Which platforms to try, and in what order.

use std::ops::ControlFlow;
use std::rc::Rc;

use super::backend::Backend;
use super::egl::{self, Egl, Source, devices};
use super::library::ClientLibrary;
use super::{Choice, Context, Display, Platform, Profile, current, native};

/// `Break` as soon as something works, so that `?` ends the search.
type Step = ControlFlow<(Display, Context)>;

pub fn open(choice: &Choice, profile: Profile) -> Result<(Display, Context), Vec<String>> {
    let platform = platform_of(choice).map_err(|cause| vec![cause])?;
    let mut search = Search {
        choice,
        platform,
        profile,
        failures: Vec::new(),
    };
    search.all().break_value().ok_or(search.failures)
}

/// An option that belongs to one platform chooses it.
fn platform_of(choice: &Choice) -> Result<Platform, String> {
    let mut platform = choice.platform;
    for (is_given, option, own) in [
        (choice.device.is_some(), "--device", Platform::Device),
        (choice.drm_node.is_some(), "--drm-node", Platform::Gbm),
    ] {
        if is_given && ![Platform::Auto, own].contains(&platform) {
            return Err(format!("{option} goes only with --platform {}", own.name()));
        } else if is_given {
            platform = own;
        }
    }
    let name = platform.name();
    match platform.is_native() {
        true if choice.egl_library.is_some() => {
            Err(format!("--egl-library does not go with --platform {name}"))
        }
        true if platform != native::PLATFORM => {
            Err(format!("this system has no {}", name.to_uppercase()))
        }
        _ => Ok(platform),
    }
}

/// Most drivers answer a request with their newest version, but some give just what was asked for.
fn newest_context(mut display: Display, profile: Profile) -> Result<(Display, Context), String> {
    let mut context = Context(None);
    let mut ask = |display: &mut Display, version| {
        display.requested = version;
        context.renew(display)?;
        current::check_profile(display, profile)
    };
    let lowest = profile.versions()[0];
    let given = ask(&mut display, lowest)?;
    // A request for an early version need not be answered with a profile.
    if given == lowest || (!profile.is_es() && given < (3, 2)) {
        let mut newer = profile
            .versions()
            .iter()
            .rev()
            .take_while(|&&version| version > given)
            .peekable();
        if newer.peek().is_some()
            && !newer.any(|&version| ask(&mut display, version).is_ok_and(|got| got > given))
        {
            ask(&mut display, lowest)?;
        }
    }
    Ok((display, context))
}

struct Search<'a> {
    choice: &'a Choice,
    platform: Platform,
    profile: Profile,
    failures: Vec<String>,
}

impl Search<'_> {
    fn allows(&self, platform: Platform) -> bool {
        self.platform == Platform::Auto || self.platform == platform
    }

    fn all(&mut self) -> Step {
        if !self.platform.is_native() && self.choice.may_use_egl() {
            match egl::load(self.choice) {
                Ok(egl) => self.egl(&egl)?,
                Err(error) => self.fail("loading EGL", &error)?,
            }
        }
        // It would answer with the system's driver in place of the vendor's.
        if self.allows(native::PLATFORM) && self.choice.egl_library.is_none() {
            let name = native::PLATFORM.name().to_uppercase();
            self.attempt(&name, native::PLATFORM, native::open(self.profile))?;
        }
        Step::Continue(())
    }

    /// The platforms that need no display server come first.
    fn egl(&mut self, egl: &Rc<Egl>) -> Step {
        if self.allows(Platform::Device) {
            self.devices(egl)?;
        }
        if self.allows(Platform::Surfaceless) {
            let backend = Source::Surfaceless.open(egl, self.profile);
            self.attempt("EGL surfaceless", Platform::Surfaceless, backend)?;
        }
        if self.allows(Platform::Gbm) {
            self.drm_nodes(egl)?;
        }
        if self.allows(Platform::Default) {
            let backend = Source::Default.open(egl, self.profile);
            self.attempt("EGL default display", Platform::Default, backend)?;
            if self.may_use_bundled_swiftshader() {
                let backend = Source::AngleSwiftShader.open(egl, self.profile);
                self.attempt("ANGLE's SwiftShader", Platform::Default, backend)?;
            }
        }
        Step::Continue(())
    }

    /// Whether the vendor's library has SwiftShader beside it, and the user has not picked
    /// another of ANGLE's back ends.
    fn may_use_bundled_swiftshader(&self) -> bool {
        let library = self
            .choice
            .egl_library
            .as_ref()
            .and_then(|path| path.canonicalize().ok());
        library.is_some_and(|path| path.with_file_name("vk_swiftshader_icd.json").exists())
            && std::env::var_os("ANGLE_DEFAULT_PLATFORM").is_none()
    }

    fn drm_nodes(&mut self, egl: &Rc<Egl>) -> Step {
        let named = self.choice.drm_node.clone();
        let nodes = named.map_or_else(egl::render_nodes, |node| vec![node]);
        if nodes.is_empty() && self.platform == Platform::Gbm {
            return self.fail(
                "GBM",
                "/dev/dri has no render node; name one with --drm-node",
            );
        }
        for node in nodes {
            let backend = Source::Gbm(&node).open(egl, self.profile);
            self.attempt(
                &format!("GBM on {}", node.display()),
                Platform::Gbm,
                backend,
            )?;
        }
        Step::Continue(())
    }

    fn devices(&mut self, egl: &Rc<Egl>) -> Step {
        let devices = devices::list(egl);
        if devices.is_empty() {
            return self.fail("EGL device", "this EGL lists no devices");
        }
        let order = match self.choice.device {
            None => devices::by_preference(&devices),
            Some(index) if index < devices.len() => vec![index],
            Some(index) => {
                let error = format!("no such device; the last is {}", devices.len() - 1);
                return self.fail(&format!("EGL device {index}"), &error);
            }
        };
        for index in order {
            let what = format!("EGL device {index} ({})", devices[index].description);
            let backend = Source::Device(&devices[index]).open(egl, self.profile);
            self.attempt(&what, Platform::Device, backend)?;
        }
        Step::Continue(())
    }

    fn attempt(
        &mut self,
        what: &str,
        platform: Platform,
        backend: Result<Box<dyn Backend>, String>,
    ) -> Step {
        let opened = backend.and_then(|backend| {
            let client = ClientLibrary::new(self.choice, self.profile);
            let display = Display {
                backend,
                client,
                platform,
                requested: self.profile.versions()[0],
            };
            newest_context(display, self.profile)
        });
        match opened {
            Ok(opened) => Step::Break(opened),
            Err(error) => self.fail(what, &error),
        }
    }

    fn fail(&mut self, what: &str, error: &str) -> Step {
        self.failures.push(format!("{what}: {error}"));
        Step::Continue(())
    }
}
